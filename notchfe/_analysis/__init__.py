"""What each command computes. Nothing here lays out a table or draws."""

"""Text, spreadsheets, pictures and the report."""

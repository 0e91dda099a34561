"""From a load history to load cycles with counts, and from their damage to a life."""

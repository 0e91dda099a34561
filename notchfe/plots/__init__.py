"""Pictures, each drawn on a matplotlib Axes."""

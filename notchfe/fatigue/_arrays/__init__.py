"""The public functions on plain arrays. Each checks its input, and calls what the methods use."""

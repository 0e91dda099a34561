"""One folder per specimen study."""

"""A case as the user states it: read, changed by overrides, and checked."""

"""What the user states: shape, material, loads and settings."""

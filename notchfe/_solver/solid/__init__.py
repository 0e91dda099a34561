"""The 3D solver."""

"""The axisymmetric solver."""

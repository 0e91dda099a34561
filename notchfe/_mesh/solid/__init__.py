"""Curved quadratic tetrahedra."""

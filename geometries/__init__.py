"""Parametric Gmsh scripts, one per notch family."""

"""Meshing with Gmsh."""

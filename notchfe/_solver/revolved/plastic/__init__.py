"""Cyclic elastic-plastic finite elements for bodies of revolution."""

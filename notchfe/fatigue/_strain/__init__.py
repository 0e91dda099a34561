"""Notch plasticity and the strain-based criteria."""

"""Cyclic stress tensors, and the search for their critical planes."""

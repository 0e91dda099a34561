"""Fatigue life of notched shafts from open-source finite elements."""

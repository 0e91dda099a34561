"""Fitting a critical distance or a volume law to plain and notched tests."""

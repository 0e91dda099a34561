"""The fit and the cross-validation of the method 'auto'."""

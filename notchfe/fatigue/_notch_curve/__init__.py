"""The life model of the method 'auto'."""

"""Reading tables and quantities, and writing files safely."""

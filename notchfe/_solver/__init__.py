"""From a shape to its unit-load fields."""

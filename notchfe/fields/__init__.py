"""Unit-load stress fields, as the fatigue layer sees them."""

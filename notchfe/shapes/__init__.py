"""The parts that can be solved."""

"""A whole shaft: its bearings, loads and service, and the beam that gives its section forces."""

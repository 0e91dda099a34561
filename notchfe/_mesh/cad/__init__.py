"""Parts with several notches, from STEP files and Gmsh scripts."""

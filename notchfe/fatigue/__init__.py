"""From unit-load fields and loads to lives. Imports neither Gmsh nor scikit-fem."""

// Turns the meridian section that bar.geo has drawn into a solid. Not a shape by itself.
// The including script gives mirror_z, and the ring (peak_r, peak_z) on which the stress peaks.
DefineConstant[ symmetry = {1, Choices {0, 1}, Name "Mesh/Cut at the mirror planes"} ];

Delete Physicals;
room = diameter;
sweep = symmetry ? Pi / 2 : 2 * Pi;
z() = y();
part_face = 1; mirror_x = 1;
If (symmetry && mirror_z)
  below = news; Rectangle(below) = {-diameter, 2 * y(0), 0, 2 * diameter, -2 * y(0)};
  Recursive Delete { Surface{face(0)}; }
  half() = BooleanDifference { Surface{face(1)}; Delete; } { Surface{below}; Delete; };
  face() = {half(0), face(2)};
  z(0) = 0;
  part_face = 0;
EndIf
Include "solid-sweep.geo";

growth = 0.7;
stretch = mirror_z ? 1 : 2;  // a fillet's stress fades slowly along the smaller shank
near = Sprintf("Max(%g, %g * Sqrt((Sqrt(x^2 + y^2) - %g)^2 + Max(z - (%g), ((%g) - z) / %g)^2))",
               notch_size, growth, peak_r, peak_z, peak_z, stretch);
near = StrCat("Min(", near, Sprintf(", 0.8 * Max(Sqrt(x^2 + y^2), %g))", peak_r));  // a slim shank
notch_cost = 2 * Pi * peak_r * (3.5 + 1.5 * stretch) / (growth^2 * notch_size) + (mirror_z ? 0 : -8 * y(0) / peak_r);
Include "solid-mesh.geo";
Mesh.MeshSizeFromCurvature = 7 * refinement;  // no face spans a whole fillet

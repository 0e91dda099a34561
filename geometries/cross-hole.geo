// A transverse hole along x, through a bar or through one or both walls of a tube. Lengths are mm.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {12, Name "Geometry/Outer diameter"},
  hole_diameter = {4.5, Name "Geometry/Hole diameter"},
  bore = {0, Name "Geometry/Bore"},
  through = {1, Choices {0, 1}, Name "Geometry/Through both walls"}
];

reach = hole_diameter / 2;
mirror_x = through; mirror_z = 1;
Include "solid-bar.geo";

drill = newv;
start = through ? -diameter : 0;
Cylinder(drill) = {start, 0, 0, diameter - start, 0, 0, reach};
cut() = BooleanDifference { Volume{part}; Delete; } { Volume{drill}; Delete; };
part = cut(0);

// The peaks lie on the hole's wall, near a rim. Elements grow away from the wall, and a little
// along it.
ligament = diameter / 2 - reach;
notch_size = Min(Min(reach, Sqrt(ligament * diameter / 2) / 1.5) / 3.6, 1.25 * wall);
growth = 0.9;
depth = Sprintf("Abs(%g - Sqrt(x^2 + y^2))", diameter / 2);
If (bore > 0)
  depth = StrCat("Min(", depth, Sprintf(", Abs(Sqrt(x^2 + y^2) - %g))", bore / 2));
EndIf
near = StrCat(
  Sprintf("Max(%g * (1 + Min(0.7, 0.3 * ", notch_size), depth, Sprintf(" / %g)), ", reach),
  Sprintf("%g * Sqrt((Sqrt(y^2 + z^2) - %g)^2 + (%g * Min(x, 0))^2))", growth, reach, !through));
inner = notch_size * Min(1.7, 1 + 0.08 * wall / reach);
notch_cost = (through ? 2 : 1) * Pi / growth
             * (1.6 * wall / inner * (reach / inner + 1 / growth) + 3 * reach / notch_size);
Include "solid-mesh.geo";

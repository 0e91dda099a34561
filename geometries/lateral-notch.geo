// A straight U notch, milled along y across the +x side of a solid bar. Lengths are mm.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {16, Name "Geometry/Diameter"},
  radius = {1.5, Name "Geometry/Root radius"},
  depth = {3, Name "Geometry/Depth"}
];

// A flank under a twentieth of the radius would be a sliver, so the arc runs on in its place.
flanks = depth > 1.05 * radius;
rise = Min(depth, radius);
reach = Sqrt(rise * (2 * radius - rise));
bore = 0; mirror_x = 0; mirror_z = 1;
Include "solid-bar.geo";

root = diameter / 2 - depth;
mill = newv;
Cylinder(mill) = {root + radius, -diameter, 0, 0, 2 * diameter, 0, radius};
Rotate {{0, 1, 0}, {root + radius, 0, 0}, -Pi / 2} { Volume{mill}; }  // the seam marks the root
If (flanks)
  Box(mill + 1) = {root + radius, -diameter, -radius, diameter, 2 * diameter, 2 * radius};
EndIf
cut() = BooleanDifference { Volume{part}; Delete; } { Volume{mill : mill + flanks}; Delete; };
part = cut(0);

// Tension and bending peak at the root, a line of half length `chord`. Torsion peaks part of the
// way up the arc, towards its ends. Elements grow with the distance from both.
chord = Sqrt(depth * (diameter - depth));
ligament = diameter - depth;
notch_size = Min(Min(radius / 3.4, Min(reach, chord) / 2.8),
                 Sqrt(ligament * (ligament + radius)) / 5.6);
growth = 0.75;
side_z = 0.62 * reach;
side_x = root + radius - Sqrt(radius^2 - side_z^2);
side_end = Sqrt(diameter^2 / 4 - side_x^2);
side_half = 0.17 * side_end; side_y = 0.77 * side_end;
near = StrCat(
  Sprintf("Min(Max(%g, %g * Sqrt((x - (%g))^2 + z^2 + Max(Abs(y) - %g, 0)^2)), ",
          notch_size, growth, root, chord),
  Sprintf("Max(%g, %g * Sqrt((x - (%g))^2 + (Abs(z) - %g)^2 + Max(Abs(Abs(y) - %g) - %g, 0)^2)))",
          notch_size, 1.1 * growth, side_x, side_z, side_y, side_half));
notch_cost = (2 * chord + reach) * 6 / (growth^2 * notch_size);
Include "solid-mesh.geo";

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

// Elements grow with the distance from the root, a line of half length `chord`.
chord = Sqrt(depth * (diameter - depth));
ligament = diameter - depth;
notch_size = Min(Min(reach, chord), Sqrt(ligament * (ligament + radius)) / 1.5) / 14;
growth = 0.36;
near = Sprintf("Max(%g, %g * Sqrt((x - (%g))^2 + z^2 + Max(Abs(y) - %g, 0)^2))",
               notch_size, growth, root, chord);
notch_cost = 2 * chord * 5 / (growth^2 * notch_size);
Include "solid-mesh.geo";

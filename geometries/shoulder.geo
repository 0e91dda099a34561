// A filleted step in a bar or tube, as a meridian section. Lengths are mm.
// The fillet leaves the smaller diameter at y = 0, and the larger diameter lies above it.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {15, Name "Geometry/Larger diameter"},
  net_diameter = {10, Name "Geometry/Smaller diameter"},
  radius = {1, Name "Geometry/Fillet radius"},
  bore = {0, Name "Geometry/Bore"}
];

step = (diameter - net_diameter) / 2;
has_face = radius < step * (1 - 1e-4);
rise = has_face ? radius : step;
reach = Sqrt(rise * (2 * radius - rise));

Point(1) = {net_diameter / 2 + radius, 0, 0};
Point(2) = {net_diameter / 2, 0, 0};
Point(3) = {net_diameter / 2 + rise, reach, 0};
Circle(1) = {2, 1, 3};
Delete { Point{1}; }
notch() = {1};
first = 2;
If (has_face)
  Point(4) = {diameter / 2, reach, 0};
  Line(2) = {3, 4};
  last = 4; profile() = {1, 2};
Else
  last = 3; profile() = {1};
EndIf

// The peak lies close to where the curvature jumps, so the mesh is finer than in a groove.
ligament = (net_diameter - bore) / 2;
notch_size = Min(Min(radius, reach), Sqrt(ligament * (ligament + radius))) / 32;
Include "bar.geo";

DefineConstant[ solid = {0, Choices {0, 1}, Name "Mesh/Sweep the section into a solid"} ];
If (solid)
  mirror_z = 0;
  peak_z = reach / 4; peak_r = net_diameter / 2 + radius - Sqrt(radius^2 - peak_z^2);
  notch_size = Min(Min(radius, reach), Sqrt(ligament * (ligament + radius))) / 4.3;
  Include "solid-turned.geo";
EndIf

// A shoulder with an undercut after DIN 509, as a meridian section. Lengths are mm.
// The face is at y = 0, and the larger diameter lies above it. A face depth makes form F of form E.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {22, Name "Geometry/Larger diameter"},
  seat_diameter = {16, Name "Geometry/Smaller diameter"},
  radius = {0.6, Name "Geometry/Radius"},
  depth = {0.2, Name "Geometry/Depth below the seat"},
  width = {2, Name "Geometry/Width"},
  face_depth = {0, Name "Geometry/Depth into the face"},
  bore = {0, Name "Geometry/Bore"}
];

ramp = 15 * Pi / 180;
run_out = face_depth > 0 ? 8 * Pi / 180 : 0;
floor = seat_diameter / 2 - depth;
foot = depth / Tan(ramp) - width + radius * Tan(ramp / 2);
turn_x = floor + radius * (1 + Sin(run_out));
turn_y = face_depth - radius * (1 - Cos(run_out));

Point(1) = {floor + radius, foot, 0};
Point(2) = {floor + radius, face_depth - radius, 0};
Point(3) = {seat_diameter / 2, -width, 0};
Point(4) = {floor + radius * (1 - Cos(ramp)), foot - radius * Sin(ramp), 0};
Point(5) = {floor, foot, 0};
Point(6) = {floor, face_depth - radius, 0};
Point(7) = {turn_x, turn_y, 0};
Line(1) = {3, 4};
Circle(2) = {4, 1, 5};
Line(3) = {5, 6};
Circle(4) = {6, 2, 7};
Delete { Point{1, 2}; }
notch() = {2, 4};
first = 3; last = 8;
at_outer = turn_y - (diameter / 2 - turn_x) * Tan(run_out);
If (at_outer > -1e-3 * radius)
  Point(8) = {diameter / 2, at_outer, 0};
  Line(5) = {7, 8};
  profile() = {1 : 5};
Else
  Point(8) = {diameter / 2, 0, 0};
  Point(9) = {turn_x + turn_y / Tan(run_out), 0, 0};
  Line(5) = {7, 9};
  Line(6) = {9, 8};
  profile() = {1 : 6};
EndIf

ligament = floor - bore / 2;
notch_size = Min(radius, Sqrt(ligament * (ligament + radius))) / 28;
Include "bar.geo";

DefineConstant[ solid = {0, Choices {0, 1}, Name "Mesh/Sweep the section into a solid"} ];
If (solid)
  mirror_z = 0;
  peak_r = floor + 0.05 * radius; peak_z = face_depth - 0.7 * radius;
  notch_size = Min(radius, Sqrt(ligament * (ligament + radius))) / 4;
  Include "solid-turned.geo";
EndIf

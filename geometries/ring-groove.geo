// A flat-bottomed groove for a retaining ring, as a meridian section. Lengths are mm.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {20, Name "Geometry/Outer diameter"},
  net_diameter = {19, Name "Geometry/Diameter at the floor"},
  width = {1.3, Name "Geometry/Width"},
  radius = {0.12, Name "Geometry/Fillet radius"},
  bore = {0, Name "Geometry/Bore"}
];

floor = net_diameter / 2;
flat = width / 2 - radius;
Point(1) = {floor + radius, -flat, 0};
Point(2) = {floor + radius, flat, 0};
Point(3) = {floor + radius, -width / 2, 0};
Point(4) = {floor, -flat, 0};
Point(5) = {floor, flat, 0};
Point(6) = {floor + radius, width / 2, 0};
Circle(1) = {3, 1, 4};
Line(2) = {4, 5};
Circle(3) = {5, 2, 6};
Delete { Point{1, 2}; }
notch() = {1, 3};
If (radius < (diameter / 2 - floor) * (1 - 1e-4))
  Point(7) = {diameter / 2, -width / 2, 0};
  Point(8) = {diameter / 2, width / 2, 0};
  Line(4) = {7, 3};
  Line(5) = {6, 8};
  first = 7; last = 8; profile() = {4, 1, 2, 3, 5};
Else
  first = 3; last = 6; profile() = {1, 2, 3};
EndIf

ligament = (net_diameter - bore) / 2;
notch_size = Min(radius, Sqrt(ligament * (ligament + radius))) / 24;
Include "bar.geo";

DefineConstant[ solid = {0, Choices {0, 1}, Name "Mesh/Sweep the section into a solid"} ];
If (solid)
  mirror_z = 1;
  peak_r = floor + 0.08 * radius; peak_z = flat + 0.4 * radius;
  notch_size = Min(radius, Sqrt(ligament * (ligament + radius))) / 3.6;
  Include "solid-turned.geo";
EndIf

// A circumferential U or V groove in a bar or tube, as a meridian section. Lengths are mm.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {8, Name "Geometry/Outer diameter"},
  net_diameter = {5, Name "Geometry/Diameter at the root"},
  radius = {1.25, Name "Geometry/Root radius"},
  angle = {0, Name "Geometry/Opening angle in degrees"},
  bore = {0, Name "Geometry/Bore"}
];

depth = (diameter - net_diameter) / 2;
half = angle / 2 * Pi / 180;
rise = radius * (1 - Sin(half));  // of the arc above the root, where it meets the flank
flanks = rise < depth * (1 - 1e-4);
If (!flanks)
  rise = depth;
EndIf
reach = Sqrt(rise * (2 * radius - rise));

Point(1) = {net_diameter / 2 + radius, 0, 0};
Point(2) = {net_diameter / 2 + rise, -reach, 0};
Point(3) = {net_diameter / 2, 0, 0};
Point(4) = {net_diameter / 2 + rise, reach, 0};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Delete { Point{1}; }
notch() = {1, 2};
If (flanks)
  mouth = reach + (depth - rise) * Tan(half);
  Point(5) = {diameter / 2, -mouth, 0};
  Point(6) = {diameter / 2, mouth, 0};
  Line(3) = {5, 2};
  Line(4) = {4, 6};
  first = 5; last = 6; profile() = {3, 1, 2, 4};
Else
  first = 2; last = 4; profile() = {1, 2};
EndIf

// The stress changes over the radius, the arc's width or the ligament, whichever is least.
ligament = (net_diameter - bore) / 2;
notch_size = Min(Min(radius / 20, reach / 14), Sqrt(ligament * (ligament + radius)) / 20);
Include "bar.geo";

DefineConstant[ solid = {0, Choices {0, 1}, Name "Mesh/Sweep the section into a solid"} ];
If (solid)
  mirror_z = 1;
  peak_r = net_diameter / 2; peak_z = 0;
  notch_size = Min(Min(radius, 1.75 * reach), Sqrt(ligament * (ligament + radius))) / 4.7;
  Include "solid-turned.geo";
EndIf

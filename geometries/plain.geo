// A plain bar or tube, as a meridian section. Lengths are mm.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {10, Name "Geometry/Outer diameter"},
  bore = {0, Name "Geometry/Bore"}
];

Point(1) = {diameter / 2, -diameter / 4, 0};
Point(2) = {diameter / 2, diameter / 4, 0};
Line(1) = {1, 2};
first = 1; last = 2; profile() = {1};

notch() = {1};
notch_size = diameter / 24;
Include "bar.geo";

DefineConstant[ solid = {0, Choices {0, 1}, Name "Mesh/Sweep the section into a solid"} ];
If (solid)
  mirror_z = 1;
  peak_r = diameter / 2; peak_z = 0;
  notch_size = diameter / 3;
  Include "solid-turned.geo";
EndIf

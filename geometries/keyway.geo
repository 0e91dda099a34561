// An end-milled keyway with a filleted floor, as a solid along z. Lengths are mm.
// It is centred on z = 0 and opens towards +x. notchfe adds stubs and mesh sizes.
SetFactory("OpenCASCADE");
DefineConstant[
  diameter = {32, Name "Geometry/Diameter"},
  width = {8, Name "Geometry/Width"},
  depth = {4, Name "Geometry/Depth on the centre line"},
  length = {32, Name "Geometry/Length over both round ends"},
  radius = {0.64, Name "Geometry/Fillet radius at the floor"},
  bore = {0, Name "Geometry/Bore"},
  shank_length = {diameter, Name "Mesh/Plain bar on each side"}
];

// The cutter's path: a block with round ends, whose lower edges are then rounded.
floor = diameter / 2 - depth;
straight = length - width;
Box(1) = {floor, -width / 2, -straight / 2, diameter, width, straight};
Cylinder(2) = {floor, 0, -straight / 2, diameter, 0, 0, width / 2};
Cylinder(3) = {floor, 0, straight / 2, diameter, 0, 0, width / 2};
Rotate {{1, 0, 0}, {0, 0, -straight / 2}, Pi / 2} { Volume{2}; }  // seams onto the block's corners
Rotate {{1, 0, 0}, {0, 0, straight / 2}, Pi / 2} { Volume{3}; }
slot() = BooleanUnion{ Volume{1}; Delete; }{ Volume{2, 3}; Delete; };
near = 1e-4 * diameter;
rim() = Curve In BoundingBox{floor - near, -width, -length, floor + near, width, length};
cutter() = Fillet{slot(0)}{rim()}{radius};

bar = newv;
Cylinder(bar) = {0, 0, -length / 2 - shank_length, 0, 0, length + 2 * shank_length, diameter / 2};
If (bore > 0)
  Cylinder(bar + 1) = {0, 0, -length - shank_length, 0, 0, 2 * (length + shank_length), bore / 2};
  cutter() += bar + 1;
EndIf
part() = BooleanDifference{ Volume{bar}; Delete; }{ Volume{cutter()}; Delete; };
Physical Volume("part") = {part()};

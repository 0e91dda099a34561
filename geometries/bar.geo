// The meridian section of a turned bar, with its stubs and mesh sizes. Not a shape by itself:
// groove.geo, shoulder.geo and plain.geo draw their outer profile and then include this file.
//
// x is the radius and y runs along the shaft. The including script gives
//   profile()       the curves of the outer profile, from point `first` up to point `last`
//   notch()         those of them at which the mesh is finest, with element size `notch_size`
//   diameter, bore  in mm
DefineConstant[
  shank_length = {1.5 * diameter, Name "Mesh/Plain bar on each side"},
  stub_length = {diameter, Name "Mesh/Stub length"},
  refinement = {1, Name "Mesh/Refinement"}
];

low() = Point{first};
high() = Point{last};
y() = {low(1) - shank_length - stub_length, low(1) - shank_length,
       high(1) + shank_length, high(1) + shank_length + stub_length};
x() = {low(0), low(0), high(0), high(0)};
For i In {0 : 3}
  inner(i) = newp; Point(inner(i)) = {bore / 2, y(i), 0};
  outer(i) = newp; Point(outer(i)) = {x(i), y(i), 0};
  cut(i) = newc; Line(cut(i)) = {inner(i), outer(i)};
EndFor
For i In {0 : 2}
  inside(i) = newc; Line(inside(i)) = {inner(i), inner(i + 1)};
  If (i == 1)
    c = newc; Line(c) = {outer(1), first}; Line(c + 1) = {last, outer(2)};
    outside() = {c, profile(), c + 1};
  Else
    c = newc; Line(c) = {outer(i), outer(i + 1)};
    outside() = {c};
  EndIf
  loop = newcl; Curve Loop(loop) = {cut(i), outside(), -cut(i + 1), -inside(i)};
  face(i) = news; Plane Surface(face(i)) = {loop};
EndFor

Physical Surface("part") = {face(1)};
Physical Surface("stub") = {face(0), face(2)};
Physical Curve("support") = {cut(0)};
Physical Curve("load") = {cut(3)};

// Elements grow with the distance from the notch. A thin tube bends over a length of
// sqrt(radius * wall), which caps their size.
wall = Min(low(0), high(0)) - bore / 2;
largest = Min(diameter / 10, Sqrt(diameter * wall) / 6);
Field[1] = Distance;
Field[1].CurvesList = {notch()};
Field[1].Sampling = 200;
Field[2] = Threshold;
Field[2].InField = 1;
Field[2].SizeMin = Min(notch_size, largest) / refinement;
Field[2].SizeMax = largest / refinement;
Field[2].DistMin = 0;
Field[2].DistMax = Max(largest - notch_size, notch_size) / 0.15;
Background Field = 2;

Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.LcIntegrationPrecision = 1e-4;
Mesh.ElementOrder = 2;

// Names the volumes and end faces of a solid, and sets its element sizes. Not a shape by itself.
// The including script gives, besides what solid-sweep.geo leaves,
//   near        a formula in x, y and z: the element size that the notch asks for
//   notch_cost  the integral of 1 / near^3 over the whole bar
//   z()         the heights of the end faces, first and last
//   wall        the thinnest wall away from the notch
DefineConstant[ refinement = {1, Name "Mesh/Refinement"} ];

BooleanFragments { Volume{part, stubs()}; Delete; } {}
Physical Volume("part") = {part};
Physical Volume("stub") = {stubs()};
low = z(0); high = z(#z() - 1); gap = diameter / 1000;
Physical Surface("load") = Surface In BoundingBox {
  -diameter, -diameter, high - gap, diameter, diameter, high + gap};
If (!(symmetry && mirror_z))
  Physical Surface("support") = Surface In BoundingBox {
    -diameter, -diameter, low - gap, diameter, diameter, low + gap};
EndIf

// Curved elements must fit into a thin wall, and round a narrow bore.
largest = Min(diameter / 5, Min(Sqrt(diameter * wall) / 2, 5 * wall));
size = StrCat(Sprintf("Min(%g, ", largest), near, ")");
cost = notch_cost + (high - low) * (symmetry && mirror_z ? 2 : 1)
                    * Pi * diameter * Max(wall / 2, 1.2 * largest) / largest^3;
If (bore > 0)
  size = StrCat("Min(0.5 * Sqrt(x^2 + y^2), ", size, ")");
  cost += (high - low) * (symmetry && mirror_z ? 2 : 1) * 300 / bore;
EndIf
Field[10] = MathEval;
Field[10].F = StrCat(size, Sprintf(" / %g", refinement));
Background Field = 10;

// notchfe reads this estimate, to refuse a mesh that is too large before making it.
tetrahedra = 4.5 * cost * refinement^3 * sweep / (2 * Pi) / (symmetry && mirror_z ? 2 : 1);

Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.LcIntegrationPrecision = 1e-4;
Mesh.Algorithm3D = (bore > 0 && bore < diameter / 5) ? 1 : 10;  // HXT is faster, but stalls on a narrow bore
Mesh.ElementOrder = 2;

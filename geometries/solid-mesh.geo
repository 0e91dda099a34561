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

// The sizes suit cubic elements. They must fit into a thin wall and round a narrow bore, so those
// away from the notch do not grow when the refinement is below 1.
finer = Max(refinement, 1);
largest = Min(diameter / 2, Min(1.2 * Sqrt(diameter * wall), 8 * wall)) / finer;
size = StrCat(Sprintf("Min(%g, ", largest), near, Sprintf(" / %g)", refinement));
bar_length = (high - low) * (symmetry && mirror_z ? 2 : 1);
cost = notch_cost * refinement^3 + bar_length * Pi * diameter * Max(wall / 2, 1.2 * largest) / largest^3;
If (bore > 0)
  size = StrCat(Sprintf("Min(%g * Sqrt(x^2 + y^2), ", 0.8 / finer), size, ")");
  cost += bar_length * 70 * finer^3 / bore;
EndIf
Field[10] = MathEval;
Field[10].F = Str(size);
Background Field = 10;

// notchfe reads this estimate, to refuse a mesh that is too large before making it.
tetrahedra = 4.5 * cost * sweep / (2 * Pi) / (symmetry && mirror_z ? 2 : 1);

Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.LcIntegrationPrecision = 1e-3;
Mesh.Algorithm3D = 1;  // Delaunay: HXT leaves flatter elements, and stalls in tubes
Mesh.OptimizeThreshold = 0.45;
Mesh.ElementOrder = 2;

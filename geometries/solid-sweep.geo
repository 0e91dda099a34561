// Sweeps the meridian surfaces face(), drawn in the x-y plane, by the angle `sweep` about z.
// Not a shape by itself. face(part_face) becomes the volume `part`, and the others `stubs()`.
Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{face()}; }
stubs() = {};
For i In {0 : #face() - 1}
  swept() = Extrude {{0, 0, 1}, {0, 0, 0}, sweep} { Surface{face(i)}; };
  volumes() = Volume{:};
  If (i == part_face)
    part = volumes(#volumes() - 1);
  Else
    stubs() += volumes(#volumes() - 1);
  EndIf
EndFor
If (!symmetry)
  Recursive Delete { Surface{face()}; }
EndIf

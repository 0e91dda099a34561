// A straight bar or tube along z with its stubs, ready for a notch to be cut into volume `part`.
// Not a shape by itself. The including script gives diameter, bore and the notch's half length
// `reach`, and says in mirror_x and mirror_z which planes besides y = 0 the shape is symmetric in.
wall = (diameter - bore) / 2;
// A notch makes a tube oval, which fades by a factor of e over this length.
fading = bore > 0 ? 0.37 * diameter * Sqrt(diameter / 2 / wall) : 0;
// The least distance from the notch to an end face. A small notch has less to fade.
room = Max(diameter, fading * (3.6 + Log(2 * reach / diameter)));
DefineConstant[
  shank_length = {1.5 * diameter, Name "Mesh/Plain bar on each side"},
  stub_length = {Max(diameter / 2, 1.2 * room - shank_length), Name "Mesh/Stub length"},
  symmetry = {1, Choices {0, 1}, Name "Mesh/Cut at the mirror planes"}
];

top = reach + shank_length;
sweep = symmetry ? (mirror_x ? Pi / 2 : Pi) : 2 * Pi;
z() = {symmetry ? 0 : -top, top, top + stub_length};
If (!symmetry)
  z() = {-top - stub_length, z()};
EndIf
For i In {0 : #z() - 2}
  Rectangle(i + 1) = {bore / 2, z(i), 0, wall, z(i + 1) - z(i)};
EndFor
face() = {1 : #z() - 1};
part_face = symmetry ? 0 : 1;
Include "solid-sweep.geo";

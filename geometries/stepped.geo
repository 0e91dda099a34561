// Cylindrical segments in a row with a fillet at each step, as a meridian section. Lengths are mm.
// x is the radius, and y runs along the shaft from its first end. notchfe adds stubs and mesh sizes.
SetFactory("OpenCASCADE");
DefineConstant[ bore = {0, Name "Geometry/Bore"} ];
If (!Exists(diameters))
  diameters() = {25, 35, 30};
  segment_lengths() = {40, 30, 40};
  radii() = {2, 1};  // one per step
EndIf

// The outer profile: its corners in order, and the centre of the arc that leads to each, if any.
x() = {bore / 2, diameters(0) / 2}; y() = {0, 0}; centre_x() = {0, 0}; centre_y() = {0, 0};
at = 0;
For i In {0 : #radii() - 1}
  at += segment_lengths(i);
  thin = Min(diameters(i), diameters(i + 1)) / 2;
  thick = Max(diameters(i), diameters(i + 1)) / 2;
  rise = radii(i) < (thick - thin) * (1 - 1e-4) ? radii(i) : thick - thin;
  reach = Sqrt(rise * (2 * radii(i) - rise));
  If (diameters(i + 1) > diameters(i))
    x() += {thin, thin + rise, thick}; y() += {at - reach, at, at};
    centre_x() += {0, thin + radii(i), 0}; centre_y() += {0, at - reach, 0};
  Else
    x() += {thick, thin + rise, thin}; y() += {at, at, at + reach};
    centre_x() += {0, 0, thin + radii(i)}; centre_y() += {0, 0, at + reach};
  EndIf
EndFor
at += segment_lengths(#radii());
x() += {diameters(#radii()) / 2, bore / 2}; y() += {at, at};
centre_x() += {0, 0}; centre_y() += {0, 0};

first = newp; Point(first) = {x(0), y(0), 0};
last = first; outline() = {};
For i In {1 : #x() - 1}
  If (Hypot(x(i) - x(i - 1), y(i) - y(i - 1)) > 1e-7 * diameters(0))
    next = newp; Point(next) = {x(i), y(i), 0};
    curve = newc; outline() += curve;
    If (centre_x(i) > 0)
      centre = newp; Point(centre) = {centre_x(i), centre_y(i), 0};
      Circle(curve) = {last, centre, next};
      Delete { Point{centre}; }
    Else
      Line(curve) = {last, next};
    EndIf
    last = next;
  EndIf
EndFor
curve = newc; Line(curve) = {last, first};
Curve Loop(1) = {outline(), curve};
Plane Surface(1) = {1};
Physical Surface("part") = {1};

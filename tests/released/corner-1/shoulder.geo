// A shoulder from 20 to 30 mm, drawn without its fillet.
Point(1) = {0, -40, 0};  Point(2) = {10, -40, 0};  Point(3) = {10, 0, 0};
Point(4) = {15, 0, 0};  Point(5) = {15, 45, 0};  Point(6) = {0, 45, 0};
Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};
Line(4) = {4, 5};  Line(5) = {5, 6};  Line(6) = {6, 1};
Curve Loop(1) = {1:6};  Plane Surface(1) = {1};

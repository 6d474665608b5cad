// The channel of the High-Order CFD Workshops, with the floor y = 0.0625 exp(-25 x²).
sides = 30;
For i In {0:sides}
  s = 2*i/sides - 1;
  x = 0.6*s + 0.9*s^3;
  Point(i + 1) = {x, 0.0625*Exp(-25*x^2), 0, 0.2};
EndFor
Point(sides + 2) = {1.5, 0.8, 0, 0.2};
Point(sides + 3) = {-1.5, 0.8, 0, 0.2};
For i In {1:sides + 3}
  Line(i) = {i, i % (sides + 3) + 1};
EndFor
Transfinite Curve{1:sides} = 2;
Curve Loop(1) = {1:sides + 3};
Plane Surface(1) = {1};
Physical Curve("floor") = {1:sides};
Physical Curve("outlet") = {sides + 1};
Physical Curve("ceiling") = {sides + 2};
Physical Curve("inlet") = {sides + 3};
Physical Surface("fluid") = {1};

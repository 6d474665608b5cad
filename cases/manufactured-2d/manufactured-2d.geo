// The three-petal domain r = 1 + sin(3θ)/10.
sides = 22;
For i In {1:sides}
  angle = 2*Pi*i/sides;
  r = 1 + Sin(3*angle)/10;
  Point(i) = {r*Cos(angle), r*Sin(angle), 0, 0.33};
EndFor
For i In {1:sides}
  Line(i) = {i, i % sides + 1};
EndFor
Transfinite Curve{1:sides} = 2;
Curve Loop(1) = {1:sides};
Plane Surface(1) = {1};
Physical Curve("rim") = {1:sides};
Physical Surface("fluid") = {1};

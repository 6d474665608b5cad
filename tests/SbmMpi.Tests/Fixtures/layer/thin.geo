// The NACA 0012 of layer.msh, with a first layer four times thinner.
DefineConstant[first = 0.001];
stations() = {1,
    0.97923, 0.94680, 0.90632, 0.85950, 0.80760, 0.75165, 0.69255, 0.63112, 0.56812, 0.50429, 0.44035,
    0.37705, 0.31512, 0.25539, 0.19873, 0.14613, 0.09876, 0.05802, 0.02588, 0.00551, 0};
n = 2*(#stations() - 1);
For i In {1:n}
    x = stations(2*i <= n ? i : n - i);
    y = 0.6*(0.2969*Sqrt(x) - 0.126*x - 0.3516*x^2 + 0.2843*x^3 - 0.1036*x^4);
    Point(i) = {x, 2*i <= n ? y : -y, 0, 0.05};
EndFor
For i In {1:n}
    Line(i) = {i, i%n + 1};
EndFor
Transfinite Curve{1:n} = 2;
Point(100) = {0.5, 0, 0};
Point(101) = {15.5, 0, 0, 7};
Point(102) = {-14.5, 0, 0, 7};
Circle(101) = {101, 100, 102};
Circle(102) = {102, 100, 101};
Curve Loop(1) = {1:n};
Curve Loop(2) = {101, 102};
Plane Surface(1) = {2, 1};

Field[1] = BoundaryLayer;
Field[1].CurvesList = {1:n};
Field[1].FanPointsList = {n};
Field[1].Size = first;
Field[1].Ratio = 1.5;
Field[1].Thickness = 0.03;
BoundaryLayer Field = 1;

Physical Curve("airfoil") = {1:n};
Physical Curve("farfield") = {101, 102};
Physical Surface("fluid") = {1};

// A cylinder of radius 0.5, with the far field 20 radii away.
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 0.5};
Circle(2) = {0, 0, 0, 10};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {2, 1};
Field[1] = MathEval;
Field[1].F = "0.152 * Sqrt(x^2 + y^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Physical Curve("wall") = {1};
Physical Curve("far") = {2};
Physical Surface("fluid") = {1};

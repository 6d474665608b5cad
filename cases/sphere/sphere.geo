// The body in sphere.step, with the far field 16 radii away.
SetFactory("OpenCASCADE");
Merge "sphere.step";
Sphere(2) = {0, 0, 0, 8};
BooleanDifference(3) = { Volume{2}; Delete; }{ Volume{1}; Delete; };
Field[1] = MathEval;
Field[1].F = "0.36 * Sqrt(x^2 + y^2 + z^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = 10;
body() = Surface In BoundingBox{-1, -1, -1, 1, 1, 1};
far() = Surface{:};
far() -= body();
Physical Surface("body") = body();
Physical Surface("far") = far();
Physical Volume("fluid") = {3};

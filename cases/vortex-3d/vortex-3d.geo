// The ring 1 ≤ r ≤ 1.384, of unit height.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 1, 1.384};
Cylinder(2) = {0, 0, 0, 0, 0, 1, 1};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Mesh.MeshSizeMax = 0.1035;
inner() = Surface In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 2};
ends() = Surface In BoundingBox{-2, -2, -0.1, 2, 2, 0.1};
ends() += Surface In BoundingBox{-2, -2, 0.9, 2, 2, 1.1};
outer() = Surface{:};
outer() -= {inner(), ends()};
Physical Surface("inner") = inner();
Physical Surface("outer") = outer();
Physical Surface("ends") = ends();
Physical Volume("fluid") = {3};

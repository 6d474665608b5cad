// A cylinder of radius 0.5 in the box [-2, 6] × [-3, 3].
SetFactory("OpenCASCADE");
Rectangle(1) = {-2, -3, 0, 8, 6};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Mesh.MeshSizeMax = 0.172;
Physical Curve("wall") = Curve In BoundingBox{-1, -1, -1, 1, 1, 1};
Physical Curve("left") = Curve In BoundingBox{-3, -4, -1, -1, 4, 1};
Physical Curve("right") = Curve In BoundingBox{5, -4, -1, 7, 4, 1};
Physical Curve("sides") = {Curve In BoundingBox{-3, -4, -1, 7, -2, 1}, Curve In BoundingBox{-3, 2, -1, 7, 4, 1}};
Physical Surface("fluid") = {3};

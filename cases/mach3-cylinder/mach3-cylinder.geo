// The space ahead of a cylinder of radius 0.5, cut off where the flow is supersonic again.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 2.4};
Dilate{{0, 0, 0}, {0.5, 1, 1}}{ Surface{1}; }
Disk(2) = {0, 0, 0, 0.5};
Rectangle(3) = {0, -3, 0, 3, 6};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2, 3}; Delete; };
Mesh.MeshSizeMax = 0.07;
wall() = Curve In BoundingBox{-0.6, -0.6, -1, 0.1, 0.6, 1};
outlet() = Curve In BoundingBox{-0.1, -3, -1, 0.1, 3, 1};
inlet() = Curve{:};
inlet() -= {wall(), outlet()};
Physical Curve("wall") = wall();
Physical Curve("outlet") = outlet();
Physical Curve("inlet") = inlet();
Physical Surface("fluid") = {4};

// The unit ball.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Mesh.MeshSizeMin = 0.33;
Mesh.MeshSizeMax = 0.33;
Physical Surface("sphere") = {1};
Physical Volume("fluid") = {1};

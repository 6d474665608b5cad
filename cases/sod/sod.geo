// A tube of unit length, with its diaphragm across the cells.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 0.05};
Mesh.MeshSizeMax = 0.0125;
Physical Curve("walls") = {1:4};
Physical Surface("fluid") = {1};

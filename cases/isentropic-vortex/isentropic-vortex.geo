// The periodic square [-8, 8]².
SetFactory("OpenCASCADE");
Rectangle(1) = {-8, -8, 0, 16, 16};
Periodic Curve{2} = {4} Translate{16, 0, 0};
Periodic Curve{3} = {1} Translate{0, 16, 0};
Mesh.MeshSizeMax = 1;
Physical Curve("bottom") = {1};
Physical Curve("right") = {2};
Physical Curve("top") = {3};
Physical Curve("left") = {4};
Physical Surface("fluid") = {1};

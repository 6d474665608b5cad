// A quarter of the space round a sphere of radius 0.5.
SetFactory("OpenCASCADE");
Box(1) = {-1.5, 0, 0, 3.5, 1.5, 1.5};
Sphere(2) = {0, 0, 0, 0.5};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Field[1] = MathEval;
Field[1].F = "0.07 + 0.1 * Sqrt(x^2 + y^2 + z^2)";
Background Field = 1;
wall() = Surface In BoundingBox{-1, -1, -1, 1, 1, 1};
left() = Surface In BoundingBox{-2, -1, -1, -1, 2, 2};
right() = Surface In BoundingBox{1, -1, -1, 3, 2, 2};
sides() = Surface{:};
sides() -= {wall(), left(), right()};
Physical Surface("wall") = wall();
Physical Surface("left") = left();
Physical Surface("right") = right();
Physical Surface("sides") = sides();
Physical Volume("fluid") = {3};

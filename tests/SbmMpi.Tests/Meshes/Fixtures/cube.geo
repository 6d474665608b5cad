// A unit cube, periodic along every axis, with both its z sides in one group.
Point(1) = {0, 0, 0, 0.5}; Point(2) = {1, 0, 0, 0.5}; Point(3) = {1, 1, 0, 0.5}; Point(4) = {0, 1, 0, 0.5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
made[] = Extrude {0, 0, 1} { Surface{1}; };
Periodic Surface{made[3]} = {made[5]} Translate {1, 0, 0};
Periodic Surface{made[4]} = {made[2]} Translate {0, 1, 0};
Periodic Surface{made[0]} = {1} Translate {0, 0, 1};
Physical Surface("left", 1) = {made[5]};
Physical Surface("right", 2) = {made[3]};
Physical Surface("bottom", 3) = {made[2]};
Physical Surface("top", 4) = {made[4]};
Physical Surface("ends", 5) = {1, made[0]};
Physical Volume("fluid", 1) = {made[1]};
Physical Volume("everything", 2) = {made[1]};

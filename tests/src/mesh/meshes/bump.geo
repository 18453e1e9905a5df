// The source of the .msh files beside it, one for each format: gmsh -2 -order 2 -format msh22 -bin bump.geo
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 1, 0}; Point(4) = {0, 1, 0}; Point(5) = {1, -1, 0};
Circle(1) = {1, 5, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Transfinite Curve{1:4} = 3;
Transfinite Surface{1};
Recombine Surface{1};
Periodic Curve{2} = {4} Translate{2, 0, 0};
Physical Curve("the bump") = {1};
Physical Curve("lid") = {3};
Physical Curve("ends") = {2, 4};
Physical Surface("fluid") = {1};

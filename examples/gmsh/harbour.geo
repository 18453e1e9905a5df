// A basin with a round island, open to the sea on the left. Lengths are in metres.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 400, 200};
Disk(2) = {220, 110, 0, 35};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

sea() = Curve In BoundingBox{-1, -1, -1, 1, 201, 1};
island() = Curve In BoundingBox{180, 70, -1, 260, 150, 1};
quay() = Abs(Boundary{Surface{3};});
quay() -= {sea(), island()};
Physical Curve("open sea") = sea();
Physical Curve("island") = island();
Physical Curve("quay") = quay();
Physical Surface("water") = {3};

// Quadrilaterals alone, with curved edges.
Mesh.MeshSizeMax = 50;
Mesh.RecombineAll = 1;
Mesh.SubdivisionAlgorithm = 1;
Mesh.ElementOrder = 3;

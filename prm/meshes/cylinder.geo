// A channel with a cylinder, in unstructured quadrilaterals. Mesh it with: gmsh -2 cylinder.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.6, -1, 0, 4, 2};
Disk(2) = {0, 0, 0, 0.25};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
MeshSize{PointsOf{Surface{3};}} = 0.08;
MeshSize{Point In BoundingBox{-0.3, -0.3, -1, 0.3, 0.3, 1}} = 0.04;
Recombine Surface{3};

inflow() = Curve In BoundingBox{-0.7, -2, -1, -0.5, 2, 1};
outflow() = Curve In BoundingBox{3.3, -2, -1, 3.5, 2, 1};
walls() = Curve{:};
walls() -= {inflow(), outflow()};
Physical Curve("inflow", 1) = {inflow()};
Physical Curve("outflow", 2) = {outflow()};
Physical Curve("walls", 3) = {walls()};
Physical Surface("gas", 4) = {3};

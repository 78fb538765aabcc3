// A wind tunnel with a step, in squares of side 0.2. Mesh it with: gmsh -2 forward_step.geo
Point(1) = {0, 0, 0};   Point(2) = {0.6, 0, 0}; Point(3) = {0.6, 0.2, 0}; Point(4) = {3, 0.2, 0};
Point(5) = {3, 1, 0};   Point(6) = {0.6, 1, 0}; Point(7) = {0, 1, 0};     Point(8) = {0, 0.2, 0};
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Line(9) = {8, 3};
Line(10) = {3, 6};
Curve Loop(1) = {1, 2, -9, 8};   Plane Surface(1) = {1};
Curve Loop(2) = {9, 10, 6, 7};   Plane Surface(2) = {2};
Curve Loop(3) = {3, 4, 5, -10};  Plane Surface(3) = {3};
Transfinite Curve{2, 8} = 2;
Transfinite Curve{1, 6, 9} = 4;
Transfinite Curve{4, 7, 10} = 5;
Transfinite Curve{3, 5} = 13;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inflow", 1) = {7, 8};
Physical Curve("outflow", 2) = {4};
Physical Curve("walls", 3) = {1, 2, 3, 5, 6};
Physical Surface("gas", 4) = {1:3};

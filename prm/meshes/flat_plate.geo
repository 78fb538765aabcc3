// The gas above a plate that starts at x = 0. Mesh it with: gmsh -2 flat_plate.geo
// The cells grow with the distance from the plate and from its edge. The lowest are 0.004 high.
// The open sides are far away, since holding the pressure there would slow the outer flow.
corners[] = {-2, 0, 0.2, 1, 3};
height = 3;

For i In {0:4}
  Point(1 + i) = {corners[i], 0, 0};
  Point(6 + i) = {corners[i], height, 0};
  Line(9 + i) = {1 + i, 6 + i};
EndFor
For i In {1:4}
  Line(i) = {i, i + 1};
  Line(4 + i) = {5 + i, 6 + i};
  Curve Loop(i) = {i, 9 + i, -(4 + i), -(8 + i)};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1, 5} = 15 Using Progression 1 / 1.4;
Transfinite Curve{2, 6} = 10 Using Progression 1.27;
Transfinite Curve{3, 7} = 13;
Transfinite Curve{4, 8} = 9 Using Progression 1.3;
Transfinite Curve{9:13} = 23 Using Progression 1.275;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inlet", 1) = {9};
Physical Curve("ahead", 2) = {1};
Physical Curve("plate", 3) = {2:4};
Physical Curve("open", 4) = {5:8, 13};
Physical Surface("gas", 5) = {1:4};

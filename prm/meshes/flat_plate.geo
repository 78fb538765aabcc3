// The gas above a plate that starts at x = 0. Mesh it with: gmsh -2 flat_plate.geo
// The cells grow with the distance from the plate and from its edge. The lowest ones are 0.004 high.
corners[] = {-0.5, 0, 0.2, 1.2};
height = 0.5;

For i In {0:3}
  Point(1 + i) = {corners[i], 0, 0};
  Point(5 + i) = {corners[i], height, 0};
  Line(7 + i) = {1 + i, 5 + i};
EndFor
For i In {1:3}
  Line(i) = {i, i + 1};
  Line(3 + i) = {4 + i, 5 + i};
  Curve Loop(i) = {i, 7 + i, -(3 + i), -(6 + i)};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1, 4} = 12 Using Progression 1 / 1.35;
Transfinite Curve{2, 5} = 10 Using Progression 1.27;
Transfinite Curve{3, 6} = 16;
Transfinite Curve{7:10} = 17 Using Progression 1.24;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inlet", 1) = {7};
Physical Curve("ahead", 2) = {1};
Physical Curve("plate", 3) = {2, 3};
Physical Curve("open", 4) = {4:6, 10};
Physical Surface("gas", 5) = {1:3};

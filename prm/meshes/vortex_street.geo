// A cylinder of diameter 1 in a stream along x. Mesh it with: gmsh -2 vortex_street.geo
DefineConstant[radius = 50];
// The cells' size at the wall and in the wake, and its growth with the distance from them.
DefineConstant[wall = 0.1, wake = 0.4, growth = 0.3];

Point(9) = {0, 0, 0};
For i In {1:4}
  Point(i) = {0.5 * Cos(i * Pi / 2), 0.5 * Sin(i * Pi / 2), 0};
  Point(i + 4) = {radius * Cos(i * Pi / 2), radius * Sin(i * Pi / 2), 0};
EndFor
For i In {1:4}
  Circle(i) = {i, 9, i % 4 + 1};
  Circle(i + 4) = {i + 4, 9, i % 4 + 5};
EndFor
Curve Loop(1) = {5:8};
Curve Loop(2) = {1:4};
Plane Surface(1) = {1, 2};

// The smallest cell sets the time step, so the wall gets no finer cells than it needs.
Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g * Max(0, Sqrt(x^2 + y^2) - 0.6)", wall, growth);
// The wake is the strip 0 < x < 16, |y| < 1.5.
Field[2] = MathEval;
Field[2].F = Sprintf("%g + %g * Sqrt(Max(0, Abs(x - 8) - 8)^2 + Max(0, Abs(y) - 1.5)^2)", wake, growth);
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.Smoothing = 20;
Recombine Surface{1};

Physical Curve("cylinder", 1) = {1:4};
Physical Curve("far", 2) = {5:8};
Physical Surface("gas", 3) = {1};
Mesh.ElementOrder = 2;

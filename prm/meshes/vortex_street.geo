// A cylinder of diameter 1 in a stream along x. Mesh it with: gmsh -2 vortex_street.geo
DefineConstant[radius = 50];
// The cells around a quarter of the cylinder, their size in the wake, and their growth beyond it.
DefineConstant[n = 16, wake = 0.22, growth = 0.25];

// Three circles: the wall, the edge of a collar around it, and the far field.
radii[] = {0.5, 1.2, radius};
Point(100) = {0, 0, 0};
For k In {0:2}
  For i In {1:4}
    Point(4 * k + i) = {radii[k] * Cos(i * Pi / 2), radii[k] * Sin(i * Pi / 2), 0};
  EndFor
  For i In {1:4}
    Circle(4 * k + i) = {4 * k + i, 100, 4 * k + i % 4 + 1};
  EndFor
EndFor

// The collar has regular rings of cells for the boundary layer. The first sets the time step.
For i In {1:4}
  Line(12 + i) = {i, 4 + i};
EndFor
For i In {1:4}
  Curve Loop(i) = {12 + i, 4 + i, -(13 + i % 4), -i};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1:8} = n + 1;
Transfinite Curve{13:16} = Round(0.75 * n) + 1 Using Progression 4^(1 / n);
Transfinite Surface{1:4};

// Beyond the collar, the cells grow with the distance from it and from the wake's strip.
Curve Loop(5) = {9:12};
Curve Loop(6) = {5:8};
Plane Surface(5) = {5, 6};
Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g * Max(0, Sqrt(x^2 + y^2) - 1.2)", 0.6 * Pi / n, growth);
Field[2] = MathEval;
distance = "Sqrt(Max(0, Abs(x - 8) - 8)^2 + Max(0, Abs(y) - 1.5)^2)";
Field[2].F = Sprintf(StrCat("%g * (1 + x^2 / (100 + x^2)) + %g * ", distance), wake, growth);
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.Smoothing = 20;
Recombine Surface{:};

Physical Curve("cylinder", 1) = {1:4};
Physical Curve("far", 2) = {9:12};
Physical Surface("gas", 3) = {1:5};
Mesh.ElementOrder = 2;

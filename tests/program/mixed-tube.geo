// A quarter of a tube with radii 1 and 2: one sector of hexahedra and one of prisms.
// With cap = 1, tetrahedra stand on them, which Gmsh joins to the hexahedra by pyramids.
DefineConstant[cap = 1];

Point(1) = {0, 0, 0};
For i In {0:2}
  Point(10 + i) = {Cos(i * Pi / 4), Sin(i * Pi / 4), 0};
  Point(20 + i) = {2 * Cos(i * Pi / 4), 2 * Sin(i * Pi / 4), 0};
  Line(1 + i) = {10 + i, 20 + i};
EndFor
For i In {0:1}
  Circle(4 + i) = {10 + i, 1, 11 + i};
  Circle(6 + i) = {20 + i, 1, 21 + i};
  Curve Loop(1 + i) = {1 + i, 6 + i, -(2 + i), -(4 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{1:7} = 4;
Transfinite Surface{1};
Recombine Surface{1};

lower[] = Extrude{0, 0, 0.5}{Surface{1, 2}; Layers{1}; Recombine;};
Physical Volume("tube", 1) = {lower[1], lower[7]};
Physical Surface("bore", 2) = {lower[5], lower[11]};
If (cap)
  upper[] = Extrude{0, 0, 0.5}{Surface{lower[0], lower[6]};};
  Physical Volume("tube", 1) += {upper[1], upper[7]};
  Physical Surface("bore", 2) += {upper[5], upper[11]};
EndIf

Mesh.MeshSizeMax = 0.4;
Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
Mesh.SaveElementTagType = 2; // Nastran's property numbers are then the physical groups

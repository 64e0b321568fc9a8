// Stands in for a CAD program: writes strip.step, the part of doc/tutorial.md. Lengths are in mm.
SetFactory("OpenCASCADE");
Box(1) = {-80, -20, 0, 160, 40, 3};
Cylinder(2) = {0, 0, 0, 0, 0, 3, 5};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

// An engine mount: a cone of rubber between a steel foot and a steel cap. The cap has a stud on top,
// and a core that reaches into the rubber. In millimetres, standing on z = 0.
SetFactory("OpenCASCADE");
DefineConstant[ size = 2.9 ];
plate = 3;
rubber_height = 30;
core_depth = 12;
stud_height = 18;
cap_z = plate + rubber_height;
top_z = cap_z + plate + stud_height;

Cylinder(1) = {0, 0, 0, 0, 0, plate, 36};
Cylinder(2) = {0, 0, cap_z, 0, 0, plate, 26};
Cylinder(3) = {0, 0, cap_z - core_depth, 0, 0, core_depth, 8};
Cylinder(4) = {0, 0, cap_z + plate, 0, 0, stud_height, 5};
Cone(5) = {0, 0, plate, 0, 0, rubber_height, 31, 21};
BooleanDifference(6) = { Volume{5}; Delete; }{ Volume{3}; };
BooleanFragments{ Volume{1:4, 6}; Delete; }{}

Physical Volume("rubber", 1) = {6};
Physical Volume("steel", 2) = {1:4};
Physical Surface("foot", 3) = Surface In BoundingBox{-99, -99, -0.1, 99, 99, 0.1};
Physical Surface("stud", 4) = Surface In BoundingBox{-99, -99, top_z - 0.1, 99, 99, top_z + 0.1};
Mesh.MeshSizeMax = size;

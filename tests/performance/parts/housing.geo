// A steel cover with walls thinner than a cell: a box that is open below, with a port in its roof.
// In millimetres, standing on z = 0 with z as the port's axis.
SetFactory("OpenCASCADE");
DefineConstant[ size = 3.4, length = 120, width = 80, height = 50, wall = 1.5, port_radius = 12 ];
x = length / 2 - wall;
y = width / 2 - wall;

Box(1) = {-length / 2, -width / 2, 0, length, width, height};
Box(2) = {-x, -y, 0, 2 * x, 2 * y, height - wall};
Cylinder(3) = {0, 0, height - 2 * wall, 0, 0, 3 * wall, port_radius};
BooleanDifference(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };

margin = wall / 4;
Physical Volume("steel", 1) = {4};
Physical Surface("rim", 2) = Surface In BoundingBox{-length, -width, -margin, length, width, margin};
Physical Surface("inside", 3) =
  Surface In BoundingBox{-x - margin, -y - margin, -margin, x + margin, y + margin, height - margin};
Mesh.MeshSizeMax = size;

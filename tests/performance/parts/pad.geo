// A square laminated pad: layers of rubber between steel shims that are much thinner than a cell.
// In millimetres, standing on z = 0.
SetFactory("OpenCASCADE");
DefineConstant[ size = 2.9, side = 60, shim = 0.5, layer = 5, n_layers = 3 ];
pitch = shim + layer;
top_z = n_layers * pitch + shim;

For k In {0:n_layers}
  Box(100 + k) = {0, 0, k * pitch, side, side, shim};
EndFor
For k In {1:n_layers}
  Box(k) = {0, 0, k * pitch - layer, side, side, layer};
EndFor
BooleanFragments{ Volume{:}; Delete; }{}

Physical Volume("rubber", 1) = {1:n_layers};
Physical Volume("steel", 2) = {100:100 + n_layers};
Physical Surface("bottom", 3) = Surface In BoundingBox{-1, -1, -0.1, side + 1, side + 1, 0.1};
Physical Surface("top", 4) = Surface In BoundingBox{-1, -1, top_z - 0.1, side + 1, side + 1, 999};
Mesh.MeshSizeMax = size;

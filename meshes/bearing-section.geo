// Half a cut through the bearing of bearing.geo, for an axisymmetric model.
// Triangles, in metres, with x as the radius and y as the axis.
DefineConstant[
  radius = 0.15,
  plate_thickness = 0.02,
  rubber_thickness = 0.012,
  shim_thickness = 0.003,
  n_rubber_layers = 5,
  size = 0.008,    // of the cells on the axis
  rim_size = 0.002 // and at the rim, where the rubber bulges
];

Point(1) = {0, 0, 0, size};
Point(2) = {radius, 0, 0, rim_size};
Line(1) = {1, 2};

level = 1;
rubber[] = {};
steel[] = {};
For layer In {0:2 * n_rubber_layers}
  is_rubber = layer % 2;
  is_plate = layer == 0 || layer == 2 * n_rubber_layers;
  thickness = is_rubber ? rubber_thickness : (is_plate ? plate_thickness : shim_thickness);
  // Extrude lists the top line, then the surface.
  made[] = Extrude {0, thickness, 0} { Curve{level}; };
  level = made[0];
  If (is_rubber)
    rubber[] += made[1];
  Else
    steel[] += made[1];
  EndIf
EndFor

Physical Surface("rubber", 1) = {rubber[]};
Physical Surface("steel", 2) = {steel[]};
Physical Curve("bottom", 3) = {1};
Physical Curve("top", 4) = {level};

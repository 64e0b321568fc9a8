#pragma once

// Small files that use many features at once.

#include <string>

namespace suture::test {

inline const std::string gmsh_cubes = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
7
0 30 "tip"
1 20 "rim"
2 10 "left end"
2 11 "ends"
2 12 "joint"
3 1 "rubber"
3 3 "all"
$EndPhysicalNames
$Nodes
12
1 0 0 0
2 0 1 0
3 0 1 1
4 0 0 1
5 1 0 0
6 1 1 0
7 1 1 1
8 1 0 1
9 2 0 0
10 2 1 0
11 2 1 1
12 2 0 1
$EndNodes
$Elements
10
1 15 2 30 1 11
2 1 2 20 1 9 10
3 3 2 10 1 1 2 3 4
4 3 2 11 1 1 2 3 4
5 3 2 11 2 9 10 11 12
6 3 2 12 3 5 6 7 8
7 5 2 1 1 1 2 3 4 5 6 7 8
8 5 2 3 1 1 2 3 4 5 6 7 8
9 5 2 2 2 5 6 7 8 9 10 11 12
10 5 2 3 2 5 6 7 8 9 10 11 12
$EndElements
)";

inline const std::string abaqus_cubes = R"(*Heading
Two cubes, side by side
*Node, nset=all nodes
1, 0., 0., 0.
2, 0., 1., 0.
3, 0., 1., 1.
4, 0., 0., 1.
5, 1., 0., 0.
6, 1., 1., 0.
7, 1., 1., 1.
8, 1., 0., 1.
9, 2., 0., 0.
10, 2., 1., 0.
11, 2., 1., 1.
12, 2., 0., 1.
*Element, type=C3D8H, elset=rubber
100001, 1, 2, 3, 4, 5, 6, 7, 8
*Element, type=C3D8R
** a comment inside a block
2000000000, 5, 6, 7, 8,
9, 10, 11, 12
*Elset,elset=steel
2000000000
*ELSET, ELSET=both
RUBBER, Steel,
*Nset, nset=left,
generate
1, 4, 1
*Surface, type=ELEMENT, name=right
steel, S2
)";

inline const std::string abaqus_assembly = R"(** Two instances of one cube
*Preprint, echo=NO
*Part, name=Cube
*Node
1, 0., 0., 0.
2, 1., 0., 0.
3, 1., 1., 0.
4, 0., 1., 0.
5, 0., 0., 1.
6, 1., 0., 1.
7, 1., 1., 1.
8, 0., 1., 1.
*Element, type=C3D8
1, 1, 2, 3, 4, 5, 6, 7, 8
*Elset, elset=Body, generate
1, 1, 1
*Nset, nset=Set-1, generate
1, 8, 1
*Solid Section, elset=Body, material=Rubber
,
*End Part
*Assembly, name=Assembly
*Instance, name=Cube-1, part=Cube
*End Instance
*Instance, name="Second cube", part=Cube
3., 0., 0.
3., 0., 0., 3., 0., 2., 90.
*End Instance
*Nset, nset=Set-1, instance=Cube-1
1, 2, 3, 4
*Nset, nset=tips
Cube-1.7, "Second cube.7"
*Elset, elset=_Top_S2, internal, instance="Second cube"
1,
*Surface, type=ELEMENT, name=Top
_Top_S2, S2
Cube-1.Body, S2
*End Assembly
*Material, name=Rubber
*Elastic
1e6, 0.5
*Step, name=Load
*Static
*Boundary
Set-1, 1, 3
*Output, field
*Node Output
U, RF
*End Step
)";

inline const std::string vtk_cubes = R"(# vtk DataFile Version 4.2

ASCII
DATASET UNSTRUCTURED_GRID
FIELD FieldData 1
remark 1 1 string
two%20cubes

POINTS 12 float
0 0 0  0 1 0  0 1 1  0 0 1  1 0 0  1 1 0  1 1 1  1 0 1  2 0 0  2 1 0  2 1 1  2 0 1
METADATA
COMPONENT_NAMES

across

INFORMATION 0

CELLS 3 23
8 0 1 2 3 4 5 6 7
8 4 8 5 9 7 11 6 10
4 0 1 2 3
CELL_TYPES 3
12 11 9
POINT_DATA 12
SCALARS material int
LOOKUP_TABLE default
9 9 9 9 9 9 9 9 9 9 9 9
CELL_DATA 3
VECTORS flow double
nan 0 0  0 0 0  0 0 0
SCALARS material_id float 1
LOOKUP_TABLE colours
4 5.0 6
LOOKUP_TABLE colours 1
0 0 0 1
)";

/// Node 4 is in a cylindrical system, which is itself given in one whose z axis points along x.
inline const std::string nastran_tetrahedron =
    "$ one cell, in every form of field\n"
    "GRID           1          -1.5-3      0.     0.0\n"
    "GRID*                  2                              1.           25.-2\n"
    "*                     0.\n"
    "grid\t3\t\t0.\t.2+2\t0. $ tabs\n"
    "GRID,4,5,3.,90.,0.\n"
    "CORD2C,5,6,2.,5.,0.,2.,5.,1.,+\n"
    "+,3.,5.,0.\n"
    "CORD2R,6,,0.,0.,0.,1.,0.,0.\n"
    ",0.,1.,0.\n"
    "CTETRA,100,7,1,2,3,4\n"
    "CTRIA3       101       8       1       2       3      0.\n"
    "MAT1,1,2.1+5,,.3\n"
    "PSOLID,7,1\n";

/// A square and a triangle, and a second grid that marks two of their sides.
inline const std::string xdmf_square = R"xml(<Xdmf><Domain>
<DataItem Name='points' Dimensions='5 2'>0 0 1 0 1 1 0 1 2 0</DataItem>
<Grid Name='mesh'>
<Geometry Type='XY'><DataItem Reference='XML'>/Xdmf/Domain/DataItem[@Name='points']</DataItem></Geometry>
<Topology Type='Mixed'><DataItem NumberType='Int' Dimensions='9'>5 0 1 2 3 4 1 4 2</DataItem></Topology>
<Attribute Name='zone' Center='Cell'><DataItem NumberType='Int' Dimensions='2'>4 5</DataItem></Attribute>
</Grid>
<Grid Name='sides'>
<xi:include xpointer="xpointer(/Xdmf/Domain/Grid[@Name='mesh']/Geometry)"/>
<Topology TopologyType='PolyLine' NodesPerElement='2'>
<DataItem Dimensions='2 2'>1 4 0 3</DataItem></Topology>
<Attribute Name='sides' Center='Cell'><DataItem DataType='Int' Dimensions='2'>9 3</DataItem></Attribute>
</Grid>
</Domain></Xdmf>
)xml";

} // namespace suture::test

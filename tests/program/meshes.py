"""Files as Gmsh and meshio really write them, solved and compared with closed forms."""

import json
import subprocess
import unittest

import meshio
import numpy as np

import harness

TUBE = """
set Materials/tube/Young's modulus = 1
set Materials/tube/Poisson's ratio = 0.5
set Boundaries/x/Where = x < 1e-5
set Boundaries/x/Displacement = 0; free; free
set Boundaries/y/Where = y < 1e-5
set Boundaries/y/Displacement = free; 0; free
set Boundaries/ends/Where = z < 1e-5 || z > height - 1e-5
set Boundaries/ends/Displacement = free; free; 0
set Boundaries/bore/Pressure = 1
set Output/Probes = 1.2, 0.5, 0.3; 0.5, 1.2, 0.3
set Output/Fields = false
"""

# Two unit squares, pulled by a unit stress along y.
SQUARES = """*NODE
1, 0., 0.
2, 1., 0.
3, 1., 1.
4, 0., 1.
5, 0., 2.
6, 1., 2.
*ELEMENT, TYPE=CPE4, ELSET=lower
1, 1, 2, 3, 4
*ELEMENT, TYPE=CPE4, ELSET=upper
2, 4, 3, 6, 5
"""
PULLED = """
set Dimension = 2
set Mesh/File = part.inp
set Materials/all/Young's modulus = 1
set Materials/all/Poisson's ratio = 0.25
set Boundaries/side/Where = x < 1e-9
set Boundaries/side/Displacement = 0; free
set Boundaries/base/Where = y < 1e-9
set Boundaries/base/Displacement = free; 0
set Boundaries/top/Where = y > 1.999
set Boundaries/top/Traction = 0; 1
set Output/Probes = 1, 2
"""

# The cells are too coarse for the thin side, so bending them onto the bore folds some over.
THIN_BUSH = """
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 6, 5};
Cylinder(2) = {0.8, 0, 0, 0, 0, 6, 4};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
Mesh.MeshSizeMin = 3;
Mesh.MeshSizeMax = 3;
"""
STRETCHED = """
set Mesh/File = bush.msh
set Materials/all/Young's modulus = 1
set Materials/all/Poisson's ratio = 0.25
set Boundaries/ends/Where = z < 1e-6 || z > 6 - 1e-6
set Boundaries/ends/Displacement = -x / 4; -y / 4; z
set Output/Probes = -4.6, 0, 2
"""


class MeshTest(harness.ProgramTest):
    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def displacements(self):
        summary = json.loads((self.folder / "output/case/summary.json").read_text(encoding="utf-8"))
        return np.array([probe["displacement"] for probe in summary["probes"]])


class Formats(MeshTest):
    def gmsh(self, name, *options):
        subprocess.run(["gmsh", "-3", "-v", "2", harness.HERE / "mixed-tube.geo", "-o", name,
                        *options], cwd=self.folder, check=True)

    def check_tube(self, name, bore, height):
        """Lamé's solution for an incompressible tube is u = 2 / r."""
        self.write("case.prm", f"set Constants = height = {height}\nset Mesh/File = {name}\n"
                               f"set Boundaries/bore/Regions = {bore}" + TUBE)
        self.assertNotIn("Warning: Bodies", self.suture("case.prm").stderr)
        exact = 2 / 1.3**2 * np.array([[1.2, 0.5, 0], [0.5, 1.2, 0]])
        np.testing.assert_allclose(self.displacements(), exact, atol=0.01)

    def test_gmsh_writes_all_four_shapes(self):
        for name in ["tube.msh", "tube.bdf", "tube.vtk"]:
            with self.subTest(name):
                self.gmsh(name)
                self.check_tube(name, 2, 1)

    def test_gmsh_writes_prisms_but_loses_pyramids(self):
        for name in ["tube.unv", "tube.inp"]:
            with self.subTest(name):
                self.gmsh(name, "-setnumber", "cap", "0")
                self.check_tube(name, "bore", 0.5)
                self.gmsh(name)
                self.assertIn("pyramids", self.suture("case.prm", status=2).stderr)

    def test_meshio_writes_curved_hexahedra(self):
        geometry = (harness.HERE / "mixed-tube.geo").read_text(encoding="utf-8")
        self.write("hexahedra.geo", geometry.replace("Surface{1};", "Surface{1, 2};"))
        subprocess.run(["gmsh", "-3", "-v", "2", "hexahedra.geo", "-setnumber", "cap", "0"],
                       cwd=self.folder, check=True)
        source = meshio.read(self.folder / "hexahedra.msh", "gmsh")
        cells = source.cells_dict
        tags = list(source.cell_data_dict["gmsh:physical"].values())
        nodes = {"bore": np.unique(cells["quad8"])}
        with_families = meshio.Mesh(source.points, cells, cell_data={"cell_tags": tags})
        with_families.cell_tags = {1: ["tube"], 2: ["bore"]}
        # meshio 5.0 cannot fit every number into a field of Nastran's.
        with_numbers = meshio.Mesh(source.points.round(9), cells, cell_data={"nastran:ref": tags})
        with_nodes = meshio.Mesh(source.points, cells, point_sets=nodes)
        for name, mesh, bore in [("tube.med", with_families, "bore"),
                                 ("tube.xdmf", with_numbers, 2), ("tube.bdf", with_numbers, 2),
                                 ("tube.exo", with_nodes, "bore"),
                                 ("tube.inp", with_nodes, "bore")]:
            with self.subTest(name):
                mesh.write(self.folder / name)
                self.check_tube(name, bore, 0.5)


class Faults(MeshTest):
    def run_squares(self, mesh, status=0):
        self.write("part.inp", mesh)
        self.write("case.prm", PULLED)
        return self.suture("case.prm", status=status)

    def test_a_square_and_two_collapsed_ones_carry_a_uniform_stress(self):
        self.run_squares(SQUARES.replace("2, 4, 3, 6, 5", "2, 4, 3, 6, 6\n3, 4, 6, 5, 5"))
        np.testing.assert_allclose(self.displacements(), [[-0.3125, 1.875]], rtol=1e-6)

    def test_a_bush_with_tangled_cells_stretches_evenly(self):
        self.write("bush.geo", THIN_BUSH)
        subprocess.run(["gmsh", "-3", "-order", "2", "-v", "0", "bush.geo"], cwd=self.folder,
                       check=True)
        self.write("case.prm", STRETCHED)
        result = self.suture("case.prm")
        self.assertIn("Straightened", result.stdout + result.stderr)
        np.testing.assert_allclose(self.displacements(), [[1.15, 0, 2]], atol=0.01)

    def test_hanging_nodes_are_refused(self):
        mesh = SQUARES.replace("2, 4, 3, 6, 5", "2, 4, 7, 8, 5\n3, 7, 3, 6, 8")
        result = self.run_squares(mesh + "*NODE\n7, 0.5, 1.\n8, 0.5, 2.\n", status=2)
        self.assertEqual(result.stderr.count("hanging nodes"), 1)

    def test_a_damaged_binary_file_gets_one_message(self):
        (self.folder / "part.inp").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(200))
        self.write("case.prm", PULLED)
        message, = self.suture("case.prm", status=2).stderr.strip().splitlines()
        self.assertIn("part.inp: the HDF5 header cannot be read", message)


if __name__ == "__main__":
    unittest.main()

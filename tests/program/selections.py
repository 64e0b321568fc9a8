"""Selections mean what was typed, and the listing says what they found."""

import math
import unittest

import numpy as np

import gmsh_part

# A steel block and a rubber one, end to end.
BLOCKS = """
    SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 1;
    Box(1) = {0, 0, 0, 2, 1, 1}; Box(2) = {2, 0, 0, 1, 1, 1};
"""
JOINED = BLOCKS + "BooleanFragments{Volume{:}; Delete;}{}\n"
NAMES = 'Physical Volume("steel") = {1}; Physical Volume("rubber") = {2};\n'
PULLED = """
    Materials/steel/Regions = steel
    Materials/steel/Young's modulus = 200
    Materials/steel/Poisson's ratio = 0
    Materials/rubber/Regions = rubber
    Materials/rubber/Young's modulus = 1
    Materials/rubber/Poisson's ratio = 0
    Boundaries/wall/Where = x == 0
    Boundaries/wall/Displacement = 0; 0; 0
    Boundaries/end/Where = x == 3
    Boundaries/end/Displacement = 1.01; 0; 0
"""


class Selections(gmsh_part.PartTest):
    def test_equality_finds_planes_and_cylinders_in_any_unit(self):
        # Turning the sector leaves its cuts at rounding errors from the planes of the axes.
        for size in [1e-4, 50]:
            with self.subTest(size):
                self.mesh(f"""
                    SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3; Mesh.ScalingFactor = {size};
                    Cylinder(1) = {{0, 0, 0, 0, 0, 0.25, 1, Pi/2}};
                    Rotate{{{{0, 0, 1}}, {{0, 0, 0}}, Pi}}{{Volume{{1}};}}
                """, order=2)
                boundaries = self.solve(f"""
                    Materials/all/Young's modulus = 1
                    Boundaries/cuts/Where = x*y == 0
                    Boundaries/cuts/Displacement = 0; 0; 0
                    Boundaries/cut/Where = x >= 0
                    Boundaries/rim/Where = x^2 + y^2 == {size}^2
                    Boundaries/rim/Pressure = 1
                """)["model"]["boundaries"].values()
                np.testing.assert_allclose([boundary["area"] / size**2 for boundary in boundaries],
                                           [0.5, 0.25, math.pi / 8], rtol=1e-4)

    def test_a_number_means_the_surface_and_not_the_point(self):
        self.mesh(JOINED + NAMES + """
            Physical Surface(1) = {1};
            Physical Point(1) = Point In BoundingBox{2.9, -0.1, -0.1, 3.1, 0.1, 0.1};
        """)
        summary = self.solve(PULLED, "Boundaries/wall/Where=", "Boundaries/wall/Regions=1")
        np.testing.assert_allclose(summary["reactions"]["wall"], [-1, 0, 0], atol=1e-6)
        self.assertNotIn("points", summary["model"]["boundaries"]["wall"])
        self.assert_told(summary, "notes", "Regions = point 1")


class Listing(gmsh_part.PartTest):
    def test_it_measures_materials_boundaries_and_loads(self):
        self.mesh(JOINED + NAMES + """
            edge() = Curve In BoundingBox{-0.1, -0.1, -0.1, 2.1, 0.1, 0.1};
            Physical Curve("edge") = edge(); Transfinite Curve{edge()} = 4;
        """)
        summary = self.solve(PULLED + """
            Gravity = 0; 0; -10
            Materials/steel/Density = 0.4
            Materials/steel/Body force = x; 0; 0
            Boundaries/top/Where = z == 1
            Boundaries/top/Pressure = x
            Boundaries/pins/Regions = edge
            Boundaries/pins/Points = 3, 1, 1
            Boundaries/pins/Displacement = free; 0; free
        """, "Materials/rubber/Density=0")
        steel, rubber = summary["model"]["materials"].values()
        self.assertEqual(steel["cells"] + rubber["cells"], summary["cells"])
        np.testing.assert_allclose([steel["volume"], rubber["volume"]], [2, 1])
        np.testing.assert_allclose(steel["load"], [2, 0, -8])
        top, pins = (summary["model"]["boundaries"][name] for name in ["top", "pins"])
        self.assertAlmostEqual(top["area"], 3)
        np.testing.assert_allclose(top["load"], [0, 0, -4.5])
        self.assertEqual([pins["condition"], pins["edges"], pins["points"]], ["held in y", 3, 1])
        self.assertEqual(len(summary["model"]["bodies"]), 1)
        self.assertIn("Young's modulus 200", self.result.stdout)

    def test_a_sound_model_has_no_warning(self):
        self.mesh(JOINED + NAMES)
        self.assertEqual(self.solve(PULLED)["warnings"], [])

    def test_bodies_that_touch_but_are_not_joined_are_named(self):
        self.mesh(BLOCKS + NAMES)
        summary = self.solve(PULLED)
        self.assertEqual([body["materials"] for body in summary["model"]["bodies"]],
                         [["steel"], ["rubber"]])
        self.assert_told(summary, "warnings", 'Bodies 1 ("steel") and 2 ("rubber") touch')
        self.assert_told(summary, "warnings", "BooleanFragments")

    def test_a_hidden_material_and_a_forgotten_modulus_get_a_warning_each(self):
        self.mesh(JOINED + NAMES)
        summary = self.solve(PULLED.replace("Materials/rubber/Regions = rubber", "")
                             .replace("Materials/rubber/Young's modulus = 1", ""))
        self.assert_told(summary, "warnings", "The material steel has no cells")
        self.assert_told(summary, "warnings", "Young's modulus is not given")

    def test_a_mesh_that_is_too_coarse_gets_a_warning(self):
        self.mesh(JOINED + NAMES)
        summary = self.solve(PULLED, "Element=P1", "Boundaries/end/Displacement=free; free; 1")
        self.assert_told(summary, "warnings", "too coarse")


if __name__ == "__main__":
    unittest.main()

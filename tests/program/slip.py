"""Slip on the surfaces that meshes stand for: sectors, faceted bores and true corners."""

import math
import unittest

import numpy as np

import gmsh_part

RUBBER = """
Materials/rubber/Shear modulus = 1
Materials/rubber/Poisson's ratio = 0.5
"""

# A ring that is turned from outside round its bore.
TURNED = RUBBER + """
Boundaries/bore/Regions = bore
Boundaries/bore/Slip = true
Boundaries/rim/Regions = rim
"""
TURNED_2D = TURNED + "Boundaries/rim/Displacement = -y; x\n"
TURNED_3D = TURNED + "Boundaries/rim/Displacement = -y; x; 0\n"
# The strain energy of that ring, for each unit of depth, if it is bonded to a bore of radius 1.
BONDED_ENERGY = 2 * math.pi * 9 / 8


def ring(angles, segments=1, recombine=False):
    """Of outer radius 3, round a polygon that has its corners on the unit circle."""
    n = len(angles)
    text = 'SetFactory("OpenCASCADE");\n'
    for k, angle in enumerate(angles):
        text += f"Point({k + 1}) = {{{math.cos(angle)}, {math.sin(angle)}, 0}};\n"
    for k in range(n):
        text += f"Line({k + 1}) = {{{k + 1}, {(k + 1) % n + 1}}};\n"
    return text + f"""
        Circle(100) = {{0, 0, 0, 3}}; Curve Loop(1) = {{100}}; Curve Loop(2) = {{1:{n}}};
        Plane Surface(1) = {{1, 2}}; Transfinite Curve{{1:{n}}} = {segments + 1};
        Mesh.MeshSizeMax = 0.8; Mesh.RecombineAll = {int(recombine)};
        Physical Surface("ring") = {{1}};
        Physical Curve("bore") = {{1:{n}}}; Physical Curve("rim") = {{100}};
    """


def polygon(n):
    return 2 * np.pi * np.arange(n) / n


class Sectors(gmsh_part.PartTest):
    def test_a_narrow_sector_of_a_bonded_disc_keeps_its_axis(self):
        # The pressure in the middle of a thin bonded disc is 3 G (strain) (radius / thickness)^2.
        for degrees, cut in [(5, "Slip = true"), (0.5, "Displacement = free; 0; free")]:
            with self.subTest(degrees):
                self.mesh(f"""
                    SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.5;
                    Cylinder(1) = {{0, 0, 0, 0, 0, 1, 10, {degrees}*Pi/180}};
                    Physical Volume(1) = {{1}}; Physical Surface("cuts") = {{4, 5}};
                """, order=2)
                probe, = self.solve(RUBBER + f"""
                    Boundaries/first/Where = y == 0
                    Boundaries/first/{cut}
                    Boundaries/second/Where = y == x*tan({degrees}*pi/180)
                    Boundaries/second/Slip = true
                    Boundaries/plates/Where = z == 0 || z == 1
                    Boundaries/plates/Displacement = 0; 0; -0.01*z
                    Output/Probes = 0, 0, 0.5
                """)["probes"]
                np.testing.assert_allclose(probe["displacement"][:2], 0, atol=1e-10)
                self.assertAlmostEqual(probe["pressure"], 3, delta=0.06)


class Bores(gmsh_part.PartTest):
    def test_uneven_facets_turn_like_a_round_bore(self):
        random = np.random.default_rng(1)
        for n, recombine in [(7, False), (12, True), (48, False)]:
            with self.subTest(n):
                self.mesh(ring(polygon(n) + random.uniform(-0.3, 0.3, n) / n, 1, recombine), 2)
                summary = self.solve(TURNED_2D, f"Mesh/Refinements={int(recombine)}")
                self.assertLess(summary["strain_energy"], 1e-3 * BONDED_ENERGY)
                self.assert_told(summary, "notes", "facets of a round surface")

    def test_a_link_on_two_pins_bends_as_on_curved_cells(self):
        deflections = []
        for order in [1, 2]:
            self.mesh("""
                SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 6;
                Box(1) = {-9, -9, 0, 118, 18, 7};
                Cylinder(2) = {0, 0, 0, 0, 0, 7, 4}; Cylinder(3) = {100, 0, 0, 0, 0, 7, 4};
                BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
            """, order=order)
            probe, = self.solve("""
                Materials/steel/Young's modulus = 2e5
                Boundaries/pins/Where = min(x^2, (x - 100)^2) + y^2 == 16
                Boundaries/pins/Slip = true
                Boundaries/middle/Where = z == 0
                Boundaries/middle/Slip = true
                Boundaries/load/Where = y == 9
                Boundaries/load/Pressure = 1
                Output/Probes = 50, 0, 0
            """)["probes"]
            deflections.append(probe["displacement"][1])
        self.assertAlmostEqual(deflections[0] / deflections[1], 1, delta=0.005)

    def test_one_row_of_hexahedra_turns_too(self):
        flat = ring(polygon(9) + 0.03 * np.sin(np.arange(9)), recombine=True).split("Physical")[0]
        self.mesh(flat + "Extrude{0, 0, 1}{Surface{1}; Layers{1}; Recombine;}")
        summary = self.solve(TURNED_3D.replace("Regions = bore", "Where = x^2 + y^2 == 1")
                             .replace("Regions = rim", "Where = x^2 + y^2 == 9"))
        self.assertLess(summary["strain_energy"], 1e-3 * BONDED_ENERGY)

    def test_a_countersink_keeps_its_edge(self):
        self.mesh("""
            SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 2.5;
            Box(1) = {-8, -8, 0, 16, 16, 8};
            Cylinder(2) = {0, 0, 0, 0, 0, 4, 3}; Cone(3) = {0, 0, 4, 0, 0, 4, 3, 7};
            BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
        """)
        result = self.start(RUBBER + """
            Boundaries/hole/Where = max(abs(x), abs(y)) < 7.5 && abs(z - 4) < 3.99
            Boundaries/hole/Slip = true
        """, status=2)
        self.assertIn("Unrestrained: rotation about the axis along z", result.stderr)

    def test_where_sees_the_faces_as_they_were_meshed(self):
        self.mesh(ring(polygon(8)), 2)
        summary = self.solve(TURNED_2D.replace("Regions = bore", "Where = x^2 + y^2 < 0.9"))
        self.assertAlmostEqual(summary["model"]["boundaries"]["bore"]["area"], 2 * math.pi, 1)

    def test_a_faceted_vessel_leaks_nothing(self):
        # A wall that leaked would fix the pressure, which would then not have a mean of zero.
        self.mesh('SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1.5, 1};'
                  "Mesh.MeshSizeMax = 0.4;", 2)
        summary = self.solve("""
            Model = Stokes
            Materials/water/Body force = 0; -1
            Boundaries/wall/Slip = true
            Output/Probes = 0, 0.5
        """)
        self.assertIn("1 incompressible part", self.result.stdout)
        self.assertAlmostEqual(summary["probes"][0]["pressure"], -0.5, delta=1e-3)
        self.assertAlmostEqual(summary["reactions"]["wall"][1], 1.5 * math.pi, delta=5e-3)


class Corners(gmsh_part.PartTest):
    def test_a_hexagon_holds_unless_it_is_said_to_be_round(self):
        self.mesh(ring(polygon(6)), 2)
        summary = self.solve(TURNED_2D)
        self.assertGreater(summary["strain_energy"], 0.3 * BONDED_ENERGY)
        self.assert_told(summary, "notes", "set its Corner angle to 61")
        summary = self.solve(TURNED_2D, "Boundaries/bore/Corner angle=61")
        self.assertLess(summary["strain_energy"], 1e-3 * BONDED_ENERGY)

    def test_an_octagon_holds_if_its_sides_are_meshed_as_planes_or_if_told_to(self):
        for segments, changes in [(3, []), (1, ["Boundaries/bore/Corner angle=1"])]:
            with self.subTest(segments):
                self.mesh(ring(polygon(8), segments), 2)
                summary = self.solve(TURNED_2D, *changes)
                self.assertGreater(summary["strain_energy"], 0.3 * BONDED_ENERGY)
                self.assertEqual(summary.get("notes", []), [])

    def test_slight_kinks_between_many_planes_get_a_warning(self):
        self.mesh(ring(polygon(16), 2), 2)
        self.assert_told(self.solve(TURNED_2D), "warnings", "mesh its true shape")

    def test_a_slight_kink_between_two_planes_holds(self):
        self.mesh("""
            Point(1) = {-2, 0, 0}; Point(2) = {0, 0, 0}; Point(3) = {2, 0.4, 0};
            Point(4) = {0, 2, 0}; Mesh.MeshSizeMax = 0.5;
            Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
            Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
            Physical Surface(1) = {1}; Physical Curve("floor") = {1, 2};
        """, 2)
        summary = self.solve(RUBBER + """
            Materials/rubber/Body force = 1; 0
            Boundaries/floor/Regions = floor
            Boundaries/floor/Slip = true
            Output/Probes = 0, 0
        """)
        np.testing.assert_allclose(summary["probes"][0]["displacement"], 0, atol=1e-10)


class PressFits(gmsh_part.PartTest):
    FIT = RUBBER + """
        Boundaries/bore/Where = x^2 + y^2 == 1
        Boundaries/bore/Normal displacement = -0.01
        Boundaries/cuts/Where = x == 0 || y == 0
        Boundaries/cuts/Slip = true
    """

    def quarter(self, dimension, order):
        self.mesh(f"""
            SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3;
            Disk(1) = {{0, 0, 0, 2}}; Disk(2) = {{0, 0, 0, 1}}; Rectangle(3) = {{0, 0, 0, 3, 3}};
            BooleanDifference(4) = {{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}};
            BooleanIntersection(5) = {{Surface{{4}}; Delete;}}{{Surface{{3}}; Delete;}};
            {"Extrude{0, 0, 0.4}{Surface{5};}" if dimension == 3 else ""}
        """, dimension, order)

    def test_a_sleeve_on_a_shaft_meets_lames_solution(self):
        # u = 0.01 / r, and the shaft presses with 2 G 0.01 (1 - 1/4).
        for dimension, order in [(2, 2), (3, 1)]:
            with self.subTest(dimension):
                self.quarter(dimension, order)
                ends = " || z == 0 || z == 0.4" if dimension == 3 else ""
                summary = self.solve(self.FIT, f"Boundaries/cuts/Where=x == 0 || y == 0{ends}",
                                     "Output/Probes=1.2, 0.9" + ", 0.1" * (dimension - 2))
                np.testing.assert_allclose(summary["probes"][0]["displacement"][:2],
                                           0.01 / 1.5**2 * np.array([1.2, 0.9]), rtol=3e-3)
                depth = 0.4 if dimension == 3 else 1
                np.testing.assert_allclose(summary["reactions"]["bore"][:2], 0.015 * depth,
                                           rtol=5e-3)

    def test_an_enclosed_sleeve_must_keep_its_volume(self):
        self.quarter(2, 2)
        case = self.FIT + """
            Boundaries/rim/Where = x^2 + y^2 == 4
            Boundaries/rim/Normal displacement = 0.005
        """
        self.start(case, "--validate")
        refusal = self.start(case.replace("0.005", "0"), status=2).stderr
        self.assertIn("by -0.0157", refusal)


if __name__ == "__main__":
    unittest.main()

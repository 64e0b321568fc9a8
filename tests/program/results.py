"""Moments, energies, peaks and probes, against closed forms."""

import csv
import json
import math
import unittest

from numpy.testing import assert_allclose

import harness

BENDING = harness.HERE / "bending.prm"
SPRINGS = harness.HERE / "springs.prm"
PRM = harness.HERE.parents[1] / "prm"
E, K = 200, 0.001

RING = """
set Dimension = 2
set Mesh/Generator = hyper_shell
set Mesh/Arguments = 0,0 : 1 : 2 : 8 : true
set Mesh/Refinements = 3
set Subdomains/Count = 3
set Materials/rubber/Shear modulus = 3
set Materials/rubber/Poisson's ratio = 0.5
set Boundaries/hub/Regions = 0
set Boundaries/hub/Displacement = -0.01*y; 0.01*x
set Boundaries/rim/Regions = 1
set Boundaries/rim/Displacement = 0; 0
"""

WARMED = """
set Dimension = 2
set Mesh/Generator = subdivided_hyper_rectangle
set Mesh/Arguments = 4,3 : 0,0 : 2,1 : true
set Subdomains/Count = 3
set Solver/Tolerance = 1e-11
set Materials/rubber/Young's modulus = 9
set Materials/rubber/Poisson's ratio = 0.5
set Materials/rubber/Thermal expansion = 0.001
set Materials/rubber/Temperature change = 10
set Boundaries/walls/Regions = 0, 2, 3
set Boundaries/walls/Slip = true
"""


class ResultsTest(harness.ProgramTest):
    def solve(self, case, *assignments):
        if isinstance(case, str):
            (self.folder / "case.prm").write_text(case)
            case = "case.prm"
        flags = [f"--set={assignment}" for assignment in assignments]
        self.console = self.suture(case, "--output", "out", *flags).stdout
        return json.loads((self.folder / "out/summary.json").read_text(encoding="utf-8"))

    def check_peak(self, peak, value, point, tolerance=1e-7):
        assert_allclose(peak["value"], value, rtol=tolerance)
        assert_allclose(peak["point"], point, atol=1e-12)
        self.assertNotIn("singular", peak)


class ClosedForms(ResultsTest):
    def test_a_bent_block(self):
        for nu, simplices in [(0.3, "false"), (0.5, "false"), (0.3, "true"), (0.5, "true")]:
            with self.subTest(nu=nu, simplices=simplices):
                summary = self.solve(BENDING, f"Constants=E = {E}; k = {K}; nu = {nu}",
                                     f"Mesh/Simplices={simplices}")
                assert_allclose(summary["reactions"]["wall"], [-2 * E * K, 0, 0], atol=1e-8)
                assert_allclose(summary["moments"]["wall"], [0, 0, E * K * 8 / 12], atol=1e-8)
                assert_allclose(summary["strain_energy"], E * K * K / 2 * 32 / 3, rtol=1e-7)
                assert_allclose(summary["probes"][0]["stress"], [1.3 * E * K, 0, 0, 0, 0, 0],
                                atol=1e-8)
                peaks = summary["extremes"]["block"]
                self.check_peak(peaks["von_mises"], 2 * E * K, [0, 2, 0])
                self.check_peak(peaks["principal_strain"], 2 * K, [0, 2, 0])
                self.check_peak(peaks["displacement"], K * math.hypot(8, 8 + 2 * nu), [4, 2, 0])
                self.assertIn("von Mises stress 0.4 at (0, 2, 0)\n", self.console)
                self.assertIn("stress xx 0.26, yy 0,", self.console)

    def test_moments_refer_to_the_given_point_or_the_centroid_of_unequal_faces(self):
        summary = self.solve(BENDING, "Boundaries/wall/Reference point=0, 0, 0")
        assert_allclose(summary["moments"]["wall"], [0, -E * K, E * K * 8 / 3], atol=1e-8)
        summary = self.solve(BENDING, "Mesh/Transform=x; y*(1 + y)/3; z*(1 + z)/2")
        assert_allclose(summary["moments"]["wall"], [0, 0, E * K * 8 / 12], atol=1e-8)

    def test_a_twisted_ring(self):
        summary = self.solve(RING)
        torque = 4 * math.pi * 3 * 0.01 * 4 / 3
        assert_allclose(summary["moments"]["hub"], [torque], rtol=1e-4)
        assert_allclose(summary["moments"]["rim"], [-torque], rtol=1e-4)
        assert_allclose(summary["strain_energy"], torque * 0.01 / 2, rtol=1e-4)
        shear = torque / (2 * math.pi)
        for name, value in [("von_mises", math.sqrt(3) * shear), ("principal_strain", shear / 6)]:
            peak = summary["extremes"]["rubber"][name]
            assert_allclose([peak["value"], math.hypot(*peak["point"])], [value, 1], rtol=0.01)
            self.assertNotIn("singular", peak)

    def test_each_material_has_its_own_peaks_in_each_run_of_a_sweep(self):
        self.suture(SPRINGS, "--output", "out", "--set=Materials/soft/Young's modulus={2 | 4}",
                    "--set=Output/Fields=false")
        with (self.folder / "out/sweep.csv").open(newline="") as stream:
            rows = list(csv.DictReader(stream))
        for modulus, row in zip([2, 4], rows, strict=True):
            tip = 0.5 / modulus + 1.5 / 300
            for column, value in {
                "strain_energy": tip / 2, "reactions/wall/x": -1, "moments/wall/z": 0,
                "probes/1/displacement/x": tip, "probes/1/stress/xx": 1,
                "extremes/soft/principal_strain": 1 / modulus, "extremes/soft/von_mises": 1,
                "extremes/soft/displacement": 0.5 / modulus, "extremes/stiff/displacement": tip,
                "extremes/stiff/principal_strain": 1 / 300,
            }.items():
                assert_allclose(float(row[column]), value, rtol=1e-4, atol=1e-7, err_msg=column)

    def test_the_energy_is_half_the_work_of_the_loads_with_every_kind_of_pressure(self):
        for element in ["Q2", "Q2-P0", "Q2-P1disc", "Q2-Q1"]:
            with self.subTest(element):
                summary = self.solve(SPRINGS, f"Element={element}", "Boundaries/tip/Traction=1; 1",
                                     "Materials/soft/Poisson's ratio=0.45", "Mesh/Distortion=0.2")
                assert_allclose(summary["strain_energy"], summary["compliance"] / 2, rtol=1e-6)

    def test_a_warmed_bar_between_walls_in_plane_stress_and_as_a_cylinder(self):
        for geometry, volume in [("plane stress", 2), ("axisymmetric", 4 * math.pi)]:
            with self.subTest(geometry):
                summary = self.solve(WARMED, f"Geometry={geometry}")
                assert_allclose(summary["strain_energy"], 9 * 0.01 ** 2 / 2 * volume, rtol=1e-6)
                peaks = summary["extremes"]["rubber"]
                self.check_peak(peaks["von_mises"], 9 * 0.01, [0, 0], tolerance=1e-6)
                self.check_peak(peaks["principal_strain"], 0.015, [0, 0], tolerance=1e-6)
                self.assertEqual("moments" in summary, geometry == "plane stress")

    def test_a_flow_has_peaks_but_no_strain_energy(self):
        self.suture(harness.HERE / "poiseuille.prm", "--output", "out")
        summary = json.loads((self.folder / "out/run-1/summary.json").read_text(encoding="utf-8"))
        (peaks,) = summary["extremes"].values()
        assert_allclose(peaks["velocity"]["value"], 1, rtol=1e-7)
        assert_allclose(peaks["principal_strain"]["value"], 2, rtol=1e-6)
        self.assertNotIn("strain_energy", summary)


class SingularCorners(ResultsTest):
    def peaks_of_two_meshes(self, case, material, first, *assignments):
        return [self.solve(case, f"Mesh/Refinements={level}", *assignments)
                ["extremes"][material]["von_mises"] for level in (first, first + 1)]

    def check_marked_and_growing(self, *arguments):
        coarse, fine = self.peaks_of_two_meshes(*arguments)
        self.assertGreater(fine["value"], 1.1 * coarse["value"])
        self.assertTrue(coarse.get("singular") and fine.get("singular"), [coarse, fine])
        self.assertIn("* This peak is at a sharp corner", self.console)

    def test_an_inner_corner(self):
        self.check_marked_and_growing(PRM / "corner.prm", "rubber", 2, "Mesh/Adaptive cycles=0",
                                      "Mesh/Error target=0")

    def test_the_edge_of_a_clamp(self):
        self.check_marked_and_growing(BENDING, "block", 0, "Boundaries/wall/Displacement=0; 0; 0",
                                      "Boundaries/end/Traction=0; 1; 0", "Solver/Tolerance=1e-8")

    def test_the_edge_of_a_bond(self):
        self.check_marked_and_growing(SPRINGS, "soft", 0, "Materials/soft/Poisson's ratio=0.45",
                                      "Boundaries/wall/Displacement=0; free",
                                      "Boundaries/pin/Points=0,0",
                                      "Boundaries/pin/Displacement=free; 0")

    def test_a_force_on_a_point_marks_the_displacement_too(self):
        summary = self.solve(SPRINGS, "Boundaries/tip/Traction=0; 0", "Boundaries/pin/Points=2,0.5",
                             "Boundaries/pin/Force=1; 0")
        for peak in summary["extremes"]["stiff"].values():
            self.assertTrue(peak.get("singular"), peak)
        self.assertNotIn("singular", summary["extremes"]["soft"]["displacement"])

    def test_a_sweep_names_its_marked_peaks(self):
        self.suture(PRM / "cook.prm", "--output", "out", "--set=Element={Q2-P0 | Q2-P1disc}")
        self.assertRegex((self.folder / "out/report.html").read_text(encoding="utf-8"),
                         "will grow as the mesh is refined: .*von Mises stress in panel")

    def test_a_peak_at_a_hole_beside_a_plane_of_symmetry_is_not_marked(self):
        coarse, fine = self.peaks_of_two_meshes("""
            set Dimension = 2
            set Mesh/Generator = quarter_hyper_shell
            set Mesh/Arguments = 0,0 : 1 : 4 : 2 : false
            set Materials/plate/Young's modulus = 100
            set Materials/plate/Poisson's ratio = 0.3
            set Boundaries/mirrors/Where = x < 1e-6 || y < 1e-6
            set Boundaries/mirrors/Slip = true
            set Boundaries/rim/Where = x^2 + y^2 > 15.9
            set Boundaries/rim/Traction = x/4; 0
            """, "plate", 3)
        for peak in coarse, fine:
            self.check_peak(peak, fine["value"], [0, 1], tolerance=0.1)
        self.assertNotIn("* This peak", self.console)


if __name__ == "__main__":
    unittest.main()

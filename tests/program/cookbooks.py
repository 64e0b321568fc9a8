"""The cookbooks against answers that owe nothing to the program."""

import json
import math
import subprocess
import unittest

import numpy as np

import harness

ROOT = harness.HERE.parents[1]


def stokeslets(points, sources):
    """The velocities, first all x and then all y, that unit forces cause in a unit viscosity."""
    r = points[:, None] - sources
    x, y, isotropic = r.real / abs(r), r.imag / abs(r), -np.log(abs(r))
    return np.block([[isotropic + x * x, x * y], [x * y, isotropic + y * y]]) / (4 * math.pi)


def rectangle(lower, upper, spacing):
    corners = [lower, complex(upper.real, lower.imag), upper, complex(lower.real, upper.imag)]
    return np.concatenate([np.linspace(a, b, round(abs(b - a) / spacing), endpoint=False)
                           for a, b in zip(corners, np.roll(corners, -1))])


def force_on_cylinder():
    """By the method of fundamental solutions: forces outside the fluid fit the boundary values.

    Points are complex numbers. The channel ends at x = 1.2, where the flow is parabolic again.
    """
    def circle(radius, n):
        return 0.2 + 0.2j + radius * np.exp(2j * math.pi * np.arange(n) / n)

    inside = circle(0.025, 24)
    sources = np.concatenate([inside, rectangle(-0.05 - 0.05j, 1.25 + 0.46j, 0.02)])
    channel, cylinder = rectangle(0j, 1.2 + 0.41j, 0.008), circle(0.05, 64)
    points = np.concatenate([channel, cylinder])
    velocities = np.zeros(2 * len(points))
    velocities[:len(channel)] = 4 * 0.3 * channel.imag * (0.41 - channel.imag) / 0.41**2
    forces = np.linalg.lstsq(stokeslets(points, sources), velocities, rcond=1e-12)[0]
    return -forces.reshape(2, -1)[:, :len(inside)].sum(axis=1)


def scraping_velocity(angle):
    """Taylor's flow in the corner of a wall and a lid that leaves it, at an angle below the lid.

    Its stream function is r f(angle).
    """
    sine, cosine, right = math.sin(angle), math.cos(angle), math.pi / 2
    f = (right**2 * sine - right * angle * sine - angle * cosine) / (right**2 - 1)
    slope = (right**2 * cosine - right * (sine + angle * cosine) - cosine + angle * sine) \
        / (right**2 - 1)
    return [slope * cosine + f * sine, f * cosine - slope * sine]


class Cookbooks(harness.ProgramTest):
    def solve(self, case, *assignments):
        self.suture(ROOT / f"prm/{case}.prm", "--set=Output/Fields=false",
                    *(f"--set={assignment}" for assignment in assignments))
        return json.loads((self.folder / f"output/{case}/summary.json").read_text(encoding="utf-8"))

    def test_the_bearing_carries_its_load_as_thin_layers_do(self):
        summary = self.solve("bearing", f"Mesh/File={ROOT}/meshes/bearing-small.msh",
                             "Output/Probes=0, 0, 0.041; 0, 0, 0.082")
        area = 3 * 0.15**2  # of a polygon of 12 sides
        np.testing.assert_allclose(summary["reactions"]["pier"], [-0.2e6 * area, 0, 5e6 * area],
                                   atol=1e-6 * 5e6 * area)
        middle, top = summary["probes"]
        # The pressure in a thin layer is a paraboloid; its thickness is 8% of its radius.
        np.testing.assert_allclose(middle["pressure"], 2 * 5e6, rtol=0.08)
        np.testing.assert_allclose(top["displacement"][0], 3 * 0.012 * 0.2e6 / 0.9e6, rtol=0.02)

    def test_the_axisymmetric_bearing_agrees_with_its_model_in_3d(self):
        def with_two_layers(name, dimension, **numbers):
            flags = [word for key, value in dict(numbers, n_rubber_layers=2).items()
                     for word in ("-setnumber", key, str(value))]
            subprocess.run(["gmsh", f"-{dimension}", ROOT / f"meshes/{name}.geo", *flags, "-o",
                            f"{name}.msh"], cwd=self.folder, capture_output=True, check=True)
            return f"Mesh/File={name}.msh"

        section = self.solve("bearing-section", with_two_layers("bearing-section", 2),
                             "Output/Probes=0, 0.026; 0, 0.067")
        whole = self.solve("bearing", with_two_layers("bearing", 3, order=2, n_around=4,
                                                      n_through_rubber=2),
                           "Boundaries/deck/Traction=", "Boundaries/deck/Force=0; 0; -350e3",
                           "Output/Probes=0, 0, 0.026; 0, 0, 0.067")
        np.testing.assert_allclose(section["reactions"]["pier"][1], 350e3, rtol=1e-6)
        np.testing.assert_allclose(
            [section["compliance"], section["probes"][0]["pressure"],
             section["probes"][1]["displacement"][1]],
            [whole["compliance"], whole["probes"][0]["pressure"],
             whole["probes"][1]["displacement"][2]], rtol=0.02)

    def test_the_bushing_is_stiffer_than_a_short_one_and_softer_than_a_long_one(self):
        summary = self.solve("bushing", f"Mesh/File={ROOT}/meshes/bushing-small.msh")
        np.testing.assert_allclose(summary["reactions"]["housing"], [-1000, 0, 0], atol=0.5)
        logarithm, ratio = math.log(2), (2**2 - 1) / (2**2 + 1)
        stiffness = 1000 / summary["probes"][0]["displacement"][0] / 1e6
        self.assertGreater(stiffness, 0.028 * 80 * math.pi / (25 * logarithm - 9 * ratio))
        self.assertLess(stiffness, 0.032 * 4 * math.pi / (logarithm - ratio))

    def cook_tip(self, *assignments):
        return self.solve("cook", *assignments)["probes"][0]["displacement"][1]

    def test_cooks_membrane_has_the_published_deflection(self):
        # CalculiX gives 32.27 and Elmer 32.28; doc/cookbooks/cook.md names the source.
        tip = self.cook_tip("Materials/panel/Poisson's ratio=1/3", "Constants/n=64")
        self.assertAlmostEqual(tip, 32.275, delta=0.01)

    def test_cooks_membrane_locks_with_q1_alone(self):
        fine = self.cook_tip("Constants/n=32", "Materials/panel/Poisson's ratio=0.5")
        np.testing.assert_allclose(self.cook_tip("Constants/n=8"), fine, rtol=0.01)
        self.assertLess(self.cook_tip("Constants/n=8", "Element=Q1"), 0.3 * fine)

    def test_lames_tube_converges_at_the_full_order(self):
        coarse, fine = (self.solve("tube", f"Mesh/Refinements={n}") for n in (4, 5))
        for norm, order in [("displacement_l2", 3), ("displacement_h1", 2), ("pressure_l2", 2)]:
            with self.subTest(norm):
                self.assertGreater(math.log2(coarse["errors"][norm] / fine["errors"][norm]),
                                   order - 0.2)
        np.testing.assert_allclose(fine["probes"][0]["displacement"], [0.2 / 3, 0], atol=1e-6)

    def test_the_cavity_has_taylors_flow_in_its_corners(self):
        angles = [math.pi / 8, math.pi / 4, 3 * math.pi / 8]
        points = [f"{x}, {1 - 0.03 * math.sin(angle)}" for angle in angles
                  for x in (0.03 * math.cos(angle), 1 - 0.03 * math.cos(angle))]
        probes = self.solve("cavity", "Output/Probes=" + "; ".join(points))["probes"]
        for angle, left, right in zip(angles, probes[::2], probes[1::2]):
            u, v = scraping_velocity(angle)
            np.testing.assert_allclose([left["velocity"], right["velocity"]], [[u, v], [u, -v]],
                                       atol=2e-3)

    def test_the_obstacle_has_the_drag_and_lift_of_another_method(self):
        drag, lift = force_on_cylinder()
        np.testing.assert_allclose(self.solve("obstacle")["reactions"]["cylinder"], [-drag, -lift],
                                   atol=1e-4 * drag)


if __name__ == "__main__":
    unittest.main()

"""Rigid boundaries against closed forms."""

import math
import unittest

import numpy as np

import harness
from entries import EntriesTest

ROOT = harness.HERE.parents[1]
INNER, OUTER = 1.0, 2.0

RING = {"Dimension": 2, "Mesh/Generator": "hyper_shell", "Mesh/Refinements": 3,
        "Mesh/Arguments": f"0,0 : {INNER} : {OUTER} : 8 : true", "Subdomains/Count": 12,
        "Materials/rubber/Shear modulus": 3, "Materials/rubber/Poisson's ratio": 0.5,
        "Boundaries/hub/Regions": 0, "Boundaries/hub/Rigid": "true",
        "Boundaries/housing/Regions": 1, "Boundaries/housing/Displacement": "0; 0"}

# A beam of 4 x 1 x 1 with E = 12, so that E I = 1. With a Poisson's ratio of 0, its ends stay
# rigid in tension and in pure bending.
BEAM = {"Mesh/Generator": "subdivided_hyper_rectangle", "Subdomains/Count": 6,
        "Mesh/Arguments": "8,3,3 : 0,-0.5,-0.5 : 4,0.5,0.5 : true",
        "Materials/beam/Young's modulus": 12, "Materials/beam/Poisson's ratio": 0,
        "Boundaries/root/Regions": 0, "Boundaries/root/Displacement": "0; 0; 0",
        "Boundaries/tip/Regions": 1, "Boundaries/tip/Rigid": "true"}

# A piston on a block of 2 x 1 x 1 between frictionless walls.
PISTON = {"Mesh/Generator": "subdivided_hyper_rectangle", "Subdomains/Count": 4,
          "Mesh/Arguments": "4,3,3 : 0,0,0 : 2,1,1 : true", "Output/Probes": "0.3, 0.4, 0.5",
          "Materials/block/Shear modulus": 3, "Materials/block/Poisson's ratio": 0.5,
          "Boundaries/walls/Regions": "0, 1, 2, 3, 4", "Boundaries/walls/Slip": "true",
          "Boundaries/piston/Regions": 5, "Boundaries/piston/Rigid": "true",
          "Boundaries/piston/Force": "0; 0; -10"}


def radial_stiffness(mu, nu):
    """Of a bonded ring in plane strain, for each unit of length."""
    kappa, squares = 3 - 4 * nu, INNER**2 + OUTER**2
    return 2 * math.pi * mu * kappa * (kappa + 1) * squares / (
        kappa**2 * squares * math.log(OUTER / INNER) - (OUTER**2 - INNER**2))


def torsional_stiffness(mu):
    return 4 * math.pi * mu / (INNER**-2 - OUTER**-2)


class ClosedForms(EntriesTest):
    def test_a_ring_has_the_stiffness_matrix_of_a_long_bush(self):
        for nu in (0.3, 0.5):
            summary = self.solve(RING, {"Output/Stiffness matrix": "hub",
                                        "Materials/rubber/Poisson's ratio": nu})
            radial = radial_stiffness(3, nu)
            self.assert_close(summary["stiffness_matrix"],
                              np.diag([radial, radial, torsional_stiffness(3)]), 1e-3)

    def test_forces_and_motions_mix(self):
        summary = self.solve(RING, {"Boundaries/hub/Displacement": "0.01; free",
                                    "Boundaries/hub/Force": "0; 5", "Boundaries/hub/Moment": 2})
        radial, hub = radial_stiffness(3, 0.5), summary["rigid"]["hub"]
        self.assert_close(hub["displacement"], [0.01, 5 / radial], 1e-3)
        self.assert_close(np.ravel(hub["rotation"])[-1], 2 / torsional_stiffness(3), 1e-4)
        self.assert_close(summary["reactions"]["hub"], [0.01 * radial, 0], 1e-3)
        self.assert_close(summary["reactions"]["housing"], [-0.01 * radial, -5], 1e-3)
        self.assert_close(np.ravel(summary["moments"]["housing"])[-1], -2, 1e-6)

    def test_a_force_acts_at_the_reference_point(self):
        for element in ({}, {"Mesh/Simplices": "true"}):
            # It pulls by 3 at y = 2, which bends the beam by a moment of -6 about z.
            summary = self.solve(BEAM, {"Boundaries/tip/Reference point": "4, 2, 0",
                                        "Boundaries/tip/Force": "3; 0; 0", **element})
            tip = summary["rigid"]["tip"]
            self.assert_close(tip["rotation"], [0, 0, -24], 1e-6)
            self.assert_close(tip["displacement"], [1 + 2 * 24, -48, 0], 1e-6)
            self.assert_close(summary["compliance"], 3 * 49, 1e-6)

    def test_a_prescribed_rotation_takes_its_moment(self):
        summary = self.solve(BEAM, {"Boundaries/tip/Rotation": "free; 0.4; free"})
        self.assert_close(summary["moments"]["tip"], [0, 0.1, 0], 1e-6)
        self.assert_close(summary["rigid"]["tip"]["displacement"], [0, 0, -0.8], 1e-6)

    def test_two_rigid_boundaries_hold_a_body_between_them(self):
        summary = self.solve(BEAM, {
            "Boundaries/root/Rigid": "true", "Boundaries/root/Rotation": "0; 0; free",
            "Boundaries/root/Moment": "0; 0; 1", "Boundaries/tip/Moment": "0; 0; -1",
            "Boundaries/tip/Displacement": "free; 0; free"})
        self.assert_close(summary["rigid"]["root"]["rotation"], [0, 0, 2], 1e-6)
        self.assert_close(summary["rigid"]["tip"]["rotation"], [0, 0, -2], 1e-6)

    def test_a_piston_rests_on_incompressible_rubber(self):
        for element in ({}, {"Element": "Q2-Q1"}, {"Mesh/Simplices": "true"}):
            summary = self.solve(PISTON, element)
            self.assert_close(summary["probes"][0]["pressure"], 5, 1e-6)
            np.testing.assert_allclose(summary["rigid"]["piston"]["displacement"], 0, atol=1e-7)

    def test_walls_guide_a_piston(self):
        # The force is off centre, and the walls take its moment. lambda + 2 mu = 9.
        summary = self.solve(PISTON, {"Materials/block/Poisson's ratio": 0.25,
                                      "Boundaries/piston/Reference point": "0.2, 0.1, 1",
                                      "Boundaries/piston/Rotation": "0; 0; free"})
        self.assert_close(summary["rigid"]["piston"]["displacement"], [0, 0, -5 / 9], 1e-6)
        self.assertEqual(summary["warnings"], [])

    def test_hanging_nodes_follow_a_rigid_boundary(self):
        summary = self.solve(RING, {"Mesh/Refinements": 1, "Mesh/Adaptive cycles": 3,
                                    "Boundaries/hub/Force": "1; 0", "Boundaries/hub/Moment": 0.3})
        self.assertEqual(len(summary["cycles"]), 4)
        self.assert_close(summary["rigid"]["hub"]["displacement"],
                          [1 / radial_stiffness(3, 0.5), 0], 5e-3)

    def test_a_bush_in_three_dimensions_meets_the_formulas_for_a_long_one(self):
        length = 24
        matrix = np.array(self.solve(RING, {
            "Dimension": 3, "Mesh/Generator": "cylinder_shell", "Mesh/Refinements": 1,
            "Mesh/Arguments": f"{length} : {INNER} : {OUTER} : 8 : 8",
            "Materials/rubber/Poisson's ratio": 0, "Output/Stiffness matrix": "hub",
            "Boundaries/hub/Regions": None, "Boundaries/housing/Regions": None,
            "Boundaries/hub/Where": f"x^2 + y^2 < {1.01 * INNER**2}",
            "Boundaries/housing/Where": f"x^2 + y^2 > {0.99 * OUTER**2}",
            "Boundaries/housing/Displacement": "0; 0; 0"})["stiffness_matrix"])
        sizes = np.sqrt(np.diag(matrix))
        np.testing.assert_allclose(matrix / np.outer(sizes, sizes), np.eye(6), atol=1e-6)
        radial, axial = radial_stiffness(3, 0), 2 * math.pi * 3 / math.log(OUTER / INNER)
        conical = radial * length**2 / 12
        np.testing.assert_allclose(
            np.diag(matrix) / length,
            [radial, radial, axial, conical, conical, torsional_stiffness(3)], rtol=0.02)


class Bushing(EntriesTest):
    CASE = {"Mesh/File": ROOT / "meshes/bushing-small.msh", "Subdomains/Count": 16,
            "Solver/Tolerance": 1e-10,  # reactions are good to a thousand times this, of all forces
            "Materials/rubber/Regions": "rubber", "Materials/rubber/Shear modulus": 1e6,
            "Materials/rubber/Poisson's ratio": 0.5, "Materials/steel/Regions": "steel",
            "Materials/steel/Young's modulus": 210e9, "Materials/steel/Poisson's ratio": 0.3,
            "Boundaries/housing/Regions": "housing", "Boundaries/bolt/Regions": "bore",
            "Boundaries/housing/Displacement": "0; 0; 0"}

    def test_the_matrix_is_symmetric_and_costs_few_iterations(self):
        plain = self.solve(self.CASE, {"Boundaries/bolt/Force": "100; 20; 30"})
        load = [100, 20, 30, 0.5, 0, 2]
        summary = self.solve(self.CASE, {
            "Boundaries/bolt/Rigid": "true", "Output/Stiffness matrix": "bolt",
            "Boundaries/bolt/Reference point": "0.01, 0.02, 0.005",
            "Boundaries/bolt/Force": "100; 20; 30", "Boundaries/bolt/Moment": "0.5; 0; 2"})
        matrix, bolt = np.array(summary["stiffness_matrix"]), summary["rigid"]["bolt"]
        sizes = np.sqrt(np.diag(matrix))
        np.testing.assert_allclose((matrix - matrix.T) / np.outer(sizes, sizes), 0, atol=1e-6)
        self.assert_close(matrix @ (bolt["displacement"] + bolt["rotation"]), load, 1e-6)
        self.assert_close(summary["reactions"]["housing"], [-100, -20, -30], 1e-6)
        self.assertLessEqual(max(summary["iterations"], *summary["unit_motion_iterations"]),
                             plain["iterations"] + 5)


class Faults(EntriesTest):
    def test_a_free_rigid_boundary_is_no_support(self):
        self.assert_refused(BEAM, {"Boundaries/root/Rigid": "true",
                                   "Boundaries/root/Rotation": "0; free; 0"}, "rotation about")

    def test_rigid_boundaries_may_not_touch(self):
        self.assert_refused(BEAM, {"Boundaries/side/Regions": 2, "Boundaries/side/Rigid": "true"},
                            "which is rigid too")

    def test_a_piston_on_incompressible_rubber_has_no_finite_stiffness(self):
        self.assert_refused(PISTON, {"Output/Stiffness matrix": "piston"}, "is infinite")
        self.assert_refused(PISTON, {"Boundaries/piston/Force": None,
                                     "Boundaries/piston/Displacement": "0; 0; -0.1"},
                            "incompressible and enclosed")

    def test_a_motion_across_a_neighbour_is_a_warning(self):
        summary = self.solve(PISTON, {"Materials/block/Poisson's ratio": 0.25,
                                      "Boundaries/piston/Displacement": "0.1; 0; free"})
        self.assertTrue(any("moves away from 'walls'" in text for text in summary["warnings"]))


if __name__ == "__main__":
    unittest.main()

"""Contact with obstacles against closed forms, and on random problems."""

import math
import os
import random
import unittest

import numpy as np

from entries import EntriesTest, box, within

RUBBER = {"Materials/rubber/Shear modulus": 1, "Materials/rubber/Poisson's ratio": 0.5}
FEW = {"Steps/Outputs": 2, "Subdomains/Count": 5}
PLATE = {"Obstacles/plate/Distance": "1 - y", "Obstacles/plate/Regions": 3}


def blocks():
    """Unit blocks on irregular meshes, which may spread sideways, and their stiffness along y."""
    planes = {"Mesh/Distortion": 0.2, "Boundaries/planes/Slip": "true", **RUBBER, **FEW, **PLATE}
    square = {**box((6, 4), (1, 1)), **planes, "Boundaries/planes/Regions": "0, 2"}
    cube = {**box((3, 2, 3), (1, 1, 1)), **planes, "Boundaries/planes/Regions": "0, 2, 4"}
    return [(square, 4), ({**square, "Mesh/Simplices": "true"}, 4),
            ({**square, "Geometry": "axisymmetric", "Boundaries/planes/Regions": 2}, 3),
            (cube, 3), ({**cube, "Mesh/Simplices": "true"}, 3),
            ({**cube, "Mesh/Simplices": "true", "Element": "P2-P1"}, 3)]


def along_y(case, value):
    return "; ".join(map(str, [0, value, 0][:case["Dimension"]]))


class ClosedForms(EntriesTest):
    def test_a_flat_punch_gives_a_uniform_pressure(self):
        for case, modulus in blocks():
            plate = self.solve(case, {"Obstacles/plate/Displacement": along_y(case, -0.01),
                                      "Obstacles/plate/Regions": None})["contacts"]["plate"]
            area = math.pi if "Geometry" in case else 1
            self.assert_close(plate["max_pressure"], 0.01 * modulus, 1e-5)
            self.assert_close(plate["force"][1], -0.01 * modulus * area, 1e-6)
            self.assert_close(plate["area"], area, 1e-6)
            self.assertLess(plate["penetration"], 1e-8)

    def test_a_gap_closes_and_an_overlap_opens_at_finite_strain(self):
        case = {**blocks()[3][0], "Strain": "finite"}
        for changes in ({"Obstacles/plate/Distance": "1.2 - y",
                         "Obstacles/plate/Displacement": "0; -0.5; 0"},
                        {"Obstacles/plate/Distance": "0.7 - y"}):
            plate = self.solve(case, changes)["contacts"]["plate"]
            self.assert_close(plate["max_pressure"], 1 / 0.7 - 0.7**2, 1e-5)
            self.assert_close(plate["area"], 1 / 0.7, 1e-6)

    def test_a_body_falls_onto_the_floor_that_holds_it(self):
        summary = self.solve({**box((6, 4), (2, 1)), **RUBBER, **FEW}, {
            "Materials/rubber/Density": 0.01, "Gravity": "0; -1", "Output/Probes": "1, 0",
            "Obstacles/floor/Distance": "y + 0.3"})
        self.assert_close(summary["contacts"]["floor"]["force"], [0, 0.02], 1e-6)
        self.assert_close(summary["probes"][0]["displacement"][1], -0.3, 1e-6)

    def test_a_sliding_block_carries_its_friction_force(self):
        for cells, motion, direction in (((12, 4), "{}; 0", [1, 0]),
                                         ((4, 2, 4), "0.6*{0}; 0; 0.8*{0}", [0.6, 0, 0.8])):
            case = {**box(cells, (4, 1, 4)[:len(cells)]), **RUBBER, **FEW, **PLATE,
                    "Obstacles/plate/Distance": "0.99 - y", "Obstacles/plate/Friction": 0.3,
                    "Steps/End time": 4, "Steps/Outputs": 4, "Boundaries/foot/Regions": 2}
            case["Boundaries/foot/Displacement"] = along_y(case, 0)
            # There, and then there and back.
            for travel, sign in (("time", 1), ("(2 - abs(2 - time))", -1)):
                summary = self.solve(case, {"Obstacles/plate/Displacement": motion.format(travel)})
                force = np.array(summary["contacts"]["plate"]["force"])
                expected = -force[1] * (sign * 0.3 * np.array(direction) - np.eye(len(cells))[1])
                self.assert_close(force, expected, 1e-5)
                self.assert_close(summary["reactions"]["foot"], -force, 1e-6)

    def test_a_block_that_sticks_is_as_if_bonded(self):
        case = {**box((12, 4), (4, 1)), **RUBBER, **FEW, "Boundaries/foot/Regions": 2,
                "Materials/rubber/Poisson's ratio": 0.2, "Boundaries/foot/Displacement": "0; 0"}
        stuck = self.solve(case, {**PLATE, "Obstacles/plate/Friction": 2,
                                  "Obstacles/plate/Displacement": "0.002; -0.01"})
        bonded = self.solve(case, {"Boundaries/top/Regions": 3, "Steps/Outputs": None,
                                   "Boundaries/top/Displacement": "0.002; -0.01"})
        self.assert_close(stuck["contacts"]["plate"]["force"], bonded["reactions"]["top"], 1e-6)

    def test_hertz(self):
        """A rigid cylinder or sphere of radius 100 in a block whose cells shrink towards it."""
        modulus, radius = 4, 100
        for geometry, depth in (("plane strain", 0.04), ("axisymmetric", 0.01)):
            case = {**box((36, 20), (1, 0), (0, -1)), **RUBBER, "Geometry": geometry,
                    "Mesh/Transform": "2.5*x + 60*x^7; 3*y + 60*y^5", "Steps/Outputs": 1,
                    "Boundaries/far/Regions": 2, "Boundaries/far/Displacement": "0; 0",
                    **within("Obstacles/ball", {
                        "Distance": f"sqrt(x^2 + (y - {radius})^2) - {radius}", "Regions": 3,
                        "Displacement": f"0; {-depth}"})}
            if geometry == "plane strain":
                case.update({"Boundaries/middle/Regions": 0, "Boundaries/middle/Slip": "true"})
            ball = self.solve(case)["contacts"]["ball"]
            force = -ball["force"][1]
            if geometry == "plane strain":
                half_width = math.sqrt(8 * force * radius / (math.pi * modulus))
                peak = 4 * force / (math.pi * half_width)
            else:
                half_width = (3 * force * radius / (4 * modulus))**(1 / 3)
                peak = 3 * force / (2 * math.pi * half_width**2)
            self.assert_close(ball["max_pressure"], peak, 0.02)

    def test_a_ring_between_plates_follows_lindleys_formula(self):
        cord, diameter, modulus = 2, 40, 3
        for squeeze in (0.1, 0.2):
            summary = self.solve({"Dimension": 2, "Geometry": "axisymmetric", **RUBBER, **FEW}, {
                "Strain": "finite", "Mesh/Generator": "hyper_ball_balanced", "Mesh/Refinements": 2,
                "Mesh/Arguments": f"{diameter / 2}, 0 : {cord / 2}",
                "Obstacles/floor/Distance": "y + 1", "Obstacles/lid/Distance": "1 - y",
                "Obstacles/lid/Displacement": f"0; {-squeeze * cord}"})
            self.assert_close(
                summary["contacts"]["floor"]["force"][1] / (math.pi * diameter * cord * modulus),
                1.25 * squeeze**1.5 + 50 * squeeze**6, 0.15)


def random_case(seed):
    """A block on its foot, that a ball or a tilted plate presses and drags."""
    draw = random.Random(seed)
    dim = draw.choice((2, 2, 3))
    simplices = draw.random() < 0.4
    most = 10 if dim == 2 else 3 if simplices else 4

    def vector(*components):
        return "; ".join(map(str, components[:dim]))
    radius, centre = draw.uniform(1, 4), draw.uniform(0.7, 1.3)
    aside = "(z - 1)^2" if dim == 3 else "0"
    shapes = (f"sqrt((x - {centre})^2 + (y - {1 + radius})^2 + {aside}) - {radius}",
              f"1 + {draw.uniform(0, 0.05)}*x - y")
    return {**box([draw.randint(most // 2 + 1, most) for _ in range(dim)], (2, 1, 2)[:dim]),
            **RUBBER, "Materials/rubber/Poisson's ratio": draw.choice((0.3, 0.49, 0.5)),
            "Strain": draw.choice(("small", "finite")), "Steps/Outputs": 3,
            "Mesh/Simplices": str(simplices).lower(), "Mesh/Distortion": draw.choice((0, 0.15)),
            "Subdomains/Count": draw.randint(2, 8), "Subdomains/Partitioner": "METIS",
            "Solver/Method": draw.choice(("BDDC", "FETI-DP", "automatic")),
            "Boundaries/foot/Regions": 2, "Boundaries/foot/Displacement": vector(0, 0, 0),
            **within("Obstacles/tool", {
                "Distance": draw.choice(shapes), "Friction": draw.choice((0, 0.1, 0.3, 0.6)),
                "Displacement": vector(draw.uniform(-0.1, 0.1), -draw.uniform(0.05, 0.15), 0)})}


class RandomProblems(EntriesTest):
    def test_they_converge_and_balance_their_forces(self):
        for seed in range(int(os.environ.get("SUTURE_SEEDS", 4))):
            with self.subTest(seed=seed):
                summary = self.solve(random_case(seed))
                tool = summary["contacts"]["tool"]
                self.assertLess(tool["force"][1], 0)
                self.assert_close(summary["reactions"]["foot"], -np.array(tool["force"]), 1e-5)
                self.assertLess(tool["penetration"], 1e-6)


if __name__ == "__main__":
    unittest.main()

"""Finite strain against closed forms, published values and the direct solver."""

import csv
import math
import os
import random
import unittest

import numpy as np

from entries import EntriesTest, box, within


def of_invariants(energy):
    return lambda *s: energy(sum(x**2 for x in s), sum(x**-2 for x in s))


# The coefficients, and the energy as a function of three stretches whose product is 1.
LAWS = {
    "neo-Hooke": ("0.5", of_invariants(lambda i1, i2: 0.5 * i1)),
    "Mooney-Rivlin": ("0.4; 0.1", of_invariants(lambda i1, i2: 0.4 * i1 + 0.1 * i2)),
    "Yeoh": ("0.5; -0.01; 0.002", of_invariants(
        lambda i1, i2: 0.5 * (i1 - 3) - 0.01 * (i1 - 3)**2 + 0.002 * (i1 - 3)**3)),
    "Ogden": ("0.4095; 1.3; 0.003; 5; 0.01; -2", lambda *s: sum(
        2 * mu / alpha**2 * sum(x**alpha for x in s)
        for mu, alpha in ((0.4095, 1.3), (0.003, 5), (0.01, -2)))),
    "Arruda-Boyce": ("1; 2.5", of_invariants(lambda i1, i2: sum(
        c * i1**(i + 1) / 2.5**(2 * i)
        for i, c in enumerate((1 / 2, 1 / 20, 11 / 1050, 19 / 7000, 519 / 673750))))),
    "Gent": ("1; 20", of_invariants(lambda i1, i2: -10 * math.log(1 - (i1 - 3) / 20))),
}

FINITE = {"Strain": "finite", "Steps/Outputs": 2, "Subdomains/Count": 4}
RUBBER = {"Materials/rubber/Shear modulus": 1, "Materials/rubber/Poisson's ratio": 0.5}
CUBE = {**box((3, 3, 2), (1, 1, 1)), **FINITE, "Mesh/Distortion": 0.15, "Output/Probes": "1,1,1",
        "Boundaries/planes/Regions": "0, 2, 4", "Boundaries/planes/Slip": "true",
        "Boundaries/end/Regions": 1}
SQUARE = {**CUBE, **box((5, 4), (1, 1)), "Boundaries/planes/Regions": "0, 2",
          "Output/Probes": "1,1"}
BEAM = {**box((20, 2), (10, 0.25), (0, -0.25)), **FINITE, "Output/Probes": "10, 0",
        "Materials/beam/Young's modulus": 96, "Materials/beam/Poisson's ratio": 0,  # E I = 1
        "Boundaries/root/Regions": 0, "Boundaries/root/Displacement": "0; 0",
        "Boundaries/tip/Regions": 1}


def law(name):
    return within("Materials/rubber", {"Law": name, "Coefficients": LAWS[name][0]})


def slope(function, x):
    return (function(x + 1e-5) - function(x - 1e-5)) / 2e-5


def integral(function, a, b):
    points, weights = np.polynomial.legendre.leggauss(20)
    return (b - a) / 2 * sum(w * function((a + b + (b - a) * x) / 2)
                             for x, w in zip(points, weights))


def tension(name, stretch):
    """The nominal stress."""
    return slope(lambda s: LAWS[name][1](s, s**-0.5, s**-0.5), stretch)


def shear_stress(name, shear):
    def energy(gamma):
        stretch = gamma / 2 + math.hypot(1, gamma / 2)
        return LAWS[name][1](stretch, 1 / stretch, 1)
    return slope(energy, shear)


class Rivlin(EntriesTest):
    def test_stretching(self):
        for name in LAWS:
            summary = self.solve(CUBE, {**law(name),
                                        "Boundaries/end/Displacement": "1.5; free; free"})
            self.assert_close(summary["reactions"]["end"][0], tension(name, 2.5), 1e-6)
            probe = summary["probes"][0]
            self.assert_close(probe["displacement"][1], 2.5**-0.5 - 1, 1e-6)
            self.assert_close(probe["von_mises"], 2.5 * tension(name, 2.5), 1e-6)
            self.assert_close(summary["extremes"]["rubber"]["principal_strain"]["value"], 1.5, 1e-6)

    def test_stretching_by_a_force_in_every_geometry_and_element(self):
        force = tension("Yeoh", 2)
        for case, changes, axis in (
                (CUBE, {"Mesh/Simplices": "true", "Mesh/Distortion": 0}, 0),
                (CUBE, {"Element": "Q2-Q1"}, 0),
                (SQUARE, {"Geometry": "plane stress"}, 0),
                (SQUARE, {"Geometry": "axisymmetric", "Boundaries/planes/Regions": 2,
                          "Boundaries/end/Regions": 3}, 1)):
            traction = np.eye(case["Dimension"])[axis] * force
            summary = self.solve(case, {**law("Yeoh"), **changes,
                                        "Boundaries/end/Traction": "; ".join(map(str, traction))})
            probe = summary["probes"][0]
            self.assert_close(probe["displacement"][axis], 1, 1e-6)
            self.assert_close(probe["displacement"][1 - axis], 2**-0.5 - 1, 1e-6)
            self.assert_close(probe["pressure"], -2 * force / 3, 1e-6)

    def test_simple_shear(self):
        for name in LAWS:
            summary = self.solve({**box((4, 4), (1, 1)), **FINITE}, {
                **law(name), "Boundaries/all/Displacement": "1.5*y; 0", "Output/Probes": "0.4,0.3"})
            self.assert_close(summary["probes"][0]["stress"][3], shear_stress(name, 1.5), 1e-6)

    def test_inflation_of_a_tube(self):
        inner, outer = 1.4, math.sqrt(4 + 1.4**2 - 1) / 2  # the hoop stretches
        for name, (_, energy) in LAWS.items():
            pressure = integral(
                lambda s, w=energy: slope(lambda t: w(t, 1 / t, 1), s) / (s * s - 1), outer, inner)
            for mesh in ({"Dimension": 2, "Mesh/Generator": "quarter_hyper_shell",
                          "Mesh/Arguments": "0,0 : 1 : 2 : 2 : true", "Mesh/Refinements": 3},
                         {**box((12, 2), (2, 0.2), (1, 0)), "Geometry": "axisymmetric"}):
                summary = self.solve({**mesh, **FINITE}, {
                    **law(name), "Boundaries/bore/Regions": 0, "Boundaries/bore/Pressure": pressure,
                    "Boundaries/planes/Regions": "2, 3", "Boundaries/planes/Slip": "true",
                    "Output/Probes": "1, 0"})
                self.assert_close(summary["probes"][0]["displacement"][0], inner - 1, 1e-3)

    def test_torsion_of_a_tube(self):
        for name in ("neo-Hooke", "Mooney-Rivlin"):
            # A ring between a rigid hub and a housing is in simple shear at every radius.
            moment = 2 * math.pi * 1.2
            shear = moment / (2 * math.pi * shear_stress(name, 1))
            summary = self.solve({"Dimension": 2, **FINITE, **law(name)}, {
                "Mesh/Generator": "hyper_shell", "Mesh/Arguments": "0,0 : 1 : 2 : 8 : true",
                "Mesh/Refinements": 3, "Boundaries/hub/Regions": 0, "Boundaries/hub/Rigid": "true",
                "Boundaries/hub/Moment": moment, "Boundaries/housing/Regions": 1,
                "Boundaries/housing/Displacement": "0; 0"})
            self.assert_close(np.ravel(summary["rigid"]["hub"]["rotation"])[-1],
                              shear * (1 - 1 / 4) / 2, 1e-3)
            self.assert_close(np.ravel(summary["moments"]["housing"])[-1], -moment, 1e-6)

    def test_torsion_of_a_cylinder(self):
        for name in LAWS if "SUTURE_SEEDS" in os.environ else ("Ogden",):
            summary = self.solve({**FINITE, **law(name)}, {
                "Mesh/Generator": "cylinder", "Mesh/Arguments": "1 : 1", "Mesh/Refinements": 1,
                "Boundaries/foot/Regions": 1, "Boundaries/foot/Displacement": "0; 0; 0",
                "Boundaries/head/Regions": 2, "Boundaries/head/Rigid": "true",
                "Boundaries/head/Displacement": "0; 0; 0", "Boundaries/head/Rotation": "1; 0; 0"})
            moment = integral(lambda r, n=name: 2 * math.pi * r * r * shear_stress(n, r / 2), 0, 1)
            self.assert_close(summary["moments"]["head"][0], moment, 5e-3)


class Properties(EntriesTest):
    def test_a_rigid_rotation_leaves_no_stress(self):
        summary = self.solve(CUBE, {
            **RUBBER, "Boundaries/planes/Regions": None, "Boundaries/planes/Slip": None,
            "Boundaries/end/Rigid": "true", "Boundaries/end/Displacement": "1; 2; 3",
            "Boundaries/end/Rotation": "2*pi/3/sqrt(3); 2*pi/3/sqrt(3); 2*pi/3/sqrt(3)",
            "Boundaries/end/Reference point": "0,0,0", "Output/Probes": "0.2, 0.5, 0.9"})
        # It takes x to y, y to z and z to x.
        self.assert_close(summary["probes"][0]["displacement"], [1.7, 1.7, 2.6], 1e-7)
        self.assertLess(summary["extremes"]["rubber"]["von_mises"]["value"], 1e-7)

    def test_a_moment_rolls_a_beam_into_a_half_circle(self):
        summary = self.solve(BEAM, {"Materials/beam/Law": "St Venant-Kirchhoff",
                                    **box((40, 2), (10, 0.25), (0, -0.25)),
                                    "Boundaries/tip/Rigid": "true",
                                    "Boundaries/tip/Moment": math.pi / 10})
        self.assert_close(summary["rigid"]["tip"]["displacement"], [-10, 20 / math.pi], 0.015)

    def test_tiny_loads_give_the_linear_answer(self):
        for nu in (0.3, 0.5):
            case = {**CUBE, **RUBBER, "Materials/rubber/Poisson's ratio": nu,
                    "Materials/rubber/Body force": "0; 1e-6*x; 0", "Boundaries/end/Pressure": 1e-6,
                    "Boundaries/end/Spring stiffness": "1; 2; 3",
                    "Materials/rubber/Thermal expansion": 1e-7,
                    "Materials/rubber/Temperature change": "10*z"}
            finite = self.solve(case)["probes"][0]
            linear = self.solve(case, {"Strain": "small", "Steps/Outputs": None})["probes"][0]
            for key in ("displacement", "stress"):
                self.assert_close(finite[key], linear[key], 1e-4)

    def test_heat_expands_rubber_freely(self):
        summary = self.solve(CUBE, {**RUBBER, "Boundaries/end/Regions": None,
                                    "Materials/rubber/Thermal expansion": 0.003,
                                    "Materials/rubber/Temperature change": 100})
        self.assert_close(summary["probes"][0]["displacement"], [0.3] * 3, 1e-7)
        self.assertLess(summary["probes"][0]["von_mises"], 1e-7)

    def test_newton_converges_quadratically_under_a_pressure_on_an_open_edge(self):
        self.solve({**box((4, 2, 2), (2, 1, 1)), **FINITE, **RUBBER}, {
            "Steps/Outputs": 1, "Solver/Tolerance": 1e-12, "Boundaries/root/Regions": 0,
            "Boundaries/root/Displacement": "0; 0; 0", "Boundaries/side/Regions": 2,
            "Boundaries/side/Pressure": "0.05*(1 + z)"})
        with open(self.folder / "out/convergence.csv", encoding="utf-8") as table:
            residuals = [float(row[-1]) for row in list(csv.reader(table))[2:]]
        # Doubling the digits three times takes two of them to beyond twelve.
        first = next(k for k, residual in enumerate(residuals) if residual < 1e-2)
        self.assertLess(min(residuals[first:first + 4]), 1e-12)

    def test_unloading_returns_to_rest(self):
        summary = self.solve(SQUARE, {**RUBBER, "Steps/End time": 2, "Steps/Outputs": 4,
                                      "Boundaries/end/Traction": "(1 - abs(1 - time))*y; 0"})
        self.assertEqual(summary["time"], 2)
        np.testing.assert_allclose(summary["probes"][0]["displacement"], 0, atol=1e-8)

    def test_hanging_nodes(self):
        case = {**SQUARE, **RUBBER, "Mesh/Distortion": 0, "Boundaries/end/Displacement": "0.5; 0"}
        fine = self.solve(case, {"Mesh/Refinements": 2})
        adaptive = self.solve(case, {"Mesh/Adaptive cycles": 3})
        self.assertLess(adaptive["cells"], fine["cells"] / 2)
        self.assert_close(adaptive["reactions"]["end"][0], fine["reactions"]["end"][0], 2e-3)


class Limits(EntriesTest):
    def test_a_column_buckles_at_eulers_load(self):
        euler = math.pi**2 / 400
        for method in ("BDDC", "FETI-DP", "direct"):
            summary = self.solve(BEAM, {"Boundaries/tip/Force": f"{-1.7 * euler}; 0",
                                        "Solver/Method": method}, status=3)
            self.assertIn("buckles", summary["advice"])
            self.assert_close(1.7 * summary["time"], 1, 0.02)

    def test_a_balloon_gives_way_at_its_greatest_pressure(self):
        def pressure(inner):
            outer = ((1.1**3 + inner**3 - 1) / 1.1**3)**(1 / 3)
            return 2 * (1 / outer + outer**-4 / 4 - 1 / inner - inner**-4 / 4)
        greatest = max(pressure(s) for s in np.linspace(1, 2, 1000))
        summary = self.solve({"Dimension": 2, "Geometry": "axisymmetric", **FINITE, **RUBBER}, {
            "Mesh/Generator": "quarter_hyper_shell", "Mesh/Arguments": "0,0 : 1 : 1.1 : 8 : true",
            "Mesh/Refinements": 1, "Boundaries/inside/Regions": 0,
            "Boundaries/inside/Pressure": 1.3 * greatest, "Boundaries/equator/Where": "y < 1e-9",
            "Boundaries/equator/Slip": "true"}, status=3)
        self.assert_close(1.3 * summary["time"], 1, 0.01)
        self.assertIn("of the load", summary["advice"])

    def test_what_is_only_linear_is_refused(self):
        ring = {"Dimension": 2, "Mesh/Generator": "hyper_shell", **FINITE, **RUBBER,
                "Mesh/Arguments": "0,0 : 1 : 2 : 8 : true", "Boundaries/hub/Regions": 0,
                "Boundaries/housing/Regions": 1, "Boundaries/housing/Displacement": "0; 0"}
        self.assert_refused(ring, {"Boundaries/hub/Slip": "true"}, "only on planes")
        self.assert_refused(ring, {"Boundaries/hub/Rigid": "true",
                                   "Output/Stiffness matrix": "hub"}, "Stiffness matrix")

    def test_an_enclosed_volume_cannot_change(self):
        summary = self.solve({**box((3, 3), (1, 1)), **FINITE, **RUBBER},
                             {"Boundaries/all/Displacement": "0.5*x; -0.5*y"}, status=3)
        self.assertIn("enclosed", summary["advice"])


class Benchmarks(EntriesTest):
    def test_cooks_membrane(self):
        """The value is quoted from deal.II's code gallery."""
        summary = self.solve({**box((16, 16), (1, 1)), "Steps/Outputs": 2}, {
            "Mesh/Transform": "48*x; 44*x + y*(44 - 28*x)", "Materials/solid/Law": "custom",
            "Materials/solid/Energy":
                "0.4225/2*(I1*J^(-2/3) - 3) + 0.915417/4*(J^2 - 1 - 2*log(J))",
            "Boundaries/clamp/Regions": 0, "Boundaries/clamp/Displacement": "0; 0",
            "Boundaries/end/Regions": 1, "Boundaries/end/Traction": "0; 0.0625",
            "Output/Probes": "48, 52"})
        self.assert_close(summary["probes"][0]["displacement"][1], 14.74, 0.01)

    def test_turek_and_hrons_bar(self):
        """CSM1 of their "Proposal for numerical benchmarking of fluid-structure interaction"."""
        root = "(0.2 + sqrt(0.05^2 - y^2))"
        summary = self.solve({**box((60, 4), (1, 0.01), (0, -0.01)), "Steps/Outputs": 1}, {
            "Mesh/Transform": f"{root} + x*(0.6 - {root}); y + 0.2", "Gravity": "0; -2",
            **within("Materials/bar", {"Law": "St Venant-Kirchhoff", "Shear modulus": 0.5e6,
                                       "Poisson's ratio": 0.4, "Density": 1000}),
            "Boundaries/root/Regions": 0, "Boundaries/root/Displacement": "0; 0",
            "Output/Probes": "0.6, 0.2"})
        np.testing.assert_allclose(summary["probes"][0]["displacement"],
                                   [-7.18767e-3, -66.1023e-3], rtol=0.01)

    def test_lands_beam(self):
        """Land et al., "Verification of cardiac mechanics software", problem 1, as quoted."""
        summary = self.solve({**box((20, 2, 3), (10, 1, 1)), "Steps/Outputs": 1}, {
            **within("Materials/muscle", {
                "Law": "custom", "Bulk modulus": "inf",
                "Energy": "exp(8*E11^2 + 2*(E22^2 + E33^2 + 2*E23^2) + 8*(E12^2 + E13^2)) - 1"}),
            "Boundaries/root/Regions": 0, "Boundaries/root/Displacement": "0; 0; 0",
            "Boundaries/bottom/Regions": 4, "Boundaries/bottom/Pressure": 0.004,
            "Output/Probes": "10, 0.5, 1"})
        self.assert_close(1 + summary["probes"][0]["displacement"][2], 4.17, 0.01)

    def test_schroeders_block(self):
        """Schröder et al., "A selection of benchmark problems in solid mechanics", as quoted."""
        summary = self.solve({**box((4, 4, 4), (50, 50, 50)), "Steps/Outputs": 3}, {
            **within("Materials/block", {"Law": "custom", "Bulk modulus": 499.92568,
                                         "Energy": "1.61148/2*(I1 - 3 - 2*log(J))"}),
            "Boundaries/planes/Regions": "0, 2, 4", "Boundaries/planes/Slip": "true",
            "Boundaries/top/Regions": 5, "Boundaries/top/Displacement": "0; 0; free",
            "Boundaries/patch/Regions": 5, "Boundaries/patch/Where": "x < 25 && y < 25",
            "Boundaries/patch/Traction": "0; 0; -3", "Output/Probes": "0, 0, 50"})
        self.assert_close(summary["probes"][0]["displacement"][2], -20.0, 0.01)


def random_case(seed):
    """A block with a stiff layer, that is pulled, sheared and pressed."""
    draw = random.Random(seed)
    dim = draw.choice((2, 2, 3))
    simplices = draw.random() < 0.4
    most = 8 if dim == 2 else 2 if simplices else 3
    name = draw.choice(sorted(LAWS))

    def vector(*components):
        return "; ".join(map(str, components[:dim]))
    case = {**box([draw.randint(most // 2 + 1, most) for _ in range(dim)], [1] * dim), **law(name),
            "Mesh/Simplices": str(simplices).lower(), "Mesh/Distortion": draw.choice((0, 0.15)),
            "Subdomains/Count": draw.randint(2, 9), "Subdomains/Partitioner": "METIS",
            "Solver/Method": draw.choice(("BDDC", "FETI-DP")), "Steps/Outputs": 2,
            "Materials/rubber/Bulk modulus": draw.choice(("inf", 1000, 5)),
            "Boundaries/foot/Regions": 2, "Boundaries/foot/Displacement": vector(0, 0, 0),
            "Boundaries/side/Regions": 1, "Boundaries/side/Pressure": draw.uniform(-0.05, 0.05),
            "Boundaries/top/Regions": 3, "Output/Probes": vector(0.3, 0.6, 0.4).replace(";", ",")}
    if dim == 2:
        case["Geometry"] = draw.choice(("plane strain", "plane stress", "axisymmetric"))
    sideways = 0 if case.get("Geometry") == "axisymmetric" else 1
    if draw.random() < 0.5:
        case.update(within("Materials/layer", {
            "Where": "y > 0.7", "Young's modulus": 10**draw.uniform(1, 5), "Poisson's ratio": 0.3}))
    if draw.random() < 0.5:
        case["Boundaries/top/Displacement"] = vector(sideways * draw.uniform(0, 0.3),
                                                     draw.uniform(-0.1, 0.4), 0)
    else:
        case["Boundaries/top/Rigid"] = "true"
        case["Boundaries/top/Force"] = vector(sideways * draw.uniform(0, 0.05),
                                              draw.uniform(0, 0.5), 0)
    return case


class RandomProblems(EntriesTest):
    def test_they_agree_with_the_direct_solver(self):
        for seed in range(int(os.environ.get("SUTURE_SEEDS", 4))):
            with self.subTest(seed=seed):
                case = random_case(seed)
                actual, expected = self.solve(case), self.solve(case, {"Solver/Method": "direct"})
                for key in ("displacement", "stress"):
                    self.assert_close(actual["probes"][0][key], expected["probes"][0][key], 1e-5)
                self.assert_close(actual["reactions"]["foot"], expected["reactions"]["foot"], 1e-5)


if __name__ == "__main__":
    unittest.main()

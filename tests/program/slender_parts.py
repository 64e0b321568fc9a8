"""Parts that move far more than they deform, so that rounding keeps their residual high.

Each must converge without tuning, and meet a formula or the direct solver.
"""

import json
import math
import subprocess
import unittest

import harness
import parts

MOST_ITERATIONS = 70
LENGTH, WIDTH, YOUNG = 240, 80, 2e5
CLAMP = {"Boundaries/held/Regions": "held", "Boundaries/held/Displacement": "0; 0; 0",
         "Boundaries/loaded/Regions": "loaded", "Mesh/File": "part.msh", "Output/Fields": "false"}


class SlenderParts(harness.ProgramTest):
    def mesh(self, solids, held, loaded, size, materials=("metal",)):
        part = parts.Part(solids, 0, 0, held, loaded, (), materials=materials)
        (self.folder / "part.geo").write_text(parts.gmsh_script(part, 2, 1, size))
        subprocess.run(["gmsh", "-3", "-nt", "1", "part.geo"], cwd=self.folder, check=True,
                       capture_output=True)

    def solve(self, entries, method):
        parts.write_parameters(CLAMP | entries | {"Solver/Method": method}, self.folder)
        self.suture("part.prm", "--output", "out")
        summary = json.loads((self.folder / "out/summary.json").read_text(encoding="utf-8"))
        self.assertLessEqual(summary["iterations"], MOST_ITERATIONS)
        return summary

    def mesh_sheet(self, wall):
        self.mesh(parts.box(1, 0, 0, 0, LENGTH, WIDTH, wall) + "metal() = {1};\n",
                  parts.plane(0, 0), parts.plane(0, LENGTH), 14)

    def bend_sheet(self, traction, method):
        """With nu = 0, a sheet bends as a beam does."""
        summary = self.solve({"Materials/metal/Young's modulus": YOUNG,
                              "Materials/metal/Poisson's ratio": 0,
                              "Boundaries/loaded/Traction": traction,
                              "Output/Probes": f"{LENGTH}, {WIDTH / 2}, 0"}, method)
        self.assertTrue(summary["limited_by_rounding"])
        return summary, summary["probes"][0]["displacement"][2]

    def test_a_sheet_does_not_idle_at_its_floor(self):
        wall = 1
        self.mesh_sheet(wall)
        summary, tip = self.bend_sheet("0; 0; 1", "BDDC")
        self.assertAlmostEqual(tip / self.bend_sheet("0; 0; 1", "direct")[1], 1, delta=1e-6)
        self.assertAlmostEqual(summary["reactions"]["held"][2] / (WIDTH * wall), -1, delta=1e-5)

    def test_a_foil_is_right_although_its_residual_stays_large(self):
        """The elements hold pure bending exactly, so all of the error is the solver's."""
        wall = 0.08
        self.mesh_sheet(wall)
        for method in ["BDDC", "direct"]:
            with self.subTest(method):
                summary, tip = self.bend_sheet(f"{wall / 2} - z; 0; 0", method)
                self.assertGreater(summary["residual"], 1e-7)
                self.assertAlmostEqual(tip / (LENGTH**2 / (2 * YOUNG)), 1, delta=1e-4)

    def test_a_steel_lever_turns_on_its_rubber_bush(self):
        """The bush is in pure shear, and the steel is all but rigid."""
        bore, outer, depth, length, arm, shear, traction = 8, 16, 12, 150, 14, 0.5, 0.01
        self.mesh(parts.lever(bore, outer, depth, length, arm),
                  (-bore, -bore, 0, bore, bore, depth), parts.plane(0, length), 6,
                  ("metal", "rubber"))
        entries = {"Materials/metal/Regions": "metal", "Materials/metal/Young's modulus": 2e5,
                   "Materials/metal/Poisson's ratio": 0.3, "Materials/rubber/Regions": "rubber",
                   "Materials/rubber/Shear modulus": shear, "Materials/rubber/Poisson's ratio": 0.5,
                   "Boundaries/loaded/Traction": f"0; {traction}; 0",
                   "Output/Probes": f"{length}, 0, {depth / 2}"}
        stiffness = 4 * math.pi * shear * depth / (bore**-2 - outer**-2)
        tip = traction * arm * depth * length**2 / stiffness
        for method in ["automatic", "BDDC"]:
            with self.subTest(method):
                summary = self.solve(entries, method)
                self.assertAlmostEqual(summary["probes"][0]["displacement"][1] / tip, 1, delta=0.02)

    def test_a_rubber_membrane_that_locks_gets_a_warning(self):
        radius, wall = 30, 0.1
        self.mesh(parts.cylinder(1, 0, 0, 0, 0, 0, wall, radius) + "rubber() = {1};\n",
                  (-radius, -radius, 0, radius, radius, wall), parts.plane(2, wall), 5, ("rubber",))
        entries = {"Materials/rubber/Shear modulus": 1, "Materials/rubber/Poisson's ratio": 0.5,
                   "Boundaries/held/Regions": "",
                   "Boundaries/held/Where": f"x^2 + y^2 > {(radius - 0.01)**2}",
                   "Boundaries/loaded/Pressure": 1e-9}
        for element in ["automatic", "P2-P1"]:
            with self.subTest(element):
                summary = self.solve(entries | {"Element": element}, "automatic")
                self.assertIn("estimate", " ".join(summary["warnings"]))
                self.assertAlmostEqual(
                    summary["reactions"]["held"][2] / (1e-9 * math.pi * radius**2), 1, delta=1e-3)


if __name__ == "__main__":
    unittest.main()

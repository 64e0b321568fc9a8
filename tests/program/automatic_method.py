"""What Method = automatic picks."""

import json
import unittest

import harness

PRM = harness.HERE.parents[1] / "prm"
THIN_LAYERS = f"Mesh/File={PRM.parent}/meshes/bearing-small.msh"


class AutomaticMethod(harness.ProgramTest):
    def solve(self, case, *assignments):
        self.suture(PRM / f"{case}.prm", "--output=out", "--set=Output/Fields=false",
                    *(f"--set={assignment}" for assignment in assignments))
        return json.loads((self.folder / "out/summary.json").read_text(encoding="utf-8"))

    def test_a_small_laminate_is_factorized_and_keeps_the_keys_of_an_iteration(self):
        automatic = self.solve("bearing", THIN_LAYERS)
        iterative = self.solve("bearing", THIN_LAYERS, "Solver/Method=BDDC")
        self.assertEqual(automatic["method"], "direct")
        self.assertLess(harness.difference(automatic, iterative), 1e-6)
        self.assertLessEqual(iterative.keys(), automatic.keys())
        self.assertLessEqual(iterative["unknowns"].keys(), automatic["unknowns"].keys())

    def test_a_bulky_body_is_decomposed(self):
        summary = self.solve("yardstick", "Mesh/Arguments=8 : 0 : 1 : true")
        self.assertEqual(summary["method"], "BDDC")

    def test_a_setting_of_the_iteration_asks_for_one(self):
        for assignment, method in [("Solver/Scaling=deluxe", "BDDC"),
                                   ("Subdomains/Count=4", "BDDC"),
                                   ("Solver/Tolerance=1e-6", "direct")]:
            with self.subTest(assignment):
                self.assertEqual(self.solve("bearing", THIN_LAYERS, assignment)["method"], method)


if __name__ == "__main__":
    unittest.main()

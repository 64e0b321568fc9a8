"""Laws in whole runs: the fit as it is reported, and the warnings about its range."""

import json
import unittest

import harness

ROOT = harness.HERE.parents[1]
# The law from which prm/data was made.
TERMS = [(0.4095, 1.3), (0.003, 5), (0.01, -2)]
WITHOUT_HOLE = ["Mesh/Generator=subdivided_hyper_rectangle",
                "Mesh/Arguments=3,2 : -30,-10 : 30,10 : false"]


def tension(stretch):
    return sum(2 * mu / alpha * (stretch**(alpha - 1) - stretch**(-alpha / 2 - 1))
               for mu, alpha in TERMS)


class FittedLaws(harness.ProgramTest):
    def pull(self, *assignments):
        result = self.suture(ROOT / "prm/strap.prm", "--output=out", "--set=Mesh/Refinements=0",
                             "--set=Steps/Outputs=2",
                             *(f"--set={assignment}" for assignment in assignments))
        return result.stdout, json.loads((self.folder / "out/summary.json").read_text("utf-8"))

    def test_a_plain_strap_repeats_the_tension_test(self):
        console, summary = self.pull(*WITHOUT_HOLE)
        self.assertAlmostEqual(summary["reactions"]["right"][0] / 40 / tension(2), 1, delta=0.01)
        self.assertEqual(summary["warnings"], [])
        self.assertIn("fitted to biaxial data, 11 rows of nominal strain in percent", console)
        fit = summary["model"]["materials"]["rubber"]["fit"]
        self.assertEqual(len(fit["coefficients"]), 6)
        self.assertLess(fit["uniaxial"]["error"], 0.01)
        self.assertIn('data-kind="fit"', (self.folder / "out/report.html").read_text("utf-8"))

    def test_leaving_the_data_on_the_way_is_reported(self):
        _, summary = self.pull(*WITHOUT_HOLE,
                               "Boundaries/right/Displacement=300*sin(0.9*pi*time); free")
        [warning] = summary["warnings"]
        self.assertIn("leaves the range of the test data", warning)


if __name__ == "__main__":
    unittest.main()

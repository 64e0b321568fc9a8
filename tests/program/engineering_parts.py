"""Generated parts converge without tuning, and to the direct solver's answer.

One part of each family is run. SUTURE_SEEDS=100 widens that, and prints a line for each.
"""

import json
import os
import subprocess
import unittest

import harness
import parts

MOST_ITERATIONS = 70


class EngineeringParts(harness.ProgramTest):
    def solve(self, method):
        self.suture("part.prm", "--output", method, "--set", f"Solver/Method={method}")
        return json.loads((self.folder / method / "summary.json").read_text(encoding="utf-8"))

    def test_each_agrees_with_direct(self):
        for seed in range(int(os.environ.get("SUTURE_SEEDS", len(parts.FAMILIES)))):
            description = parts.write_part(seed, self.folder)
            with self.subTest(description, seed=seed):
                subprocess.run(["gmsh", "-3", "-nt", "1", "part.geo"], cwd=self.folder, check=True,
                               capture_output=True)
                # Automatic is one of these two.
                run, direct = self.solve("BDDC"), self.solve("direct")
                difference = harness.difference(run, direct)
                print(f"{seed:3} {description:50} {run['subdomains']:3} subdomains "
                      f"{run['iterations']:3} iterations, difference {difference:.0e}"
                      + (", limited by rounding" if run["limited_by_rounding"] else ""), flush=True)
                self.assertGreater(run["subdomains"], 1)
                self.assertLessEqual(run["iterations"], MOST_ITERATIONS)
                self.assertLess(difference, 1e-4)


if __name__ == "__main__":
    unittest.main()

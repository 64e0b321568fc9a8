"""The small version of each hard case converges quickly, and to the direct solver's answer."""

import json
import unittest

import harness
from shipped_cases import CASES, small_flags


class HardCases(harness.ProgramTest):
    def summaries(self, case, *flags):
        output = self.folder / f"{case.stem}-{flags[-1].split('=')[-1]}"
        result = harness.run(case.parent, case.name, *small_flags(case), "--output", output,
                             "--set", "Output/Fields=false", *flags)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return [json.loads(file.read_text()) for file in sorted(output.rglob("summary.json"))]

    def test_each_agrees_with_direct(self):
        cases = sorted((CASES / "hard").glob("*.prm"))
        self.assertTrue(cases)
        for case in cases:
            with self.subTest(case.name):
                runs = self.summaries(case, "--set", "Solver/Method=BDDC")
                references = self.summaries(case, "--set", "Solver/Method=direct")
                self.assertTrue(runs)
                for run, direct in zip(runs, references, strict=True):
                    self.assertGreater(run["subdomains"], 3)
                    self.assertLessEqual(run["iterations"], 40)
                    self.assertAlmostEqual(run["compliance"] / direct["compliance"], 1, delta=1e-6)


if __name__ == "__main__":
    unittest.main()

"""Runs every .prm file under prm/, at a small size, and checks its answer by a second method.
Of a sweep, the last run is checked.

A case states that size in a comment line of flags, quoted as for a shell:

    # small: --set Constants/n=4 --set "Mesh/Arguments=6 : 0 : 1 : true"

Paths start from the case's folder. Several such lines add up, and a line with no flags says that
the case is small as it is. A case without the line fails.
Files that are only included end in .inc.
"""

import json
import re
import shlex
import unittest

import harness

CASES = harness.HERE.parents[1] / "prm"


def small_flags(case):
    """None if the case has no small size."""
    lines = re.findall(r"^# small:(.*)", case.read_text(encoding="utf-8"), re.MULTILINE)
    return shlex.split(" ".join(lines)) if lines else None


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


class ShippedCases(harness.ProgramTest):
    def check_by_another_method(self, folder):
        """Repeats a run from the parameters that it wrote."""
        first = summary_in(folder)
        parameters = (folder / "parameters.prm").read_text(encoding="utf-8")
        tolerance = float(re.search(r"set Tolerance *= *(\S+)", parameters)[1])
        is_papers = not re.search(r"set Stopping criterion *= *true residual", parameters)
        other = "BDDC" if first["method"] == "direct" else "direct"
        self.suture(folder / "parameters.prm", "--output", "again", "--set",
                    f"Solver/Method={other}", "--set", "Output/Fields=false")
        second = summary_in(self.folder / "again")
        for a, b in zip(first.get("load_cases") or [first], second.get("load_cases") or [second],
                        strict=True):
            # A paper's stopping criterion may leave a true residual far above its tolerance.
            bound = max(1e-5, 100 * tolerance, a["residual"] if is_papers else 0)
            self.assertLess(harness.difference({**first, **a}, {**second, **b}), bound)

    def test_each_is_solved_at_its_small_size(self):
        cases = sorted(CASES.rglob("*.prm"))
        self.assertTrue(cases)
        for number, case in enumerate(cases):
            with self.subTest(str(case.relative_to(CASES))):
                flags = small_flags(case)
                self.assertIsNotNone(flags, 'The case has no line "# small: FLAGS".')
                output = self.folder / str(number)
                result = harness.run(case.parent, case.name, *flags, "--output", output)
                self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
                self.check_by_another_method(max(output.glob("run-*"), default=output))


if __name__ == "__main__":
    unittest.main()

"""Runs cases that are given as dictionaries of entries, such as {"Mesh/Refinements": 2}."""

import json

import numpy as np

import harness


def box(cells, upper, lower=None):
    """Its sides are the regions 0 to 5: -x, +x, -y and so on."""
    words = [",".join(map(str, part)) for part in (cells, lower or [0] * len(cells), upper)]
    return {"Dimension": len(cells), "Mesh/Generator": "subdivided_hyper_rectangle",
            "Mesh/Arguments": " : ".join(words) + " : true"}


def within(subsection, entries):
    return {f"{subsection}/{name}": value for name, value in entries.items()}


class EntriesTest(harness.ProgramTest):
    def start(self, case, changes, status):
        """A change to None removes an entry."""
        (self.folder / "case.prm").write_text("")
        entries = {"Output/Fields": "false", "Solver/Method": "BDDC", **case, **changes}
        return self.suture("case.prm", "--output=out", status=status,
                           *(f"--set={name}={value}" for name, value in entries.items()
                             if value is not None))

    def solve(self, case, changes=None, status=0):
        self.start(case, changes or {}, status)
        return json.loads((self.folder / "out/summary.json").read_text())

    def assert_close(self, actual, expected, share):
        np.testing.assert_allclose(actual, expected, rtol=0, atol=share * np.abs(expected).max())

    def assert_refused(self, case, changes, cause):
        self.assertIn(cause, " ".join(self.start(case, changes, 2).stderr.split()))

"""Cases that release 4566a0c stored still open, and give their answers, files and keys.

Each folder of released/ has the parameters.prm and summary.json that it wrote, and the list of the
other files. Its answers are those that the cookbooks check against independent ones.
"""

import json
import unittest
import xml.etree.ElementTree as ElementTree

import numpy as np

import harness

ROOT = harness.HERE.parents[1]
RELEASED = harness.HERE / "released"
COUNTS = ["dimension", "element", "cells", "unknowns", "subdomains", "converged"]
ANSWERS = ["compliance", "reactions", "probes", "errors"]


def leaves(value, path=()):
    """Each number or text, with the keys and positions that lead to it."""
    if not isinstance(value, (dict, list)):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(item, path + (key,))


def arrays_of(pvtu):
    return {(group.tag, *sorted(array.attrib.items()))
            for group in ElementTree.parse(pvtu).getroot()[0] for array in group}


class Released(harness.ProgramTest):
    def rerun(self, stored):
        arguments = [stored / "parameters.prm", "--set=Output/Directory=again"]
        for line in (stored / "parameters.prm").read_text(encoding="utf-8").splitlines():
            if line.endswith(".msh"):
                arguments.append(f"--set=Mesh/File={ROOT}/meshes/{line.split('/')[-1]}")
        self.suture(*arguments)
        return self.folder / "again"

    def compare_summaries(self, old, new):
        old_leaves, new_leaves = dict(leaves(old)), dict(leaves(new))
        # The solver's own figures may change, and some of them depend on the method.
        for key in old:
            self.assertIn(key, new)
        groups = {}
        for path, value in old_leaves.items():
            if path[0] in COUNTS and path != ("unknowns", "coarse"):
                self.assertEqual(new_leaves[path], value, path)
            elif set(path) & set(ANSWERS):
                names = tuple(key for key in path if isinstance(key, str))
                groups.setdefault(names[:1] if "reactions" in path else names, []).append(path)
        self.assertTrue(groups)
        for paths in groups.values():
            expected = np.array([old_leaves[path] for path in paths])
            np.testing.assert_allclose([new_leaves[path] for path in paths], expected, rtol=0,
                                       atol=1e-5 * abs(expected).max() + 1e-12, err_msg=paths[0])

    def test_stored_cases_give_their_results(self):
        cases = sorted(RELEASED.iterdir())
        self.assertTrue(cases)
        for stored in cases:
            with self.subTest(stored.name):
                again = self.rerun(stored)
                self.compare_summaries(
                    *(json.loads((folder / "summary.json").read_text(encoding="utf-8"))
                      for folder in (stored, again)))
                for name in (stored / "files.txt").read_text(encoding="utf-8").split():
                    self.assertTrue((again / name).is_file(), name)
                if (stored / "solution.pvtu").exists():
                    self.assertLessEqual(arrays_of(stored / "solution.pvtu"),
                                         arrays_of(again / "solution.pvtu"))


if __name__ == "__main__":
    unittest.main()

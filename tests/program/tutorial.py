"""Follows doc/tutorial.md: saves its files, runs its commands and checks what it promises."""

import json
import re
import subprocess
import unittest

import numpy as np

import harness

ROOT = harness.HERE.parents[1]
PAGE = (ROOT / "doc/tutorial.md").read_text(encoding="utf-8")


class Tutorial(harness.ProgramTest):
    def follow_the_page(self):
        (self.folder / "meshes").symlink_to(ROOT / "meshes")
        (self.folder / "build").symlink_to(harness.PROGRAM.parent)
        script = ""
        for name, language, text in re.findall(r"(?:`(\S+)`:\n\n)?```(\w*)\n(.*?)```", PAGE, re.S):
            if language == "sh":
                script += text
            elif name:
                script += f"cat > {name} <<'END'\n{text}END\n"
        result = subprocess.run(["bash", "-e", "-c", script], cwd=self.folder,
                                capture_output=True, encoding="utf-8", check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        self.assertNotIn("Warning", result.stderr)

    def test_the_strip_has_the_stresses_of_the_handbook(self):
        self.follow_the_page()
        heywood = (2 + (1 - 10 / 40)**3) * 12000 / (30 * 3)
        for run, column in [("strip", 0), ("finer", 1)]:
            path = self.folder / "tutorial/output" / run / "summary.json"
            summary = json.loads(path.read_text(encoding="utf-8"))
            hole, far, end = summary["probes"]
            np.testing.assert_allclose(summary["reactions"]["clamp"], [-12000, 0, 0], atol=0.01)
            np.testing.assert_allclose(far["stress"][0], 100, rtol=0.01)
            np.testing.assert_allclose(hole["stress"][0], heywood, rtol=0.05)
            # Other versions of Gmsh give other meshes, and so slightly other figures.
            for row, value, tolerance in [("stress at the hole", hole["stress"][0], 0.02),
                                          ("stretch", end["displacement"][0], 0.002)]:
                printed = re.search(rf"^\| {row}, in \w+ \| (\S+) \| (\S+) \|$", PAGE, re.M)
                np.testing.assert_allclose(value, float(printed[1 + column]), rtol=tolerance)


if __name__ == "__main__":
    unittest.main()

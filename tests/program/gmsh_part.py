"""Small parts that Gmsh meshes, and that the program then solves."""

import json
import subprocess

import harness


class PartTest(harness.ProgramTest):
    def mesh(self, geometry, dimension=3, order=1):
        (self.folder / "part.geo").write_text(geometry, encoding="utf-8")
        subprocess.run(["gmsh", f"-{dimension}", "-order", str(order), "-v", "1", "part.geo"],
                       cwd=self.folder, check=True, capture_output=True)
        self.common = f"set Dimension = {dimension}\nset Mesh/File = part.msh\n"

    def start(self, case, *arguments, status=0):
        """Each line of the case is a parameter with its value."""
        lines = "".join(f"set {line}\n" for line in case.splitlines() if line.strip())
        (self.folder / "case.prm").write_text(self.common + lines + "set Output/Fields = false\n",
                                              encoding="utf-8")
        return self.suture("case.prm", *arguments, status=status)

    def solve(self, case, *changes):
        self.result = self.start(case, *[word for change in changes for word in ("--set", change)])
        return json.loads((self.folder / "output/case/summary.json").read_text(encoding="utf-8"))

    def assert_told(self, summary, kind, words):
        self.assertTrue(any(words in text for text in summary.get(kind, [])), summary.get(kind))

"""The installed program finds its examples, and they their meshes."""

import os
import subprocess
import unittest

import harness


class Installation(harness.ProgramTest):
    def test_an_example_is_read_from_an_unrelated_directory(self):
        prefix = self.folder / "prefix"
        subprocess.run([os.environ["SUTURE_CMAKE"], "--install", harness.PROGRAM.parent,
                        "--prefix", prefix], check=True, stdout=subprocess.DEVNULL)
        for file in ["bin/suture-plot", "share/man/man1/suture.1", "share/doc/suture/copyright"]:
            self.assertTrue((prefix / file).is_file(), file)
        output = self.suture(prefix / "share/suture/prm/bearing.prm", "--validate",
                             program=prefix / "bin/suture")
        self.assertIn("The case is valid.", output.stdout)
        (self.folder / "empty.xdmf").write_text("<Xdmf/>", encoding="utf-8")
        output = self.suture(prefix / "share/suture/prm/bearing.prm", "--set=Mesh/File=empty.xdmf",
                             status=2, program=prefix / "bin/suture")
        self.assertIn("holds no grid", output.stderr)  # so it has found read-mesh


if __name__ == "__main__":
    unittest.main()

"""The installed program finds its examples, and the installed library builds its tutorial."""

import os
import re
import subprocess
import unittest

import harness


class Installation(harness.ProgramTest):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "prefix"
        self.cmake("--install", harness.PROGRAM.parent, "--prefix", self.prefix)

    def cmake(self, *arguments):
        result = subprocess.run([os.environ["SUTURE_CMAKE"], *arguments], capture_output=True,
                                encoding="utf-8", check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_an_example_is_read_from_an_unrelated_directory(self):
        for file in ["bin/suture-plot", "share/man/man1/suture.1", "share/doc/suture/copyright"]:
            self.assertTrue((self.prefix / file).is_file(), file)
        output = self.suture(self.prefix / "share/suture/prm/bearing.prm", "--validate",
                             program=self.prefix / "bin/suture")
        self.assertIn("The case is valid.", output.stdout)
        (self.folder / "empty.xdmf").write_text("<Xdmf/>", encoding="utf-8")
        output = self.suture(self.prefix / "share/suture/prm/bearing.prm",
                             "--set=Mesh/File=empty.xdmf", status=2,
                             program=self.prefix / "bin/suture")
        self.assertIn("holds no grid", output.stderr)  # so it has found read-mesh

    def test_the_tutorial_agrees_with_the_block_preconditioner(self):
        cache = (harness.PROGRAM.parent / "CMakeCache.txt").read_text(encoding="utf-8")
        deal_ii = re.search(r"^deal\.II_DIR:\w+=(.*)$", cache, re.MULTILINE)[1]
        build = self.folder / "build"
        # Debug is the default of deal.II's projects, and checks every call that reaches deal.II.
        self.cmake("-S", self.prefix / "share/doc/suture/doc/library", "-B", build,
                   f"-DCMAKE_PREFIX_PATH={self.prefix}", f"-Ddeal.II_DIR={deal_ii}",
                   "-DCMAKE_BUILD_TYPE=Debug")
        self.cmake("--build", build)
        output = self.suture(2, 1000, program=build / "sinker").stdout
        self.assertLessEqual(int(re.search(r"^Suture, BDDC +(\d+)", output, re.MULTILINE)[1]), 40)
        self.assertLess(float(re.search(r"of the velocities: (\S+)", output)[1]), 1e-5)

    def test_the_tutorial_quotes_its_program(self):
        manual = self.prefix / "share/doc/suture/doc"
        program = "".join((manual / "library/sinker.cc").read_text(encoding="utf-8").split())
        page = (manual / "library.md").read_text(encoding="utf-8")
        section = page[page.index("### The commented program"):page.index("### Results")]
        quotes = re.findall(r"```cpp\n(.*?)```", section, re.DOTALL)
        self.assertTrue(quotes)
        for quote in quotes:
            self.assertIn("".join(quote.split()), program)


if __name__ == "__main__":
    unittest.main()

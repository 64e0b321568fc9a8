"""Compressible rubber at finite strain, against CalculiX."""

import json
import math
import sys
import unittest

from harness import HERE, ProgramTest

sys.path.append(str(HERE.parent / "performance"))
from block import Block  # noqa: E402
from block_calculix import force_on_top  # noqa: E402


class CalculiX(ProgramTest):
    def test_a_sheared_block_carries_the_same_force(self):
        block = Block(6, c10=0.4, c01=0.1, bulk_modulus=3, motion=(0.5, 0.1, 0.2))
        (self.folder / "block.prm").write_text(block.parameter_file())
        self.suture("block.prm", "--output", "out")
        force = json.loads((self.folder / "out/summary.json").read_text())["reactions"]["top"]
        expected = force_on_top(block, self.folder)
        # The elements differ, and each is within about 0.2% of the exact force.
        self.assertLess(math.dist(force, expected), 3e-3 * math.hypot(*expected))


if __name__ == "__main__":
    unittest.main()

"""Compressible rubber at finite strain, against CalculiX."""

import json
import sys
import unittest

from harness import HERE, ProgramTest

sys.path.append(str(HERE.parent / "performance"))
from block import Block  # noqa: E402
from block_calculix import force_on_top  # noqa: E402


class CalculiX(ProgramTest):
    def test_a_pressed_block_carries_the_same_force(self):
        block = Block(6, c10=0.4, c01=0.1, bulk_modulus=3, depth=0.25, wave=0.03)
        (self.folder / "block.prm").write_text(block.parameter_file())
        self.suture("block.prm", "--output", "out")
        force = json.loads((self.folder / "out/summary.json").read_text())["reactions"]["top"][2]
        # The two elements differ.
        self.assertAlmostEqual(force / force_on_top(block, self.folder), 1, delta=1e-3)


if __name__ == "__main__":
    unittest.main()

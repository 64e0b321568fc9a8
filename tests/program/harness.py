"""Starts the program as ctest's environment says."""

import math
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(os.environ["SUTURE_PROGRAM"])
RANKS = int(os.environ["SUTURE_RANKS"])
HERE = Path(__file__).resolve().parent


def command(*arguments, program=PROGRAM):
    launcher = [os.environ["SUTURE_MPIEXEC"], "-n", RANKS] if RANKS > 1 else []
    return [str(word) for word in [*launcher, program, *arguments]]


def run(folder, *arguments, program=PROGRAM):
    # After an exit status other than 0, Open MPI would add a notice and wait for seconds.
    environment = dict(os.environ, OMPI_MCA_orte_execute_quiet="1",
                       OMPI_MCA_odls_base_sigkill_timeout="0")
    return subprocess.run(command(*arguments, program=program), cwd=folder, env=environment,
                          stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                          timeout=600, check=False)


def difference(first, second):
    """The largest relative difference between two summaries of one load case: in the compliance,
    the forces, or the displacements or stresses at the probes."""
    def groups(summary):
        probes = summary.get("probes", [])
        yield [summary["compliance"]]
        # A load may have a moment and no resultant, so the two are compared as one.
        volume = sum(material["volume"] for material in summary["model"]["materials"].values())
        yield [*(value for force in summary.get("reactions", {}).values() for value in force),
               *(value / volume**(1 / summary["dimension"])
                 for moment in summary.get("moments", {}).values() for value in moment),
               *(value for at in summary.get("contacts", {}).values() for value in at["force"])]
        for key in ["displacement", "velocity", "stress"]:
            yield [value for probe in probes for value in probe.get(key, [])]

    return max((math.dist(a, b) / max(math.hypot(*a), math.hypot(*b))
                for a, b in zip(groups(first), groups(second)) if a != b), default=0)


class ProgramTest(unittest.TestCase):
    """Each test has a working directory of its own."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="suture-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def suture(self, *arguments, status=0, program=PROGRAM):
        result = run(self.folder, *arguments, program=program)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

"""What surrounds the program must neither change its output nor hang it."""

import os
import resource
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor

import harness

CASE = harness.HERE / "springs.prm"


class Environment(harness.ProgramTest):
    def start(self, *arguments, variables=None, **options):
        return subprocess.run(harness.command(*arguments), cwd=self.folder, capture_output=True,
                              env=os.environ | (variables or {}), encoding="utf-8", timeout=120,
                              check=False, **options)

    def test_options_for_petsc_are_ignored(self):
        plain = self.start("--version").stdout
        (self.folder / "petscrc").write_text("-log_view\n")
        result = self.start("--version", variables={"PETSC_OPTIONS": "-options_view"})
        self.assertEqual((result.stdout, result.stderr), (plain, ""))

    def test_runs_side_by_side_share_no_temporary_directory(self):
        """A file stands where Open MPI would make the directory that all of a user's runs share."""
        host = os.uname().nodename.split(".")[0]
        obstacle = self.folder / f"ompi.{host}.{os.getuid()}"
        obstacle.touch()
        with ThreadPoolExecutor(3) as pool:
            results = list(pool.map(
                lambda _: self.start("--version", variables={"TMPDIR": str(self.folder)}),
                range(3)))
        self.assertEqual([result.returncode for result in results], [0] * 3, results[0].stderr)
        self.assertEqual(list(self.folder.iterdir()), [obstacle])

    def test_no_limit_on_the_address_space_hangs_a_run(self):
        statuses = []
        while 0 not in statuses and len(statuses) < 100:
            limit = (300 + 40 * len(statuses)) << 20
            statuses.append(self.start(CASE, preexec_fn=lambda: resource.setrlimit(
                resource.RLIMIT_AS, (limit, limit))).returncode)
        self.assertEqual(statuses[-1], 0)


if __name__ == "__main__":
    unittest.main()

"""Exit statuses, messages, and what becomes of the files in the output directory."""

import csv
import json
import subprocess
import sys
import time
import unittest

import harness

CASE = harness.HERE / "springs.prm"
PLOT = harness.HERE.parents[1] / "doc/scripts/plot.py"


def settings(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


def snapshot(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes()
            for path in folder.rglob("*")}


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


class BadInput(harness.ProgramTest):
    def test_gets_one_message_and_damages_nothing(self):
        self.suture(CASE)
        (self.folder / "typo.prm").write_text(f"include {CASE}\nset Solver/Tolerence = 1e-6\n")
        before = snapshot(self.folder)
        for arguments, cause in [
            ([], "No parameter file"),
            ([CASE, "--ouptut", "x"], 'Did you mean "--output"?'),
            (["absent.prm"], "absent.prm: Cannot read"),
            (["typo.prm"], "typo.prm:2: Solver/Tolerence"),
            ([CASE, "--output", "typo.prm/results"], "Cannot write results"),
            ([CASE, *settings("Mesh/Generator=", "Mesh/File=absent.msh")], "absent.msh"),
            ([CASE, *settings("Boundaries/tip/Regions=nose")], "nose"),
            ([CASE, *settings("Boundaries/wall/Displacement=0; free")], "springs.prm"),
            # Only the rank with the last corner meets this one.
            ([CASE, *settings("Materials/stiff/Body force=sqrt(2.9 - x - y); 0")], "NaN"),
            ([CASE, *settings("Boundaries/tip/Regions=nose", "Element={Q1|Q2}")], "every run"),
        ]:
            with self.subTest(cause):
                message = self.suture(*arguments, status=2).stderr
                self.assertIn(cause, message)
                self.assertEqual(len(message.splitlines()), 1, message)
                self.assertEqual(snapshot(self.folder), before)


class Results(harness.ProgramTest):
    def test_a_run_that_does_not_converge_says_so_and_keeps_the_last_result(self):
        results = self.folder / "output/springs"
        self.suture(CASE)
        converged = snapshot(results)
        message = self.suture(CASE, *settings("Solver/Maximum iterations=1"), status=3).stderr
        summary = summary_in(results)
        self.assertFalse(summary["converged"])
        self.assertEqual(message.count(summary["advice"]), 1)
        self.assertEqual(snapshot(results / "previous-results"), converged)

    def test_new_results_replace_ours_and_spare_the_rest(self):
        (self.folder / "notes.vtu").write_text("mine")
        self.suture(CASE, "--output", ".")
        self.assertTrue((self.folder / "solution.pvtu").is_file())
        self.suture(CASE, "--output", ".", *settings("Output/Fields=false"))
        self.assertEqual(set(snapshot(self.folder)),
                         {".suture-files", "convergence.csv", "log.txt", "notes.vtu",
                          "parameters.prm", "report.html", "summary.json"})

    def test_a_failed_run_of_a_sweep_is_a_marked_row(self):
        ratios = settings("Materials/soft/Poisson's ratio={0.3 | 0.7 | 0}")
        output = self.suture(CASE, *ratios, status=2)
        self.assertEqual(output.stdout.count("bad input"), 1)
        results = self.folder / "output/springs"
        with (results / "sweep.csv").open(newline="") as stream:
            rows = list(csv.DictReader(stream))
        self.assertEqual([row["status"] for row in rows], ["converged", "bad input", "converged"])
        self.assertAlmostEqual(float(rows[2]["compliance"]), 0.255, places=6)

        self.suture(results / "run-1/parameters.prm", "--output", "again")
        self.assertAlmostEqual(summary_in(self.folder / "again")["compliance"],
                               float(rows[0]["compliance"]), places=10)


class Tools(harness.ProgramTest):
    def test_information_is_printed_and_nothing_written(self):
        self.assertIn("--validate", self.suture("--help").stdout)
        self.assertRegex(self.suture("--version").stdout, r"^Suture \d.*\ndeal.II \d")
        (self.folder / "new.prm").write_text(self.suture("--print-parameters").stdout)
        self.assertIn("512", self.suture("new.prm", "--validate").stdout)
        self.assertEqual(set(snapshot(self.folder)), {"new.prm"})

    def test_a_killed_run_damages_nothing(self):
        results = self.folder / "output/springs"
        self.suture(CASE)
        before = snapshot(results)
        long_sweep = settings("Element={" + "|".join(["Q2"] * 999) + "}")
        with subprocess.Popen(harness.command(CASE, *long_sweep), cwd=self.folder,
                              stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not any(results.glob(".suture-*/run-002")):
                time.sleep(0.01)
            process.kill()
        self.assertLess(before.items(), snapshot(results).items())
        self.suture(CASE)
        self.assertEqual(snapshot(results).keys(), before.keys())

    def test_sweeps_and_histories_are_plotted(self):
        self.suture(CASE, *settings("Solver/Method={FETI-DP | BDDC}", "Mesh/Refinements={0 | 1}"))
        for flags, label in [([], "Method = BDDC"), (["--histories"], "Refinements = 1")]:
            subprocess.run([sys.executable, PLOT, "output/springs", "-o", "plot.svg", *flags],
                           cwd=self.folder, check=True)
            self.assertIn(label, (self.folder / "plot.svg").read_text(encoding="utf-8"))


if __name__ == "__main__":
    unittest.main()

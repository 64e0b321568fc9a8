#!/usr/bin/python3
"""Measures Suture against itself, and prints a Markdown table for each study."""

import argparse
import os
import re
import statistics
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from catalogue import HERE, ROOT
from launcher import Launcher, NoAnswer, Record

Table = Iterator[dict[str, object]]
FIXED = "Solver/Constraints=vertices, edges, faces, flux"
ONE_RUBBER = ("Materials/steel/Young's modulus=2.7e6", "Materials/steel/Poisson's ratio=0.5")

# The case, its settings, and those that leave a single material.
HARD_CASES = [
    *[(name, (f"Constants/contrast={contrast}",),
       ("Constants/contrast=1", f"Materials/{name}/Poisson's ratio=0.5"))
      for name in ("fibres", "layers") for contrast in ("1e3", "1e6")],
    *[("random-moduli", (f"Constants/nu={nu}",), ("Constants/contrast=1",)) for nu in (0.3, 0.5)],
    ("sinkers", (), ("Constants/contrast=1",)),
    ("thin-shims", (), ONE_RUBBER),
    ("slender-cells", (), ()),
    ("graded", (), ()),
]


def seconds(summary: Record) -> float:
    return summary["seconds"]["setup"] + summary["seconds"]["solve"]


def n_unknowns(summary: Record) -> int:
    counts = summary["unknowns"]
    return counts.get("free_displacement", counts.get("free_velocity")) + counts["pressure"]


def outcome(summary: Record) -> str:
    """Iterations, coarse size and seconds."""
    iterations = ("" if summary["converged"] else "over ") + str(summary["iterations"])
    return f"{iterations} / {summary['unknowns']['coarse']:,} / {seconds(summary):.1f}"


class Studies:
    def __init__(self, launcher: Launcher) -> None:
        self.launcher = launcher

    def solve(self, case: str, *overrides: str, n_ranks: int = 0) -> Record:
        return self.launcher.summary(n_ranks or self.launcher.n_cores, ROOT / f"prm/{case}.prm",
                                     ("Solver/Method=BDDC", *overrides))

    def cube(self, n: int, *overrides: str, n_ranks: int = 0) -> Record:
        return self.solve("yardstick", f"Mesh/Arguments={n} : 0 : 1 : true", "Mesh/Distortion=0.1",
                          *overrides, n_ranks=n_ranks)

    def mount(self, *overrides: str, size: str | None = None) -> Record:
        return self.launcher.summary(
            self.launcher.n_cores, HERE / "parts/mount.prm",
            (self.launcher.mesh(HERE / "parts/mount.geo", size), "Solver/Method=BDDC", *overrides))

    def hard(self) -> Table:
        for name, own, uniform in HARD_CASES:
            run = self.solve(f"hard/{name}", *own)
            plain = self.solve(f"hard/{name}", *own, *uniform) if uniform else run
            fixed = self.solve(f"hard/{name}", *own, FIXED, "Solver/Maximum iterations=100")
            yield {"Case": ", ".join([name, *(entry.split("/")[1] for entry in own)]),
                   "Unknowns": f"{n_unknowns(run):,}", "Defaults": outcome(run),
                   "Fixed constraints": outcome(fixed),
                   "Time over one material's": f"{seconds(run) / seconds(plain):.1f}"}

    def target(self) -> Table:
        for target in (1000, 100, 30, 10, 5, 3):
            run = self.solve("hard/random-moduli", "Constants/nu=0.3",
                             f"Solver/Condition number target={target}",
                             "Solver/Constraints=vertices, edges, faces, adaptive")
            condition = run["eigenvalues"]["max"] / run["eigenvalues"]["min"]
            yield {"Target": target, "Condition number": f"{condition:.1f}",
                   "Iterations / coarse size / s": outcome(run)}

    def size(self) -> Table:
        return self.costs("n", ((n, self.cube(n)) for n in (24, 36, 48)))

    def growth(self) -> Table:
        return self.costs("Cell size", ((h, self.mount(size=h)) for h in ("2.9", "2", "1.33")))

    @staticmethod
    def costs(title: str, runs: Iterator[tuple[object, Record]]) -> Table:
        for size, run in runs:
            millions = n_unknowns(run) / 1e6
            yield {title: size, "Unknowns": f"{n_unknowns(run):,}",
                   "Iterations / coarse size / s": outcome(run),
                   "Coarse set-up (s)": f"{run['phases']['setup/coarse problem']:.2f}",
                   "s a million": f"{seconds(run) / millions:.1f}",
                   "GB a million": f"{run['peak_memory_mb'] / 1024 / millions:.2f}"}

    def ranks(self) -> Table:
        n_cores = self.launcher.n_cores
        alone = seconds(self.cube(24, n_ranks=1))
        with ThreadPoolExecutor(n_cores) as pool:
            beside = max(pool.map(lambda _: seconds(self.cube(24, n_ranks=1)), range(n_cores)))
        together = seconds(self.cube(24))
        yield {"One rank (s)": f"{alone:.2f}", "All cores (s)": f"{together:.2f}",
               "Speed-up": f"{alone / together:.2f}",
               "That of independent runs side by side": f"{n_cores * alone / beside:.2f}"}

    def limits(self) -> Table:
        machine = self.launcher.machine()
        run = self.mount()
        work: list[tuple[str, float, float, str, float]] = [
            (phase, run["phases"][f"setup/{phase}"], float(count), "GFLOP", machine["dgemm_gflops"])
            for count, phase in re.findall(r"Operations +(\S+) in (.*)", run["log"])]
        work.append(("iterations", run["seconds"]["solve"],
                     run["bytes_per_iteration"] * run["iterations"], "GB",
                     machine["read_gb_per_second"]))
        for phase, time, amount, unit, limit in work:
            rate = amount / 1e9 / time
            yield {"Phase": phase, "Seconds": f"{time:.2f}", "Work": f"{amount / 1e9:.0f} {unit}",
                   "Rate": f"{rate:.0f} {unit}/s", "The machine's": f"{limit:.0f} {unit}/s",
                   "Share": f"{rate / limit:.0%}"}
        yield {"Phase": "the rest of the set-up, mostly partitioning",
               "Seconds": f"{seconds(run) - sum(row[1] for row in work):.2f}", "Work": "",
               "Rate": "", "The machine's": "", "Share": ""}

    def loads(self) -> Table:
        tractions = ("1;0;0", "0;1;0", "0;0;1", "-y;x;0", "0;0;x", "0;0;y")
        cases = [f"Load cases/case{k}/Boundaries/load/Traction={traction}"
                 for k, traction in enumerate(tractions)]
        pairs = [(seconds(self.mount()), seconds(self.mount(*cases))) for _ in range(3)]
        one = statistics.median(pair[0] for pair in pairs)
        six = statistics.median(pair[1] for pair in pairs)
        yield {"One load case (s)": f"{one:.2f}", "Six (s)": f"{six:.2f}",
               "Ratio": f"{six / one:.2f}"}

    def coarse(self) -> Table:
        """Small subdomains of linear cells make the coarse problem most of the work."""
        for n in (8, 12):
            runs = {solver: self.cube(3 * n, "Element=Q1", "Materials/block/Poisson's ratio=0.3",
                                      f"Subdomains/Count={n},{n},{n}",
                                      f"Solver/Coarse solver={solver}")
                    for solver in ("direct", "distributed", "multilevel", "ML")}
            yield {"Coarse size": f"{runs['direct']['unknowns']['coarse']:,}",
                   **{solver: f"{run['iterations']} / {seconds(run):.1f}"
                      for solver, run in runs.items()}}

    def weak(self) -> Table:
        for edge in (1, 2, 3, 4):
            run = self.cube(9 * edge, f"Subdomains/Count={3 * edge},{3 * edge},{3 * edge}",
                            "Output/Fields=false", n_ranks=edge**3)
            yield {"Ranks": edge**3, "Unknowns": f"{n_unknowns(run):,}",
                   "Iterations": run["iterations"], "Coarse size": f"{run['unknowns']['coarse']:,}",
                   "MB, mean rank": round(run["peak_memory_mb"] / edge**3),
                   "MB, largest rank": run["largest_rank_memory_mb"],
                   "Messages": run.get("exchange", {}).get("messages", 0),
                   "kB": round(run.get("exchange", {}).get("bytes", 0) / 1000)}

    def factorizations(self) -> Table:
        for solver in ("multifrontal", "CHOLMOD", "MUMPS"):
            run = self.cube(24, f"Solver/Direct solver={solver}")
            yield {"Direct solver": solver, "Set-up (s)": f"{run['seconds']['setup']:.2f}",
                   "Solve (s)": f"{run['seconds']['solve']:.2f}",
                   "Memory (MB)": f"{run['peak_memory_mb']:,}"}


def print_table(study: Callable[[], Table]) -> None:
    print()
    for number, row in enumerate(study()):
        if number == 0:
            print("| " + " | ".join(row) + " |\n" + "|---" * len(row) + "|")
        print("| " + " | ".join(map(str, row.values())) + " |", flush=True)


def run_studies(make_studies: Callable[[Launcher], object], names: list[str],
                description: str) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("studies", nargs="+", choices=names)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="suture-studies-") as scratch:
        studies = make_studies(Launcher(arguments.build, Path(scratch),
                                        len(os.sched_getaffinity(0)), time_limit=900, small=False))
        for name in arguments.studies:
            try:
                print_table(getattr(studies, name))
            except NoAnswer as reason:
                print(f"The study ends here: a run {reason}.")


if __name__ == "__main__":
    run_studies(Studies, ["hard", "target", "size", "ranks", "limits", "weak", "factorizations",
                          "growth", "loads", "coarse"], __doc__)

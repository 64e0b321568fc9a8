#!/usr/bin/python3
"""Times finite strain and contact, and prints a Markdown table for each study."""

import time

from block import Block
from block_calculix import force_on_top
from catalogue import HERE, ROOT
from launcher import Launcher, Record
from studies import Table, n_unknowns, run_studies

DIRECT = "Solver/Method=direct"
# The stop's nose is held as the pad would hold it, without contact.
BONDED_NOSE = ("Obstacles/pad/Distance=10*height - z", "Boundaries/nose/Where=z > height - 2.5",
               "Boundaries/nose/Displacement=0.4*travel; 0; -0.8*travel")
FINE_STOP = ("Mesh/Generator=subdivided_cylinder", "Mesh/Arguments=4 : 1 : 1", "Mesh/Refinements=3",
             "Constants/travel=1", "Steps/Outputs=1")

# Cells along an edge of the block. The error of the force is taken against the finest.
BLOCK_SIZES = (6, 8, 10)
FINEST_BLOCK = 20


def total(run: Record) -> float:
    return run["seconds"]["total"]


def per_step(run: Record) -> str:
    return f"{run['iterations'] / run['newton_iterations']:.0f}"


class Nonlinear:
    def __init__(self, launcher: Launcher) -> None:
        self.launcher = launcher

    def shipped(self, name: str, *overrides: str) -> Record:
        return self.launcher.summary(self.launcher.n_cores, ROOT / f"prm/{name}.prm",
                                     ("Output/Fields=false", *overrides))

    def mount(self, name: str, *overrides: str) -> Record:
        return self.launcher.summary(
            self.launcher.n_cores, HERE / f"parts/{name}.prm",
            (self.launcher.mesh(HERE / "parts/mount.geo"), "Output/Fields=false", *overrides))

    def newton(self) -> Table:
        for name, solve, linear, finite in [("Mount", self.mount, "mount", "mount-squeezed"),
                                            ("Bearing", self.shipped, "bearing", "bearing-shear")]:
            before, run, after = solve(linear), solve(finite), solve(linear)
            step = total(run) / run["newton_iterations"]
            yield {"Part": name, "Newton steps": run["newton_iterations"],
                   "Iterations in a step": per_step(run), "Seconds in all": f"{total(run):.0f}",
                   "A step over a linear run": f"{2 * step / (total(before) + total(after)):.2f}",
                   "Assembly": f"{run['seconds']['assembly'] / total(run):.0%}"}

    def contact(self) -> Table:
        for name, overrides in [("bonded nose", BONDED_NOSE),
                                ("friction 0", ("Constants/friction=0",)), ("friction 0.3", ())]:
            run = self.shipped("bump-stop", "Solver/Method=BDDC", *overrides)
            yield {"Bump stop": name, "Newton steps": run["newton_iterations"],
                   "Iterations in a step": per_step(run), "Seconds": f"{total(run):.1f}"}

    @staticmethod
    def beside_mumps(own: Record, direct: Record) -> Table:
        yield {"Unknowns": f"{n_unknowns(own):,}", "Suture (s)": f"{total(own):.0f}",
               "With MUMPS (s)": f"{total(direct):.0f}",
               "Ratio": f"{total(direct) / total(own):.1f}"}

    def mount_mumps(self) -> Table:
        return self.beside_mumps(self.mount("mount-squeezed"), self.mount("mount-squeezed", DIRECT))

    def stop_mumps(self) -> Table:
        return self.beside_mumps(self.shipped("bump-stop", *FINE_STOP),
                                 self.shipped("bump-stop", *FINE_STOP, DIRECT))

    def by_suture(self, n: int) -> tuple[float, float]:
        case = self.launcher.scratch / "block.prm"
        case.write_text(Block(n).parameter_file())
        run = self.launcher.summary(self.launcher.n_cores, case, ())
        return run["reactions"]["top"][2], total(run)

    def by_dolfinx(self, n: int) -> tuple[float, float]:
        run = self.launcher.script(self.launcher.n_cores, "block_dolfinx.py", n)
        return run["force"], run["seconds"]

    def by_calculix(self, n: int) -> tuple[float, float]:
        start = time.perf_counter()
        force = force_on_top(Block(n), self.launcher.scratch, self.launcher.n_cores)
        return force, time.perf_counter() - start

    def rivals(self) -> Table:
        reference = self.by_suture(FINEST_BLOCK)[0]
        programs = {"Suture": self.by_suture, "DOLFINx with MUMPS": self.by_dolfinx,
                    "CalculiX": self.by_calculix}
        for n in BLOCK_SIZES:
            runs = {name: solve(n) for name, solve in programs.items()}
            yield {"Cells": f"{n}³", **{name: f"{abs(force / reference - 1):.4%} in {seconds:.1f} s"
                                        for name, (force, seconds) in runs.items()}}


if __name__ == "__main__":
    run_studies(Nonlinear, ["newton", "contact", "mount_mumps", "stop_mumps", "rivals"], __doc__)

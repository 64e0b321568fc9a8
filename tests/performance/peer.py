"""mpirun peer.py FOLDER METHOD times a peer on an exported system, and prints a line of JSON."""

import ctypes
import gc
import json
import math
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from petsc4py import PETSc

from catalogue import TOLERANCE
from peer_methods import METHODS, Method
from peer_system import WORLD, System

MAX_CORRECTIONS = 8


@dataclass
class Solution:
    u: PETSc.Vec
    residual: float
    iterations: int
    seconds: float


def now() -> float:
    WORLD.Barrier()
    return time.perf_counter()


def resident_mb() -> float:
    """Of all ranks. The heap shrinks only in release_memory(), so this is the peak since then."""
    status = Path("/proc/self/status").read_text().split()
    return WORLD.allreduce(int(status[status.index("RssAnon:") + 1]) / 1024)


def release_memory() -> None:
    gc.collect()
    PETSc.garbage_cleanup()
    ctypes.CDLL(None).malloc_trim(0)


def solve(system: System, method: Method, tolerance: float,
          max_corrections: int = MAX_CORRECTIONS) -> Solution:
    """Corrects the solution until the true residual is met, as Suture does."""
    f, g = system.f, system.g
    u, p = 0 * f, 0 * g
    load = math.hypot(f.norm(), g.norm())
    solution = Solution(u, 1, 0, 0)
    for _ in range(max_corrections):
        start = now()
        du, dp = method.solve(f, g, tolerance * load)
        u += du
        p += dp
        solution.seconds += now() - start
        solution.iterations += method.ksp.its if method.ksp.type != "preonly" else 0
        f, g = system.residual(u, p)
        solution.residual = math.hypot(f.norm(), g.norm()) / load
        if not solution.residual > TOLERANCE:
            break
    return solution


def best_solve(system: System, method: Method) -> Solution:
    """A method that watches another residual also gets a try at a tolerance that allows for it."""
    tries = [solve(system, method, TOLERANCE)]
    if method.needs_calibration:
        excess = solve(system, method, TOLERANCE, max_corrections=1).residual / TOLERANCE
        tries.append(solve(system, method, 0.5 * TOLERANCE / excess))
    return min(tries, key=lambda solution: (not solution.residual <= TOLERANCE, solution.seconds))


def main() -> None:
    system = System(Path(sys.argv[1]))
    release_memory()
    baseline = resident_mb()  # Python, and the matrices that only check the residual
    method = METHODS[sys.argv[2]](system)
    release_memory()

    start = now()
    method.set_up()
    setup_seconds = now() - start
    solution = best_solve(system, method)

    record = {"status": "solved" if solution.residual <= TOLERANCE else "not converged",
              "ranks": WORLD.size, "setup": setup_seconds, "solve": solution.seconds,
              "iterations": solution.iterations, "residual": solution.residual,
              "memory_mb": resident_mb() - baseline, "compliance": system.compliance(solution.u)}
    if WORLD.rank == 0:
        print(json.dumps(record))


if __name__ == "__main__":
    main()

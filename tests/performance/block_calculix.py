"""Solves a Block with CalculiX, in its reduced twenty-node bricks."""

import itertools
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from block import Block

Place = tuple[int, ...]

SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]
SIDES = [(1, 0), (2, 1), (1, 2), (0, 1)]
# The nodes of a C3D20R, in half cells.
BRICK = [(*point, z)
         for points, z in [(SQUARE, 0), (SQUARE, 2), (SIDES, 0), (SIDES, 2), (SQUARE, 1)]
         for point in points]


def deck(block: Block) -> Iterator[str]:
    top = 2 * block.n
    places = (place for place in itertools.product(range(top + 1), repeat=3)
              if sum(k % 2 for k in place) <= 1)
    numbers: dict[Place, int] = {place: number for number, place in enumerate(places, 1)}
    yield "*NODE"
    for place, number in numbers.items():
        yield f"{number}, " + ", ".join(f"{k / top:.12f}" for k in place)
    yield "*ELEMENT, TYPE=C3D20R, ELSET=RUBBER"
    for number, corner in enumerate(itertools.product(range(0, top, 2), repeat=3), 1):
        nodes = [str(numbers[tuple(a + b for a, b in zip(corner, offset))]) for offset in BRICK]
        yield f"{number}, {', '.join(nodes[:15])},\n{', '.join(nodes[15:])}"
    for name, level in [("FOOT", 0), ("TOP", top)]:
        yield f"*NSET, NSET={name}"
        yield from (f"{number}," for place, number in numbers.items() if place[2] == level)
    yield "*MATERIAL, NAME=RUBBER\n*HYPERELASTIC, MOONEY-RIVLIN"
    yield f"{block.c10}, {block.c01}, {2 / block.bulk_modulus}"
    yield "*SOLID SECTION, ELSET=RUBBER, MATERIAL=RUBBER"
    step = 1 / block.n_steps + 1e-9
    yield f"*STEP, NLGEOM\n*STATIC\n{step:.10f}, 1., 1e-4, {step:.10f}\n*BOUNDARY\nFOOT, 1, 3, 0."
    for axis, value in enumerate(block.motion, 1):
        yield f"TOP, {axis}, {axis}, {float(value)}"
    yield "*NODE PRINT, NSET=TOP, TOTALS=ONLY\nRF\n*END STEP"


def force_on_top(block: Block, folder: Path, n_threads: int = 1) -> list[float]:
    (folder / "block.inp").write_text("\n".join(deck(block)) + "\n")
    subprocess.run(["ccx", "block"], cwd=folder, check=True, stdout=subprocess.DEVNULL,
                   env={**os.environ, "OMP_NUM_THREADS": str(n_threads),
                        "OPENBLAS_NUM_THREADS": "1"})
    *_, time, x, y, z = (folder / "block.dat").read_text().split()
    if float(time) != 1:
        raise RuntimeError(f"CalculiX stopped at time {time}.")
    return [float(x), float(y), float(z)]

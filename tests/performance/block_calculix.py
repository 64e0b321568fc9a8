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
    yield "*NSET, NSET=TOP"
    yield from (f"{number}," for place, number in numbers.items() if place[2] == top)
    yield "*MATERIAL, NAME=RUBBER\n*HYPERELASTIC, MOONEY-RIVLIN"
    yield f"{block.c10}, {block.c01}, {2 / block.bulk_modulus}"
    yield "*SOLID SECTION, ELSET=RUBBER, MATERIAL=RUBBER"
    step = 1 / block.n_steps + 1e-9
    yield f"*STEP, NLGEOM\n*STATIC\n{step:.10f}, 1., 1e-4, {step:.10f}\n*BOUNDARY"
    for place, number in numbers.items():
        yield from (f"{number}, {axis}, {axis}, 0." for axis, k in enumerate(place, 1) if k == 0)
        if place[2] == top:
            yield f"{number}, 3, 3, {block.punch(place[0] / top, place[1] / top):.12f}"
    yield "*NODE PRINT, NSET=TOP, TOTALS=ONLY\nRF\n*END STEP"


def force_on_top(block: Block, folder: Path, n_threads: int = 1) -> float:
    (folder / "block.inp").write_text("\n".join(deck(block)) + "\n")
    subprocess.run(["ccx", "block"], cwd=folder, check=True, stdout=subprocess.DEVNULL,
                   env={**os.environ, "OMP_NUM_THREADS": str(n_threads),
                        "OPENBLAS_NUM_THREADS": "1"})
    *_, time, _, _, force = (folder / "block.dat").read_text().split()
    if float(time) != 1:
        raise RuntimeError(f"CalculiX stopped at time {time}.")
    return float(force)

"""A seeded generator of engineering parts: a Gmsh script and a parameter file for each seed.

The parts have holes, thin walls, slender arms and stiff inserts in rubber. They are meshed at first
or second order, in millimetres or metres. No parameter file has a Solver section.

    python3 tests/program/parts.py SEED FOLDER     # writes part.geo and part.prm
"""

import math
import random
import sys
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

METALS = [(210e3, 0.3), (70e3, 0.33), (110e3, 0.34)]


@dataclass
class Part:
    """In millimetres. The faces that are held or loaded are those within a box."""

    solids: str
    """Gmsh's commands. They leave the lists of volumes metal() and rubber()."""
    volume: float
    wall: float
    """The least thickness."""
    held: tuple
    loaded: tuple
    probe: tuple
    loads: list = field(default_factory=lambda: ["Traction", "Pressure", "Displacement"])
    materials: tuple = ("metal",)


def solid(kind, tag, *numbers):
    return f"{kind}({tag}) = {{{', '.join(map(repr, numbers))}}};\n"


box = partial(solid, "Box")
cylinder = partial(solid, "Cylinder")


def cut(tag, whole, tools, keep=False):
    return (f"BooleanDifference({tag}) = {{Volume{{{whole}}}; Delete;}}"
            f"{{Volume{{{tools}}}; {'' if keep else 'Delete;'}}};\n")


def fuse(tag, first, second):
    return f"BooleanUnion({tag}) = {{Volume{{{first}}}; Delete;}}{{Volume{{{second}}}; Delete;}};\n"


def bond(metal, rubber):
    return (f"metal() = {{{metal}}};\nrubber() = {{{rubber}}};\n"
            "BooleanFragments{Volume{metal(), rubber()}; Delete;}{}\n")


def plane(axis, value):
    low, high = [-1e4] * 3, [1e4] * 3
    low[axis] = high[axis] = value
    return (*low, *high)


def perforated_plate(draw):
    length, width, wall = draw(100, 300), draw(50, 100), draw(0.8, 12)
    n_holes = round(draw(1, 4))
    holes = "".join(cylinder(2 + k, length * (k + 1) / (n_holes + 1), width * draw(0.4, 0.6), -1,
                             0, 0, wall + 2, draw(5, 9)) for k in range(n_holes))
    solids = box(1, 0, 0, 0, length, width, wall) + holes + cut(9, 1, f"2:{n_holes + 1}")
    return Part(solids + "metal() = {9};\n", length * width * wall, wall, plane(0, 0),
                plane(0, length), (0.98 * length, 0.1 * width, wall / 2))


def angle_bracket(draw):
    leg, width, wall = draw(50, 120), draw(30, 60), draw(2, 10)
    solids = (box(1, 0, 0, 0, leg, width, leg) + box(2, wall, -1, wall, leg, width + 2, leg)
              + cylinder(3, 0.7 * leg, width / 2, -1, 0, 0, wall + 2, width * draw(0.15, 0.3))
              + cylinder(4, -1, width / 2, 0.6 * leg, wall + 2, 0, 0, width * draw(0.15, 0.3))
              + cut(5, 1, "2:4"))
    return Part(solids + "metal() = {5};\n", 2 * leg * width * wall, wall, plane(2, leg),
                plane(0, leg), (0.98 * leg, 0.1 * width, wall / 2))


def housing(draw):
    length, width, height, wall = draw(80, 160), draw(50, 100), draw(30, 80), draw(1, 4)
    solids = (box(1, 0, 0, 0, length, width, height)
              + box(2, wall, wall, -1, length - 2 * wall, width - 2 * wall, height + 1 - wall)
              + cylinder(3, length / 3, width / 2, 1, 0, 0, height, width * draw(0.1, 0.25))
              + cut(4, 1, "2, 3"))
    area = length * width + 2 * (length + width) * height
    return Part(solids + "metal() = {4};\n", area * wall, wall, plane(2, 0), plane(2, height),
                (0.7 * length, width / 2, height - wall / 2), ["Traction", "Pressure"])


def flanged_pipe(draw):
    radius, wall, length = draw(12, 30), draw(1.5, 5), draw(80, 300)
    solids = (cylinder(1, 0, 0, 0, 0, 0, length, radius + wall)
              + cylinder(2, 0, 0, 0, 0, 0, 8, 1.8 * radius) + fuse(3, 1, 2)
              + cylinder(4, 0, 0, -1, 0, 0, length + 2, radius) + cut(5, 3, 4))
    return Part(solids + "metal() = {5};\n", 2 * math.pi * radius * wall * length, wall,
                plane(2, 0), plane(2, length), (1.4 * radius, 0, 6))


def lever(bore, outer, depth, length, arm):
    """A metal eye with an arm along x, around a rubber bush with these two radii."""
    return (cylinder(1, 0, 0, 0, 0, 0, depth, outer + 5)
            + box(2, 0, -arm / 2, 0, length, arm, depth) + fuse(3, 1, 2)
            + cylinder(4, 0, 0, 0, 0, 0, depth, outer) + cut(5, 3, 4, keep=True)
            + cylinder(6, 0, 0, -1, 0, 0, depth + 2, bore) + cut(7, 4, 6) + bond(5, 7))


def arm_on_bush(draw):
    bore, depth, length, arm = draw(6, 10), draw(12, 25), draw(100, 350), draw(5, 14)
    outer = bore + draw(6, 12)
    solids = lever(bore, outer, depth, length, arm)
    return Part(solids, (math.pi * (outer + 5) ** 2 + length * arm) * depth, 5,
                (-bore, -bore, 0, bore, bore, depth), plane(0, length),
                (0.99 * length, 0, depth / 2), materials=("metal", "rubber"))


def balls_in_rubber(draw):
    side, height = draw(40, 80), draw(30, 50)
    n_balls = round(draw(1, 3))
    balls = "".join(solid("Sphere", 2 + k, side * (k + 0.5) / n_balls, side * draw(0.4, 0.6),
                          height * draw(0.4, 0.6), min(side / n_balls, height) * draw(0.22, 0.33))
                    for k in range(n_balls))
    tags = f"2:{n_balls + 1}"
    solids = box(1, 0, 0, 0, side, side, height) + balls + cut(9, 1, tags, keep=True)
    return Part(solids + bond(tags, 9), side * side * height, height, plane(2, 0), plane(2, height),
                (side / 2, side / 5, 0.9 * height), materials=("metal", "rubber"))


def laminated_pad(draw):
    length, width, shim, layer = draw(60, 120), draw(50, 90), draw(1, 3), draw(4, 10)
    n_layers = 2 * round(draw(1, 3)) + 1
    solids, height = "", 0
    for k in range(n_layers):
        solids += box(k + 1, 0, 0, height, length, width, layer if k % 2 else shim)
        height += layer if k % 2 else shim
    return Part(solids + bond(f"1:{n_layers}:2", f"2:{n_layers}:2"), length * width * height,
                height / n_layers, plane(2, 0), plane(2, height),
                (0.1 * length, width / 2, shim + layer / 2), materials=("metal", "rubber"))


def diaphragm(draw):
    radius, wall = draw(25, 50), draw(0.5, 4)
    boss = radius * draw(0.2, 0.4)
    rim = radius + 6
    solids = (cylinder(1, 0, 0, 0, 0, 0, wall, radius) + cylinder(2, 0, 0, 0, 0, 0, wall, boss)
              + cylinder(3, 0, 0, -4, 0, 0, wall + 4, rim)
              + cylinder(4, 0, 0, -5, 0, 0, wall + 6, radius) + cut(5, 3, 4)
              + cut(6, 1, 2, keep=True) + bond("2, 5", 6))
    return Part(solids, math.pi * rim ** 2 * wall, wall, plane(2, -4),
                (-boss, -boss, wall, boss, boss, wall), (0.6 * radius, 0, wall / 2),
                materials=("metal", "rubber"))


def grommet(draw):
    bore, height = draw(4, 10), draw(8, 30)
    outer = bore + draw(8, 20)
    solids = (cylinder(1, 0, 0, 0, 0, 0, height, outer)
              + cylinder(2, 0, 0, -1, 0, 0, height + 2, bore) + cut(3, 1, 2))
    return Part(solids + "rubber() = {3};\n", math.pi * outer ** 2 * height, height, plane(2, 0),
                plane(2, height), (0.8 * outer, 0, height / 2), materials=("rubber",))


FAMILIES = [perforated_plate, arm_on_bush, housing, balls_in_rubber, angle_bracket, laminated_pad,
            flanged_pipe, diaphragm, grommet]


def faces_within(bounds):
    margins = [-1e-3] * 3 + [1e-3] * 3
    corners = ", ".join(repr(value + margin) for value, margin in zip(bounds, margins))
    return f"Surface In BoundingBox{{{corners}}}"


def cell_size(part, n_cells):
    # A wall that is thinner than the cells has three of them for each triangle on its side.
    return max((5 * part.volume / n_cells) ** (1 / 3),
               math.sqrt(7 * part.volume / part.wall / n_cells))


def write_parameters(entries, folder):
    (folder / "part.prm").write_text(
        "".join(f"set {path} = {value}\n" for path, value in entries.items()), encoding="utf-8")


def gmsh_script(part, order, length_unit, size):
    groups = "".join(f'Physical Volume("{name}") = {{{name}()}};\n' for name in part.materials)
    return ('SetFactory("OpenCASCADE");\n' + part.solids + groups
            + f'Physical Surface("held") = {faces_within(part.held)};\n'
            + f'Physical Surface("loaded") = {faces_within(part.loaded)};\n'
            + f"Mesh.MeshSizeMax = {size};\nMesh.MeshSizeMin = {size / 2};\n"
            + f"Mesh.ElementOrder = {order};\nMesh.ScalingFactor = {length_unit};\n")


def write_part(seed, folder):
    """Returns a description of the part."""
    # Of the generator's methods, only random() gives the same values in every version of Python.
    uniform = random.Random(seed).random

    def draw(low, high):
        return round(low * (high / low) ** uniform(), 2)

    def pick(choices):
        return choices[int(uniform() * len(choices))]

    family = FAMILIES[seed % len(FAMILIES)]
    part = family(draw)
    order = pick([1, 2])
    unit, length, stress = pick([("mm", 1, 1), ("m", 1e-3, 1e6)])
    entries = {"Mesh/File": "part.msh", "Output/Fields": "false",
               "Output/Probes": ",".join(repr(length * x) for x in part.probe)}
    for name in part.materials:
        young, poisson = pick(METALS) if name == "metal" else (
            draw(1, 10), pick([0.495, 0.4999, 0.5, 0.5]))
        entries |= {f"Materials/{name}/Regions": name,
                    f"Materials/{name}/Young's modulus": stress * young,
                    f"Materials/{name}/Poisson's ratio": poisson}
    load = pick(part.loads)
    value = 0.1 * length if load == "Displacement" else 0.01 * stress
    entries |= {"Boundaries/held/Regions": "held", "Boundaries/held/Displacement": "0; 0; 0",
                "Boundaries/loaded/Regions": "loaded",
                f"Boundaries/loaded/{load}": value if load == "Pressure" else "; ".join(
                    repr(value * (2 * uniform() - 1)) for _ in range(3))}

    n_cells = draw(700, 1800) if "rubber" in part.materials else draw(1500, 4000)
    (folder / "part.geo").write_text(gmsh_script(part, order, length, cell_size(part, n_cells)),
                                     encoding="utf-8")
    write_parameters(entries, folder)
    return f"{family.__name__}, order {order}, {unit}, {load.lower()}"


if __name__ == "__main__":
    print(write_part(int(sys.argv[1]), Path(sys.argv[2])))

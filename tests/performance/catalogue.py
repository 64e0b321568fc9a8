"""The problems of the benchmark, and who is entered for each."""

from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Problem:
    name: str
    title: str
    case: Path
    solvers: tuple[str, ...]
    # The setting that makes it small. For a part, Gmsh's size of the cells.
    small: str
    overrides: tuple[str, ...] = ()
    is_box: bool = False
    # What Gmsh meshes, with second-order tetrahedra.
    geometry: Path | None = None


@dataclass(frozen=True)
class Variant:
    """Suture itself, with some settings."""
    title: str
    overrides: tuple[str, ...] = ()
    # Another element gives another answer, so it does not count as the best peer.
    has_own_element: bool = False


@dataclass(frozen=True)
class Peer:
    title: str
    method: str
    # For a method with one subdomain a rank: how many along each edge of a cube. The others get a
    # rank for each core, unless they have threads.
    edge: int | None = None
    options: str = ""
    has_threads: bool = False
    overrides: tuple[str, ...] = ()
    has_own_element: bool = False


SUTURE = {
    "suture": Variant("Suture"),
    "suture-fetidp": Variant("Suture, FETI-DP", ("Solver/Method=FETI-DP",)),
    "suture-metis": Variant("Suture with METIS", ("Subdomains/Partitioner=METIS",)),
    "suture-p2": Variant("Suture, plain P2", ("Element=P2",), has_own_element=True),
    "baseline": Variant("Baseline"),
    "direct": Variant("MUMPS, as Method = direct", ("Solver/Method=direct",)),
}

CHEBYSHEV = ("-mg_levels_ksp_type chebyshev -mg_levels_ksp_max_it 2 -mg_levels_pc_type jacobi "
             "-pc_ml_Threshold 0")

PEERS = {
    **{f"{method}-{edge**3}": Peer(f"PETSc {title}", method, edge)
       for method, title in [("bddc", "BDDC"), ("fetidp", "FETI-DP")] for edge in (2, 3, 4, 5)},
    **{f"bddc-means-{edge**3}": Peer("PETSc BDDC without rotations", "bddc", edge, "-peer_means 3")
       for edge in (2, 3, 4, 5)},
    "mumps": Peer("MUMPS", "mumps"),
    "mumps-blr": Peer("MUMPS, block low-rank", "mumps-blr"),
    "cholmod": Peer("CHOLMOD", "cholmod", has_threads=True),
    "ml": Peer("CG with ML, SOR", "ml"),
    "ml-chebyshev": Peer("CG with ML, Chebyshev", "ml", options=CHEBYSHEV),
    "ml-p2": Peer("CG with ML, plain P2", "ml", overrides=("Element=P2",), has_own_element=True),
    "mumps-mixed": Peer("MUMPS, mixed system", "mumps-mixed"),
    "block-ml": Peer("GMRES with ML and pressure mass", "block-ml"),
}

OWN = ("suture", "suture-fetidp", "baseline")
ON_PARTS = (*OWN, "direct", "cholmod", "mumps-blr", "mumps-mixed")
ON_STEEL = (*ON_PARTS, "suture-p2", "ml-p2")
ON_BOXES = (*OWN, "suture-metis")
CONDENSED = ("bddc-27", "bddc-64", "bddc-means-64", "fetidp-64", "mumps", "ml", "ml-chebyshev")
MIXED = ("mumps-mixed", "block-ml")


def yardstick(ratio: str, peers: tuple[str, ...]) -> Problem:
    return Problem(f"cube-{ratio}", f"Cube, nu = {ratio}", ROOT / "prm/yardstick.prm",
                   (*ON_BOXES, *peers), "Mesh/Arguments=8 : 0 : 1 : true",
                   ("Mesh/Distortion=0.1", f"Materials/block/Poisson's ratio={ratio}"), is_box=True)


def part(name: str, solvers: tuple[str, ...], small: str, folder: Path = HERE / "parts") -> Problem:
    return Problem(name, name.capitalize(), HERE / f"parts/{name}.prm", solvers, small,
                   geometry=folder / f"{name}.geo")


def cookbook(name: str) -> Problem:
    return Problem(name, name.capitalize(), ROOT / f"prm/{name}.prm", ON_PARTS,
                   f"Mesh/File={ROOT}/meshes/{name}-small.msh")


PARTS = [
    part("mount", ON_PARTS, "9"),
    part("pad", ON_PARTS, "12"),
    part("bracket", ON_STEEL, "0.01", ROOT / "meshes"),
    part("housing", ON_STEEL, "12"),
    cookbook("bushing"),
    cookbook("bearing"),
]

PROBLEMS = {problem.name: problem for problem in [
    *PARTS,
    yardstick("0.4999", (*CONDENSED, "block-ml")),
    yardstick("0.3", CONDENSED),
    yardstick("0.5", MIXED),
    Problem("stokes", "Stokes flow in 2D", HERE / "stokes.prm", (*ON_BOXES, *MIXED),
            "Constants/n=48"),
]}

HEADLINE = [*(problem.name for problem in PARTS), "cube-0.4999"]


def entrants(problem: Problem, small: bool) -> list[str]:
    """A small problem has too few cells for many subdomains."""
    return list(dict.fromkeys(
        f"{PEERS[name].method}-8" if small and name in PEERS and PEERS[name].edge else name
        for name in problem.solvers))

"""The finite-strain problem that Suture, DOLFINx and CalculiX all solve."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Block:
    """A unit cube of Mooney-Rivlin rubber in n x n x n hexahedra. It slides on the three planes
    through the origin, and a wavy punch presses on its top without friction. The solution is
    smooth, so the force on the punch converges fast in any element."""
    n: int
    c10: float = 0.5
    c01: float = 0
    bulk_modulus: float = 50
    depth: float = 0.15
    wave: float = 0.05
    n_steps: int = 3

    def punch(self, x: float, y: float) -> float:
        """How far it moves a point of the top along z."""
        return -self.depth - self.wave * math.cos(2 * math.pi * x) * math.cos(2 * math.pi * y)

    def parameter_file(self) -> str:
        return "".join(f"set {name} = {value}\n" for name, value in {
            "Mesh/Generator": "subdivided_hyper_cube",
            "Mesh/Arguments": f"{self.n} : 0 : 1 : true",
            "Materials/rubber/Law": "Mooney-Rivlin",
            "Materials/rubber/Coefficients": f"{self.c10}; {self.c01}",
            "Materials/rubber/Bulk modulus": self.bulk_modulus,
            "Boundaries/planes/Regions": "0, 2, 4",
            "Boundaries/planes/Slip": "true",
            "Boundaries/top/Regions": 5,
            "Boundaries/top/Displacement":
                f"free; free; -{self.depth} - {self.wave}*cos(2*pi*x)*cos(2*pi*y)",
            "Steps/Outputs": self.n_steps,
            "Output/Fields": "false"}.items())

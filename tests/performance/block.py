"""The finite-strain problem that Suture, DOLFINx and CalculiX all solve."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Block:
    """A unit cube of Mooney-Rivlin rubber in n x n x n hexahedra. Its foot at z = 0 is bonded, and
    its top is moved."""
    n: int
    c10: float = 0.5
    c01: float = 0
    bulk_modulus: float = 50
    motion: tuple[float, float, float] = (0.3, 0, -0.1)
    n_steps: int = 3

    def parameter_file(self) -> str:
        return "".join(f"set {name} = {value}\n" for name, value in {
            "Mesh/Generator": "subdivided_hyper_cube",
            "Mesh/Arguments": f"{self.n} : 0 : 1 : true",
            "Materials/rubber/Law": "Mooney-Rivlin",
            "Materials/rubber/Coefficients": f"{self.c10}; {self.c01}",
            "Materials/rubber/Bulk modulus": self.bulk_modulus,
            "Boundaries/foot/Regions": 4,
            "Boundaries/foot/Displacement": "0; 0; 0",
            "Boundaries/top/Regions": 5,
            "Boundaries/top/Displacement": "; ".join(map(str, self.motion)),
            "Steps/Outputs": self.n_steps,
            "Output/Fields": "false"}.items())

"""FETI-1 and FETI-DP with dense matrices, as the textbooks write them, for checking Suture.

It shares no code with Suture, and takes another way where it can: signed Boolean matrices for the
multipliers, a pseudo-inverse for floating subdomains, and a bordered matrix for the constraints.
The body is the unit square or cube, clamped at x = 0 and cut into equal boxes.

Run it to print the figures that the tests and doc/papers quote.
"""

import itertools
from dataclasses import dataclass
from functools import cache, reduce
from typing import Callable

import numpy as np


@dataclass
class Material:
    young: float
    poisson: float
    constant_pressure: bool = False


def cell_matrix(dim, degree, size, material):
    points, weights = np.polynomial.legendre.leggauss(degree + 1)
    nodes = np.linspace(-1, 1, degree + 1)
    shapes = [np.polynomial.Polynomial.fit(nodes, unit, degree) for unit in np.eye(degree + 1)]
    values = np.array([shape(points) for shape in shapes])
    slopes = np.array([shape.deriv()(points) for shape in shapes]) * 2 / size
    weight = reduce(np.kron, [weights * size / 2] * dim)
    gradient = np.array([reduce(np.kron, [slopes if k == axis else values for k in range(dim)])
                         for axis in range(dim)])
    nu = material.poisson
    mu = material.young / (2 + 2 * nu)
    lame = 2 * mu * nu / (1 - 2 * nu)
    pairs = np.einsum("iaq,jbq,q->aibj", gradient, gradient, weight)
    shear = pairs.transpose(0, 3, 2, 1) + np.einsum("akbk,ij->aibj", pairs, np.eye(dim))
    if material.constant_pressure:
        flux = (gradient @ weight).T
        pairs = np.multiply.outer(flux, flux) / weight.sum()
    n = dim * gradient.shape[1]
    return (mu * shear + lame * pairs).reshape(n, n)


@dataclass
class Body:
    dim: int
    degree: int
    boxes: int
    cells: int
    """Along a side of a box."""
    material_of: Callable[[tuple], Material]
    """Of a cell, by its place in its box. All boxes are alike."""

    def grid(self, n):
        return list(itertools.product(range(n), repeat=self.dim))

    def box_stiffness(self):
        side = self.degree * self.cells + 1
        numbers = np.arange(side ** self.dim * self.dim).reshape([side] * self.dim + [self.dim])
        stiffness = np.zeros((numbers.size, numbers.size))
        for cell in self.grid(self.cells):
            rows = numbers[tuple(slice(self.degree * k, self.degree * (k + 1) + 1) for k in cell)]
            stiffness[np.ix_(rows.ravel(), rows.ravel())] += cell_matrix(
                self.dim, self.degree, 1 / (self.boxes * self.cells), self.material_of(cell))
        return stiffness

    def subdomains(self):
        """Each box's Schur complement, and its interface unknowns as (node, component)."""
        step = self.degree * self.cells
        stiffness = self.box_stiffness()
        for box in self.grid(self.boxes):
            unknowns = [(tuple(step * b + k for b, k in zip(box, node)), component)
                        for node in self.grid(step + 1) for component in range(self.dim)]
            free = np.array([node[0] > 0 for node, _ in unknowns])
            shared = np.array([any(k % step == 0 and 0 < k < step * self.boxes for k in node)
                               for node, _ in unknowns])
            outer, inner = np.flatnonzero(free & shared), np.flatnonzero(free & ~shared)
            coupling = stiffness[np.ix_(inner, outer)]
            schur = stiffness[np.ix_(outer, outer)] - coupling.T @ np.linalg.solve(
                stiffness[np.ix_(inner, inner)], coupling)
            yield schur, [unknowns[k] for k in outer]

    def constraint_of(self, unknown, edges):
        """Names the vertex value or the edge mean to which an unknown belongs, if any."""
        step = self.degree * self.cells
        node, component = unknown
        place = tuple(k / step if k % step == 0 else k // step + 0.5 for k in node)
        extent = sum(k % step != 0 for k in node)
        return (place, component) if extent <= (1 if edges else 0) else None


class Torn:
    """Fully redundant multipliers, multiplicity scaling and the Dirichlet preconditioner."""

    def __init__(self, body):
        self.body = body
        self.schurs, self.unknowns = zip(*body.subdomains())
        self.starts = np.cumsum([len(unknowns) for unknowns in self.unknowns])
        copies = {}
        for number, unknown in enumerate(itertools.chain(*self.unknowns)):
            copies.setdefault(unknown, []).append(number)
        self.plus, self.minus, self.sharers = np.array(
            [(*pair, len(numbers)) for numbers in copies.values()
             for pair in itertools.combinations(numbers, 2)]).T

    def jump(self, parts):
        u = np.concatenate(parts)
        return u[self.plus] - u[self.minus]

    def forces(self, multipliers):
        n = self.starts[-1]
        f = np.bincount(self.plus, multipliers, n) - np.bincount(self.minus, multipliers, n)
        return np.split(f, self.starts[:-1])

    def precondition(self, jumps):
        parts = self.forces(jumps / self.sharers)
        return self.jump([s @ u for s, u in zip(self.schurs, parts)]) / self.sharers

    def matrix_of(self, operator):
        return np.array([operator(unit) for unit in np.eye(len(self.plus))]).T

    def dual_primal_flexibility(self, edges):
        numbers = {}
        inverses, coarse_rows = [], []
        for schur, unknowns in zip(self.schurs, self.unknowns):
            names = [self.body.constraint_of(unknown, edges) for unknown in unknowns]
            own = sorted(set(names) - {None})
            rows = np.array([[name == wanted for name in names] for wanted in own], dtype=float)
            inverses.append(np.linalg.inv(np.block([[schur, rows.T],
                                                    [rows, np.zeros((len(own), len(own)))]])))
            coarse_rows.append([numbers.setdefault(name, len(numbers)) for name in own])
        coarse = np.zeros((len(numbers), len(numbers)))
        for inverse, rows in zip(inverses, coarse_rows):
            coarse[np.ix_(rows, rows)] -= inverse[-len(rows):, -len(rows):]
        coarse_inverse = np.linalg.inv(coarse)

        def flexibility(multipliers):
            parts = list(zip(inverses, coarse_rows, self.forces(multipliers)))
            load = np.zeros(len(numbers))
            for inverse, rows, f in parts:
                load[rows] += inverse[len(f):, :len(f)] @ f
            values = coarse_inverse @ load
            return self.jump([inverse[:len(f)] @ np.append(f, values[rows])
                              for inverse, rows, f in parts])
        return flexibility

    def feti_dp_spectrum(self, edges):
        flexibility = self.dual_primal_flexibility(edges)
        return spectrum(self.matrix_of(lambda x: self.precondition(flexibility(x))))

    def feti_dp_largest(self, edges, steps=60):
        """By Arnoldi's method, for sizes at which the whole spectrum would take long."""
        flexibility = self.dual_primal_flexibility(edges)
        start = np.random.default_rng(1).standard_normal(len(self.plus))
        basis, images = [start / np.linalg.norm(start)], []
        for _ in range(steps):
            images.append(self.precondition(flexibility(basis[-1])))
            basis.append(np.linalg.qr(np.array([*basis, images[-1]]).T)[0][:, -1])
        return max(np.linalg.eigvals(np.array(basis[:-1]) @ np.array(images).T).real)

    def feti_1_spectrum(self, dirichlet_weight):
        inverses, jumps_of_kernels = [], []
        for s, schur in enumerate(self.schurs):
            values, vectors = np.linalg.eigh(schur)
            rigid = values < 1e-10 * values[-1]
            inverses.append(vectors[:, ~rigid] / values[~rigid] @ vectors[:, ~rigid].T)
            for motion in vectors[:, rigid].T:
                jumps_of_kernels.append(self.jump([motion if t == s else np.zeros(len(other))
                                                   for t, other in enumerate(self.schurs)]))
        g = np.array(jumps_of_kernels).T
        f = self.matrix_of(lambda x: self.jump([k @ f for k, f in zip(inverses, self.forces(x))]))
        m = self.matrix_of(self.precondition)
        qg = m @ g if dirichlet_weight else g
        p = np.eye(len(m)) - qg @ np.linalg.solve(g.T @ qg, g.T)
        return spectrum(p @ m @ p.T @ f @ p)


def spectrum(matrix):
    """The eigenvalues other than 0 and 1, descending."""
    values = np.sort(np.linalg.eigvals(matrix).real)[::-1]
    return values[(values > 1e-6) & (abs(values - 1) > 1e-6)]


def fragakis_square():
    """4 x 4 subdomains of 4 x 4 bilinear cells. The spectra, by method and constraints."""
    torn = Torn(Body(2, 1, 4, 4, lambda cell: Material(1, 0.3)))
    return {"vertices": torn.feti_dp_spectrum(edges=False),
            "vertices, edges": torn.feti_dp_spectrum(edges=True),
            "identity": torn.feti_1_spectrum(dirichlet_weight=False),
            "Dirichlet": torn.feti_1_spectrum(dirichlet_weight=True)}


@cache
def gippert_cube(cells, hull, poisson):
    """The largest eigenvalue of FETI-DP on prm/papers/gippert-cube.inc."""
    def material_of(cell):
        is_inside = all(hull <= k < cells - hull for k in cell)
        return Material(210, poisson, True) if is_inside else Material(210, 0.3)
    return Torn(Body(3, 2, 3, cells, material_of)).feti_dp_largest(edges=True)


if __name__ == "__main__":
    for name, found in fragakis_square().items():
        print(f"Fragakis, {name}: {len(found)} eigenvalues, from {found[:3].round(6)}")
    for thickness in [1, 0]:
        print(f"Gippert, H/h = 3, hull of {thickness}: {gippert_cube(3, thickness, 0.499999):.6g}")

"""What export_system wrote, as PETSc objects, with one subdomain on each rank.

The system is [K B^T; B -C] (u, p) = (f, g). Rows and columns are divided by the square roots of the
diagonal of K and of the pressure mass over mu. So the Euclidean norm of a residual, which is what
PETSc's iterations watch, is Suture's true residual.
"""

from pathlib import Path

import numpy as np
import scipy.sparse
from mpi4py import MPI
from numpy.typing import NDArray
from petsc4py import PETSc

Array = NDArray[np.float64]
WORLD = MPI.COMM_WORLD


def vector(values: Array) -> PETSc.Vec:
    return PETSc.Vec().createWithArray(np.array(values))


def diagonal_matrix(values: Array) -> PETSc.Mat:
    matrix = PETSc.Mat().createAIJ([(len(values), None)] * 2, nnz=(1, 0))
    matrix.setDiagonal(vector(values))
    return matrix


def orthonormal(vectors: list[PETSc.Vec]) -> PETSc.NullSpace:
    basis: list[PETSc.Vec] = []
    for candidate in vectors:
        size = candidate.norm()
        for earlier in basis:
            candidate.axpy(-candidate.dot(earlier), earlier)
        if candidate.normalize() > 1e-8 * size:
            basis.append(candidate)
    return PETSc.NullSpace().create(vectors=basis)


class System:
    def __init__(self, folder: Path) -> None:
        self.folder = folder / f"subdomain-{WORLD.rank}"
        self.is_enclosed = np.load(folder / "n_enclosures.npy")[0] > 0
        self.work_on_prescribed = np.load(folder / "work_on_prescribed.npy")[0]
        nodes = self.read("nodes")
        self.dimension = len(self.read("coordinates")) // len(nodes)
        self.numbering = PETSc.LGMap().create(nodes, bsize=self.dimension)
        self.unknowns = self.numbering.getIndices()
        self.earlier_sharers = self.read("earlier_sharers").repeat(self.dimension)
        self.owned = self.earlier_sharers == 0
        self.size = (int(self.owned.sum()), WORLD.allreduce(int(self.owned.sum())))

        self.u_scale = self.read_stiffness_scale()
        mass, mu = self.read("mass"), self.read("mu")
        self.p_scale = np.sqrt(mu / mass)
        self.c = mu / self.read("lambda")
        self.k = self.unassembled(self.local_stiffness())
        self.b = self.divergence()
        self.f = self.summed(self.u_scale * self.read("f"))
        self.g = vector(self.p_scale * self.read("g"))

    def read(self, name: str) -> NDArray:
        return np.load(self.folder / f"{name}.npy")

    def read_matrix(self, name: str) -> scipy.sparse.csr_matrix:
        values, columns, starts = (self.read(f"{name}_{part}")
                                   for part in ("values", "columns", "starts"))
        return scipy.sparse.csr_matrix((values, columns, starts),
                                       shape=(len(starts) - 1, len(self.unknowns)))

    def read_stiffness_scale(self) -> Array:
        diagonal = self.summed(self.read_matrix("lower_stiffness").diagonal())
        local = PETSc.Vec().createSeq(len(self.unknowns))
        wanted = PETSc.IS().createGeneral(self.unknowns, comm=PETSc.COMM_SELF)
        PETSc.Scatter().create(diagonal, wanted, local, None).scatter(diagonal, local)
        return 1 / np.sqrt(local.array)

    def summed(self, contribution: Array) -> PETSc.Vec:
        total = PETSc.Vec().createMPI(self.size, bsize=self.dimension)
        total.setValues(self.unknowns, contribution, addv=True)
        total.assemble()
        return total

    def local_stiffness(self, c: Array | None = None) -> scipy.sparse.csr_matrix:
        """With a compliance C, the pressure is condensed."""
        scale = scipy.sparse.diags(self.u_scale)
        lower = scale @ self.read_matrix("lower_stiffness") @ scale
        matrix = lower + scipy.sparse.tril(lower, -1).T
        if c is not None and len(c) > 0:
            b = self.local_divergence()
            matrix += b.T @ scipy.sparse.diags(1 / c) @ b
        # Sparse sums drop zeros. PETSc's fast kernels need a node's rows to have one pattern.
        return matrix.tobsr((self.dimension, self.dimension)).tocsr().sorted_indices()

    def local_divergence(self) -> scipy.sparse.csr_matrix:
        b = self.read_matrix("divergence")
        b.data *= self.p_scale.repeat(np.diff(b.indptr)) * self.u_scale[b.indices]
        return b

    def unassembled(self, local: scipy.sparse.csr_matrix) -> PETSc.Mat:
        own = PETSc.Mat().createAIJ(local.shape, bsize=self.dimension, comm=PETSc.COMM_SELF,
                                    csr=(local.indptr, local.indices, local.data))
        matrix = PETSc.Mat().create()
        matrix.setSizes((self.size, self.size), bsize=self.dimension)
        matrix.setType(PETSc.Mat.Type.IS)
        matrix.setLGMap(self.numbering, self.numbering)
        matrix.setISLocalMat(own)
        matrix.assemble()
        matrix.setOption(PETSc.Mat.Option.SPD, True)
        return matrix

    def divergence(self) -> PETSc.Mat:
        local = self.local_divergence()
        rows = scipy.sparse.csr_matrix((local.data, self.unknowns[local.indices], local.indptr),
                                       shape=(local.shape[0], self.size[1])).sorted_indices()
        return PETSc.Mat().createAIJ(((rows.shape[0], None), self.size),
                                     csr=(rows.indptr, rows.indices, rows.data))

    def modes(self) -> Array:
        return self.read("modes").reshape(-1, len(self.unknowns))

    def rigid_modes(self) -> PETSc.NullSpace:
        return orthonormal([self.summed(self.owned * mode / self.u_scale) for mode in self.modes()])

    def flux_weights(self) -> list[PETSc.Vec]:
        """The first holds at each node the flux out of its first subdomain, and so on."""
        flux = self.read("flux") * self.u_scale
        return [self.summed((self.earlier_sharers == k) * flux) for k in range(self.dimension)]

    def mean_weights(self, n_modes: int) -> list[PETSc.Vec]:
        """Means of the rigid modes. Their weights are those of the flux on a flat interface."""
        areas = np.linalg.norm(self.read("flux").reshape(-1, self.dimension), axis=1)
        weights = self.owned * areas.repeat(self.dimension) * self.u_scale
        return [self.summed(weights * mode) for mode in self.modes()[:n_modes]]

    def coordinates(self) -> Array:
        """Of each unknown that this rank owns."""
        points = self.read("coordinates").reshape(-1, self.dimension)
        return points.repeat(self.dimension, axis=0)[self.owned]

    def residual(self, u: PETSc.Vec, p: PETSc.Vec) -> tuple[PETSc.Vec, PETSc.Vec]:
        forces = self.k * u
        self.b.multTransposeAdd(p, forces, forces)
        return self.f - forces, self.g - self.b * u + vector(self.c * p.array)

    def compliance(self, u: PETSc.Vec) -> float:
        return self.summed(self.u_scale * self.read("forces")).dot(u) + self.work_on_prescribed

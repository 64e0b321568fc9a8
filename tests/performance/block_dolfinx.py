"""Solves a Block with DOLFINx and MUMPS, in Suture's element. Run it under MPI, with n as its
argument. It prints the force on the top, and the seconds without compiling the forms."""

import json
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

from block import Block

# As Suture's: at the last step, and before it.
TOLERANCES = (1e-8, 1e-6)
MOST_ITERATIONS = 16


def energy(block: Block, state: fem.Function) -> ufl.Form:
    u, p = ufl.split(state)
    deformation = ufl.Identity(3) + ufl.grad(u)
    volume = ufl.det(deformation)
    c = volume**(-2 / 3) * deformation.T * deformation
    density = (block.c10 * (ufl.tr(c) - 3) - p * (volume - 1) - p**2 / (2 * block.bulk_modulus))
    if block.c01:
        density += block.c01 * ((ufl.tr(c)**2 - ufl.tr(c * c)) / 2 - 3)
    return density * ufl.dx(metadata={"quadrature_degree": 5})


def direct_solver(matrix: PETSc.Mat) -> PETSc.KSP:
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    matrix.setOption(PETSc.Mat.Option.SYMMETRY_ETERNAL, True)
    solver = PETSc.KSP().create(matrix.comm)
    solver.setOperators(matrix)
    solver.setType("preonly")
    solver.pc.setType("cholesky")
    solver.pc.setFactorSolverType("mumps")
    return solver


class Model:
    def __init__(self, block: Block) -> None:
        self.block = block
        n = block.n
        cube = mesh.create_unit_cube(MPI.COMM_WORLD, n, n, n, mesh.CellType.hexahedron)
        space = fem.FunctionSpace(cube, ufl.MixedElement([
            ufl.VectorElement("Q", cube.ufl_cell(), 2),
            ufl.FiniteElement("DPC", cube.ufl_cell(), 1)]))
        self.state = fem.Function(space)
        residual = ufl.derivative(energy(block, self.state), self.state)
        flags = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
        self.residual = fem.form(residual, jit_params=flags)
        self.tangent = fem.form(ufl.derivative(residual, self.state), jit_params=flags)

        def dofs(axis: int, level: int) -> np.ndarray:
            faces = mesh.locate_entities_boundary(cube, 2, lambda x: np.isclose(x[axis], level))
            return fem.locate_dofs_topological(space.sub(0).sub(axis), 2, faces)
        self.top = dofs(2, 1)
        self.punch = fem.Function(space)
        self.punch.sub(0).interpolate(
            lambda x: np.array([0 * x[0], 0 * x[0], np.vectorize(block.punch)(x[0], x[1])]))
        self.punch.x.scatter_forward()
        self.given = fem.Function(space)
        held = np.sort(np.concatenate([self.top, *(dofs(axis, 0) for axis in range(3))]))
        self.conditions = [fem.dirichletbc(self.given, held)]
        self.matrix = petsc.create_matrix(self.tangent)
        self.solver = direct_solver(self.matrix)

    def forces(self, constrained: bool) -> PETSc.Vec:
        vector = petsc.assemble_vector(self.residual)
        if constrained:
            petsc.apply_lifting(vector, [self.tangent], [self.conditions], [self.state.vector], -1)
        vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        if constrained:
            petsc.set_bc(vector, self.conditions, self.state.vector, -1)
        return vector

    def newton(self, tolerance: float) -> None:
        correction = self.state.vector.duplicate()
        for iteration in range(MOST_ITERATIONS):
            forces = self.forces(True)
            if iteration > 0 and forces.norm() < tolerance * self.forces(False).norm():
                return
            self.matrix.zeroEntries()
            petsc.assemble_matrix(self.matrix, self.tangent, self.conditions)  # type: ignore
            self.matrix.assemble()
            self.solver.solve(forces, correction)
            self.state.vector.axpy(-1, correction)
            self.state.x.scatter_forward()
        raise RuntimeError("Newton's method does not converge.")

    def force_on_top(self) -> float:
        values = self.state.x.array
        earlier = np.zeros_like(values)
        for step in range(1, self.block.n_steps + 1):
            self.given.x.array[self.top] = self.punch.x.array[self.top] * step / self.block.n_steps
            # The same straight-line prediction as Suture's.
            values[:], earlier = 2 * values - earlier, values.copy()
            self.newton(TOLERANCES[step < self.block.n_steps])
        forces = self.forces(False)
        return MPI.COMM_WORLD.allreduce(forces.array[self.top[self.top < forces.local_size]].sum())


def main() -> None:
    Model(Block(2))  # compiles the forms
    start = time.perf_counter()
    force = Model(Block(int(sys.argv[1]))).force_on_top()
    if MPI.COMM_WORLD.rank == 0:
        print(json.dumps({"force": force, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()

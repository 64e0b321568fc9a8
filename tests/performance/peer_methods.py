"""The peers' matrices and options. Making a peer is not timed; set_up() and solve() are."""

import ctypes
from collections.abc import Callable

import numpy as np
from petsc4py import PETSc

from peer_system import WORLD, System, diagonal_matrix, orthonormal, vector

Options = dict[str, object]

ML: Options = {"pc_type": "ml", "mg_levels_ksp_type": "richardson", "mg_levels_ksp_max_it": 1,
               "mg_levels_pc_type": "sor", "pc_ml_Threshold": 0.02, "pc_ml_maxCoarseSize": 1000}
NO_ITERATION_LIMIT: Options = {"ksp_max_it": 10**6}
# The largest lambda / mu of a condensed system. Correcting for the true residual makes up the rest.
LARGEST_RATIO = 1e8
CG: Options = {"ksp_type": "cg", "ksp_norm_type": "unpreconditioned"}


def prefixed(prefix: str, options: Options) -> Options:
    return {prefix + name: value for name, value in options.items()}


def cholesky(package: str) -> Options:
    return {"pc_type": "cholesky", "pc_factor_mat_solver_type": package}


def mumps_options(system: System) -> Options:
    """The ordering is AMF in two dimensions and PORD in three. Delayed pivots get ample room."""
    return {"ksp_type": "preonly", **cholesky("mumps"), "mat_mumps_icntl_14": 100,
            "mat_mumps_icntl_7": 2 if system.dimension == 2 else 4}


# Without corner selection, the local problems of three-dimensional elasticity may be singular.
BDDC: Options = prefixed("pc_bddc_", {
    "use_faces": True, "monolithic": True, "corner_selection": True,
    **prefixed("dirichlet_", cholesky("cholmod")), **prefixed("neumann_", cholesky("cholmod")),
    **prefixed("coarse_redundant_", cholesky("cholmod"))})


def finite_compliance(system: System) -> np.ndarray:
    return np.maximum(system.c, 1 / LARGEST_RATIO)


class Method:
    # Whether the iteration watches another residual than the true one.
    needs_calibration = False

    def __init__(self, system: System, matrix: PETSc.Mat, options: Options) -> None:
        self.system = system
        database = PETSc.Options()
        for name, value in (NO_ITERATION_LIMIT | options).items():
            if name not in database:  # PETSC_OPTIONS wins
                database[name] = value
        self.ksp = PETSc.KSP().create()
        self.ksp.setOperators(matrix)
        self.ksp.setFromOptions()

    def set_up(self) -> None:
        self.ksp.setUp()
        if self.ksp.pc.type == "fieldsplit":  # its parts would wait for the first iteration
            for part in self.ksp.pc.getFieldSplitSubKSP():
                part.setUp()

    def iterate(self, load: PETSc.Vec, reduction: float) -> PETSc.Vec:
        solution = load.duplicate()
        self.ksp.setTolerances(rtol=min(reduction, 0.5), atol=0)
        self.ksp.solve(load, solution)
        return solution

    def solve(self, f: PETSc.Vec, g: PETSc.Vec, target: float) -> tuple[PETSc.Vec, PETSc.Vec]:
        """(u, p), with a residual of about the norm `target`."""
        raise NotImplementedError


class Condensed(Method):
    """Solves with K + B^T C^-1 B."""

    def solve(self, f: PETSc.Vec, g: PETSc.Vec, target: float) -> tuple[PETSc.Vec, PETSc.Vec]:
        b, c = self.system.b, finite_compliance(self.system)
        load = f.duplicate()
        b.multTransposeAdd(vector(g.array / c), f, load)
        u = self.iterate(load, target / load.norm())
        return u, vector((b * u - g).array / c)


class Mixed(Method):
    def solve(self, f: PETSc.Vec, g: PETSc.Vec, target: float) -> tuple[PETSc.Vec, PETSc.Vec]:
        load = vector(np.concatenate([f.array, g.array]))
        u, p = np.split(self.iterate(load, target / load.norm()).array, [f.local_size])
        return vector(u), vector(p)


def assembled(matrix: PETSc.Mat) -> PETSc.Mat:
    result = matrix.convert(PETSc.Mat.Type.AIJ, PETSc.Mat())
    result.setOption(PETSc.Mat.Option.SPD, True)
    return result


def condensed(system: System) -> PETSc.Mat:
    return system.unassembled(system.local_stiffness(finite_compliance(system)))


def constrained(system: System) -> PETSc.Mat:
    """PETSc makes constraints of the near null space on each edge and face."""
    options = PETSc.Options()
    weights = system.mean_weights(options.getInt("peer_means", len(system.modes())))
    if options.getBool("peer_flux", WORLD.allreduce(system.c.min(), min) < 0.1):
        weights += system.flux_weights()
    matrix = condensed(system)
    matrix.setNearNullSpace(orthonormal(weights))
    return matrix


def saddle_point(system: System, c: np.ndarray) -> PETSc.Mat:
    k = assembled(system.k)
    k.setNearNullSpace(system.rigid_modes())
    return PETSc.Mat().createNest([[k, system.b.transpose(PETSc.Mat())],
                                   [system.b.copy(), diagonal_matrix(-c)]])


def bddc(system: System) -> Method:
    method = Condensed(system, constrained(system), {**CG, "pc_type": "bddc", **BDDC})
    method.ksp.pc.setCoordinates(system.coordinates())
    return method


class FetiDp(Condensed):
    """petsc4py has no way to the inner objects of FETI-DP, so this calls the library itself."""

    needs_calibration = True
    library = ctypes.CDLL(PETSc.__file__)

    def __init__(self, system: System) -> None:
        super().__init__(system, constrained(system), {
            "ksp_type": "fetidp", **prefixed("fetidp_", CG), **prefixed("fetidp_bddc_", BDDC)})
        points = system.coordinates()
        self.call("PCSetCoordinates", self.inner("BDDC"), system.dimension, len(points),
                  ctypes.c_void_p(points.ctypes.data))

    def call(self, function: str, *arguments: object) -> None:
        if status := getattr(self.library, function)(*arguments):
            raise PETSc.Error(status)

    def inner(self, kind: str) -> ctypes.c_void_p:
        handle = ctypes.c_void_p()
        self.call(f"KSPFETIDPGetInner{kind}", ctypes.c_void_p(self.ksp.handle),
                  ctypes.byref(handle))
        return handle

    def iterate(self, load: PETSc.Vec, reduction: float) -> PETSc.Vec:
        # The operator on the multipliers is singular, and CG breaks down at the rounding level.
        reduction = min(max(reduction, 1e-11), 0.5)
        self.call("KSPSetTolerances", self.inner("KSP"),
                  *map(ctypes.c_double, (reduction, 0, 1e10)), self.ksp.max_it)
        return super().iterate(load, reduction)


def mumps(system: System) -> Method:
    return Condensed(system, assembled(condensed(system)), mumps_options(system))


def mumps_blr(system: System) -> Method:
    """The compressed factor preconditions CG."""
    return Condensed(system, assembled(condensed(system)), {
        **mumps_options(system), **CG, "mat_mumps_icntl_35": 2,
        "mat_mumps_cntl_7": 1e-11 if WORLD.allreduce(system.c.min(), min) < 0.1 else 1e-8})


def cholmod(system: System) -> Method:
    return Condensed(system, assembled(condensed(system)),
                     {"ksp_type": "preonly", **cholesky("cholmod")})


def ml(system: System) -> Method:
    matrix = assembled(condensed(system))
    matrix.setNearNullSpace(system.rigid_modes())
    return Condensed(system, matrix, {**CG, **ML})


def mumps_mixed(system: System) -> Method:
    c = system.c.copy()
    if system.is_enclosed and WORLD.rank == 0:
        c[0] = 1  # picks the solution whose first pressure is zero
    matrix = saddle_point(system, c).convert(PETSc.Mat.Type.AIJ, PETSc.Mat())
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    # An ordering that pairs pivots in advance is slower.
    return Mixed(system, matrix,
                 {**mumps_options(system), "mat_mumps_icntl_6": 0, "mat_mumps_icntl_12": 1})


def block_ml(system: System) -> Method:
    """Block triangular, with one cycle of ML for K and the pressure mass for the complement."""
    matrix = saddle_point(system, system.c)
    method = Mixed(system, matrix, {
        "ksp_type": "gmres", "ksp_pc_side": "right", "ksp_gmres_restart": 100,
        "pc_type": "fieldsplit", "pc_fieldsplit_type": "schur",
        "pc_fieldsplit_schur_fact_type": "upper",
        **prefixed("fieldsplit_u_", {"ksp_type": "preonly", **ML}),
        **prefixed("fieldsplit_p_", {"ksp_type": "preonly", "pc_type": "jacobi"})})
    pc = method.ksp.pc
    pc.setFieldSplitIS(*zip("up", matrix.getNestISs()[0]))
    mass = PETSc.Options().getReal("peer_mass", 0.5)
    pc.setFieldSplitSchurPreType(PETSc.PC.SchurPreType.USER, diagonal_matrix(-mass - system.c))
    return method


METHODS: dict[str, Callable[[System], Method]] = {
    "bddc": bddc, "fetidp": FetiDp, "mumps": mumps, "ml": ml, "mumps-mixed": mumps_mixed,
    "mumps-blr": mumps_blr, "cholmod": cholmod, "block-ml": block_ml}

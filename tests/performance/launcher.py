"""Starts Suture and its peers on the same cores, with the same BLAS kernels and allocator."""

import json
import mmap
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from catalogue import HERE, PEERS, SUTURE, Peer, Problem

Record = dict[str, Any]

MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_orte_execute_quiet": "1"}

# Suture arranges all this for itself: one thread, and a heap of huge pages that never shrinks.
PEER_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1",
    "GLIBC_TUNABLES": f"glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold={2**40}"
                      ":glibc.malloc.hugetlb=1",
    "PYTHONDONTWRITEBYTECODE": "1"}


# A virtual machine hands idle memory back to its host, and the first use of it can then double the
# time of a run. So this much is touched before each.
WARM_BYTES = 5 << 29


def warm_memory() -> None:
    size = min(WARM_BYTES, os.sysconf("SC_AVPHYS_PAGES") * mmap.PAGESIZE // 2)
    with mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS) as memory:
        memory.madvise(mmap.MADV_HUGEPAGE)
        memory[::mmap.PAGESIZE] = bytes(len(range(0, size, mmap.PAGESIZE)))


class NoAnswer(Exception):
    """Its text is what the table shows."""


class Launcher:
    def __init__(self, build: Path, scratch: Path, n_cores: int, time_limit: float,
                 small: bool, baseline: Path | None = None) -> None:
        self.program = build / "suture"
        self.baseline = baseline
        self.exporter = build / "tests/performance/export_system"
        self.scratch = scratch
        self.n_cores = n_cores
        self.time_limit = time_limit
        self.small = small
        self.exported_problem = ""
        self.version = subprocess.check_output([self.program, "--version"], text=True)
        self.peer_environment = dict(PEER_ENVIRONMENT)
        # OpenBLAS takes a processor that is newer than itself for one of 2004.
        if kernels := re.search(r"\((\w+) kernels\)", self.version):
            self.peer_environment["OPENBLAS_CORETYPE"] = kernels[1]

    def run(self, n_ranks: int, command: Sequence[object], environment: dict[str, str],
            statuses: Sequence[int] = (0,)) -> str:
        warm_memory()
        yields = {"OMPI_MCA_mpi_yield_when_idle": str(int(n_ranks > self.n_cores))}
        with subprocess.Popen(["mpirun", "-n", str(n_ranks), *map(str, command)], text=True,
                              env={**os.environ, **MPI_ENVIRONMENT, **yields, **environment},
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
            try:
                output = process.communicate(timeout=self.time_limit)[0]
            except subprocess.TimeoutExpired:
                process.terminate()  # unlike kill(), this lets mpirun end its ranks
                process.communicate()
                raise NoAnswer(f"no answer in {self.time_limit:g} s") from None
        if process.returncode not in statuses:
            raise NoAnswer(f"failed with status {process.returncode}")
        return output

    def script(self, n_ranks: int, name: str, *arguments: object, options: str = "",
               n_threads: int = 1) -> Record:
        petsc = {"PETSC_OPTIONS": f"{options} {os.environ.get('PETSC_OPTIONS', '')}"}
        threads = {"OPENBLAS_NUM_THREADS": str(n_threads)}
        *remarks, result = self.run(n_ranks, [sys.executable, HERE / name, *arguments],
                                    self.peer_environment | petsc | threads).splitlines()
        for remark in remarks:
            print(remark)
        return json.loads(result)

    def machine(self) -> Record:
        names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        return {"processor": names[0] if names else "unknown", "cores": self.n_cores,
                "versions": self.version.splitlines(),
                **self.script(self.n_cores, "machine.py", 256 if self.small else 4096)}

    def measure(self, problem: Problem, solver: str) -> Record:
        try:
            if solver in SUTURE:
                return self.suture(problem, SUTURE[solver].overrides,
                                   self.baseline if solver == "baseline" else None)
            return self.peer(problem, PEERS[solver])
        except NoAnswer as reason:
            return {"status": str(reason)}

    def mesh(self, geometry: Path, size: str | None = None) -> str:
        """The setting that names the mesh of a part."""
        file = self.scratch / f"{geometry.stem}-{size}.msh"
        if not file.exists():
            subprocess.run(["gmsh", geometry, "-3", "-order", "2", "-v", "1", "-o", file,
                            *(["-setnumber", "size", size] if size else [])], check=True)
        return f"Mesh/File={file}"

    def overrides(self, problem: Problem) -> list[str]:
        if problem.geometry:
            return [self.mesh(problem.geometry, problem.small if self.small else None)]
        return [*problem.overrides, *([problem.small] if self.small else [])]

    def summary(self, n_ranks: int, case: Path, overrides: Sequence[str],
                program: Path | None = None) -> Record:
        """The summary.json of one run of Suture, with its log.txt under "log"."""
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            flags = [f"--set={entry}" for entry in overrides]
            self.run(n_ranks, [program or self.program, case, "--output", folder, *flags], {},
                     (0, 3))
            return {**json.loads(Path(folder, "summary.json").read_text()),
                    "log": Path(folder, "log.txt").read_text()}

    def suture(self, problem: Problem, own_overrides: Sequence[str],
               program: Path | None) -> Record:
        summary = self.summary(self.n_cores, problem.case,
                               [*self.overrides(problem), *own_overrides], program)
        unknowns = summary["unknowns"]
        return {"status": "solved" if summary["converged"] else "not converged",
                "unknowns": unknowns.get("free_displacement", unknowns.get("free_velocity"))
                + unknowns.get("pressure", 0),
                "memory_mb": summary["peak_memory_mb"], **summary["seconds"],
                **{key: summary.get(key) for key in (
                    "ranks", "subdomains", "method", "iterations", "residual", "compliance",
                    "phases", "flops")}}

    def peer(self, problem: Problem, peer: Peer) -> Record:
        if peer.edge is None:
            count = "1" if peer.has_threads else str(self.n_cores)
        else:
            count = ",".join([str(peer.edge)] * 3) if problem.is_box else str(peer.edge**3)
        folder = self.export(problem, [*peer.overrides, f"Subdomains/Count={count}"])
        return self.script(len(list(folder.glob("subdomain-*"))), "peer.py", folder, peer.method,
                           options=peer.options, n_threads=self.n_cores if peer.has_threads else 1)

    def export(self, problem: Problem, settings: list[str]) -> Path:
        """Keeps only the latest problem's systems, since each takes up to a gigabyte."""
        if problem.name != self.exported_problem:
            shutil.rmtree(self.scratch / "systems", ignore_errors=True)
            self.exported_problem = problem.name
        folder = self.scratch / "systems" / re.sub(r"\W", "-", " ".join(settings))
        if not folder.exists():
            command = [self.exporter, problem.case, folder, *self.overrides(problem), *settings]
            if subprocess.run(list(map(str, command)), check=False).returncode != 0:
                shutil.rmtree(folder, ignore_errors=True)
                raise NoAnswer("its system could not be exported")
        return folder

#!/usr/bin/python3
"""Times Suture and its peers on the same matrices, cores and true residual."""

import argparse
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from catalogue import HEADLINE, PEERS, PROBLEMS, ROOT, SUTURE, entrants
from launcher import Launcher, Record

MODULES = ("petsc4py", "mpi4py", "scipy", "matplotlib")


def parse_arguments() -> argparse.Namespace:
    n_cores = len(os.sched_getaffinity(0))
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--problems", nargs="*", choices=PROBLEMS, default=HEADLINE,
        help="default: the parts and one cube; with none, only the report is written anew")
    add("--solvers", nargs="+", choices=[*SUTURE, *PEERS], help="only these of each problem's own")
    add("--missing", action="store_true", help="skip the runs that have a result")
    add("--repeats", type=int, default=1, help="keep the median of so many alternating runs")
    add("--baseline", type=Path, metavar="PROGRAM", help="another build of suture to compare with")
    add("--budget", type=float, default=float("inf"), metavar="SECONDS",
        help="start no run after this time")
    add("--time-limit", type=float, default=300, metavar="SECONDS", help="for each run (300)")
    add("--cores", type=int, choices=range(1, n_cores + 1), default=n_cores, metavar="N")
    add("--small", action="store_true", help="small problems, to try the benchmark itself")
    add("--build", type=Path, default=ROOT / "build", help="a configured build directory")
    add("--no-build", action="store_true", help="take its programs as they are")
    add("--output", type=Path, help="default: output/performance, or output/performance-small")
    arguments = parser.parse_args()
    if arguments.output is None:
        arguments.output = Path("output/performance" + ("-small" if arguments.small else ""))
    return arguments


def prepare(arguments: argparse.Namespace) -> None:
    if missing := [f"python3-{name}" for name in MODULES if not importlib.util.find_spec(name)]:
        sys.exit(f"The benchmark needs: apt-get install {' '.join(missing)}")
    if not shutil.which("gmsh"):
        sys.exit("The benchmark needs: apt-get install gmsh")
    if not (arguments.build / "CMakeCache.txt").exists():
        sys.exit(f"{arguments.build} is no build directory. Run ./quickstart build first.")
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:arguments.cores])
    if arguments.problems and not arguments.no_build:
        subprocess.run(["cmake", "--build", arguments.build, "--parallel", str(arguments.cores),
                        "--target", "suture", "export_system"], check=True)
    arguments.output.mkdir(parents=True, exist_ok=True)


def load_results(file: Path, arguments: argparse.Namespace, launcher: Launcher) -> Record:
    if not file.exists():
        return {"small": arguments.small, "machine": launcher.machine(), "problems": {}}
    results = json.loads(file.read_text())
    if (results["small"], results["machine"]["cores"]) != (arguments.small, arguments.cores):
        sys.exit(f"{file} is for another size or number of cores. Choose another --output.")
    return results


def save_results(file: Path, results: Record) -> None:
    draft = file.with_suffix(".new")
    draft.write_text(json.dumps(results, indent=1) + "\n")
    draft.replace(file)


def median(records: list[Record]) -> Record:
    """A failure counts before any time."""
    failures = [record for record in records if record["status"] != "solved"]
    if failures:
        return failures[0]
    return sorted(records, key=lambda record: record["setup"] + record["solve"])[len(records) // 2]


def chosen_solvers(name: str, arguments: argparse.Namespace, results: Record) -> list[str]:
    done = results["problems"].get(name, {}) if arguments.missing else {}
    return [solver for solver in entrants(PROBLEMS[name], arguments.small)
            if solver in (arguments.solvers or [solver]) and solver not in done
            and (arguments.baseline or solver != "baseline")]


def outcome(record: Record) -> str:
    if "setup" not in record:
        return record["status"]
    return (f"{record['status']}, {record['setup']:.2f} + {record['solve']:.2f} s, "
            f"{record['iterations']} iterations")


def main() -> None:
    arguments = parse_arguments()
    prepare(arguments)
    from report import write_report  # prepare() has made sure of matplotlib

    file = arguments.output / "results.json"
    deadline = time.monotonic() + arguments.budget
    with tempfile.TemporaryDirectory(prefix="suture-benchmark-") as scratch:
        launcher = Launcher(arguments.build, Path(scratch), arguments.cores, arguments.time_limit,
                            arguments.small, arguments.baseline)
        results = load_results(file, arguments, launcher)
        save_results(file, results)
        for name in arguments.problems:
            runs: dict[str, list[Record]] = {}
            for solver in chosen_solvers(name, arguments, results) * max(arguments.repeats, 1):
                records = runs.setdefault(solver, [])
                if time.monotonic() > deadline or (records and records[-1]["status"] != "solved"):
                    continue
                records.append(launcher.measure(PROBLEMS[name], solver))
                results["problems"].setdefault(name, {})[solver] = median(records)
                save_results(file, results)
                print(f"{name}, {solver}: {outcome(records[-1])}", flush=True)
    print("\n" + write_report(results, arguments.output))


if __name__ == "__main__":
    main()

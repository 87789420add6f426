"""Times fdc and other solvers on the same graphs. Prints Markdown tables.

Peers that are not installed are left out, with a note. See docs/performance.md for the method.
"""

import argparse
import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from graphs import Case, standard
from tables import ROOT, duration, row, target_folder

TIMED_OUT = "timed out"
MOST_RUNS = 7
REPEAT_SECONDS = 3
CORES = os.cpu_count() or 1
# Each solver picks its own kernels and takes every core.
ENVIRONMENT = {key: value for key, value in os.environ.items() if not key.startswith(("OPENBLAS_", "OMP_"))}


@dataclass(frozen=True)
class Solver:
    name: str
    command: list[str]
    optimum: str
    """What it prints before the value of the optimum, as a pattern."""
    module: str | None = None
    most_nodes: float = float("inf")
    most_edges: float = float("inf")

    def takes(self, size: dict[str, int]) -> bool:
        return size["nodes"] <= self.most_nodes and size["edges"] <= self.most_edges

    def is_installed(self) -> bool:
        return bool(importlib.util.find_spec(self.module) if self.module else shutil.which(self.command[0]))


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    optimum: float


def peers(problem: str) -> list[Solver]:
    def python(name: str, peer: str, module: str, most_nodes: int) -> Solver:
        command = [sys.executable, str(ROOT / "benches/python_peer.py"), peer, problem, "graph.json"]
        return Solver(name, command, "optimum", module, most_nodes)

    sdpa = ["sdpa", "-ds", "sdp.dat-s", "-o", os.devnull, "-numThreads", str(CORES)]
    # Past these sizes they take gigabytes, or many minutes.
    return [
        Solver("CSDP", ["csdp", "sdp.dat-s"], "Dual objective value:", None, 3000, 5000),
        Solver("SDPA", sdpa, "objValPrimal =", None, 3000, 5000),
        Solver("DSDP", ["dsdp5", "sdp.dat-s"], "DSDP Solution:", None, 3000, 5000),
        python("Clarabel", "clarabel", "cvxpy", 60),
        python("SCS", "scs", "cvxpy", 500),
        python("mixingmatrix", "mixingmatrix", "mixingmatrix", 300),
    ]


def run_once(solver: Solver, folder: Path, timeout: float) -> Run | str:
    """The run, or why it gave no answer."""
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(solver.command, cwd=folder, env=ENVIRONMENT, stdout=output, stderr=output)
        timer = threading.Timer(timeout, process.kill)
        timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        output.seek(0)
        text = output.read()
    found = re.search(rf"{solver.optimum}\s*([-+.\deE]+)", text)
    # A Python peer is not charged for its imports, nor for building its problem.
    if solver.module and (own := re.search(r"seconds (\S+)", text)):
        seconds = float(own[1])
    if not found:
        return TIMED_OUT if seconds >= timeout else "failed"
    return Run(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), abs(float(found[1])))


def measure(solver: Solver, folder: Path, timeout: float) -> Run | str:
    runs: list[Run] = []
    while len(runs) < MOST_RUNS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
        run = run_once(solver, folder, timeout)
        if isinstance(run, str):
            return run
        runs.append(run)
    return replace(runs[0], seconds=median(run.seconds for run in runs))


def compare(fdc: str, case: Case, rivals: list[Solver], args: argparse.Namespace) -> list[list[str]]:
    """This graph's row in the tables of time, memory and error."""
    source = str(Path(case.graph).resolve()) if Path(case.graph).is_file() else case.graph
    flags = [source, "--largest-component", "--problem", args.problem, "--json"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        size = json.loads(subprocess.check_output([fdc, "export", *flags, "-o", "graph.json"], cwd=folder))
        if any(rival.takes(size) and not rival.module for rival in rivals):
            subprocess.check_output([fdc, "export", *flags, "-o", "sdp.dat-s"], cwd=folder)
        # CSDP's default is ten times tighter than the others'.
        (folder / "param.csdp").write_text("axtol=1e-7\natytol=1e-7\nobjtol=1e-7\n")
        # Only a proven answer matches the pattern.
        ours = Solver("fdc", [fdc, "solve", *flags], '"status":"optimal",.*?"slem":')
        runs = [
            measure(solver, folder, args.timeout) if solver.takes(size) else "" for solver in [ours, *rivals]
        ]
    proven = json.loads(subprocess.run(ours.command, capture_output=True, check=False).stdout)
    title = (
        f"{case.kind}: {Path(case.graph).name} ({size['nodes']:,} / {size['edges']:,}), {proven['engine']}"
    )
    return rows(title, runs, proven)


def rows(title: str, runs: list[Run | str], proven: dict[str, float]) -> list[list[str]]:
    def error(run: Run) -> str:
        return f"{max(proven['lower'] - run.optimum, run.optimum - proven['upper'], 0):.0e}"

    ours, others = runs[0], [run.seconds for run in runs[1:] if isinstance(run, Run)]
    lead = f"{min(others) / ours.seconds:.1f}×" if others and isinstance(ours, Run) else ""
    return [
        [title, *(duration(run.seconds) if isinstance(run, Run) else run for run in runs), lead],
        [title, *(f"{run.megabytes:,.0f}" if isinstance(run, Run) else "" for run in runs)],
        [title, *(error(run) if isinstance(run, Run) else "" for run in runs)],
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", help="files or specs [default: some of each kind]")
    parser.add_argument("--problem", choices=["fdla", "fmmc"], default="fdla")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one run [default: 300]")
    parser.add_argument(
        "--kind", action="append", help="only the default graphs of this kind; may be repeated"
    )
    parser.add_argument("--peer", action="append", help="only this peer; may be repeated")
    parser.add_argument("--compiled", action="store_true", help="leave out the Python peers")
    parser.add_argument("--fdc", help="the binary to time [default: a release build of this folder]")
    args = parser.parse_args()
    if not args.fdc:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    fdc = str(Path(args.fdc).resolve() if args.fdc else target_folder() / "release/fdc")

    rivals = []
    for peer in peers(args.problem):
        if not peer.is_installed():
            print(f"note: {peer.name} is not installed; see docs/performance.md", file=sys.stderr)
        elif not (args.compiled and peer.module) and peer.name in (args.peer or [peer.name]):
            rivals.append(peer)
    results = []
    with tempfile.TemporaryDirectory() as folder:
        kinds = [case for case in standard(Path(folder)) if case.kind in (args.kind or [case.kind])]
        for case in [Case("given", graph) for graph in args.graphs] or kinds:
            results.append(compare(fdc, case, rivals, args))
            print(row(results[-1][0]), file=sys.stderr)

    names = ["fdc", *(peer.name for peer in rivals)]
    headers = [["time", *names, "lead"], ["peak MB", *names], ["error", *names]]
    for header, *body in zip(headers, *results, strict=True):
        print("", row(header), row(["---"] * len(header)), *map(row, body), sep="\n")


if __name__ == "__main__":
    main()

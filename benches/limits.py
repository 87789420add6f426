"""Times solves under limits against plain FDLA, and with --cvxpy against CVXPY. Prints Markdown tables."""

import argparse
import json
import multiprocessing
import subprocess
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median
from typing import Any

from graphs import block_model
from tables import ROOT, duration, row, target_folder

RUNS = 5
REPEAT_SECONDS = 2
# Past this many nodes, CVXPY's call to Clarabel takes minutes and gigabytes.
CLARABEL_NODES = 60


@dataclass(frozen=True)
class Limits:
    problem: str = "fdla"
    edge_weights: tuple[float, float] | None = None
    self_weights: tuple[float, float] | None = None
    budget: float | None = None
    min_eigenvalue: float | None = None

    def flags(self) -> list[str]:
        def text(value: object) -> str:
            return "..".join(map(str, value)) if isinstance(value, tuple) else str(value)

        given = {key: value for key, value in asdict(self).items() if value is not None}
        return [f"--{key.replace('_', '-')}={text(value)}" for key, value in given.items()]


def kinds(nodes: int, edges: int) -> dict[str, Limits]:
    """The cap and the budget are scaled to the graph, so that they bind."""
    return {
        "connectivity": Limits("connectivity"),
        "lazy chain": Limits("fmmc", self_weights=(0.2, 1)),
        "no self-loops": Limits(self_weights=(0, 0)),
        "semidefinite": Limits(min_eigenvalue=0),
        "caps": Limits(edge_weights=(0, 0.6 * nodes / edges)),
        "budget": Limits(budget=nodes / 4),
        "combined": Limits("fmmc", self_weights=(0.3, 0.9), budget=nodes / 4, min_eigenvalue=-0.2),
    }


def graphs(folder: Path) -> list[str]:
    return [
        *(str(ROOT / f"data/{name}.edges") for name in ["germany50", "ieee118", "ieee300"]),
        "small-world:n=64,k=2,p=0.2",
        "geometric:n=200,edges=800,seed=1",
        "scale-free:n=300,m=2,seed=1",
        "regular:n=200,d=4,seed=1",
        block_model(folder, 4, 25, 0.7, 0.02),
        "erdos-renyi:n=100,p=0.5,seed=1",
        "erdos-renyi:n=200,p=0.2,seed=1",
    ]


def by_fdc(fdc: str, graph: str, limits: Limits) -> tuple[float, dict[str, Any]]:
    """The median time of the whole process, and its answer."""
    times: list[float] = []
    while len(times) < RUNS and sum(times) < REPEAT_SECONDS:
        started = time.perf_counter()
        command = [fdc, "solve", graph, "--json", *limits.flags()]
        output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        times.append(time.perf_counter() - started)
    return median(times), json.loads(output) if output else {"status": "failed"}


def by_cvxpy(nodes: int, edges: list[tuple[int, int]], limits: Limits, solver: str) -> float:
    """The time of the solver's own call."""
    import cvxpy
    import numpy as np
    from python_peer import solve, weights_and_laplacian

    weights, laplacian = weights_and_laplacian(nodes, edges)
    count, gap, identity = len(edges), cvxpy.Variable(), np.eye(nodes)
    own, has_w = 1 - cvxpy.diag(laplacian), limits.problem != "connectivity"
    constraints = [laplacian + (2 if has_w else 4 * count / nodes) / nodes - gap * identity >> 0]
    constraints += [(2 - gap) * identity - laplacian >> 0] if has_w else [cvxpy.sum(weights) <= count]
    constraints += [weights >= 0] if limits.problem != "fdla" else []
    for values, ends in [(weights, limits.edge_weights), (own, limits.self_weights)]:
        if ends:
            constraints += (
                [values == ends[0]] if ends[0] == ends[1] else [values >= ends[0], values <= ends[1]]
            )
    if limits.budget is not None:
        constraints.append(cvxpy.sum(weights) <= limits.budget)
    if limits.min_eigenvalue is not None:
        constraints.append((1 - limits.min_eigenvalue) * identity - laplacian >> 0)
    return solve(cvxpy.Problem(cvxpy.Maximize(gap), constraints), solver).seconds


def lead(ours: float, answer: dict[str, Any], limits: Limits, timeout: float) -> str:
    """How many times as long the faster of CVXPY's solvers takes. One that is stopped has had all of the timeout."""
    place = {name: node for node, name in enumerate(answer["node_order"])}
    edges = [(place[edge["u"]], place[edge["v"]]) for edge in answer["weights"]]
    times = []
    for solver in ["scs", "clarabel"][: 1 + (len(place) <= CLARABEL_NODES)]:
        with multiprocessing.Pool(1) as pool:
            call = pool.apply_async(by_cvxpy, (len(place), edges, limits, solver))
            # The imports and the building of the problem are not charged, and get as long again.
            call.wait(2 * timeout)
            times += [call.get()] if call.ready() else []
    return f"{min(times) / ours:.0f}×" if times else f"over {timeout / ours:.0f}×"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", help="files or specs, in place of the usual ones")
    parser.add_argument("--cvxpy", type=float, metavar="SECONDS", help="run CVXPY too, for so long at most")
    args = parser.parse_args()
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    fdc, names = str(target_folder() / "release/fdc"), list(kinds(1, 1))
    leads = [row(["graph", *names]), row(["---"] * (1 + len(names)))]
    print(row(["graph", "nodes / edges", "FDLA", *names]), row(["---"] * (3 + len(names))), sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        for graph in args.graphs or graphs(Path(folder)):
            plain, size = by_fdc(fdc, graph, Limits())
            ratios, ahead = [], []
            for limits in kinds(size["nodes"], size["edges"]).values():
                seconds, answer = by_fdc(fdc, graph, limits)
                is_optimal = answer["status"] == "optimal"
                ratios.append(f"{seconds / plain:.1f}" + ("" if is_optimal else f", {answer['status']}"))
                ahead.append(lead(seconds, answer, limits, args.cvxpy) if args.cvxpy and is_optimal else "–")
            name = Path(graph).stem if Path(graph).is_file() else f"`{graph}`"
            print(row([name, f"{size['nodes']} / {size['edges']}", duration(plain), *ratios]), flush=True)
            leads.append(row([name, *ahead]))
    if args.cvxpy:
        print("", *leads, sep="\n")


if __name__ == "__main__":
    main()

"""One Python peer on one graph, as a process of its own: python_peer.py PEER PROBLEM GRAPH.json."""

import json
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import coo_array

TOLERANCE = 1e-7


class Outcome(NamedTuple):
    optimum: float
    seconds: float
    """Of the solver's own call."""


def weights_and_laplacian(size: int, edges: list[tuple[int, int]]) -> tuple[Any, Any]:
    """CVXPY's variable for the weights, and their Laplacian."""
    import cvxpy

    (i, j), count = np.array(edges).T, len(edges)
    # A sparse map from the weights to the Laplacian's entries. B·diag(w)·Bᵀ would cost CVXPY edges².
    places = np.concatenate([i * size + i, j * size + j, i * size + j, j * size + i])
    entries = (np.repeat([1.0, 1.0, -1.0, -1.0], count), (places, np.tile(np.arange(count), 4)))
    weights = cvxpy.Variable(count)
    flat = coo_array(entries, shape=(size**2, count)) @ weights
    return weights, cvxpy.reshape(flat, (size, size), order="F")


def solve(problem: Any, solver: str) -> Outcome:
    names = ["eps"] if solver == "scs" else ["tol_gap_abs", "tol_gap_rel", "tol_feas"]
    optimum = problem.solve(solver=solver.upper(), **dict.fromkeys(names, TOLERANCE))
    return Outcome(float(optimum), problem.solver_stats.solve_time)


def by_cvxpy(graph: "nx.Graph[str]", solver: str, fmmc: bool) -> Outcome:
    import cvxpy

    size, place = len(graph), {node: row for row, node in enumerate(graph)}
    weights, laplacian = weights_and_laplacian(size, [(place[u], place[v]) for u, v in graph.edges])
    slem, identity = cvxpy.Variable(), np.eye(size)
    deviation = identity - 1 / size - laplacian
    constraints = [
        slem * identity - deviation >> 0,
        slem * identity + deviation >> 0,
        *([weights >= 0, cvxpy.diag(laplacian) <= 1] if fmmc else []),
    ]
    return solve(cvxpy.Problem(cvxpy.Minimize(slem), constraints), solver)


def by_mixingmatrix(graph: "nx.Graph[str]", fmmc: bool) -> Outcome:
    import mixingmatrix

    started = time.perf_counter()
    optimum = mixingmatrix.solve(graph, tol=TOLERANCE, allow_negative=not fmmc).slem
    return Outcome(float(optimum), time.perf_counter() - started)


def main() -> None:
    peer, problem, path = sys.argv[1:]
    edges = json.loads(Path(path).read_text("utf-8"))["edges"]
    graph: nx.Graph[str] = nx.Graph([(edge["source"], edge["target"]) for edge in edges])
    fmmc = problem == "fmmc"
    outcome = by_mixingmatrix(graph, fmmc) if peer == "mixingmatrix" else by_cvxpy(graph, peer, fmmc)
    print("optimum", outcome.optimum, "seconds", outcome.seconds)


if __name__ == "__main__":
    main()

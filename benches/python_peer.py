"""One Python peer on one graph, as a process of its own: python_peer.py PEER PROBLEM GRAPH.json."""

import json
import sys
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.sparse import diags_array

TOLERANCE = 1e-7


def by_cvxpy(graph: "nx.Graph[str]", solver: str, fmmc: bool) -> float:
    import cvxpy

    size, incidence = len(graph), nx.incidence_matrix(graph, oriented=True)
    weights, slem = cvxpy.Variable(graph.number_of_edges()), cvxpy.Variable()
    laplacian, identity = incidence @ cvxpy.diag(weights) @ incidence.T, diags_array(np.ones(size))
    constraints = [
        laplacian - (1 - slem) * identity + np.full((size, size), 2 / size) >> 0,
        (1 + slem) * identity - laplacian >> 0,
        *([weights >= 0, abs(incidence) @ weights <= 1] if fmmc else []),
    ]
    names = ["eps"] if solver == "scs" else ["tol_gap_abs", "tol_gap_rel", "tol_feas"]
    problem = cvxpy.Problem(cvxpy.Minimize(slem), constraints)
    return float(problem.solve(solver=solver.upper(), **dict.fromkeys(names, TOLERANCE)))


def by_mixingmatrix(graph: "nx.Graph[str]", fmmc: bool) -> float:
    import mixingmatrix

    return float(mixingmatrix.solve(graph, tol=TOLERANCE, allow_negative=not fmmc).slem)


def main() -> None:
    peer, problem, path = sys.argv[1:]
    edges = json.loads(Path(path).read_text("utf-8"))["edges"]
    graph: nx.Graph[str] = nx.Graph([(edge["source"], edge["target"]) for edge in edges])
    fmmc = problem == "fmmc"
    print("optimum", by_mixingmatrix(graph, fmmc) if peer == "mixingmatrix" else by_cvxpy(graph, peer, fmmc))


if __name__ == "__main__":
    main()

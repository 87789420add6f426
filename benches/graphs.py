"""The graphs that the benchmarks run on, by kind."""

import itertools
import random
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from tables import ROOT


@dataclass(frozen=True)
class Case:
    kind: str
    graph: str
    """A file or a spec."""
    within: float | None = None
    """The tolerance as a percentage of the gap, where the default is out of reach."""


def written(path: Path, edges: Iterable[tuple[int, int]]) -> str:
    path.write_text("".join(f"{u} {v}\n" for u, v in edges))
    return str(path)


def block_model(folder: Path, blocks: int, size: int, inside: float, between: float) -> str:
    """Writes a stochastic block model, and gives its path."""
    draw = random.Random(1).random
    pairs = itertools.combinations(range(blocks * size), 2)
    edges = [(u, v) for u, v in pairs if draw() < (inside if u // size == v // size else between)]
    return written(folder / f"blocks-{blocks}x{size}.edges", edges)


def holme_kim(folder: Path, nodes: int, links: int) -> str:
    """Writes a scale-free graph in which half of the links close a triangle, and gives its path."""
    import networkx

    graph = networkx.powerlaw_cluster_graph(nodes, links, 0.5, seed=1)
    return written(folder / f"holme-kim-{nodes}.edges", graph.edges)


def nearest_neighbours(folder: Path, nodes: int) -> str:
    """Writes the graph that joins each of some random points in a cube to its five nearest, and gives its path."""
    import numpy as np
    from scipy.spatial import KDTree

    points = np.random.default_rng(1).random((nodes, 3))
    nearest = np.asarray(KDTree(points).query(points, 6)[1])
    edges = {(min(u, v), max(u, v)) for u, others in enumerate(nearest.tolist()) for v in others[1:]}
    return written(folder / f"neighbours-{nodes}.edges", sorted(edges))


def standard(folder: Path) -> list[Case]:
    dense = [*itertools.product([100, 200], [0.2, 0.5, 0.9]), (500, 0.2), (500, 0.9)]
    return [
        *(Case("sparse", str(ROOT / f"data/{name}.edges")) for name in ["germany50", "ieee118", "ieee300"]),
        Case("sparse", "geometric:n=1000,edges=2000,seed=1"),
        *(Case("dense", f"erdos-renyi:n={nodes},p={share},seed=1") for nodes, share in dense),
        Case("clustered", block_model(folder, 4, 25, 0.7, 0.02)),
        Case("clustered", block_model(folder, 4, 50, 0.5, 0.05)),
        Case("clustered", "geometric:n=150,edges=2000,seed=1"),
        Case("scale-free", "scale-free:n=300,m=2,seed=1"),
        Case("scale-free", "scale-free:n=150,m=15,seed=1"),
    ]


def large(folder: Path) -> list[Case]:
    sizes = [(10_000, 25_000), (100_000, 250_000), (50_000, 100_000), (500_000, 1_000_000)]
    graphs = [
        "scale-free:n=100000,m=1,seed=1",
        *(f"geometric:n={nodes},edges={edges},seed=1" for nodes, edges in sizes),
        *(f"small-world:n={nodes},k=2,p=0.02,seed=1" for nodes in [20_000, 30_000]),
        *(nearest_neighbours(folder, nodes) for nodes in [20_000, 50_000]),
        holme_kim(folder, 10_000, 3),
        holme_kim(folder, 20_000, 2),
    ]
    return [Case("large", graph, within=1) for graph in graphs]

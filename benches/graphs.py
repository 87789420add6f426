"""The graphs that the benchmarks run on, by kind."""

import itertools
import random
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


def block_model(folder: Path, blocks: int, size: int, inside: float, between: float) -> str:
    """Writes a stochastic block model, and gives its path."""
    draw = random.Random(1).random
    pairs = itertools.combinations(range(blocks * size), 2)
    edges = [(u, v) for u, v in pairs if draw() < (inside if u // size == v // size else between)]
    path = folder / f"blocks-{blocks}x{size}.edges"
    path.write_text("".join(f"{u} {v}\n" for u, v in edges))
    return str(path)


def standard(folder: Path) -> list[Case]:
    dense = [(100, 0.2), (100, 0.9), (200, 0.5), (200, 0.9), (500, 0.2), (500, 0.9)]
    return [
        *(Case("sparse", str(ROOT / f"data/{name}.edges")) for name in ["germany50", "ieee118", "ieee300"]),
        Case("sparse", "geometric:n=1000,edges=2000,seed=1"),
        *(Case("dense", f"erdos-renyi:n={nodes},p={share},seed=1") for nodes, share in dense),
        Case("clustered", block_model(folder, 4, 25, 0.7, 0.02)),
        Case("clustered", block_model(folder, 4, 50, 0.5, 0.05)),
        Case("clustered", "geometric:n=150,edges=2000,seed=1"),
        Case("scale-free", "scale-free:n=300,m=2,seed=1"),
        Case("scale-free", "scale-free:n=150,m=15,seed=1"),
        Case("large", "geometric:n=10000,edges=25000,seed=1", within=1),
        Case("large", "geometric:n=100000,edges=250000,seed=1", within=1),
        Case("large", "scale-free:n=10000,m=2,seed=1", within=1),
    ]

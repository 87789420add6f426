"""The peer for links of fixed weight: Frank-Wolfe steps on the relaxation, and then rounding.

This is the method of MAC (Doherty, Rosen and Leonard 2022), on SciPy's sparse eigensolver.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csc_array
from scipy.sparse.linalg import eigsh

STEPS = 20
Floats = NDArray[np.float64]
Link = tuple[int, int, float]


@dataclass(frozen=True)
class Outcome:
    largest: float
    """The connectivity once the largest shares are kept."""
    sampled: float
    """The connectivity after Madow's systematic sample of the shares."""
    seconds: float
    """The time of the steps alone, without reading, rounding or the last two eigenvalues."""


def laplacian(nodes: int, links: Floats, shares: Floats) -> csc_array:
    """`links` has a row `u v weight` for each. Those with no share stay out of the pattern."""
    used = shares > 0
    (u, v), weights = links[used, :2].T.astype(np.intp), (links[:, 2] * shares)[used]
    values = np.concatenate([weights, weights, -weights, -weights])
    rows, columns = np.concatenate([u, v, u, v]), np.concatenate([u, v, v, u])
    return coo_array((values, (rows, columns)), shape=(nodes, nodes)).tocsc()


def fiedler(matrix: csc_array) -> tuple[float, Floats]:
    start = np.random.default_rng(1).standard_normal(matrix.shape[0])
    values, vectors = eigsh(matrix, k=2, sigma=-1e-9, tol=1e-8, v0=start)
    second = int(np.argmax(values))
    return float(values[second]), vectors[:, second].astype(np.float64)


def top(values: Floats, count: int) -> Floats:
    shares = np.zeros(len(values))
    shares[np.argpartition(-values, count)[:count]] = 1
    return shares


def choose(nodes: int, edges: Sequence[Link], candidates: Sequence[Link], count: int) -> Outcome:
    """It starts from the heaviest candidates."""
    links, start = np.array(candidates), time.perf_counter()
    fixed = laplacian(nodes, np.array(edges), np.ones(len(edges)))
    (u, v), shares = links[:, :2].T.astype(np.intp), top(links[:, 2], count)
    for step in range(STEPS):
        _, vector = fiedler(fixed + laplacian(nodes, links, shares))
        shares += 2 / (step + 2) * (top(links[:, 2] * (vector[u] - vector[v]) ** 2, count) - shares)
    seconds = time.perf_counter() - start
    sample = np.diff(np.floor(np.cumsum(shares) + 0.5), prepend=0)
    largest, sampled = (
        fiedler(fixed + laplacian(nodes, links, kept))[0] for kept in (top(shares, count), top(sample, count))
    )
    return Outcome(largest, sampled, seconds)

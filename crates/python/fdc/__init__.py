"""The fastest consensus weights of any graph, with a proof that no others are faster.

A graph is a NetworkX graph, a square SciPy or NumPy matrix, a list of pairs, a path, a spec such as
"star:n=5,m=3", or a `Network` that was read before. Results keep the caller's node objects and their order.
"""

from . import _native
from ._design import Design, Failure, Failures
from ._errors import Error, InfeasibleError, InputError, LimitError, NoFormulaError, Note
from ._functions import Weights, check, compare, design, export, formula, orbits, prove, solve, verify
from ._graphs import Matrix, Path
from ._network import Graph, Network
from ._options import Options, Proving, Range, Reading, Simulating, Stating, Weighing, Weight
from ._results import (
    Bounds,
    Check,
    Comparison,
    Digits,
    Discovery,
    EdgeClass,
    Formula,
    LinkWeights,
    Member,
    Orbits,
    OrbitWeight,
    Proof,
    Solution,
    Speed,
    Theorem,
    Verification,
)
from ._simulation import Simulation, Trials, simulate
from ._sweeps import Case, Suite, batch, expand, paper, suite

__all__ = [
    "Bounds",
    "Case",
    "Check",
    "Comparison",
    "Design",
    "Digits",
    "Discovery",
    "EdgeClass",
    "Error",
    "Failure",
    "Failures",
    "Formula",
    "Graph",
    "InfeasibleError",
    "InputError",
    "LimitError",
    "LinkWeights",
    "Matrix",
    "Member",
    "Network",
    "NoFormulaError",
    "Note",
    "Options",
    "OrbitWeight",
    "Orbits",
    "Path",
    "Proof",
    "Proving",
    "Range",
    "Reading",
    "Simulating",
    "Simulation",
    "Solution",
    "Speed",
    "Stating",
    "Suite",
    "Theorem",
    "Trials",
    "Verification",
    "Weighing",
    "Weight",
    "Weights",
    "batch",
    "check",
    "compare",
    "design",
    "expand",
    "export",
    "formula",
    "orbits",
    "paper",
    "prove",
    "set_threads",
    "simulate",
    "solve",
    "suite",
    "verify",
]

__version__: str = _native.VERSION


def set_threads(count: int | None) -> None:
    """Sets how many threads this package uses. With None it is `RAYON_NUM_THREADS`, or else one a core."""
    if count is not None and count < 1:
        raise InputError(f"the threads must number at least 1, not {count}")
    _native.set_threads(count or 0)

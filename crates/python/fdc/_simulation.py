"""Consensus among nodes whose states have few bits."""

from dataclasses import dataclass, field
from os import PathLike
from typing import Literal, Unpack

from . import _native
from ._bridge import noted
from ._display import Printed
from ._functions import Weights
from ._graphs import Path
from ._limits import encode_with_limits
from ._network import Graph, opened
from ._options import Simulating, encode

Quantizer = Literal["uniform", "probabilistic", "exact"]


@dataclass(frozen=True, kw_only=True)
class Trials(Printed):
    """One method's trials. The means are of those that agreed, and each `_se` is a standard error."""

    name: str
    momentum: float | None = None
    consensus_percent: float
    consensus_percent_se: float = field(repr=False)
    mean_iterations: float | None
    mean_iterations_se: float | None = field(repr=False)
    error_mean: float | None
    """Of the agreed value less the true average, in steps between levels."""
    error_mean_se: float | None = field(repr=False)
    error_variance: float | None
    error_variance_se: float | None = field(repr=False)
    stuck: int = field(repr=False)
    cycled: int = field(repr=False)
    diverged: int = field(repr=False)
    capped: int = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Simulation(Printed):
    """The settings of a simulation, and what each method did."""

    quantizer: Quantizer
    bits: int
    trials: int
    seed: int
    max_iterations: int
    methods: list[Trials]
    remarks: list[str]


def simulate(
    graph: Graph,
    weights: Weights | None = None,
    *,
    bits: int = 8,
    quantizer: Quantizer = "probabilistic",
    trials: int = 1000,
    seed: int = 1,
    max_iterations: int = 10_000,
    momentum: bool = False,
    plot: Path | None = None,
    **options: Unpack[Simulating],
) -> Simulation:
    """Repeats x = Q(Wx) from random starts, for the `weights`, or else for the optimum and each heuristic.

    Q has 2**bits levels on [-1, 1]. `momentum` runs the heavy-ball iteration, and `plot` names an SVG file for
    the states of the first trial.
    """
    bridge = opened(graph, options, Simulating.__optional_keys__)
    counts = {"bits": bits, "trials": trials, "seed": seed, "max_iterations": max_iterations}
    settings = encode({"quantizer": quantizer, **counts})
    name = str(weights) if isinstance(weights, str | PathLike) else "given"
    given = None if weights is None else (name, bridge.tested(weights, per_orbit=False))
    solving = encode_with_limits(options, bridge.nodes)
    fields = noted(_native.simulate(bridge.network, solving, settings, given, momentum, plot))
    fields["methods"] = [Trials(**method) for method in fields["methods"]]
    return Simulation(**fields)

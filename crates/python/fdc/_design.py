"""What `design` returns, and how it is made from the native side's documents."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal

from ._bridge import Nodes
from ._display import Drawing, Drawn, Printed
from ._options import Problem
from ._results import Cause, Edge, Solution


@dataclass(frozen=True, eq=False, kw_only=True)
class _Compared(Printed):
    problem: Problem
    cause: Cause | None
    """Why the status is `stopped`."""
    reason: str | None = None
    """Which limits conflict, or where they cut the graph."""
    before: float
    """The optimum of the graph as given: its SLEM, or lambda2. It is NaN where the limits conflict."""
    before_lower: float = field(repr=False)
    before_upper: float = field(repr=False)
    solves: int
    seconds: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Design(_Compared, Drawn):
    """A choice of links. Only the status `best` says that no other choice is better."""

    status: Literal["best", "found", "stopped", "infeasible"]
    added: list[Edge]
    dropped: list[Edge]
    after: float
    """The optimum of the new graph, which is proven to lie between `lower` and `upper`."""
    lower: float
    upper: float
    bound: float
    """It is proven that no choice of so many links is better than this."""
    steps: dict[int, float] = field(repr=False)
    """The figure after so many of the links."""
    solution: Solution = field(repr=False)
    """The new graph's weights, and their proof."""

    def _drawing(self) -> Drawing:
        marked = Nodes(self.solution.nodes, self.solution.read_as).places(self.added or self.dropped)
        return self.solution._drawing()._replace(marked=(marked, bool(self.added)))


@dataclass(frozen=True, kw_only=True)
class Failure:
    """The loss of one edge."""

    u: Hashable
    v: Hashable
    bridge: bool
    after: float | None
    """The optimum without it. There is none for a bridge, or where the limits then conflict."""
    lower: float | None
    upper: float | None
    untuned: float | None
    """The figure if the other weights stay as they are."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Failures(_Compared):
    """The loss of each edge in turn, worst first."""

    status: Literal["optimal", "stopped", "infeasible"]
    failures: list[Failure] = field(repr=False)
    solution: Solution = field(repr=False)
    """The whole graph's weights, and their proof."""


def _numbers(fields: dict[str, Any]) -> dict[str, Any]:
    """JSON has null for a figure that is missing, and for a bound that is infinite."""
    lows, highs = ("lower", "before_lower"), ("upper", "before_upper", "bound")
    missing = dict.fromkeys(lows, -math.inf) | dict.fromkeys(highs, math.inf)
    missing |= dict.fromkeys(("before", "after"), math.nan)
    return fields | {key: value for key, value in missing.items() if fields.get(key, 0) is None}


def design(nodes: Nodes, names: list[str], found: dict[str, Any], solution: dict[str, Any]) -> Design:
    named = dict(zip(names, nodes.nodes, strict=True))
    own: dict[str, Any] = {key: [(named[u], named[v]) for u, v in found[key]] for key in ("added", "dropped")}
    own["steps"] = {step["links"]: step["after"] for step in found["steps"]}
    return Design(**_numbers(found) | own, solution=nodes.solution(solution))


def failures(nodes: Nodes, names: list[str], found: dict[str, Any], solution: dict[str, Any]) -> Failures:
    named = dict(zip(names, nodes.nodes, strict=True))
    rows = [Failure(**row | {end: named[row[end]] for end in "uv"}) for row in found["failures"]]
    own: dict[str, Any] = {"failures": rows}
    return Failures(**_numbers(found) | own, solution=nodes.solution(solution))

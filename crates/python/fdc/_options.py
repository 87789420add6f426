"""The keyword arguments. They are the command's flags."""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

Weight = float | Fraction | Decimal | str
"""With `digits`, all but a float are exact. A string may be an expression, such as "sqrt(2)/10"."""

Range = float | Fraction | tuple[float | Fraction | None, float | Fraction | None]
"""One number, or the low and the high end, of which None is open."""

Problem = Literal["fdla", "fmmc", "connectivity"]

BY_PLACE = ("edge_weights", "self_weights", "costs")
LIMITS = (*BY_PLACE, "budget", "min_eigenvalue")


class Reading(TypedDict, total=False):
    """How to read a file. Columns count from 1, and the separator " " is any run of white space."""

    format: str
    largest_component: bool
    radius: float
    header: bool
    columns: Sequence[int]
    separator: str
    skip: int
    encoding: str
    select: str
    doubtful_links: bool


class Weighing(Reading, total=False):
    """`masses` is a dict by node, an array in node order, a node attribute's name, "degree", or a path."""

    masses: Mapping[Any, float] | ArrayLike | str | PathLike[str] | None


class Proving(Weighing, total=False):
    """What is asked. `pins` holds edges at given weights, and `time_limit` is in seconds."""

    problem: Problem
    pins: Mapping[tuple[Any, Any], Weight] | str | PathLike[str]
    weights_select: str
    time_limit: float | None


class Limiting(TypedDict, total=False):
    """A limit that is text is a range such as "0..0.5", or a path. A dict leaves the others free."""

    edge_weights: Range | Mapping[tuple[Any, Any], Range] | str | PathLike[str] | None
    self_weights: Range | Mapping[Any, Range] | str | PathLike[str] | None
    budget: float | Fraction | None
    costs: Mapping[tuple[Any, Any], float | Fraction] | str | PathLike[str] | None
    min_eigenvalue: float | Fraction | None


class Stating(Weighing, Limiting, total=False):
    """A problem, with no word of how to solve it."""

    problem: Problem


class Simulating(Stating, total=False):
    """The problem whose optimum is simulated, or the part to read of a file of weights."""

    weights_select: str


class Options(Proving, Limiting, total=False):
    """How to read, what is asked, and how far to solve it. `digits` outranks `within`, and that `tol`."""

    engine: Literal["auto", "clarabel", "native", "low-rank", "splitting"]
    symmetry: Literal["auto", "on", "off"]
    tol: float
    rtol: float
    within: float | None
    digits: int | None


def require_known(options: Mapping[str, object], known: frozenset[str]) -> None:
    for key in options.keys() - known:
        raise TypeError(f"unexpected keyword argument {key!r}; use {', '.join(sorted(known))}")


def encode(options: Mapping[str, object], limits: Mapping[str, object] | None = None) -> str:
    """Pins and masses cross apart from the other options, and the limits only in the form that is given here."""
    plain = {key: value for key, value in options.items() if key not in ("pins", "masses", *LIMITS)}
    return json.dumps(plain | dict(limits or {}), default=_from_numpy)


def _from_numpy(value: Any) -> object:
    if not hasattr(value, "tolist"):
        raise TypeError(f"{value!r} cannot be an option's value")
    return value.tolist()

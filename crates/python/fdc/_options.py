"""The keyword arguments. They are the command's flags."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict


class Reading(TypedDict, total=False):
    """How to read a file. Columns count from 1."""

    format: str
    largest_component: bool
    radius: float
    header: bool
    columns: Sequence[int]
    encoding: str


class Options(Reading, total=False):
    """How to read and to solve. `pins` holds edges at given weights, and `time_limit` is in seconds."""

    problem: Literal["fdla", "fmmc"]
    engine: Literal["auto", "clarabel", "native"]
    symmetry: Literal["auto", "on", "off"]
    tol: float
    rtol: float
    pins: Mapping[tuple[Any, Any], float]
    time_limit: float | None


def require_known(options: Mapping[str, object], known: frozenset[str]) -> None:
    for key in options.keys() - known:
        raise TypeError(f"unexpected keyword argument {key!r}; use {', '.join(sorted(known))}")


def encode(options: Mapping[str, object]) -> str:
    plain = {key: value for key, value in options.items() if key != "pins"}
    return json.dumps(plain, default=_from_numpy)


def _from_numpy(value: Any) -> object:
    if not hasattr(value, "tolist"):
        raise TypeError(f"{value!r} cannot be an option's value")
    return value.tolist()

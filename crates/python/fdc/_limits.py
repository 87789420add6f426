"""The forms that the limits may take."""

import math
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from ._errors import InputError
from ._options import BY_PLACE, LIMITS, encode


def encode_with_limits(options: Mapping[str, Any], nodes: Sequence[Hashable] = ()) -> str:
    """The options, with each edge and each node of a limit as places among the nodes."""
    place = {node: index for index, node in enumerate(nodes)}
    limits: dict[str, object] = {}
    for key in LIMITS:
        if (given := options.get(key)) is not None:
            limits[key] = _crossing(key, given, place) if key in BY_PLACE else _number(key, given)
    return encode(options, limits)


def _crossing(key: str, given: Any, place: Mapping[Hashable, int]) -> dict[str, object]:
    read: Callable[[str, Any], object] = _number if key == "costs" else _ends
    if isinstance(given, str | os.PathLike):
        return {"named": os.fspath(given)}
    if not isinstance(given, Mapping):
        return {"all": read(key, given)}
    try:
        if key == "self_weights":
            return {"nodes": [(place[node], read(key, value)) for node, value in given.items()]}
        return {"edges": [((place[u], place[v]), read(key, value)) for (u, v), value in given.items()]}
    except KeyError as unknown:
        raise InputError(f"{key}: node {unknown} is not in the graph") from None


def _ends(key: str, given: Any) -> list[float | None]:
    """A pair has None or an infinity for an open end, and one number is both ends."""
    pair = given if hasattr(given, "__len__") else (given, given)
    if len(pair) != 2:
        raise InputError(f"{key}: {given!r} is not a range; give a number, or a pair (low, high)")
    ends = zip(pair, (-math.inf, math.inf), strict=True)
    return [None if end in (None, infinity) else _number(key, end) for end, infinity in ends]


def _number(key: str, given: Any) -> float:
    try:
        if math.isfinite(value := float(given)):
            return value
    except (TypeError, ValueError):
        pass
    raise InputError(f"{key}: {given!r} is not a finite number")

"""How a result prints, and how its weights are drawn and saved."""

import html
import math
from collections.abc import Hashable
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InfeasibleError
from ._graphs import Path, distinct_names, rebuilt

_DRAWN_EDGES = 5000
"""A notebook draws no more than this unasked, since the layout would take seconds."""
_LISTED = 12
"""A summary shows this many items of a list."""
_FIRST = ["name", "status", "verdict", "problem", "reason", "slem", "lambda2", "lower", "upper"]


class Printed:
    """Prints the fields of a dataclass that have something to say, one a line."""

    def __str__(self) -> str:
        own: Any = self
        values = {field.name: getattr(self, field.name) for field in fields(own) if field.repr}
        lines = {name: _lines(value) for name, value in values.items() if _says_something(value)}
        names = sorted(lines, key=lambda name: (_FIRST + [name]).index(name))
        width = max(map(len, names), default=0) + 2
        rows = [f"{name:<{width}}" + ("\n" + " " * width).join(lines[name]) for name in names]
        return "\n".join(rows)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def _says_something(value: object) -> bool:
    return value not in (None, "", [], {}) and not (isinstance(value, float) and math.isnan(value))


def _lines(value: object) -> list[str]:
    if not isinstance(value, list) or all(isinstance(item, int) for item in value):
        return [repr(value) if isinstance(value, Printed) else str(value)]
    lines = [item if isinstance(item, str) else repr(item) for item in value[:_LISTED]]
    return lines + [f"and {len(value) - _LISTED} more"] * (len(value) > _LISTED)


class Drawing(NamedTuple):
    """All that the native side needs to draw or to save some weights."""

    nodes: list[Hashable]
    edges: NDArray[np.intp]
    values: NDArray[np.float64]
    masses: list[float] | None
    is_laplacian: bool
    written: tuple[str, ...] = ()
    marked: tuple[list[tuple[int, int]], bool] = ([], False)

    def held(self) -> tuple[_native.Network, list[float], list[str], bool]:
        if not len(self.edges) and len(self.nodes) > 1:
            raise InfeasibleError("there are no weights, since the limits conflict; loosen one of them")
        network = rebuilt(list(distinct_names(self.nodes).values()), self.edges, self.masses)
        return network, self.values.tolist(), list(self.written), self.is_laplacian


class Drawn(Printed):
    """A result that has weights."""

    def _drawing(self) -> Drawing:
        raise NotImplementedError

    def svg(self) -> str:
        """A picture of the graph, with width for weight, and a second colour for negative weights."""
        drawing = self._drawing()
        return _native.picture(drawing.held(), drawing.marked)

    def save(self, path: Path) -> None:
        """Saves a list as .csv, .json, .graphml or .dot, the matrix as .mtx, .npy or .mat, or a .svg."""
        drawing = self._drawing()
        _native.save(drawing.held(), drawing.marked, path)

    def _repr_svg_(self) -> str | None:
        return self.svg() if 0 < len(self._drawing().edges) <= _DRAWN_EDGES else None

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>{self._repr_svg_() or ''}"

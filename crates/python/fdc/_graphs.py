"""Carries the caller's graph to the native side."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, sparray, spmatrix

from . import _native
from ._errors import InputError
from ._options import Reading, encode


@runtime_checkable
class NetworkXGraph(Protocol):
    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...


Path = str | PathLike[str]
Matrix = NDArray[Any] | sparray | spmatrix
Source = NetworkXGraph | Matrix | Path | bytes | Iterable[Sequence[Hashable]]


def triplets(matrix: Any) -> tuple[tuple[int, ...], list[int], list[int], list[float]]:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a matrix must be square, not {matrix.shape}; give pairs of nodes as a list")
    entries = coo_array(matrix)
    return entries.shape, entries.row.tolist(), entries.col.tolist(), entries.data.tolist()


def distinct_names(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """Distinct names for messages and certificates: 1 and "1" are two nodes."""
    distinct = list(dict.fromkeys(nodes))
    for spell in (str, repr):
        names = {node: spell(node) for node in distinct}
        if len(set(names.values())) == len(distinct):
            return names
    return {node: str(place) for place, node in enumerate(distinct)}


def as_pair(item: Any) -> tuple[Hashable, Hashable]:
    if isinstance(item, str | bytes) or not hasattr(item, "__len__") or len(item) != 2:
        raise TypeError(f"each edge must be a pair of nodes, not {item!r}")
    u, v = item
    return u, v


def build(
    graph: Source, options: Mapping[str, object], in_parts: bool
) -> tuple[_native.Network, list[Hashable]]:
    """The native graph, and the caller's object for each of its nodes."""
    if isinstance(graph, str | PathLike):
        native = _native.Network.read(graph, encode(options), in_parts)
        return native, list(native.names())
    if isinstance(graph, bytes):
        native = _native.Network.from_bytes(graph, encode(options))
        return native, list(native.names())
    refuse_reading(options)
    if isinstance(graph, np.ndarray | sparray | spmatrix):
        entries = triplets(graph)
        return _native.Network.from_matrix(entries, in_parts), list(range(entries[0][0]))
    if isinstance(graph, NetworkXGraph):
        names = distinct_names(graph.nodes)
        place = {node: index for index, node in enumerate(names)}
        links = [(place[u], place[v]) for u, v in graph.edges()]
        return _native.Network.from_nodes(list(names.values()), links, in_parts), list(names)
    pairs = [as_pair(item) for item in graph]
    names = distinct_names(node for pair in pairs for node in pair)
    native = _native.Network.from_pairs([(names[u], names[v]) for u, v in pairs], in_parts)
    named = {name: node for node, name in names.items()}
    return native, [named[name] for name in native.names()]


def rebuilt(names: list[str], ends: NDArray[np.intp], masses: list[float] | None) -> _native.Network:
    """A native network again, from the plain data that it gave."""
    network = _native.Network.from_nodes(names, [(u, v) for u, v in ends.reshape(-1, 2).tolist()], False)
    return network.with_masses(masses) if masses else network


def refuse_reading(options: Mapping[str, object]) -> None:
    for key in options.keys() & Reading.__optional_keys__:
        raise TypeError(f"{key} applies only to a file")

"""Carries the caller's graph to the native side, and results back to the caller's nodes."""

import json
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array, sparray, spmatrix

from . import _native
from ._options import Reading, Weight, encode
from ._results import Digits, Discovery, LinkWeights, Member, Orbits, OrbitWeight, Solution, Verification


@runtime_checkable
class NetworkXGraph(Protocol):
    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...


Path = str | PathLike[str]
_Entries = list[tuple[tuple[int, int], float | str]]
Matrix = NDArray[Any] | sparray | spmatrix
Graph = NetworkXGraph | Matrix | Path | Iterable[Sequence[Hashable]]


def triplets(matrix: Any) -> tuple[tuple[int, ...], list[int], list[int], list[float]]:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a matrix must be square, not {matrix.shape}; give pairs of nodes as a list")
    entries = coo_array(matrix)
    return entries.shape, entries.row.tolist(), entries.col.tolist(), entries.data.tolist()


def _names(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """Distinct names for messages and certificates: 1 and "1" are two nodes."""
    distinct = list(dict.fromkeys(nodes))
    for spell in (str, repr):
        names = {node: spell(node) for node in distinct}
        if len(set(names.values())) == len(distinct):
            return names
    return {node: str(place) for place, node in enumerate(distinct)}


def _pair(item: Any) -> tuple[Hashable, Hashable]:
    if isinstance(item, str | bytes) or not hasattr(item, "__len__") or len(item) != 2:
        raise TypeError(f"each edge must be a pair of nodes, not {item!r}")
    u, v = item
    return u, v


def _crossing(weight: Weight) -> float | str:
    """An exact number crosses as text."""
    return str(weight) if isinstance(weight, Fraction | Decimal) else weight


def _whole(fields: dict[str, Any]) -> dict[str, Any]:
    """With the polynomial's coefficients as numbers."""
    return fields | {"polynomial": fields["polynomial"] and [int(a) for a in fields["polynomial"]]}


def bounded(fields: dict[str, Any]) -> dict[str, Any]:
    """JSON has null for the infinite bound of limits that conflict."""
    infinite = {"lower": -math.inf, "upper": math.inf}
    return fields | {key: bound for key, bound in infinite.items() if fields[key] is None}


def build(
    graph: Graph, options: Mapping[str, object], in_parts: bool
) -> tuple[_native.Network, list[Hashable]]:
    """The native graph, and the caller's object for each of its nodes."""
    if isinstance(graph, str | PathLike):
        native = _native.Network.read(graph, encode(options), in_parts)
        return native, list(native.names())
    for key in options.keys() & Reading.__optional_keys__:
        raise TypeError(f"{key} applies only to a file")
    if isinstance(graph, np.ndarray | sparray | spmatrix):
        entries = triplets(graph)
        return _native.Network.from_matrix(entries, in_parts), list(range(entries[0][0]))
    if isinstance(graph, NetworkXGraph):
        names = _names(graph.nodes)
        place = {node: index for index, node in enumerate(names)}
        links = [(place[u], place[v]) for u, v in graph.edges()]
        return _native.Network.from_nodes(list(names.values()), links, in_parts), list(names)
    pairs = [_pair(item) for item in graph]
    names = _names(node for pair in pairs for node in pair)
    native = _native.Network.from_pairs([(names[u], names[v]) for u, v in pairs], in_parts)
    named = {name: node for node, name in names.items()}
    return native, [named[name] for name in native.names()]


class Nodes:
    """The caller's object for each node, which the native side knows by its place."""

    def __init__(self, nodes: Iterable[Hashable], read_as: str) -> None:
        self.nodes = list(nodes)
        self.read_as = read_as

    def places(self, pairs: Iterable[Sequence[Hashable]]) -> list[tuple[int, int]]:
        place = {node: index for index, node in enumerate(self.nodes)}
        try:
            return [(place[u], place[v]) for u, v in map(_pair, pairs)]
        except KeyError as unknown:
            raise ValueError(f"node {unknown} is not in the graph") from None

    def entries(self, weights: Mapping[tuple[Any, Any], Weight]) -> _Entries:
        return list(zip(self.places(weights), map(_crossing, weights.values()), strict=True))

    def weighted(self, fields: dict[str, Any]) -> dict[str, Any]:
        nodes = self.nodes
        weights = {(nodes[u], nodes[v]): weight for (u, v), weight in fields["weights"]}
        data, indices, starts = fields["W"]
        matrix = csr_array((data, indices, starts), shape=(len(nodes), len(nodes)))
        slem = math.nan if fields["slem"] is None else fields["slem"]
        return fields | {"nodes": list(nodes), "weights": weights, "W": matrix, "slem": slem}

    def solution(self, fields: dict[str, Any]) -> Solution:
        fields = self.weighted(bounded(fields))
        if digits := fields.get("digits"):
            exact = dict(zip(fields["weights"], map(Fraction, digits["weights"]), strict=True))
            fields["digits"] = Digits(**digits | {"weights": exact})
        return Solution(**fields, read_as=self.read_as)


class Bridge(Nodes):
    """A native network, beside the caller's object for each of its nodes."""

    def __init__(self, network: _native.Network, nodes: Iterable[Hashable]) -> None:
        super().__init__(nodes, network.read_as())
        self.network = network

    def tested(self, weights: Any, per_orbit: bool) -> Any:
        """The weights for `verify`, in a form that crosses."""
        if isinstance(weights, Mapping):
            return self.entries(weights) + (self._rest_of_orbits(weights) if per_orbit else [])
        if hasattr(weights, "shape"):
            return triplets(weights)
        if not isinstance(weights, str | PathLike | None):
            raise TypeError("weights must be a dict by edge, a matrix, a path or a heuristic's name")
        return weights

    def _rest_of_orbits(self, weights: Mapping[tuple[Any, Any], Weight]) -> _Entries:
        """Each orbit with the weight of its first edge that has one. The native side refuses a second."""
        given = {frozenset(edge): weight for edge, weight in weights.items()}
        spread: dict[tuple[Any, Any], Weight] = {}
        for orbit in self.orbits().edge_orbits:
            if found := [given[ends] for edge in orbit if (ends := frozenset(edge)) in given]:
                spread |= dict.fromkeys(orbit, found[0])
        return self.entries(spread)

    def orbits(self) -> Orbits:
        document = json.loads(self.network.orbits())
        found, nodes = document["orbits"], self.nodes
        edges = [(nodes[u], nodes[v]) for u, v in document["edges"]]
        return Orbits(
            group_order=found["group_order"],
            complete=found["complete"],
            node_orbits=[[nodes[node] for node in orbit] for orbit in found["node_orbits"]],
            edge_orbits=[[edges[edge] for edge in orbit] for orbit in found["edge_orbits"]],
            blocks=found["blocks"],
        )

    def verification(self, fields: dict[str, Any]) -> Verification:
        optimum = self.solution(fields["optimum"])
        members = [Member(**bounded(member)) for member in fields.get("members", [])]
        links = [LinkWeights(**link | {"best": tuple(link["best"])}) for link in fields.get("links", [])]
        own: dict[str, Any] = {
            "optimum": optimum,
            "digits": optimum.digits,
            "members": members,
            "links": links,
        }
        return Verification(**bounded(fields) | own)

    def discovery(self, found: dict[str, Any], solution: dict[str, Any]) -> Discovery:
        named = dict(zip(self.network.names(), self.nodes, strict=True))
        own = {key: value for key, value in _whole(found).items() if key not in solution}
        for orbit in found["orbits"]:
            orbit["edge"] = tuple(named[end] for end in orbit["edge"])
        own["orbits"] = [OrbitWeight(**_whole(orbit)) for orbit in found["orbits"]]
        return Discovery(**own, solution=self.solution(solution))

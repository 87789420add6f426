"""Carries weights to the native side, and results back to the caller's nodes."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from . import _native
from ._errors import InputError, warn
from ._graphs import Path, as_pair, triplets
from ._options import Weight
from ._results import (
    Digits,
    Discovery,
    Edge,
    LinkWeights,
    Member,
    Orbits,
    OrbitWeight,
    Solution,
    Verification,
)

_Entries = list[tuple[tuple[int, int], float | str]]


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


def noted(fields: dict[str, Any]) -> dict[str, Any]:
    """Warns of what the native side guessed, and gives the other fields."""
    warn(fields.pop("guesses", []) + fields.pop("notes", []))
    return fields


class Nodes:
    """The caller's object for each node, which the native side knows by its place."""

    def __init__(self, nodes: Iterable[Hashable], read_as: str) -> None:
        self.nodes = list(nodes)
        self.read_as = read_as

    def places(self, pairs: Iterable[Sequence[Hashable]]) -> list[tuple[int, int]]:
        place = {node: index for index, node in enumerate(self.nodes)}
        try:
            return [(place[u], place[v]) for u, v in map(as_pair, pairs)]
        except KeyError as unknown:
            raise InputError(f"node {unknown} is not in the graph") from None

    def entries(self, weights: Mapping[tuple[Any, Any], Weight]) -> _Entries:
        return list(zip(self.places(weights), map(_crossing, weights.values()), strict=True))

    def pairs(self, ends: Any) -> list[Edge]:
        """The edges whose ends stand in turn in an array of places."""
        nodes = map(self.nodes.__getitem__, ends.tolist())
        return list(zip(nodes, nodes, strict=True))

    def pins(self, options: Mapping[str, Any]) -> _Entries | Path:
        pins = options.get("pins") or {}
        return pins if isinstance(pins, str | PathLike) else self.entries(pins)

    def weighted(self, fields: dict[str, Any]) -> dict[str, Any]:
        nodes, edges = self.nodes, fields["edges"].reshape(-1, 2)
        weights = dict(zip(self.pairs(fields["edges"]), fields["values"].tolist(), strict=True))
        matrix = csr_array(tuple(fields["W"]), shape=(len(nodes), len(nodes)))
        slem = math.nan if fields["slem"] is None else fields["slem"]
        return fields | {"nodes": list(nodes), "edges": edges, "weights": weights, "W": matrix, "slem": slem}

    def solution(self, fields: dict[str, Any]) -> Solution:
        fields = self.weighted(bounded(fields))
        if digits := fields.get("digits"):
            exact = dict(zip(fields["weights"], map(Fraction, digits["weights"]), strict=True))
            fields["digits"] = Digits(**digits | {"weights": exact}, written=tuple(digits["weights"]))
        return Solution(**fields, read_as=self.read_as)


class Bridge(Nodes):
    """A native network, beside the caller's object for each of its nodes."""

    def __init__(
        self, network: _native.Network, nodes: Iterable[Hashable], read_as: str | None = None
    ) -> None:
        super().__init__(nodes, network.read_as() if read_as is None else read_as)
        self.network = network

    def tested(self, weights: Any, per_orbit: bool) -> Any:
        """The weights for `verify`, in a form that crosses."""
        if isinstance(weights, Mapping):
            return self.entries(weights) + (self._rest_of_orbits(weights) if per_orbit else [])
        if isinstance(weights, str | PathLike | None):
            return weights
        if issparse(weights) or np.ndim(weights) == 2:
            return triplets(weights if issparse(weights) else np.asarray(weights))
        if np.ndim(weights) != 1:
            raise TypeError(
                "weights must be a dict by edge, a vector, a matrix, a path or a heuristic's name"
            )
        return [_crossing(weight) for weight in weights]

    def _rest_of_orbits(self, weights: Mapping[tuple[Any, Any], Weight]) -> _Entries:
        """Each orbit with the weight of its first edge that has one. The native side refuses a second."""
        given = {frozenset(edge): weight for edge, weight in weights.items()}
        spread: dict[tuple[Any, Any], Weight] = {}
        for orbit in self.orbits().edge_orbits:
            if found := [given[ends] for edge in orbit if (ends := frozenset(edge)) in given]:
                spread |= dict.fromkeys(orbit, found[0])
        return self.entries(spread)

    def orbits(self) -> Orbits:
        found, nodes, edges = self.network.orbits(), self.nodes, self.pairs(self.network.edges())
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

"""The forms that `masses` may take."""

import os
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ._errors import InputError
from ._graphs import NetworkXGraph, Path


def in_node_order(masses: Any, graph: object, nodes: list[Hashable]) -> list[float] | Path:
    """A number for each node, or a name that the native side resolves. It also checks the numbers."""
    if isinstance(masses, str) and isinstance(graph, NetworkXGraph):
        attribute = [(node, data[masses]) for node, data in graph.nodes(data=True) if masses in data]
        if attribute:
            return _by_node(attribute, nodes)
        if masses != "degree" and not os.path.isfile(masses):
            raise InputError(f'no node has the attribute {masses!r}, nor is it "degree" or a file')
    if isinstance(masses, str | os.PathLike):
        return masses
    if hasattr(masses, "items"):
        return _by_node(masses.items(), nodes)
    if np.ndim(masses) != 1:
        raise InputError("masses must be a dict by node, a flat array in node order, or a name")
    if len(masses) != len(nodes):
        raise InputError(f"the masses number {len(masses)} and the nodes {len(nodes)}; give one for each")
    return [_number(node, mass) for node, mass in zip(nodes, masses, strict=True)]


def _by_node(items: Iterable[tuple[Hashable, Any]], nodes: list[Hashable]) -> list[float]:
    known, found = set(nodes), dict[Hashable, float]()
    for key, mass in items:
        # The nodes of a file or a spec are strings.
        node = key if key in known else str(key)
        if node not in known:
            raise InputError(f"node {key!r} has a mass, but is unknown: it is not in the graph")
        if node in found:
            raise InputError(f"node {key!r} is repeated; give it one mass")
        found[node] = _number(key, mass)
    for node in nodes:
        if node not in found:
            raise InputError(f"node {node!r} is missing: it has no mass")
    return [found[node] for node in nodes]


def _number(node: Hashable, mass: Any) -> float:
    try:
        return float(mass)
    except (TypeError, ValueError):
        raise InputError(f"node {node!r} has the mass {mass!r}; give it a positive number") from None

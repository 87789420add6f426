"""The fastest consensus weights of any graph, with a proof that no others are faster.

A graph is a NetworkX graph, a square SciPy or NumPy matrix, a list of pairs, a path, or a spec such
as "star:n=5,m=3". Results keep the caller's node objects and their order.
"""

import json as _json
import warnings as _warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Unpack, overload

from . import _design, _native
from ._design import Design, Failure, Failures
from ._graphs import Bridge as _Bridge
from ._graphs import Graph, Matrix, Path
from ._graphs import Nodes as _Nodes
from ._graphs import build as _build
from ._limits import encode_with_limits as _encode_with_limits
from ._masses import in_node_order as _in_node_order
from ._options import BY_PLACE as _BY_PLACE
from ._options import Options, Proving, Range, Reading, Weighing, Weight
from ._options import encode as _encode
from ._options import require_known as _require_known
from ._results import (
    Bounds,
    Check,
    Comparison,
    Digits,
    Discovery,
    EdgeClass,
    Formula,
    LinkWeights,
    Member,
    Orbits,
    OrbitWeight,
    Proof,
    Solution,
    Speed,
    Theorem,
    Verification,
)

__all__ = [
    "Bounds",
    "Check",
    "Comparison",
    "Design",
    "Digits",
    "Discovery",
    "EdgeClass",
    "Failure",
    "Failures",
    "Formula",
    "Graph",
    "LinkWeights",
    "Member",
    "Note",
    "Options",
    "OrbitWeight",
    "Orbits",
    "Proof",
    "Proving",
    "Range",
    "Reading",
    "Solution",
    "Speed",
    "Theorem",
    "Verification",
    "Weighing",
    "Weight",
    "check",
    "compare",
    "design",
    "formula",
    "orbits",
    "prove",
    "solve",
    "verify",
]

__version__: str = _native.VERSION


class Note(UserWarning):
    """Something was guessed or dropped when a graph or its weights were read."""


def _warn(notes: Iterable[str], depth: int) -> None:
    for note in notes:
        _warnings.warn(note, Note, stacklevel=depth + 2)


def _weighed(
    graph: Graph, options: Mapping[str, object], known: frozenset[str], in_parts: bool = False
) -> tuple[_native.Network, list[Hashable]]:
    _require_known(options, known)
    native, nodes = _build(graph, options, in_parts)
    if (masses := options.get("masses")) is not None:
        native = native.with_masses(_in_node_order(masses, graph, nodes))
    return native, nodes


def _open(graph: Graph, options: Mapping[str, object], known: frozenset[str]) -> _Bridge:
    bridge = _Bridge(*_weighed(graph, options, known))
    _warn(bridge.network.notes(), depth=2)
    return bridge


def _possible_family(
    graph: Graph, weights: object, per_orbit: bool, options: Mapping[str, object]
) -> Path | None:
    """The source, unless the other arguments show that it is one graph."""
    if per_orbit and not isinstance(weights, Mapping | str | PathLike):
        raise TypeError("per_orbit needs weights as a dict by edge, or as a file")
    of_one_graph = weights is not None or options.get("pins") or options.get("masses") is not None
    by_place = any(isinstance(options.get(key), Mapping) for key in _BY_PLACE)
    return graph if isinstance(graph, str | PathLike) and not (of_one_graph or by_place) else None


def solve(graph: Graph, **options: Unpack[Options]) -> Solution:
    """Finds the fastest weights, and proves how close to the optimum they are."""
    bridge = _open(graph, options, Options.__optional_keys__)
    pins = bridge.entries(options.get("pins", {}))
    return bridge.solution(
        _json.loads(bridge.network.solve(_encode_with_limits(options, bridge.nodes), pins))
    )


def verify(
    graph: Graph,
    weights: Mapping[tuple[Any, Any], Weight] | Matrix | Path | None = None,
    *,
    per_orbit: bool = False,
    **options: Unpack[Options],
) -> Verification:
    """Decides whether weights are optimal.

    They are a dict by edge, the matrix W, a file, or a heuristic's name. With `per_orbit`, each edge of a
    dict or a file stands for its whole orbit. Without weights it tests `pins`, or else the graph's closed
    form. For a family file, it tests the file's claim on a sample of the members.
    """
    _require_known(options, Options.__optional_keys__)
    source = _possible_family(graph, weights, per_orbit, options)
    if source is not None and (family := _native.verify_family(source, _encode_with_limits(options))):
        document, bridge = family[0], _Bridge(family[1], family[1].names())
    else:
        bridge = _open(graph, options, Options.__optional_keys__)
        pins, tested = bridge.entries(options.get("pins", {})), bridge.tested(weights, per_orbit)
        document = bridge.network.verify(_encode_with_limits(options, bridge.nodes), pins, tested, per_orbit)
    fields = _json.loads(document)
    _warn(fields.pop("notes"), depth=1)
    return bridge.verification(fields)


def prove(
    graph: Graph,
    weights: Mapping[tuple[Any, Any], Weight] | Matrix | Path | None = None,
    *,
    per_orbit: bool = False,
    **options: Unpack[Proving],
) -> Proof:
    """Proves the exact optimum of one graph, or of a family file or a spec such as "star:n=2..,m=3".

    Any `weights` or `pins` are proven to be optimal, or not to be, with no tolerance. Give them as fractions.
    """
    _require_known(options, Proving.__optional_keys__)
    source = _possible_family(graph, weights, per_orbit, options)
    if source is None or (document := _native.prove_family(source, _encode(options))) is None:
        bridge = _open(graph, options, Proving.__optional_keys__)
        pins, tested = bridge.entries(options.get("pins", {})), bridge.tested(weights, per_orbit)
        document = bridge.network.prove(_encode(options), pins, tested, per_orbit)
    fields = _json.loads(document)
    _warn(fields.pop("notes"), depth=1)
    return Proof(**fields | {"theorems": [_theorem(theorem) for theorem in fields["theorems"]]})


def _theorem(fields: dict[str, Any]) -> Theorem:
    fields["first"], fields["last"] = fields.pop("from"), fields.pop("to")
    rows, fields["indices"] = fields["weights"], dict(fields["indices"])
    fields["weights"] = {row["link"]: row["weight"] for row in rows}
    fields["values"] = {row["link"]: row["value"] for row in rows}
    return Theorem(**fields)


def compare(
    graph: Graph,
    *,
    weights: Mapping[tuple[Any, Any], Weight] | Matrix | Path | None = None,
    accuracy: float = 1e-6,
    **options: Unpack[Options],
) -> Comparison:
    """Sets the heuristics and any `weights` beside the optimum, by the steps to an error of `accuracy`."""
    bridge = _open(graph, options, Options.__optional_keys__)
    pins, given = bridge.entries(options.get("pins", {})), bridge.tested(weights, per_orbit=False)
    fields = _json.loads(
        bridge.network.compare(_encode_with_limits(options, bridge.nodes), pins, accuracy, given)
    )
    methods = [Speed(**bridge.weighted(method)) for method in fields["methods"]]
    return Comparison(accuracy=accuracy, methods=methods, optimum=bridge.solution(fields["optimum"]))


@overload
def formula(graph: Graph, *, discover: Literal[False] = False, **options: Unpack[Weighing]) -> Formula: ...
@overload
def formula(graph: Graph, *, discover: Literal[True], **options: Unpack[Options]) -> Discovery: ...
def formula(graph: Graph, *, discover: bool = False, **options: Any) -> Formula | Discovery:
    """Gives the closed form, with no solver. Raises ValueError if none is known.

    With `discover`, it solves to many digits instead, and looks for a closed form in them.
    """
    if discover:
        solved = _open(graph, options, Options.__optional_keys__)
        pins = solved.entries(options.get("pins", {}))
        return solved.discovery(
            **_json.loads(solved.network.discover(_encode_with_limits(options, solved.nodes), pins))
        )
    if isinstance(graph, str | PathLike) and options.get("masses") is None:
        _require_known(options, Weighing.__optional_keys__)
        document, network = _native.read_formula(graph, _encode(options))
        bridge = _Bridge(network, network.names()) if network else None
        _warn(network.notes() if network else [], depth=1)
    else:
        bridge = _open(graph, options, Weighing.__optional_keys__)
        document = bridge.network.formula()
    fields = _json.loads(document)
    fields["classes"] = [EdgeClass(**kind) for kind in fields["classes"]]
    return Formula(**(bridge.weighted(fields) if bridge else fields))


@overload
def design(
    graph: Graph,
    *,
    add: int,
    candidates: Iterable[Sequence[Hashable]] | Path | None = None,
    **options: Unpack[Options],
) -> Design: ...
@overload
def design(graph: Graph, *, drop: int, **options: Unpack[Options]) -> Design: ...
@overload
def design(graph: Graph, *, failures: Literal[True], **options: Unpack[Options]) -> Failures: ...
def design(
    graph: Graph,
    *,
    add: int | None = None,
    candidates: Iterable[Sequence[Hashable]] | Path | None = None,
    drop: int | None = None,
    failures: bool = False,
    **options: Any,
) -> Design | Failures:
    """Chooses so many links to `add` or edges to `drop`, or with `failures` gives the cost of losing each edge.

    The `candidates` are pairs of nodes or a file, and by default every absent edge. Limits and costs speak of
    them as of edges. The graph may be disconnected, if the links can join its parts.
    """
    if (add is not None) + (drop is not None) + bool(failures) != 1 or (
        add is None and candidates is not None
    ):
        raise TypeError("give one of add, drop and failures; candidates go with add")
    count = add if drop is None else drop
    if count is None:
        bridge = _open(graph, options, Options.__optional_keys__)
        pins = bridge.entries(options.get("pins", {}))
        document = bridge.network.failures(_encode_with_limits(options, bridge.nodes), pins)
        return _design.failures(bridge, bridge.network.names(), **_json.loads(document))
    native, objects = _weighed(graph, options, Options.__optional_keys__, in_parts=True)
    nodes = _Nodes(objects, native.read_as())
    listed = candidates if isinstance(candidates, str | PathLike | None) else nodes.places(candidates)
    solving, pins = _encode_with_limits(options, objects), nodes.entries(options.get("pins", {}))
    fields = _json.loads(_native.design(native, solving, pins, max(count, 0), drop is None, listed))
    _warn(native.notes() + fields.pop("notes"), depth=1)
    return _design.design(nodes, native.names(), **fields)


def orbits(graph: Graph, **options: Unpack[Weighing]) -> Orbits:
    """Finds the automorphism group's order and orbits."""
    bridge = _open(graph, options, Weighing.__optional_keys__)
    return bridge.orbits()


def check(certificate: str) -> Check:
    """Rechecks a certificate from its JSON text, with no solver."""
    fields = _json.loads(_native.check(certificate))
    return Check(**fields | {"digits": Bounds(**fields["digits"]) if "digits" in fields else None})

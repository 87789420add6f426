"""The commands that are about one graph, or one family."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Unpack, overload

from numpy.typing import ArrayLike

from . import _design, _native
from ._bridge import Bridge, noted
from ._design import Design, Failures
from ._errors import warn
from ._graphs import Matrix, Path
from ._limits import encode_with_limits
from ._network import Graph, opened, source_of
from ._options import BY_PLACE, Options, Proving, Stating, Weighing, Weight, encode, require_known
from ._results import (
    Bounds,
    Check,
    Comparison,
    Discovery,
    EdgeClass,
    Formula,
    Orbits,
    Proof,
    Solution,
    Speed,
    Theorem,
    Verification,
)

Weights = Mapping[tuple[Any, Any], Weight] | Sequence[Weight] | Matrix | ArrayLike | Path
"""A dict by edge, a vector in edge order, W or a Laplacian, a file, or a heuristic's name."""


def _possible_family(
    graph: Graph, weights: object, per_orbit: bool, options: Mapping[str, object]
) -> Path | None:
    """The source, unless the other arguments show that it is one graph."""
    if per_orbit and not isinstance(weights, Mapping | str | PathLike):
        raise TypeError("per_orbit needs weights as a dict by edge, or as a file")
    of_one_graph = weights is not None or options.get("pins") or options.get("masses") is not None
    by_place = any(isinstance(options.get(key), Mapping) for key in BY_PLACE)
    return graph if isinstance(graph, str | PathLike) and not (of_one_graph or by_place) else None


def solve(graph: Graph, **options: Unpack[Options]) -> Solution:
    """Finds the fastest weights, and proves how close to the optimum they are."""
    bridge = opened(graph, options, Options.__optional_keys__)
    solving = encode_with_limits(options, bridge.nodes)
    return bridge.solution(noted(bridge.network.solve(solving, bridge.pins(options))))


def verify(
    graph: Graph,
    weights: Weights | None = None,
    *,
    per_orbit: bool = False,
    plot: Path | None = None,
    **options: Unpack[Options],
) -> Verification:
    """Decides whether weights are optimal.

    They are a dict by edge, a vector in edge order, W or a Laplacian, a file, or a heuristic's name. With
    `per_orbit`, each edge of a dict or a file stands for its whole orbit. Without weights it tests `pins`, or
    else the graph's closed form. For a family file, it tests the file's claim on a sample of the members, and
    `plot` names an SVG file for their times.
    """
    require_known(options, Options.__optional_keys__)
    source = _possible_family(graph, weights, per_orbit, options)
    if source is not None and (family := _native.verify_family(source, encode_with_limits(options), plot)):
        return Bridge(family[1], family[1].names()).verification(noted(family[0]))
    if plot is not None:
        raise TypeError("plot draws the members of a family file; give one, or drop it")
    bridge = opened(graph, options, Options.__optional_keys__)
    solving, tested = encode_with_limits(options, bridge.nodes), bridge.tested(weights, per_orbit)
    return bridge.verification(noted(bridge.network.verify(solving, bridge.pins(options), tested, per_orbit)))


def prove(
    graph: Graph, weights: Weights | None = None, *, per_orbit: bool = False, **options: Unpack[Proving]
) -> Proof:
    """Proves the exact optimum of one graph, or of a family file or a spec such as "star:n=2..,m=3".

    Any `weights` or `pins` are proven to be optimal, or not to be, with no tolerance. Give them as fractions.
    """
    require_known(options, Proving.__optional_keys__)
    source = _possible_family(graph, weights, per_orbit, options)
    if source is None or (fields := _native.prove_family(source, encode(options))) is None:
        bridge = opened(graph, options, Proving.__optional_keys__)
        tested = bridge.tested(weights, per_orbit)
        fields = bridge.network.prove(encode(options), bridge.pins(options), tested, per_orbit)
    fields["theorems"] = [_theorem(theorem) for theorem in fields["theorems"]]
    return Proof(**noted(fields))


def _theorem(fields: dict[str, Any]) -> Theorem:
    fields["first"], fields["last"] = fields.pop("from"), fields.pop("to")
    rows, fields["indices"] = fields["weights"], dict(fields["indices"])
    fields["weights"] = {row["link"]: row["weight"] for row in rows}
    fields["values"] = {row["link"]: row["value"] for row in rows}
    return Theorem(**fields)


def compare(
    graph: Graph,
    *,
    weights: Weights | None = None,
    accuracy: float = 1e-6,
    plot: Path | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Sets the heuristics and any `weights` beside the optimum, by the steps to an error of `accuracy`.

    `plot` names an SVG file for each method's error against the steps.
    """
    bridge = opened(graph, options, Options.__optional_keys__)
    solving, given = encode_with_limits(options, bridge.nodes), bridge.tested(weights, per_orbit=False)
    fields = noted(bridge.network.compare(solving, bridge.pins(options), accuracy, given, plot))
    methods = [Speed(**bridge.weighted(method)) for method in fields["methods"]]
    return Comparison(accuracy=accuracy, methods=methods, optimum=bridge.solution(fields["optimum"]))


@overload
def formula(graph: Graph, *, discover: Literal[False] = False, **options: Unpack[Weighing]) -> Formula: ...
@overload
def formula(graph: Graph, *, discover: Literal[True], **options: Unpack[Options]) -> Discovery: ...
def formula(graph: Graph, *, discover: bool = False, **options: Any) -> Formula | Discovery:
    """Gives the closed form, with no solver. Raises `NoFormulaError` if none is known.

    With `discover`, it solves to many digits instead, and looks for a closed form in them.
    """
    if discover:
        solved = opened(graph, options, Options.__optional_keys__)
        solving = encode_with_limits(options, solved.nodes)
        return solved.discovery(**noted(solved.network.discover(solving, solved.pins(options))))
    if isinstance(graph, str | PathLike) and options.get("masses") is None:
        require_known(options, Weighing.__optional_keys__)
        fields, network = _native.read_formula(graph, encode(options))
        bridge = Bridge(network, network.names()) if network else None
        warn(network.notes() if network else [])
    else:
        bridge = opened(graph, options, Weighing.__optional_keys__)
        fields = bridge.network.formula()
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
    bridge = opened(graph, options, Options.__optional_keys__, in_parts=count is not None)
    native, solving, pins = bridge.network, encode_with_limits(options, bridge.nodes), bridge.pins(options)
    if count is None:
        return _design.failures(bridge, native.names(), **noted(native.failures(solving, pins)))
    listed = candidates if isinstance(candidates, str | PathLike | None) else bridge.places(candidates)
    fields = noted(_native.design(native, solving, pins, max(count, 0), drop is None, listed))
    return _design.design(bridge, native.names(), **fields)


def orbits(graph: Graph, **options: Unpack[Weighing]) -> Orbits:
    """Finds the automorphism group's order and orbits."""
    return opened(graph, options, Weighing.__optional_keys__).orbits()


def export(graph: Graph, path: Path, **options: Unpack[Stating]) -> None:
    """Writes the graph in the format of the path's extension, or as ".dat-s" its semidefinite program."""
    bridge = opened(graph, options, Stating.__optional_keys__)
    noted(bridge.network.export(encode_with_limits(options, bridge.nodes), source_of(graph) or "", path))


def check(certificate: str | PathLike[str]) -> Check:
    """Rechecks a certificate, from its JSON text or from a file, with no solver."""
    is_text = isinstance(certificate, str) and (
        certificate.lstrip()[:1] == "{" or not os.path.isfile(certificate)
    )
    fields = _native.check(str(certificate)) if is_text else _native.check_file(certificate)
    fields["digits"] = Bounds(**fields["digits"]) if "digits" in fields else None
    return Check(**fields)

"""A graph that is read once, and the way in for every kind of graph."""

from collections.abc import Hashable, Mapping
from os import PathLike
from typing import Any, Self, Unpack

from ._bridge import Bridge
from ._errors import warn
from ._graphs import Source, build, rebuilt, refuse_reading
from ._masses import in_node_order
from ._options import Weighing, require_known
from ._results import Edge


class Network:
    """A connected graph that is read once. Every function takes it, and reuses its symmetry.

    It is made from any graph that they take, with the same options of reading, and any `masses`.
    """

    def __init__(self, graph: "Graph", **options: Unpack[Weighing]) -> None:
        self._bridge = opened(graph, options, Weighing.__optional_keys__)
        self._source = source_of(graph)

    @property
    def nodes(self) -> list[Hashable]:
        """The row order of every matrix."""
        return list(self._bridge.nodes)

    @property
    def edges(self) -> list[Edge]:
        """The order of every vector of weights."""
        return self._bridge.pairs(self._bridge.network.edges())

    @property
    def masses(self) -> list[float] | None:
        """In the order of `nodes`, scaled to a mean of 1."""
        return self._bridge.network.masses()

    @property
    def read_as(self) -> str:
        """The format of its file, and the reading that was taken."""
        return self._bridge.read_as

    def __repr__(self) -> str:
        size = f"{len(self._bridge.nodes)} nodes and {len(self._bridge.network.edges()) // 2} edges"
        return f"<fdc.Network of {size}{self.read_as and ', read as '}{self.read_as}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A spec is built again, so that it keeps its family. Any other graph needs no file."""
        native = self._bridge.network
        shape = self._source if native.is_member() else (native.names(), native.edges())
        return self._restored, (shape, self._bridge.nodes, self.read_as, self.masses)

    @classmethod
    def _restored(cls, shape: Any, nodes: list[Hashable], read_as: str, masses: list[float] | None) -> Self:
        network = cls.__new__(cls)
        if isinstance(shape, tuple):
            native, network._source = rebuilt(shape[0], shape[1], masses), None
        else:
            native, network._source = build(shape, {}, in_parts=False)[0], shape
            native = native.with_masses(masses) if masses else native
        network._bridge = Bridge(native, nodes, read_as)
        return network


Graph = Network | Source
"""A `Network`, a NetworkX graph, a square matrix, pairs of nodes, a path, a spec, or a file's bytes."""


def opened(
    graph: Graph, options: Mapping[str, object], known: frozenset[str], in_parts: bool = False
) -> Bridge:
    """Reads a graph, and warns of its notes. It must be connected, unless it may be `in_parts`."""
    require_known(options, known)
    if isinstance(graph, Network):
        refuse_reading(options)
        native, nodes, read_as = graph._bridge.network, graph._bridge.nodes, graph.read_as
        said = len(native.notes())
    else:
        native, nodes = build(graph, options, in_parts)
        read_as, said = native.read_as(), 0
    if (masses := options.get("masses")) is not None:
        # A `Network` has nodes and edges, and so would pass for a NetworkX graph.
        attributed = None if isinstance(graph, Network) else graph
        native = native.with_masses(in_node_order(masses, attributed, nodes))
    warn(native.notes()[said:])
    return Bridge(native, nodes, read_as)


def source_of(graph: Graph) -> Any:
    """The path or the spec that a graph was read from, if any."""
    return (
        graph._source if isinstance(graph, Network) else graph if isinstance(graph, str | PathLike) else None
    )

import math
import pickle

import networkx as nx
import pytest

import fdc

PATH = nx.path_graph([(0, "a"), (1, "b"), (2, "c"), (3, "d"), (4, "e")])


def test_the_best_link_closes_a_path():
    found = pickle.loads(pickle.dumps(fdc.design(PATH, add=1)))
    assert (found.status, found.added, found.dropped) == ("best", [((0, "a"), (4, "e"))], [])
    assert found.before == pytest.approx(math.cos(math.pi / 5), abs=1e-7)
    assert found.bound <= found.after == found.steps[1] == pytest.approx(1 / math.sqrt(5), abs=1e-7)
    assert found.added[0] in found.solution.weights
    assert fdc.check(found.solution.certificate).valid


def test_limits_speak_of_candidates():
    fixed = {(0, 1): 1, (1, 2): 1, (2, 3): 1, (3, 0): 0.01, (0, 2): 2, (1, 3): 0.1}
    asked = {"problem": "connectivity", "edge_weights": fixed}
    found = fdc.design(nx.path_graph(4), add=1, candidates=[(3, 0), (0, 2), (1, 3)], **asked)
    assert found.added == [(0, 2)]
    assert found.solution.weights[0, 2] == 2


def test_a_link_joins_two_parts():
    with pytest.warns(fdc.Note, match="2 components"):
        found = fdc.design([(0, 1), (1, 2), (3, 4), (4, 5)], add=1, masses=[1, 2, 1, 1, 2, 1])
    assert (found.before, found.added) == (1, [(1, 4)])


def test_drops_and_failures():
    graph = nx.lollipop_graph(4, 1)
    assert nx.is_connected(nx.restricted_view(graph, [], fdc.design(graph, drop=3).dropped))
    worst, *others = fdc.design(graph, failures=True).failures
    assert (worst.u, worst.v, worst.bridge, worst.after) == (3, 4, True, None)
    assert len(others) == 6
    assert all(other.lower <= other.untuned for other in others)


def test_limits_that_conflict_leave_no_figure():
    found = fdc.design(nx.star_graph(5), add=1, self_weights=0)
    assert found.status == "infeasible"
    assert math.isnan(found.before)


@pytest.mark.parametrize(
    ("arguments", "kind", "cause"),
    [
        ({}, TypeError, "one of"),
        ({"add": 1, "drop": 1}, TypeError, "one of"),
        ({"drop": 1, "candidates": []}, TypeError, "go with add"),
        ({"add": -1}, ValueError, "`add` at least 1"),
        ({"add": 1, "candidates": [(0, 1)]}, ValueError, "already an edge"),
        ({"add": 1, "candidates": [(0, 9)]}, ValueError, "9 is not in the graph"),
        ({"add": 1, "digits": 20}, ValueError, "double precision"),
    ],
)
def test_bad_arguments(arguments, kind, cause):
    with pytest.raises(kind, match=cause):
        fdc.design(nx.path_graph(4), **arguments)

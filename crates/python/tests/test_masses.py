import math

import networkx as nx
import numpy as np
import pytest

import fdc

MASSES = {"a": 1, "b": 2, "c": 2, "d": 1}


def path():
    graph = nx.path_graph("abcd")
    nx.set_node_attributes(graph, MASSES, "samples")
    return graph


@pytest.mark.parametrize(
    "masses", [dict(reversed(MASSES.items())), [1, 2, 2, 1], np.float32([5, 10, 10, 5]), "samples", "degree"]
)
def test_every_form_of_masses_gives_a_reversible_chain(masses):
    solution = fdc.solve(path(), masses=masses, problem="fmmc")
    assert solution.lower <= 1 / math.sqrt(3) <= solution.upper
    assert solution.masses == pytest.approx([2 / 3, 4 / 3, 4 / 3, 2 / 3])
    assert solution.masses @ solution.W.toarray() == pytest.approx(solution.masses)
    for weights in (solution.W, solution.weights):
        assert fdc.verify(path(), weights, masses=masses, problem="fmmc").verdict == "optimal"
    assert fdc.verify(path(), solution.W).fitting_masses == pytest.approx(solution.masses)


def test_masses_reach_files_specs_orbits_and_formulas(tmp_path):
    (tmp_path / "masses.csv").write_text("node,mass\n0,1\n1,1\n2,3\n")
    for masses in (tmp_path / "masses.csv", {0: 1, 1: 1, 2: 3}):
        assert fdc.orbits("path:n=3", masses=masses).group_order == "1"
    assert fdc.formula("path:n=3", masses=[7, 7, 7]).slem == pytest.approx(0.5)
    with pytest.raises(ValueError, match="unequal"):
        fdc.formula("path:n=3", masses="degree")


@pytest.mark.parametrize(
    ("masses", "cause"),
    [
        ({"a": 1, "b": 1, "c": 1}, "'d' is missing"),
        (MASSES | {"z": 1}, "'z' has a mass, but is unknown"),
        (MASSES | {"b": 0}, '"b" has the mass 0'),
        (MASSES | {"c": None}, "'c' has the mass None"),
        ([1, math.nan, 1, 1], '"b" has the mass NaN'),
        ([1, 2, 3], "number 3 and the nodes 4"),
        (np.ones((2, 2)), "flat array"),
        ("sample", "no node has the attribute 'sample'"),
    ],
)
def test_faulty_masses_are_named(masses, cause):
    with pytest.raises(ValueError, match=cause):
        fdc.solve(path(), masses=masses)

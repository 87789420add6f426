import pickle
from fractions import Fraction

import networkx as nx
import pytest

import fdc


def test_a_family_is_proven_for_every_member():
    proof = fdc.prove("star:n=2..,m=1")
    (theorem,) = proof.theorems
    assert (proof.verdict, theorem.open, theorem.first, theorem.slem) == ("proven", "n", 2, "n/(n + 2)")
    assert theorem.weights == {"centre -- tail[i, 1]": "2/(n + 2)"}
    assert "n=2.." in fdc.check(proof.certificate).theorems[0]
    assert "2/(n + 2)" in proof.family_file and "\\begin{theorem}" in proof.latex
    assert pickle.loads(pickle.dumps(proof)) == proof


def test_one_graph_is_proven_with_its_masses():
    proof = fdc.prove(nx.path_graph(4), masses=[1, 2, 2, 1], problem="fmmc")
    assert proof.theorems[0].polynomial == "3*s^2 - 1" and proof.family_file is None


def test_fractions_are_judged_with_no_tolerance():
    weights = dict.fromkeys(nx.path_graph(5).edges, Fraction(1, 2))
    proof = fdc.prove(nx.path_graph(5), weights)
    assert proof.verdict == "proven" and set(proof.theorems[0].values.values()) == {0.5}
    weights[0, 1] += Fraction(1, 10**60)
    proof = fdc.prove(nx.path_graph(5), weights)
    assert (proof.verdict, proof.certificate) == ("refuted", None)


def test_a_tolerance_is_refused():
    with pytest.raises(TypeError, match="tol"):
        fdc.prove("petersen", tol=1e-3)


def test_a_discovery_says_that_it_is_proven():
    found = fdc.formula("path:n=4", discover=True)
    assert found.proven and all(orbit.proven for orbit in found.orbits)

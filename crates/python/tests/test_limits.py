import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import fdc

KARATE = nx.karate_club_graph()


def test_the_weights_keep_the_limits():
    solution = fdc.solve(KARATE, edge_weights=(0, 0.3), self_weights={0: (0.25, None)}, min_eigenvalue=-0.2)
    matrix = solution.W.toarray()
    assert solution.status == "optimal" and fdc.check(solution.certificate).valid
    assert 0 <= min(solution.weights.values()) <= max(solution.weights.values()) <= 0.3
    assert matrix[0, 0] >= 0.25 - 1e-12
    assert -0.2 <= np.linalg.eigvalsh(matrix)[0] == pytest.approx(solution.least_eigenvalue)


def test_connectivity_gives_the_laplacian():
    path = nx.path_graph(5)
    solution = fdc.solve(path, problem="connectivity")
    assert solution.lower <= 0.4 <= solution.upper and math.isnan(solution.slem)
    assert np.linalg.eigvalsh(solution.W.toarray())[1] == pytest.approx(solution.lambda2)
    assert fdc.verify(path, solution.W, problem="connectivity").verdict == "optimal"

    doubled = fdc.solve(path, problem="connectivity", costs=dict.fromkeys(path.edges, 2), budget=4)
    assert doubled.lambda2 == pytest.approx(0.2, abs=1e-7)


def test_limits_that_conflict_have_a_proof():
    solution = fdc.solve(nx.star_graph(3), self_weights=0)
    assert (solution.status, solution.weights, solution.upper) == ("infeasible", {}, math.inf)
    assert '"0"' in solution.reason and fdc.check(solution.certificate).infeasible
    assert (solution.W.shape, solution.W.nnz) == ((4, 4), 0)


def test_every_call_survives_limits_that_conflict():
    star = nx.star_graph(3)
    assert fdc.verify(star, "metropolis", self_weights=0).verdict == "infeasible"
    assert fdc.compare(star, self_weights=0).optimum.status == "infeasible"
    assert fdc.solve(star, self_weights=0, digits=20).status == "infeasible"
    assert fdc.solve(star, problem="connectivity", edge_weights=(1, 2), budget=1).W.nnz == 0


def test_a_fraction_is_exact_with_digits():
    solution = fdc.solve("path:n=3", edge_weights=(None, Fraction(1, 3)), digits=30)
    assert Fraction(solution.digits.lower) <= Fraction(2, 3) <= Fraction(solution.digits.upper)


def test_momentum_reaches_its_rate():
    solution = fdc.solve(KARATE)
    now = before = np.arange(34.0) - 16.5
    for _ in range(60):
        now, before = (1 + solution.momentum) * solution.W @ now - solution.momentum * before, now
    assert np.linalg.norm(now) < 1e4 * solution.momentum_rate**60 < solution.slem**60


def test_own_weights_are_compared():
    lazy = (np.eye(34) + fdc.solve(KARATE).W.toarray()) / 2
    best, *_, given = fdc.compare(KARATE, weights=lazy).methods
    assert given.name == "given" and given.slem == pytest.approx((1 + best.slem) / 2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"edge_weights": (0.5, 0.1)}, "upside down"),
        ({"edge_weights": {(0, 9): 0.1}}, "not an edge"),
        ({"self_weights": {"x": 0}}, "not in the graph"),
        ({"budget": 3, "costs": {(0, 1): 0}}, "positive"),
        ({"costs": {(0, 1): 2}}, "`budget`"),
        ({"min_eigenvalue": math.nan}, "finite"),
        ({"problem": "connectivity", "self_weights": 0}, "`self_weights`"),
    ],
)
def test_bad_limits_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        fdc.solve(KARATE, **options)

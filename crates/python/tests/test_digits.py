import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

import fdc

STAR = [(0, 1), (0, 2), (0, 3), (3, 4)]


def test_a_bracket_has_all_of_its_digits() -> None:
    solution = fdc.solve("path:n=4", problem="fmmc", masses=[1, 2, 2, 1], digits=50)
    assert solution.digits
    lower, upper = Fraction(solution.digits.lower), Fraction(solution.digits.upper)
    assert 3 * lower**2 <= 1 <= 3 * upper**2
    assert upper - lower <= Fraction(1, 10**50)
    checked = fdc.check(solution.certificate)
    assert checked.digits == fdc.Bounds(lower=solution.digits.lower, upper=solution.digits.upper)


def test_the_exact_weights_of_a_solve_are_optimal_and_their_floats_are_not() -> None:
    solution = fdc.solve("cycle:n=7", digits=40)
    assert solution.digits
    assert fdc.verify("cycle:n=7", solution.digits.weights, digits=40).verdict == "optimal"
    assert fdc.verify("cycle:n=7", solution.weights, digits=40).verdict == "suboptimal"


@pytest.mark.parametrize(
    ("pin", "verdict"),
    [(1 / 3, "optimal"), (Fraction(1, 3), "optimal"), ("1/3", "optimal"), (Decimal(1) / 3, "suboptimal")],
)
def test_pins_are_exact(pin: fdc.Weight, verdict: str) -> None:
    assert fdc.verify(STAR, pins={(0, 1): pin}, digits=70).verdict == verdict


def test_text_that_is_no_number_is_refused() -> None:
    with pytest.raises(ValueError, match="a third"):
        fdc.solve(STAR, pins={(0, 1): "a third"})


def test_a_formula_is_discovered() -> None:
    found = pickle.loads(pickle.dumps(fdc.formula(STAR, discover=True)))
    assert (found.polynomial, found.exact, found.confirmed_digits) == ([12, 0, -7], "√21/6", 60)
    assert (found.orbits[0].edge, found.orbits[0].polynomial) == ((0, 1), [3, -1])
    assert found.solution.digits.weights[0, 2] == Fraction(1, 3)


def test_compare_takes_digits():
    optimum = fdc.compare("complete:n=5", digits=30).optimum
    assert Fraction(optimum.digits.upper) <= Fraction(1, 10**30)

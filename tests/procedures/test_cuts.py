from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import assume, given, strategies as st

import pipeline as cgf
from tests.support.strategies import continuous_functions, minimal_functions, points


@given(minimal_functions(), points, points)
def test_lifting_functions(h, x, y):
    phi = cgf.superadditive_lifting_function_from_group_function(h)
    assert phi(x) + phi(y) <= phi(x + y) and phi(x) + phi(h.f - x) == 0 and phi(x + 1) == phi(x) + 1
    assert cgf.group_function_from_superadditive_lifting_function(phi, h.f) == h
    plain = cgf.superadditive_lifting_function_from_group_function(h.set(f=None))
    assert cgf.group_function_from_superadditive_lifting_function(plain) == h


@given(points)
def test_gmic_lifts_to_mixed_integer_rounding(x):
    phi = cgf.superadditive_lifting_function_from_group_function(cgf.gmic("4/5"))
    assert phi(x) == x // 1 + max(0, x % 1 - F(4, 5)) * 5


@given(minimal_functions(), st.lists(st.integers(-30, 30), min_size=3, max_size=3), st.integers(-2, 2))
def test_a_cut_keeps_every_integer_solution(h, numerators, whole):
    row = [F(k, 2 * h.f.denominator) for k in numerators]
    cut = cgf.cut_from_tableau_row(h, whole + h.f, row)
    solutions = [xs for xs in product(range(7), repeat=3) if (sum(map(F.__mul__, row, xs)) - h.f) % 1 == 0]
    assume(solutions)
    assert min(sum(map(F.__mul__, cut.integer, xs)) for xs in solutions) >= 1


@given(continuous_functions, st.lists(points, min_size=2, max_size=2), points.filter(bool), points)
def test_a_cut_keeps_every_mixed_solution(h, row, c, d):
    cut = cgf.cut_from_tableau_row(h, h.f, row, [c, d])
    assert min(cut.continuous) >= 0  # so of the solutions y ≥ 0, which are 1/|c| apart, the least is the hardest
    for x1, x2, z in product(range(4), range(4), [0, F(1, 3)]):
        y = (h.f - row[0] * x1 - row[1] * x2 - d * z) / c % abs(1 / c)
        assert sum(a * t for a, t in zip(cut.integer + cut.continuous, (x1, x2, y, z))) >= 1


def test_rows_that_a_function_does_not_fit():
    with pytest.raises(cgf.InputError, match=r"for f = 1/3, but π\(1/3\) is 5/12"):
        cgf.cut_from_tableau_row(cgf.gmic("4/5"), "7/3", ["1/2"])
    with pytest.raises(cgf.InputError, match="jumps left of 0"):
        cgf.cut_from_tableau_row(cgf.hildebrand_discont_3_slope_1(), "1/2", continuous=[1, -1])


def test_valid_functions_that_are_not_minimal_give_cuts():
    cut = cgf.cut_from_tableau_row(cgf.ll_strong_fractional("2/5"), "12/5", integer=["1/5", "7/10", "9/5"])
    assert cut.integer == (F(1, 2), F(11, 12), F(1, 3))
    fractional = cgf.gomory_fractional("2/5")
    assert cgf.cut_from_tableau_row(fractional, "2/5", ["-1/5"], [2]) == cgf.Cut(integer=[2], continuous=[5])
    with pytest.raises(cgf.InputError, match="jumps left of 0"):
        cgf.cut_from_tableau_row(fractional, "2/5", continuous=[-2])
    with pytest.raises(cgf.InputError, match="needs a subadditive function"):
        cgf.cut_from_tableau_row(cgf.not_minimal_2(), cgf.find_f(cgf.not_minimal_2()))

import math
from fractions import Fraction as F
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings, strategies as st

import pipeline as cgf
from pipeline import dual_feasible as dff
from tests.support.dual_feasible import maximal_functions


def optimum(sizes, capacity):
    @cache
    def bins(rest, room):
        """How many more bins the rest needs, with so much room in the open one."""
        if not rest:
            return 0
        fitting = [bins(rest[:k] + rest[k + 1 :], room - w) for k, w in enumerate(rest) if w <= room]
        return min(fitting) if fitting else 1 + bins(rest, capacity)

    return 1 + bins(tuple(sorted(sizes)), capacity)


@given(
    st.integers(5, 30).flatmap(
        lambda c: st.tuples(st.lists(st.integers(c // 5, c), min_size=1, max_size=8), st.just(c))
    )
)
def test_no_bound_exceeds_the_optimum(instance):
    sizes, capacity = instance
    bound = dff.bin_packing_bound(sizes, capacity)
    assert math.ceil(F(sum(sizes), capacity)) <= bound.bins == math.ceil(bound.total) <= optimum(sizes, capacity)
    assert cgf.verify(bound) and not cgf.verify(bound.set(bins=bound.bins + 1))
    for phi in (dff.phi_fs_1(3), dff.phi_ccm_1("5/2"), dff.phi_mt_0(F(min(*sizes, capacity // 2), capacity))):
        assert sum(phi(F(w, capacity)) for w in sizes) <= bound.total


def test_edges():
    assert dff.bin_packing_bound([], 1).bins == dff.bin_packing_bound([0], 1).bins == 0
    bound = dff.bin_packing_bound(["sqrt(2)"] * 5, 4)
    assert bound.bins == 3 and cgf.from_json(cgf.to_json(bound)) == bound
    assert [row["size"] for row in cgf.table(bound)] == [math.sqrt(2)]
    for sizes, capacity, cause in [([1, 5], 4, "item 2, 5, exceeds"), ([-1], 4, "negative"), ([], 0, "positive")]:
        with pytest.raises(cgf.InputError, match=cause):
            dff.bin_packing_bound(sizes, capacity)


@settings(max_examples=20)
@given(maximal_functions | st.just(dff.phi_simple("7/2")), st.lists(st.integers(2, 12), min_size=3, max_size=3))
def test_a_cut_keeps_every_packing(phi, weights):
    cut = dff.knapsack_cut(phi, weights, 12)
    assert cgf.verify(cut)
    for x in product(range(7), repeat=3):
        assert dot(weights, x) > 12 or dot(cut.coefficients, x) <= 1


def dot(a, x):
    return sum(u * v for u, v in zip(a, x))


def test_a_function_that_is_not_superadditive_gives_no_cut():
    with pytest.raises(cgf.InputError, match="superadditivity fails"):
        dff.knapsack_cut(dff.from_breakpoints_and_values([0, "1/4", 1], [0, "1/2", 1]), [1], 4)

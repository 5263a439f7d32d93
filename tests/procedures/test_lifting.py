"""Lifting keeps additivities and gains some."""

from math import lcm

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pipeline as cgf
from tests.support import brute_force
from tests.support.strategies import continuous_functions, discrete_functions, minimal_functions


def additive_corners(h, n):
    pi = brute_force.table(h, n)
    return {(u, v) for u, v, w in brute_force.corners(n) if pi[u] + pi[v] == pi[w]}


@given(minimal_functions(largest=6) | discrete_functions, st.booleans(), st.booleans())
def test_lift_keeps_every_additivity_and_gains_one(h, every, largest):
    lifted = cgf.lift(h, every, largest)
    assert brute_force.is_minimal(lifted, h.f)
    n = lcm(brute_force.order(h, h.f), brute_force.order(lifted, h.f))
    assert lifted == h if cgf.extremality_test(h) else additive_corners(h, n) < additive_corners(lifted, n)


@given(discrete_functions | continuous_functions)
def test_lift_until_extreme(h):
    lifted = cgf.pipe(h, cgf.lift_until_extreme, cgf.analyze)
    assert lifted.status == "extreme" and lifted.f == h.f and cgf.verify(lifted)


def test_only_minimal_functions_lift():
    with pytest.raises(cgf.InputError, match="subadditivity fails"):
        cgf.lift(cgf.not_minimal_2())

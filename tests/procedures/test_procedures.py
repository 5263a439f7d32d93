"""Each guarantee of a procedure, as a property."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, strategies as st

import pipeline as cgf
from tests.support import brute_force
from tests.support.strategies import (
    continuous_functions,
    discrete_functions,
    minimal_functions,
    points,
    seeds,
    symmetric_functions,
)

any_functions = minimal_functions() | discrete_functions | symmetric_functions
multipliers = st.integers(-3, 3).filter(bool)


def status(h):
    return cgf.analyze(h).status


@given(any_functions, multipliers, multipliers)
def test_multiplicative_homomorphism(h, first, second):
    image = cgf.multiplicative_homomorphism(h, first)
    for x in image.end_points():
        assert image.limits(x) == tuple(h.limits(first * x)[side * brute_force.sign(first)] for side in (0, 1, -1))
    assert (first * image.f - h.f) % 1 == 0 and cgf.minimality_test(image) == cgf.minimality_test(h)
    assert status(h) != "extreme" or status(image) == "extreme"
    assert cgf.multiplicative_homomorphism(image, second) == cgf.multiplicative_homomorphism(h, first * second)
    assert cgf.merit_index(image) == cgf.merit_index(h)


@given(minimal_functions() | symmetric_functions, points)
def test_the_mirror_image(h, x):
    mirror = cgf.automorphism(h)
    assert mirror.limits(-x)[-1] == h.limits(x)[1] and cgf.automorphism(mirror) == h
    assert (status(mirror), cgf.merit_index(mirror)) == (status(h), cgf.merit_index(h))


@given(discrete_functions, st.data())
def test_automorphisms_of_a_finite_group(h, data):
    units = st.sampled_from([k for k in range(-20, 21) if math.gcd(k, h.order) == 1])
    first, second = data.draw(units), data.draw(units)
    image = cgf.automorphism(h, first)
    assert all(image(first * x) == h(x) for x in h.points) and image.f == first * h.f % 1
    assert (status(image), cgf.merit_index(image)) == (status(h), cgf.merit_index(h))
    assert cgf.automorphism(image, second) == cgf.automorphism(h, first * second)


@given(minimal_functions(largest=6), st.integers(1, 3))
def test_projected_sequential_merge(g, n):
    assume(max(g.slopes) <= 1 / g.f and all(left >= value >= right for value, right, left in g.triples))
    merged = cgf.projected_sequential_merge(g, n)
    assert brute_force.is_minimal(merged, g.f / n) if n == 1 else cgf.minimality_test(merged, f=g.f / n)
    assert not (g.is_continuous() and status(g) == "extreme") or status(merged) == "extreme"


@given(minimal_functions(), st.integers(1, 5))
def test_a_restriction_stays_minimal(h, multiple):
    assert cgf.minimality_test(cgf.restrict_to_finite_group(h, order=multiple * h.f.denominator))


@given(continuous_functions | symmetric_functions.filter(lambda h: h.is_continuous()), st.integers(1, 4))
def test_restriction_of_a_continuous_function(h, oversampling):
    infinite, finite = status(h), status(cgf.restrict_to_finite_group(h, oversampling=oversampling))
    assert finite == infinite or (oversampling < 3 and (infinite, finite) == ("not_extreme", "extreme"))
    assert status(cgf.restrict_to_finite_group(h, oversampling=3)) == infinite


def test_an_oversampling_of_2_is_not_enough():
    h = cgf.kzh_2q_example_1()
    restricted = [status(cgf.restrict_to_finite_group(h, oversampling=m)) for m in (2, 3)]
    assert [status(h), *restricted] == ["not_extreme", "extreme", "not_extreme"]


@given(discrete_functions | symmetric_functions.map(cgf.restrict_to_finite_group))
def test_interpolation(h):
    joined = cgf.interpolate_to_infinite_group(h)
    assert cgf.restrict_to_finite_group(joined, order=h.order) == h
    assert brute_force.is_minimal(h, h.f) == cgf.minimality_test(joined)
    assert status(joined) == status(h) or (status(joined) == "not_extreme" and cgf.number_of_slopes(h) > 2)


@given(st.integers(2, 12), st.integers(2, 9), st.sampled_from([0, "1/3", 1]), seeds, points)
def test_random_piecewise_function(xgrid, ygrid, continuity, seed, x):
    h = cgf.random_piecewise_function(xgrid, ygrid, continuity, seed=seed)
    assert h == cgf.random_piecewise_function(xgrid, ygrid, continuity, seed=seed)
    assert all(0 <= value <= 1 for triple in h.triples for value in triple) and (continuity != 1 or h.is_continuous())
    for t in (x, *h.end_points()):
        assert all(h.limits(t)[side] + h.limits(h.f - t)[-side] == 1 for side in (0, 1, -1))


@given(minimal_functions(), st.integers(1, 3))
def test_any_point_with_the_value_1_is_a_right_hand_side(h, copies):
    h = cgf.multiplicative_homomorphism(h, copies).set(f=None)
    candidates = [x for x in h.end_points() if h(x) == 1]
    assert cgf.find_f(h) == candidates[0] and all(cgf.minimality_test(h, f) for f in candidates)


@given(minimal_functions())
def test_limiting_slopes(h):
    up, down = cgf.limiting_slopes(h)
    assert all(down <= slope <= up for slope in h.slopes) and up >= 1 / h.f and down <= -1 / (1 - h.f)
    assert h.is_continuous() == (up - down < math.inf)


@given(continuous_functions)
def test_the_two_slope_theorem(h):
    assert cgf.number_of_slopes(h) > 2 or (cgf.number_of_slopes(h), status(h)) == (2, "extreme")


@pytest.mark.parametrize(
    ("h", "expected"),
    [
        (cgf.gmic(), (F(4, 5), (F(5, 4), -5), 2, F(17, 25), 4)),
        (cgf.restrict_to_finite_group(cgf.gmic()), (F(4, 5), (F(5, 4), -5), 2, F(6, 5), 4)),
        (cgf.drlm_not_extreme_1(), (F(6, 7), (F(14, 5), -7), 3, F(2, 7), 10)),
        (cgf.hildebrand_discont_3_slope_1(), (F(1, 2), (6, -math.inf), 3, F(5, 64), 4)),
        (cgf.minimal_no_covered_interval(), (F(1, 2), (math.inf, -math.inf), 1, 0, 2)),
    ],
)
def test_known_quantities(h, expected):
    quantities = (cgf.find_f, cgf.limiting_slopes, cgf.number_of_slopes, cgf.merit_index, cgf.arithmetic_complexity)
    assert tuple(quantity(h) for quantity in quantities) == expected


@given(minimal_functions(largest=6))
def test_the_interval_of_epsilon_is_exact(h):
    direction = cgf.gmic(h.f) - h
    assume(h != cgf.gmic(h.f))
    low, high = cgf.find_epsilon_interval(h, direction)
    assert low <= 0 and high >= 1
    for end, beyond in ((low, F(-1, 10**9)), (high, F(1, 10**9))):
        assert brute_force.is_minimal(h + end * direction, h.f)
        assert not brute_force.is_minimal(h + (end + beyond) * direction, h.f)


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (cgf.multiplicative_homomorphism(multiplier=0), "must not be 0"),
        (cgf.multiplicative_homomorphism(multiplier="1/2"), "integer"),
        (cgf.automorphism(factor=2), "1 or -1"),
        (cgf.projected_sequential_merge(n=0), "positive"),
        (cgf.restrict_to_finite_group(order=5, oversampling=2), "not both"),
        (cgf.restrict_to_finite_group(f="sqrt(2)/2"), "irrational"),
        (cgf.symmetric_2_slope_fill_in(epsilon=0), "positive"),
        (cgf.symmetric_2_slope_fill_in(epsilon=1, f="1/3"), "minimal"),
    ],
)
def test_preconditions(step, cause):
    with pytest.raises(cgf.InputError, match=cause):
        step(cgf.gmic())

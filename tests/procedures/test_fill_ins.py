from fractions import Fraction as F

import pytest
from hypothesis import given, strategies as st

import pipeline as cgf
from tests.support.strategies import continuous_functions, discrete_functions, points

tolerances = st.sampled_from([F(1), F(1, 3), F(1, 10), F(1, 25)])


def assert_extreme_and_near(filled, h, epsilon):
    verdict = cgf.analyze(filled, h.f)
    assert verdict.status == "extreme" and filled.is_continuous() and cgf.number_of_slopes(filled) == 2
    assert max(map(abs, (filled - cgf.interpolate_to_infinite_group(h)).values_at_end_points())) <= epsilon


@given(discrete_functions, points)
def test_two_slope_fill_in(h, x):
    filled, joined, (up, down) = cgf.two_slope_fill_in(h), cgf.interpolate_to_infinite_group(h), cgf.limiting_slopes(h)
    x %= 1
    assert filled(x) == min(h(v) + max(up * (x - v), down * (x - v)) for v in h.points) >= joined(x)
    assert set(filled.slopes) == {up, down} and cgf.restrict_to_finite_group(filled, order=h.order) == h
    failures = {violation.condition for violation in cgf.build_complex(filled).violations}
    assert "subadditivity" not in failures and ("symmetry" in failures) == (filled != joined)


@given(st.fractions(0, 1, max_denominator=30).filter(lambda f: f % 1))
def test_gmic_is_a_fixed_point(f):
    assert cgf.two_slope_fill_in(cgf.gmic(f)) == cgf.gmic(f)


@given(continuous_functions, tolerances)
def test_symmetric_fill_in(h, epsilon):
    assert_extreme_and_near(cgf.symmetric_2_slope_fill_in(h, epsilon), h, epsilon)


@pytest.mark.parametrize(
    ("f", "bkpt", "epsilon"),
    [
        *[("sqrt(2)/17", "1/6", F(1, 25)), ("sqrt(2)/17", "1/4", F(1)), ("sqrt(2)/17", "1/3", F(1, 3))],
        *[("sqrt(3)/20", "1/6", F(1, 3)), ("sqrt(3)/20", "1/3", F(1))],
        *[("2^(1/3)/16", "1/4", F(1, 10)), ("2^(1/3)/16", "1/3", F(1))],
    ],
)
def test_symmetric_fill_in_for_an_irrational_f(f, bkpt, epsilon):
    h = cgf.drlm_backward_3_slope(f, bkpt)
    assert_extreme_and_near(cgf.symmetric_2_slope_fill_in_irrational(h, epsilon), h, epsilon)


@given(discrete_functions | continuous_functions, tolerances, st.integers(1, 2))
def test_injective_fill_in(h, epsilon, copies):
    h = cgf.multiplicative_homomorphism(h, copies)
    filled, restricted = cgf.injective_2_slope_fill_in(h, epsilon), cgf.restrict_to_finite_group(h)
    assert_extreme_and_near(filled, h, epsilon)
    assert cgf.restrict_to_finite_group(filled, order=restricted.order) == restricted
    assert cgf.limiting_slopes(filled) == cgf.limiting_slopes(h)


def test_a_jump_is_refused():
    with pytest.raises(cgf.InputError, match="continuous"):
        cgf.injective_2_slope_fill_in(cgf.hildebrand_discont_3_slope_1())

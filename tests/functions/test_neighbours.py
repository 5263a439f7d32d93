"""NumPy, SymPy and pipes."""

from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given, settings

import pipeline as cgf
from tests.support.strategies import discrete_functions, minimal_functions

x = sympy.Symbol("x")


@settings(max_examples=15)
@given(minimal_functions(largest=6))
def test_an_array_gives_the_floats_of_the_exact_values(h):
    points = [F(k, 60) for k in range(-90, 150)]
    values = h(np.array(points, float).reshape(4, -1))
    assert values.shape == (4, 60) and np.allclose(values.ravel(), [float(h(p)) for p in points])


def test_odd_arrays():
    h = cgf.hildebrand_discont_3_slope_1()
    assert h(np.array([F(1, 8), 1])).tolist() == [float(h("1/8")), 0] and h(np.array([])).size == 0
    assert np.isnan(h(np.array([np.nan, np.inf]))).all() and h(np.array([-1e-9]))[0] == pytest.approx(0.5)
    assert cgf.bhk_irrational()(np.array([0.8])).tolist() == [1]
    with pytest.raises(cgf.InputError, match="real numbers"):
        h(np.array(["1/2"]))
    group = cgf.restrict_to_finite_group(cgf.gmic())
    assert group(np.arange(7) * 0.2).tolist() == [0, 0.25, 0.5, 0.75, 1, 0, 0.25]
    with pytest.raises(cgf.InputError, match="not a point"):
        group(np.array([0.1]))


@settings(max_examples=15)
@given(minimal_functions(largest=5) | discrete_functions)
def test_sympy_has_the_same_function(h):
    expression = cgf.to_sympy(h, x)
    assert isinstance(expression, sympy.Piecewise) and cgf.from_sympy(expression, x) == h
    assert [expression.subs(x, p) for p in h.end_points()] == h.values_at_end_points()


def test_irrational_breakpoints_and_latex():
    h = cgf.gmic("sqrt(2)/2")
    assert cgf.from_sympy(cgf.to_sympy(h, x), x) == h
    assert sympy.latex(h) == sympy.latex(cgf.to_sympy(h, x)) and r"\begin{cases}" in sympy.latex(h)


@pytest.mark.parametrize(
    "expression",
    [
        sympy.frac(3 * x),
        sympy.Mod(2 * x, sympy.Rational(2, 3)),
        1 - sympy.Abs(2 * x - 1),
        sympy.Max(0, sympy.Min(3 * x, 1, 4 - 4 * x)),
        sympy.ceiling(3 * x) - 3 * x,
        sympy.floor(2 * x) * (1 - x) + sympy.Heaviside(x - sympy.Rational(1, 3)) * sympy.sign(1 - x),
        sympy.Piecewise((x / 2, x < sympy.Rational(1, 2)), (1 - x, True)),
    ],
    ids=str,
)
def test_formulas_are_read_with_their_jumps(expression):
    h = cgf.from_sympy(expression, x)
    assert all(h(F(k, 36)) == expression.subs(x, sympy.Rational(k, 36)) for k in range(37))


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        (x * (1 - x), "not piecewise linear"),
        (sympy.sin(x), "not piecewise linear"),
        (x, "same value at 0 and 1"),
        (sympy.Symbol("f") * x, "depends on f"),
        (sympy.Piecewise((x, x < sympy.Rational(1, 2))), "undefined at"),
        ("x", "never evaluated"),
    ],
    ids=str,
)
def test_what_is_no_function(expression, cause):
    with pytest.raises(cgf.InputError, match=cause):
        cgf.from_sympy(expression, x)


def test_a_bare_option_in_a_pipe_says_what_to_write():
    with pytest.raises(cgf.InputError, match=r"multiplicative_homomorphism\(multiplier=2\)"):
        cgf.pipe(cgf.gmic(), cgf.multiplicative_homomorphism(2))
    with pytest.raises(cgf.InputError, match=r"symmetric_2_slope_fill_in\(epsilon='1/10'\)"):
        cgf.symmetric_2_slope_fill_in("1/10")

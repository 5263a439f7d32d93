import math
import pickle
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given, strategies as st

from pipeline import Algebraic, InputError, LimitError, nice_field_values, sqrt, to_number

RADICALS = ["sqrt(2)", "sqrt(3)", "2**(1/3)", "(1+sqrt(5))/4", "1/sqrt(3)", "sqrt(2+sqrt(2))"]
small = st.fractions(-5, 5, max_denominator=9)
texts = st.builds("{} + ({})*{}".format, small, small, st.sampled_from(RADICALS))


def digits(x):
    return F(str(sympy.sympify(str(x)).evalf(60)))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        *[(x, F(4, 5)) for x in ("4/5", " 0.8 ", ".8", "8e-1", "⅘", 4 / 5, Decimal("0.8"), sympy.Rational(4, 5))],
        *[(x, F(1, 3)) for x in (1 / 3, 4 / 12, 1 - 2 / 3, "0.333333333333333", "0.3333333333333333", "3^-1")],
        (np.int64(3), 3),
        (np.float64(0.1), F(1, 10)),
        ("0.3333", F(3333, 10**4)),
        *[(x, F(x)) for x in ("0.33333333333333", "0.666666666666666", "0.333333333333333333", "0.5000000000001")],
        ("0.33333333333333300", F(1, 3)),
        (0.123456789012, F("0.123456789012")),
        ("0.1234567890123456789", F("0.1234567890123456789")),
        ("−1½", F(-3, 2)),
        ("-2**2", -4),
        ("2**3**2", 512),
        ("sqrt(8)/√2", 2),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2)", 1),
        (sympy.cos(sympy.pi / 3), F(1, 2)),
    ],
)
def test_rationals(given, expected):
    assert type(to_number(given)) is F and to_number(given) == expected


@pytest.mark.parametrize("form", [".15g", ".15f", ".16g", ".17g", ".18e", ""])
def test_small_fractions_survive_being_printed_as_floats(form):
    fractions = {F(p, q) for q in range(2, 100) for p in range(1, 2 * q)}
    assert {x for x in fractions if to_number(format(float(x), form)) != x} == set()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (2**0.5, "write the number exactly"),
        (math.nan, "finite"),
        (True, "not a number"),
        (None, "not a number"),
        ("", "empty"),
        ("1/0", "division by zero"),
        ("1,5", "with a point"),
        ("pi/4", "transcendental"),
        (sympy.pi / 4, "transcendental"),
        ("2**sqrt(2)", "transcendental|rational"),
        ("sqrt(-1)", "complex|real"),
        (1j, "complex"),
        (sympy.I, "complex"),
        (sympy.Symbol("a") / 2, "free symbol"),
        ('__import__("os")', "unknown name"),
        ("2**(1/17)", "degree"),
        ("sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)", "degree"),
    ],
)
def test_refusals_name_the_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        to_number(given)


@given(texts, texts)
def test_arithmetic_agrees_with_sympy(first, second):
    a, b, u, v = to_number(first), to_number(second), digits(first), digits(second)
    results = [(a + b, u + v), (a - b, u - v), (a * b, u * v)] + ([(a / b, u / v)] if b else [])
    for found, expected in results:
        assert abs(digits(found) - expected) < F(1, 10**45)
        assert to_number(str(found)) == found == to_number(sympy.sympify(str(found)))
    assert (a < b, math.floor(a), math.ceil(a)) == (u < v - F(1, 10**50), math.floor(u), math.ceil(u))
    assert float(a) == pytest.approx(float(u), abs=1e-14)


@given(texts, texts)
def test_equal_numbers_hash_alike_in_any_field(first, second):
    a, b = to_number(first), to_number(second)
    for same in (a + b - b, pickle.loads(pickle.dumps(a)), nice_field_values([a, b])[0]):
        assert same == a and hash(same) == hash(a) and type(same) is type(a)


@pytest.mark.parametrize("places", [20, 110, 600])
def test_signs_are_exact_however_close(places):
    below = F(math.isqrt(2 * 100**places), 10**places)
    above = below + F(1, 10**places)
    assert below < sqrt(2) < above and sqrt(3) + below < sqrt(2) + sqrt(3) < sqrt(3) + above
    assert (math.floor(sqrt(2) - below), math.ceil(sqrt(2) - below), math.floor(sqrt(2) - above)) == (0, 1, -1)


@pytest.mark.parametrize("text", ["sqrt(2)/200", "3/20 + sqrt(2)/200", "2**(1/3)", "1/4 + sqrt(5)/4", "-sqrt(6)"])
def test_numbers_print_as_they_are_written(text):
    assert isinstance(to_number(text), Algebraic) and str(to_number(text)) == text


def test_sympy_numbers_without_radicals():
    x = sympy.Symbol("x")
    root = to_number(sympy.CRootOf(x**5 - x - 1, 0))
    assert root**5 == root + 1 and to_number(str(root)) == root
    cosine = to_number(sympy.cos(2 * sympy.pi / 7))
    assert 8 * cosine**3 + 4 * cosine**2 - 4 * cosine == 1 and cosine > 0
    assert 2 * to_number(sympy.GoldenRatio) == 1 + sqrt(5)


def test_arithmetic_stops_at_the_limit_on_the_degree():
    with pytest.raises(LimitError, match="degree"):
        to_number("2**(1/5)") + to_number("3**(1/7)")

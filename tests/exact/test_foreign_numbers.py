"""Numbers from NumPy, from solvers and from LaTeX, and numbers too long for Python to print."""

import math
import operator
from fractions import Fraction as F
from itertools import count

import numpy as np
import pytest
from hypothesis import given, strategies as st

from pipeline import InputError, analyze, gmic, sqrt, to_number
from pipeline.exact import rationalize
from pipeline.exact.latex import in_latex


def test_a_fraction_of_numpy_integers():
    assert [analyze(gmic(F(k, 5))).status for k in np.arange(1, 5)] == ["extreme"] * 4
    for large in (F(np.int64(2**62 - 1), 2**62), F(2**62 - 1, np.int64(2**62))):
        assert to_number(large) ** 2 == F(2**62 - 1, 2**62) ** 2


@pytest.mark.parametrize("half", [np.float64(0.5), np.float32(0.5), np.longdouble(0.5), F(np.int8(1), np.int8(2))])
@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "lt", "ge", "eq"])
def test_arithmetic_with_numpy_numbers(half, name):
    operation = getattr(operator, name)
    assert to_number(half) == F(1, 2) and operation(sqrt(2), half) == operation(sqrt(2), F(1, 2))


def test_a_solvers_output():
    solution = np.array([-321.0000000000012, 260.00000000000097])
    with pytest.raises(InputError, match="rationalize"):
        to_number(solution[0])
    assert rationalize(solution, 1e-9) == [-321, 260]
    assert rationalize(np.array([[1 / 3, -2.2e-16]], dtype=np.float32), "1e-6") == [[F(1, 3), 0]]
    assert (rationalize(math.pi, 0.002), rationalize(sqrt(2), "1/100")) == (F(22, 7), F(17, 12))


@given(st.fractions(-3, 3, max_denominator=500), st.fractions(0, "1/3", max_denominator=500))
def test_no_simpler_fraction_is_within_the_tolerance(x, tolerance):
    least = next(q for q in count(1) if math.ceil((x - tolerance) * q) <= (x + tolerance) * q)
    (found,) = rationalize([x], tolerance)
    assert abs(found - x) <= tolerance and found.denominator == least


@pytest.mark.parametrize(
    ("numbers", "tolerance", "cause"),
    [([1], -1, "negative"), ([1, math.nan], 1, "entry 2.*finite"), ([1], "x", "tolerance"), ([sqrt(2)], 0, "positive")],
)
def test_what_rationalize_refuses(numbers, tolerance, cause):
    with pytest.raises(InputError, match=cause):
        rationalize(numbers, tolerance)


@pytest.mark.parametrize(
    "text",
    [
        "0",
        "-4/5",
        "1/7^200",
        "3/20 - 7*sqrt(2)/200",
        "5*2^(2/3)",
        "sqrt(2)*sqrt(2+sqrt(2))/3",
        "3*CRootOf(2*x**5 - x - 2, 0)**2",
    ],
)
def test_our_latex_reads_back(text):
    assert to_number(f"${in_latex(to_number(text))}$") == to_number(text)


def test_latex_past_pythons_limit_on_digits():
    long, digits = F(1, 10**5000), "1" + "0" * 5000
    assert in_latex(-long).replace(r"\allowbreak ", "") == f"- 1/{digits}"
    assert in_latex(long * sqrt(2) + 10**5000).replace(r"\allowbreak ", "") == rf"{digits} + \sqrt{{2}}/{digits}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[(x, F(4, 5)) for x in (r"\frac{4}{5}", "$4/5$", r"\(\dfrac45\)", "$0{,}8$", r"$8 \cdot 10^{-1}$")],
        (r"-1\frac{1}{2}", F(-3, 2)),
        (r"1/\frac{1}{\frac{2}{3}}", F(2, 3)),
        (r"\frac{1}{2}\sqrt[3]{8}", 1),
    ],
)
def test_latex_as_people_write_it(text, expected):
    assert to_number(text) == expected


@pytest.mark.parametrize(
    "text", [r"\frac{1}", r"1/2\sqrt{2}", r"\frac{\pi}{4}", r"1\,2", "$1$$2$", "$5", r"0.\overline{3}"]
)
def test_latex_that_is_no_number(text):
    with pytest.raises(InputError, match="cannot read"):
        to_number(text)

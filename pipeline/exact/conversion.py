"""Conversion of whatever a user passes as a number, or as a list of numbers, to exact numbers.

`to_number` accepts a float only if it is a simple fraction up to rounding in the last places. For the output of a
solver, `rationalize` finds the simplest fraction within a tolerance that the user chooses.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, cast

from pipeline import limits
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact.algebraic import Algebraic, Number, algebraic_power, as_sympy, power
from pipeline.exact.floats import from_float
from pipeline.exact.parser import parse_number
from pipeline.exact.printing import brief
lazy from pipeline.exact.symbolic import from_sympy, to_sympy

# int, Fraction, Algebraic, float, str, Decimal, a NumPy number or a SymPy number.
type NumberLike = Any


class Indeterminate:
    """The base class of symbolic values, such as a formula in parameters. `to_number` returns them unchanged."""

    __slots__ = ()


def to_number(x: NumberLike) -> Number:
    """The exact number that x stands for: a `Fraction` if it is rational, else an `Algebraic`.

    Text is parsed, never evaluated. A float stands for the simple fraction that it approximates.

    >>> print(to_number("0.8"), to_number(1/12), to_number("3/20 + sqrt(8)/400"))
    4/5 1/12 3/20 + sqrt(2)/200
    """
    # A Fraction made of NumPy integers keeps them, and they overflow. The private attributes are faster to read.
    if type(x) is Fraction and type(x._numerator) is int is type(x._denominator):  # type: ignore[attr-defined]
        return x
    if type(x) is int:
        return Fraction(x)
    if isinstance(x, Algebraic):
        return x
    if isinstance(x, Indeterminate):
        return cast(Number, x)
    if isinstance(x, (str, Decimal)):
        return parse_number(str(x))
    if isinstance(x, float):
        return from_float(x)
    if isinstance(x, (int, Integral, Rational)) and not isinstance(x, bool):
        return Fraction(int(x.numerator), int(x.denominator))
    if type(x).__module__.startswith("sympy."):
        return from_sympy(x)
    if isinstance(x, Real) and not isinstance(x, bool):  # NumPy's other floats
        return from_float(float(x))
    if isinstance(x, complex):
        raise InputError(f"{x} is complex, and only real numbers are supported")
    raise InputError(f"{excerpt(x)} is not a number")


def to_list(items: object, what: str) -> list[Any]:
    """The items of a sequence. Text, sets and mappings are refused, although they can be iterated."""
    if type(items) in (list, tuple):  # a shortcut, since isinstance is slow on abstract classes
        return list(cast("list[Any]", items))
    if isinstance(items, (str, bytes, Mapping, set, frozenset)) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {excerpt(items)}")
    return list(items)


def to_numbers(items: object, what: str, read: Callable[[Any], Number] = to_number) -> list[Number]:
    """A list of exact numbers. An error names the list as `what`, and says which entry is bad."""
    numbers: list[Number] = []
    for item in to_list(items, what):
        try:
            numbers.append(read(item))
        except InputError as error:
            raise type(error)(f"{what}, entry {len(numbers) + 1}: {error}") from None
    return numbers


def to_integer(x: NumberLike, what: str) -> int:
    """The integer that x stands for. An error names the argument as `what`."""
    number = to_number(x)
    if isinstance(number, Algebraic) or number.denominator != 1:
        raise InputError(f"{what} must be an integer, not {excerpt(x)}")
    return number.numerator


def sqrt(x: NumberLike) -> Number:
    """The exact square root of a number that is not negative.

    >>> sqrt(2) / 200, sqrt(2) * sqrt(3), sqrt("9/4")
    (sqrt(2)/200, sqrt(6), Fraction(3, 2))
    """
    return power(to_number(x), Fraction(1, 2))


def to_positive_integer(x: NumberLike, what: str) -> int:
    number = to_integer(x, what)
    if number < 1:
        raise InputError(f"{what} must be positive, but is {excerpt(x)}")
    return number


@algebraic_power.register(Algebraic)
def _(base: Algebraic, exponent: NumberLike) -> Number:
    return power(base, to_number(exponent), limits.SAVED_DIGITS)


@as_sympy.register(Algebraic)
def _(x: Algebraic) -> Any:
    return to_sympy(x)


_LIKELY_ROUNDING = Fraction(1, 1000)


def rationalize(numbers: Any, tolerance: NumberLike) -> Any:
    """For each number, the fraction with the least denominator that differs from it by at most `tolerance`.

    A list or an array gives a list, a matrix a list of lists, and one number one fraction. This is a guess at
    what a solver meant: choose a tolerance above its error, and well below 1/q² for the denominators q you expect.

    >>> print(*rationalize([-321.0000000000012, 0.33333331, -2.2e-16], 1e-6))
    -321 1/3 0
    """
    return _rationalized(numbers, to_tolerance(tolerance), depth=0)


def _rationalized(given: Any, tolerance: Number, depth: int) -> Any:
    limits.require_at_most(depth, limits.NESTING, "nesting")
    if hasattr(given, "to_numpy"):  # a data frame would iterate over the names of its columns
        given = given.to_numpy()
    if hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, str) or not isinstance(given, Iterable):
        return simplest_near(_exact_value(given), tolerance)
    results = []
    for position, item in enumerate(to_list(given, "the numbers"), 1):
        with blaming(f"entry {position}"):
            results.append(_rationalized(item, tolerance, depth + 1))
    return results


def _exact_value(x: NumberLike) -> Number:
    """Like `to_number`, but a float is taken at its exact binary value."""
    if isinstance(x, Real) and not isinstance(x, Rational) and math.isfinite(x):
        return Fraction(float(x))
    return to_number(x)


def to_tolerance(given: NumberLike) -> Number:
    """A tolerance as an exact number, which must not be negative. A float is taken at its printed decimal."""
    with blaming("the tolerance"):
        tolerance = to_number(repr(float(given))) if isinstance(given, float) else _exact_value(given)
    if tolerance < 0:
        raise InputError(f"the tolerance must not be negative, but is {brief(tolerance)}")
    return tolerance


def simplest_near(x: Number, tolerance: Number) -> Fraction:
    """The fraction in [x − tolerance, x + tolerance] with the least denominator, and then the least size."""
    if x < 0:
        return -simplest_near(-x, tolerance)
    if not tolerance and not isinstance(x, Fraction):
        raise InputError(f"no fraction equals {brief(x)}; give a positive tolerance")
    low, high = max(x - tolerance, Fraction(0)), x + tolerance
    # Follow the continued fraction that both ends share, until an integer lies between them.
    (p, q), (earlier_p, earlier_q) = (1, 0), (0, 1)
    while (last := math.ceil(low)) > high:
        whole = last - 1
        (p, q), (earlier_p, earlier_q) = (whole * p + earlier_p, whole * q + earlier_q), (p, q)
        low, high = 1 / (high - whole), 1 / (low - whole)
    return Fraction(last * p + earlier_p, last * q + earlier_q)


def rounding_advice(found: Number, expected: Number | int) -> str:
    """A clause to append to an error message if the numbers are so close that rounding may be the cause, or ""."""
    if not 0 < abs(found - expected) < _LIKELY_ROUNDING:
        return ""
    return "; rounding is the likely reason: use rationalize(numbers, tolerance), or for a file --tolerance"

"""`to_number` accepts a float only if it is a simple fraction up to rounding in the last places. For the output of a
solver, `rationalize` finds the simplest fraction within a tolerance that the user chooses.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from pipeline import limits
from pipeline.errors import InputError, blaming
from pipeline.exact.algebraic import Number
from pipeline.exact.reading import NumberLike, to_list, to_number
from pipeline.exact.spelling import brief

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

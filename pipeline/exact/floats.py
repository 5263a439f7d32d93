"""The rules for which fraction a float, or a long decimal that a program printed, stands for."""

import math
from decimal import Decimal
from fractions import Fraction

from pipeline.errors import InputError

_LARGEST_DENOMINATOR = 10**6
_UNITS_IN_THE_LAST_PLACE = 8
_MOST_TYPED_DIGITS = 12
_SPREADSHEET_DIGITS = 15


def _small_fraction(x: Fraction, tolerance: Fraction) -> Fraction | None:
    """The fraction with a small denominator that is within the tolerance of x, if there is one."""
    # With a coarse tolerance almost anything is near some fraction, so the denominator must shrink with it.
    largest = min(_LARGEST_DENOMINATOR, math.isqrt(1 // (100 * tolerance)))
    nearest = x.limit_denominator(max(largest, 1))
    return nearest if abs(nearest - x) <= tolerance and (nearest or not x) else None


def from_float(x: float) -> Fraction:
    """The fraction with a small denominator within rounding error of x, or else x's decimal if that is short."""
    x = float(x)  # the repr of NumPy's subclass includes the name of its type
    if not math.isfinite(x):
        raise InputError(f"{x} is not a finite number")
    printed = Decimal(repr(x))
    small = _small_fraction(Fraction(x), _UNITS_IN_THE_LAST_PLACE * Fraction(math.ulp(x)))
    if small is not None and abs(x) < 2**53:
        return small
    if len(printed.normalize().as_tuple().digits) <= _MOST_TYPED_DIGITS:
        return Fraction(printed)
    raise InputError(
        f"the float {x!r} stands for no simple fraction; write the number exactly, "
        'as text such as "sqrt(2)/200" or "1234567/7654321", or as a Fraction; '
        "for a solver's output, use rationalize(numbers, tolerance)"
    )


def from_decimal(digits: int, exponent: int) -> Fraction:
    """The number digits · 10^exponent, or the simple fraction of which it is evidently a printed approximation."""
    unit = Fraction(10) ** exponent
    exact = digits * unit
    if not (10**_MOST_TYPED_DIGITS <= digits < 10**20 and exponent < 0) or exact.denominator <= _LARGEST_DENOMINATOR:
        return exact
    length = len(str(digits))
    if length <= _SPREADSHEET_DIGITS:
        # A spreadsheet rounds to a float, then to 15 digits or places, and drops the final zeros.
        dropped = max(0, _SPREADSHEET_DIGITS - max(length, -exponent))
        small = _small_fraction(exact, unit / 10**dropped / 2 + exact / 2**53)
        return small if small and small.denominator * 10**dropped <= _LARGEST_DENOMINATOR else exact
    if digits % 10 == 0:  # other programs pad with zeros
        return from_decimal(digits // 10, exponent + 1)
    # No float needs more than 17 digits, but NumPy prints 19. Those must be the digits of a float.
    if length > 17 and abs(Fraction(float(exact)) - exact) > unit / 2:
        return exact
    return _small_fraction(exact, unit / 2 + exact / 2**51) or exact

"""The value of each family at one point. Parameters come first, so that `partial` gives the function."""

import math
from collections.abc import Callable
from fractions import Fraction

from pipeline.exact import Number

HALF = Fraction(1, 2)


def mirrored(formula: Callable[[Number], Number], x: Number) -> Number:
    """The formula below 1/2, and beyond it what symmetry asks for."""
    return formula(x) if x < HALF else 1 - formula(1 - x) if x > HALF else HALF


def fractional_part(y: Number) -> Number:
    return y - math.floor(y)


def _ramp(c: Number, x: Number) -> Number:
    """How far cx has come from the fractional part of c to the next integer, or 0."""
    start = fractional_part(c)
    return max(Fraction(0), (fractional_part(c * x) - start) / (1 - start))


def simple(c: Number, x: Number) -> Number:
    return Fraction(math.floor(c * x), math.floor(c))


def burdett_johnson(c: Number, x: Number) -> Number:
    return (math.floor(c * x) + _ramp(c, x)) / math.floor(c)


def carlier_clautiaux_moukrim(c: Number, x: Number) -> Number:
    return mirrored(lambda y: simple(c, y), x)


def fekete_schepers(k: int, x: Number) -> Number:
    whole = math.floor((k + 1) * x)
    return x if (k + 1) * x == whole else Fraction(whole, k)


def vanderbeck(k: int, x: Number) -> Number:
    return mirrored(lambda y: Fraction(max(0, math.ceil(k * y) - 1), k - 1), x)


def martello_toth(t: Number, x: Number) -> Number:
    return Fraction(0) if x < t else Fraction(1) if x > 1 - t else x


def letchford_lodi(c: Number, k: int, x: Number) -> Number:
    return (math.floor(c * x) + Fraction(math.ceil((k - 1) * _ramp(c, x)), k)) / math.floor(c)


def letchford_lodi_mirrored(c: Number, k: int, x: Number) -> Number:
    return mirrored(lambda y: letchford_lodi(c, k, y), x)


def dash_gunluk(c: Number, k: int, x: Number) -> Number:
    return burdett_johnson(c, x) if fractional_part((k - 1) * _ramp(c, x)) == 0 else letchford_lodi(c, k, x)

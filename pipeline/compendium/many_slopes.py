"""Continuous families with three or more slopes, most of them found by computer search."""

from fractions import Fraction

from pipeline import limits
from pipeline.compendium import sources
from pipeline.compendium.definition import family, require, require_fractional, symmetric_function
from pipeline.exact import Number
from pipeline.functions.periodic import PiecewiseLinearFunction


@family(source=sources.BCDP16, condition=lambda f: 2 * f <= 1)
def bcdsp_arbitrary_slope(f: Number = Fraction(1, 2), k: int = 4) -> PiecewiseLinearFunction:
    """Exactly k slopes: symmetric, with the nodes (x, (4⁻ⁱ − x)/(1 − f)) at x = f/8ⁱ and 2f/8ⁱ, for 1 ≤ i ≤ k − 2.

    Domain: 0 < f < 1 and an integer k ≥ 2. Published condition: f ≤ 1/2.

    >>> len(set(bcdsp_arbitrary_slope(k=6).slopes))
    6
    """
    require_fractional(f)
    require(k >= 2, "k ≥ 2")
    limits.require_at_most(k, limits.DIGITS, "the digits of a number")  # 8^k has nearly k digits
    xs = [(i, multiple * f / 8**i) for i in range(1, k - 1) for multiple in (1, 2)]
    return symmetric_function(f, [(x, (Fraction(1, 4**i) - x) / (1 - f)) for i, x in xs])


@family(source=sources.KZ16, condition=lambda f, a, b: b <= f and 3 * f + 4 * a - b <= 1)
def kzh_3_slope_param_extreme_1(
    f: Number = Fraction(6, 19), a: Number = Fraction(1, 19), b: Number = Fraction(5, 19)
) -> PiecewiseLinearFunction:
    """Three slopes: symmetric, with nodes at f + a and (1 + f − b)/2.

    The values there are ((f + a)(f − 3b) + b)/(f(1 + f − 3b)) and (f − b)/(2f).
    Domain: f, a, b > 0 and f + 2a + b < 1. Published condition: b ≤ f and 3f + 4a − b ≤ 1.

    >>> kzh_3_slope_param_extreme_1().end_points()
    [0, 6/19, 7/19, 10/19, 15/19, 18/19, 1]
    """
    require(min(f, a, b) > 0, "f > 0, a > 0 and b > 0")
    require(f + 2 * a + b < 1, "f + 2*a + b < 1")
    first = (f + a, ((f + a) * (f - 3 * b) + b) / (f * (1 + f - 3 * b)))
    return symmetric_function(f, [first, ((1 + f - b) / 2, (f - b) / (2 * f))])


@family(source=sources.KZ16, condition=lambda f, a, b: 2 * b - a <= f <= a + b and 2 * f <= 1 + a - b)
def kzh_3_slope_param_extreme_2(
    f: Number = Fraction(5, 9), a: Number = Fraction(3, 9), b: Number = Fraction(2, 9)
) -> PiecewiseLinearFunction:
    """Three slopes: symmetric, with nodes at (f − a)/4, (f − a)/2 and (1 + f − b)/2.

    The values there are (f − a)(2 − f − b)/(4f(1 − f − b)), (f − a)/(2f) and (f − b)/(2f).
    Domain: 0 < a < f < 1 and 0 < b < 1 − f. Published condition: 2b − a ≤ f ≤ a + b and 2f ≤ 1 + a − b.

    >>> len(set(kzh_3_slope_param_extreme_2().slopes))
    3
    """
    require(0 < a < f < 1, "0 < a < f < 1")
    require(0 < b < 1 - f, "0 < b < 1 - f")
    peak = ((f - a) / 4, (f - a) * (2 - f - b) / (4 * f * (1 - f - b)))
    return symmetric_function(f, [peak, ((f - a) / 2, (f - a) / (2 * f)), ((1 + f - b) / 2, (f - b) / (2 * f))])


@family(
    source=f"Köppe and Zhou, by the method of {sources.KZ16}",
    condition=lambda f, a, b: 2 * a > f and a + 3 * b > 2 * f - 1 and 2 * a + 3 * b < 3 * f - 1,
)
def kzh_4_slope_param_extreme_1(
    f: Number = Fraction(13, 18), a: Number = Fraction(7, 18), b: Number = Fraction(1, 18)
) -> PiecewiseLinearFunction:
    """Four slopes: symmetric, with nodes at b, (f − a)/2, (2 + f + a)/4 and (1 + f − b)/2.

    With v = (1 + 3b)/(3f), the values there are v, (f − a)/(2f), (f + a)/(4f) and (1 − v)/2.
    Domain: a ≥ 0, a > 3f − 2 and 0 < b < (f − a)/2.
    Published condition: 2a > f, a + 3b > 2f − 1 and 2a + 3b < 3f − 1.

    >>> len(set(kzh_4_slope_param_extreme_1().slopes))
    4
    """
    require(a >= 0 and a > 3 * f - 2, "a ≥ 0 and a > 3*f - 2")
    require(0 < b < (f - a) / 2, "0 < b < (f - a)/2")
    v = (1 + 3 * b) / (3 * f)
    left = [(b, v), ((f - a) / 2, (f - a) / (2 * f))]
    return symmetric_function(f, [*left, ((2 + f + a) / 4, (f + a) / (4 * f)), ((1 + f - b) / 2, (1 - v) / 2)])

"""Continuous families with three or more slopes.

They are the construction with any number of slopes, the families that Köppe and Zhou found by computer search, and the
functions of Basu, Hildebrand and Köppe, whose extremality depends on an irrational ratio.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from pipeline import limits
from pipeline.compendium.definition import (
    PERTURBATION_SERIES,
    SOFTWARE,
    published,
    require,
    require_fractional,
    symmetric_function,
)
from pipeline.exact import Indeterminate, Number, NumberLike, sqrt
from pipeline.functions.periodic import PiecewiseLinearFunction

# The publications that define these functions.
_BCDP16 = "Basu, Conforti, Di Summa, Paat (2016), Extreme functions with an arbitrary number of slopes"
_BHK15 = f"Basu, Hildebrand, Köppe (2015), {PERTURBATION_SERIES}. I. The one-dimensional case"
_KZ16 = "Köppe, Zhou (2016), Toward computer-assisted discovery and automated proofs of cutting plane theorems"


@published(source=_BCDP16, condition=lambda f: 2 * f <= 1)
def bcdsp_arbitrary_slope(f: NumberLike = Fraction(1, 2), k: int = 4) -> PiecewiseLinearFunction:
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


@published(source=_KZ16, condition=lambda f, a, b: b <= f and 3 * f + 4 * a - b <= 1)
def kzh_3_slope_param_extreme_1(
    f: NumberLike = Fraction(6, 19), a: NumberLike = Fraction(1, 19), b: NumberLike = Fraction(5, 19)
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


@published(source=_KZ16, condition=lambda f, a, b: 2 * b - a <= f <= a + b and 2 * f <= 1 + a - b)
def kzh_3_slope_param_extreme_2(
    f: NumberLike = Fraction(5, 9), a: NumberLike = Fraction(3, 9), b: NumberLike = Fraction(2, 9)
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


@published(
    source=f"Köppe and Zhou, by the method of {_KZ16}",
    condition=lambda f, a, b: 2 * a > f and a + 3 * b > 2 * f - 1 and 2 * a + 3 * b < 3 * f - 1,
)
def kzh_4_slope_param_extreme_1(
    f: NumberLike = Fraction(13, 18), a: NumberLike = Fraction(7, 18), b: NumberLike = Fraction(1, 18)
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


# The default parameters of the three bhk families.
_F, _D1, _D2, _A0 = Fraction(4, 5), Fraction(3, 5), Fraction(1, 10), Fraction(15, 100)
_DELTA: Any = ("1/200", "sqrt(2)/200")  # as text, so that importing builds no number field


def _outer_slopes(f: Number, d1: Number, d2: Number, c2: Number) -> tuple[Number, Number]:
    """The largest slope c₁ and the smallest slope c₃, given the middle slope c₂."""
    c3 = -1 / (1 - f)
    return (1 - c2 * d2 - c3 * (f - d1 - d2)) / d1, c3


def _distance_to_middle_piece(f: Number, d2: Number, a0: Number) -> Number:
    """The distance from a₀ to A, where the piece of the middle slope begins."""
    return (f - 3 * a0) / 2 - d2 / 4


def _bhk_function(
    f: Number, d1: Number, d2: Number, a0: Number, delta: Sequence[Number], c2: Number
) -> PiecewiseLinearFunction:
    """The construction of `bhk_irrational`, with any middle slope c₂."""
    require_fractional(f)
    require(min(d1, d2, a0, *delta) > 0, "d1, d2, a0 and every delta to be positive")
    require(d1 + d2 < f, "d1 + d2 < f")
    require(a0 >= d2 / 2, "a0 ≥ d2/2")
    c1, c3 = _outer_slopes(f, d1, d2, c2)
    start, height = a0 + _distance_to_middle_piece(f, d2, a0), (1 - c1 * a0) / 2 + (c1 - 2 * c2) * d2 / 4
    valleys = [(a, c1 * a0 - (c1 - c2) * d2 / 2 + c2 * (a - a0)) for a in accumulate(delta, initial=a0)]
    nodes = [*valleys, (start, height), (start + d2 / 2, height + c2 * d2 / 2)]
    for (x, y), (next_x, next_y) in pairwise([(Fraction(0), Fraction(0)), *nodes[:-1]]):
        run = (next_y - y - c3 * (next_x - x)) / (c1 - c3)
        require(0 <= run <= next_x - x, "the nodes in order: each peak between its two neighbours")
        nodes.append((x + run, y + c1 * run))
    return symmetric_function(f, nodes)


def _density_condition(d2: Number, delta: Sequence[Number]) -> bool | None:
    """The published condition under which the translations by the deltas have dense orbits; None if unknown."""
    if len(delta) != 2:
        return None if len(delta) > 2 else False
    ratio = delta[0] / delta[1]
    if isinstance(ratio, Fraction) or 2 * delta[0] + delta[1] >= d2 / 2:
        return False
    # A symbolic ratio is rational at some points of every cell of the parameter space.
    return None if isinstance(ratio, Indeterminate) else True


@published(source=_BHK15, condition=_density_condition)
def bhk_irrational(
    f: NumberLike = _F,
    d1: NumberLike = _D1,
    d2: NumberLike = _D2,
    a0: NumberLike = _A0,
    delta: Sequence[NumberLike] = _DELTA,
) -> PiecewiseLinearFunction:
    """Three slopes, with two horizontal pieces that only the translations by the `delta` act on.

    Within [0, f] it rises for the length d₁ and is horizontal for d₂. It has valleys of equal height at
    a₀, a₀ + δ₁, a₀ + δ₁ + δ₂, …, which must lie before A = (f − a₀)/2 − d₂/4, where a horizontal piece begins.
    Published condition: two deltas with an irrational ratio and 2δ₁ + δ₂ < d₂/2. It does not ensure minimality.

    >>> bhk_irrational().end_points()[6]
    31/200 + sqrt(2)/200
    """
    require(sum(delta) < _distance_to_middle_piece(f, d2, a0), "sum(delta) < (f - 3*a0)/2 - d2/4")
    return _bhk_function(f, d1, d2, a0, delta, Fraction(0))


def _slant_condition(f: Number, d1: Number, d2: Number, a0: Number, delta: Sequence[Number], c2: Number) -> bool | None:
    c1, c3 = _outer_slopes(f, d1, d2, c2)
    wide = 5 * a0 >= d1 + d2 / 2 + 2 * d2 * (c1 - c2) / (c1 - c3)
    return wide and c3 <= c2 <= (1 - d1 - d2) / ((d1 + d2) * (1 - f)) and _density_condition(d2, delta)


@published(source=f"{SOFTWARE}, after {_BHK15}", condition=_slant_condition)
def bhk_slant_irrational(
    f: NumberLike = _F,
    d1: NumberLike = _D1,
    d2: NumberLike = _D2,
    a0: NumberLike = _A0,
    delta: Sequence[NumberLike] = _DELTA,
    c2: NumberLike = Fraction(0),
) -> PiecewiseLinearFunction:
    """`bhk_irrational` with the slope c₂ in place of the horizontal pieces.

    The condition adds bounds on a₀ and c₂ to that of `bhk_irrational`, and does not ensure minimality either.

    >>> bhk_slant_irrational(c2=0) == bhk_irrational()
    True
    """
    require_fractional(f)
    c1, c3 = _outer_slopes(f, d1, d2, c2)
    rho = (c1 - c2) / (c1 - c3)
    require(
        rho * d2 / 2 < a0 < min(f - d2 / 2, d1 + d2 / 2 + rho * d2) / 3,
        "rho*d2/2 < a0 < min(f - d2/2, d1 + d2/2 + rho*d2)/3, with rho = (c1 - c2)/(c1 - c3)",
    )
    require(
        sum(delta) < _distance_to_middle_piece(f, d2, a0) * c1 / (c1 - c2),
        "sum(delta) < ((f - 3*a0)/2 - d2/4) * c1/(c1 - c2)",
    )
    return _bhk_function(f, d1, d2, a0, delta, c2)


@published(source=f"Hong (2013, unpublished), after {_BHK15}")
def bhk_gmi_irrational(
    f: NumberLike = _F,
    d1: NumberLike = _D1,
    d2: NumberLike = _D2,
    a0: NumberLike = _A0,
    delta: Sequence[NumberLike] = _DELTA,
    alpha: NumberLike = Fraction(95, 100),
) -> PiecewiseLinearFunction:
    """`bhk_irrational` with the slope (1 − α)/f in place of the horizontal pieces, for 0 < α < 1.

    It needs at least two deltas. No condition is known; the default is extreme.

    >>> Fraction(1, 16) in bhk_gmi_irrational().slopes
    True
    """
    require(len(delta) >= 2, "at least two deltas")
    require_fractional(alpha, "alpha")
    require(sum(delta) < _distance_to_middle_piece(f, d2, a0), "sum(delta) < (f - 3*a0)/2 - d2/4")
    return _bhk_function(f, d1, d2, a0, delta, (1 - alpha) / f)


@published(source=f"{SOFTWARE}, after {_BHK15}")
def bhk_irrational_extreme_limit_to_rational_nonextreme(n: int | None = None) -> PiecewiseLinearFunction:
    """`bhk_irrational` with δ = (1/60 − √2/(90n), 1/60), for n ≥ 1. Each is extreme, but their limit, n = None, is not.

    >>> bhk_irrational_extreme_limit_to_rational_nonextreme(1).end_points()[4]
    1/6 - sqrt(2)/90
    """
    require(n is None or n >= 1, "n ≥ 1")
    delta = Fraction(1, 60)
    return _bhk_function(_F, _D1, _D2, _A0, (delta - (0 if n is None else sqrt(2) / (90 * n)), delta), Fraction(0))

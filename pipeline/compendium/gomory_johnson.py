"""Gomory's cuts, the constructions of Gomory and Johnson, and those of Chen, Dey and Richard that build on them."""

from fractions import Fraction
from itertools import accumulate

from pipeline import limits
from pipeline.compendium.definition import function_through, published, require, require_fractional, symmetric_function
from pipeline.exact import Number, NumberLike
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.procedures.transformations import automorphism, projected_sequential_merge

# The publications that define these functions.
_C11 = "Chen (2011), Topics in group methods for integer programming"
_DR10 = "Dey, Richard (2010), Relations between facets of low- and high-dimensional group problems"
_G58 = "Gomory (1958), Outline of an algorithm for integer solutions to linear programs"
_G60 = "Gomory (1960), An algorithm for the mixed integer problem"
_GJ03 = "Gomory, Johnson (2003), T-space and cutting planes"


@published(source=_G58)
def gomory_fractional(f: NumberLike = Fraction(4, 5)) -> PiecewiseLinearFunction:
    """Gomory's fractional cut, x/f on [0, 1), for 0 < f < 1. It is subadditive but never minimal.

    >>> gomory_fractional().limits_at_end_points()
    [[0, 0, 5/4], [0, 0, 5/4]]
    """
    require_fractional(f)
    return PiecewiseLinearFunction([0, 1], [(0, 0, 1 / f)] * 2, f)


@published(source=_G60, condition=lambda: True)
def gmic(f: NumberLike = Fraction(4, 5)) -> PiecewiseLinearFunction:
    """Gomory's mixed-integer cut: the function through (0, 0), (f, 1) and (1, 0), for 0 < f < 1. Always extreme.

    >>> gmic("1/5").end_points()
    [0, 1/5, 1]
    """
    require_fractional(f)
    return symmetric_function(f, [])


@published(source=_GJ03, condition=lambda lambda_1: lambda_1 <= 1)
def gj_2_slope(f: NumberLike = Fraction(3, 5), lambda_1: NumberLike = Fraction(1, 6)) -> PiecewiseLinearFunction:
    """Two slopes: symmetric, with the node ((f − λ(1 − f))/2, (1 + λ)/2) for λ = `lambda_1`.

    Domain: 0 < f < 1 and 0 < λ < f/(1 − f). Published condition: λ ≤ 1.

    >>> gj_2_slope("3/5", "1/3").end_points()
    [0, 7/30, 11/30, 3/5, 1]
    """
    require_fractional(f)
    require(0 < lambda_1 < f / (1 - f), "0 < lambda_1 < f/(1 - f)")
    return symmetric_function(f, [((f - lambda_1 * (1 - f)) / 2, (1 + lambda_1) / 2)])


def _steep_lengths(f: Number, rising: Number, falling: Number) -> tuple[Number, Number]:
    """For a function with these two slopes, the total length on which it rises in [0, f], and falls in [f, 1]."""
    return (1 - falling * f) / (rising - falling), (1 + rising * (1 - f)) / (rising - falling)


def _repeat_condition(f: Number, s_positive: Number, s_negative: Number, m: int, n: int) -> bool:
    rise, fall = _steep_lengths(f, s_positive, s_negative)
    return m >= s_positive * rise and n >= -s_negative * fall


@published(source=_GJ03, condition=_repeat_condition)
def gj_2_slope_repeat(
    f: NumberLike = Fraction(3, 5),
    s_positive: NumberLike = Fraction(4),
    s_negative: NumberLike = Fraction(-5),
    m: int = 4,
    n: int = 3,
) -> PiecewiseLinearFunction:
    """Two given slopes s₊, s₋: m equal, evenly spaced rises on [0, f], and n such falls on [f, 1].

    Domain: 0 < f < 1, s₊ > 1/f, s₋ < −1/(1 − f), and integers m, n ≥ 2. The published condition says that
    the first peak and the last valley stay in [0, 1]. It is not sufficient: m = n = 2 is not subadditive.

    >>> len(gj_2_slope_repeat().slopes)
    12
    """
    require_fractional(f)
    require(s_positive > 1 / f, "s_positive > 1/f")
    require(s_negative < -1 / (1 - f), "s_negative < -1/(1 - f)")
    require(m >= 2 and n >= 2, "m ≥ 2 and n ≥ 2")
    limits.require_few_breakpoints(2 * (m + n) - 1)
    rise, fall = _steep_lengths(f, s_positive, s_negative)
    left = [(rise / m, s_positive), ((f - rise) / (m - 1), s_negative)] * m
    right = [(fall / n, s_negative), ((1 - f - fall) / (n - 1), s_positive)] * n
    pieces = left[:-1] + right[:-1]
    xs, ys = (accumulate(length for length, _ in pieces), accumulate(length * slope for length, slope in pieces))
    return function_through(f, zip(xs, ys))


@published(source=_GJ03, condition=lambda lambda_1, lambda_2: 2 * lambda_1 <= 1 and lambda_2 <= 1)
def gj_forward_3_slope(
    f: NumberLike = Fraction(4, 5), lambda_1: NumberLike = Fraction(4, 9), lambda_2: NumberLike = Fraction(2, 3)
) -> PiecewiseLinearFunction:
    """Three slopes: symmetric, with the nodes ((λ₁f − λ₂(1 − f))/2, (λ₁ + λ₂)/2) and (λ₁f/2, λ₁/2).

    Domain: 0 < f < 1, λ₁ < 1 and 0 < λ₂(1 − f) < λ₁f. Published condition: λ₁ ≤ 1/2 and λ₂ ≤ 1.

    >>> gj_forward_3_slope().end_points()
    [0, 1/9, 8/45, 28/45, 31/45, 4/5, 1]
    """
    require_fractional(f)
    require(lambda_1 < 1, "lambda_1 < 1")
    require(0 < lambda_2 * (1 - f) < lambda_1 * f, "0 < lambda_2*(1 - f) < lambda_1*f")
    peak = ((lambda_1 * f - lambda_2 * (1 - f)) / 2, (lambda_1 + lambda_2) / 2)
    return symmetric_function(f, [peak, (lambda_1 * f / 2, lambda_1 / 2)])


@published(source=_DR10)
def dr_projected_sequential_merge_3_slope(
    f: NumberLike = Fraction(2, 3),
    lambda_1: NumberLike = Fraction(1, 2),
    lambda_2: NumberLike = Fraction(1, 2),
    n: int = 1,
) -> PiecewiseLinearFunction:
    """The `projected_sequential_merge` of the mirror image of `gj_forward_3_slope(f, lambda_1, lambda_2)`.

    Its right-hand side is (1 − f)/n. Domain: that of `gj_forward_3_slope`, λ₁ + λ₂ ≤ 2, and an integer n ≥ 1.

    >>> print(dr_projected_sequential_merge_3_slope().f)
    1/3
    """
    require(lambda_1 + lambda_2 <= 2, "lambda_1 + lambda_2 ≤ 2")
    require(n >= 1, "n ≥ 1")
    return projected_sequential_merge(automorphism(gj_forward_3_slope._formula(f, lambda_1, lambda_2)), n)


def _chen_condition(
    f: Number, s_pos: Number, s_neg: Number, lam1: Number, lam2: Number, condition_according_to_literature: bool
) -> bool:
    rise, fall = _steep_lengths(f, s_pos, s_neg)
    half = Fraction(1, 2)
    if condition_according_to_literature:
        return (
            f >= half and lam1 < min(half, 1 / (s_pos * rise)) and f - 1 / s_pos < lam2 < min(half, -1 / (s_neg * fall))
        )
    return (
        max(lam1, lam2) <= half
        and (s_pos * f - 1) * rise * lam1 <= lam2
        and (-s_neg * (1 - f) - 1) * fall * lam2 <= lam1
    )


@published(source=_C11, condition=_chen_condition)
def chen_4_slope(
    f: NumberLike = Fraction(7, 10),
    s_pos: NumberLike = Fraction(2),
    s_neg: NumberLike = Fraction(-4),
    lam1: NumberLike = Fraction(1, 4),
    lam2: NumberLike = Fraction(1, 4),
    *,
    condition_according_to_literature: bool = False,
    merge: bool = True,
) -> PiecewiseLinearFunction:
    """Four slopes: `gmic(f)`, with teeth of the slopes s₊ and s₋ on fractions λ₁ of [0, f] and λ₂ of [f, 1].

    Domain: 0 < f < 1, s₊ ≥ 1/f, s₋ ≤ −1/(1 − f), and λ₁, λ₂ in [0, 1]. The condition is a revised one;
    `condition_according_to_literature=True` selects Chen's own, which is neither sufficient nor necessary.

    >>> sorted(map(str, set(chen_4_slope().slopes)))
    ['-10/3', '-4', '10/7', '2']
    """
    require_fractional(f)
    require(s_pos >= 1 / f, "s_pos ≥ 1/f")
    require(s_neg <= -1 / (1 - f), "s_neg ≤ -1/(1 - f)")
    require(0 <= lam1 <= 1, "0 ≤ lam1 ≤ 1")
    require(0 <= lam2 <= 1, "0 ≤ lam2 ≤ 1")
    rise, fall = _steep_lengths(f, s_pos, s_neg)
    left = [(lam1 * rise / 2, s_pos * lam1 * rise / 2), (lam1 * f / 2, lam1 / 2)]
    right = [(1 - lam2 * (1 - f) / 2, lam2 / 2), (1 - lam2 * fall / 2, -s_neg * lam2 * fall / 2)]
    return symmetric_function(f, left + right, merge)


@published(source=_C11)
def chen_3_slope_not_extreme(f: NumberLike = Fraction(1, 2), lam: NumberLike = Fraction(8)) -> PiecewiseLinearFunction:
    """Symmetric, with the value 2/3 on [1/λ, (f − 1/λ)/2] and on [f + 1/λ, (1 + f − 1/λ)/2].

    Domain: 0 < f < 1 and λ > 3/min(f, 1 − f). The default was published as extreme, but is only minimal.

    >>> print(chen_3_slope_not_extreme()("1/8"))
    2/3
    """
    require_fractional(f)
    require(lam > 3 / min(f, 1 - f), "lam > 3/min(f, 1 - f)")
    xs = [1 / lam, (f - 1 / lam) / 2, f + 1 / lam, (1 + f - 1 / lam) / 2]
    return symmetric_function(f, [(x, Fraction(2, 3)) for x in xs])

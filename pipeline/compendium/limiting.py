"""The functions of Dey, Richard, Li and Miller, and other discontinuous ones. Most are limits of continuous ones."""

import math
from collections.abc import Sequence
from fractions import Fraction

from pipeline import limits
from pipeline.compendium import sources
from pipeline.compendium.definition import family, require, require_fractional, symmetric_function
from pipeline.exact import Number
from pipeline.functions.periodic import PiecewiseLinearFunction

# The right end of an open piece, the slope and intercept on it, and the value at that end.
_Piece = tuple[Number, Number, Number, Number]
_ZERO, _ONE = Fraction(0), Fraction(1)


def _from_pieces(f: Number, pieces: Sequence[_Piece]) -> PiecewiseLinearFunction:
    xs = [_ZERO, *(end for end, _, _, _ in pieces)]
    values = [_ZERO, *(value for _, _, _, value in pieces)]
    rights = [slope * x + intercept for x, (_, slope, intercept, _) in zip(xs, pieces)]
    lefts = [slope * end + intercept for end, slope, intercept, _ in pieces]
    return PiecewiseLinearFunction(xs, zip(values, [*rights, _ZERO], [_ZERO, *lefts]), f).merged()


@family(source=sources.DRLM10, condition=lambda f, bkpt: 4 * bkpt <= 1 + f)
def drlm_backward_3_slope(f: Number = Fraction(1, 12), bkpt: Number = Fraction(2, 12)) -> PiecewiseLinearFunction:
    """Three slopes: symmetric, with the node (b, b/(1 + f)) for b = `bkpt`.

    Domain: 0 < f < b < (1 + f)/2. Published condition: b ≤ (1 + f)/4.

    >>> drlm_backward_3_slope().end_points()
    [0, 1/12, 1/6, 11/12, 1]
    """
    require(0 < f < bkpt < (1 + f) / 2, "0 < f < bkpt < (1 + f)/2")
    return symmetric_function(f, [(bkpt, bkpt / (1 + f))])


@family(source=sources.DRLM10, condition=lambda f: 3 * f < 1)
def drlm_3_slope_limit(f: Number = Fraction(1, 5)) -> PiecewiseLinearFunction:
    """x/f on [0, f] and x/(1 + f) on (f, 1): the limit of `drlm_backward_3_slope` as `bkpt` falls to f.

    Domain: 0 < f < 1. Published condition: f < 1/3.

    >>> drlm_3_slope_limit().limits_at_end_points()[1]
    [1, 1/6, 1]
    """
    require_fractional(f)
    return _from_pieces(f, [(f, 1 / f, _ZERO, _ONE), (_ONE, 1 / (1 + f), _ZERO, _ZERO)])


@family(
    source=sources.DRLM10,
    condition=lambda f, nb_pieces_left, nb_pieces_right: nb_pieces_left * (1 - f) <= nb_pieces_right * f,
)
def drlm_2_slope_limit(
    f: Number = Fraction(3, 5), nb_pieces_left: int = 3, nb_pieces_right: int = 4
) -> PiecewiseLinearFunction:
    """One slope, on m equal open parts of [0, f] and d of [f, 1], with the values of `gmic(f)` at their ends.

    Domain: 0 < f < 1, and integers m = `nb_pieces_left` ≥ 1, d = `nb_pieces_right` ≥ 1.
    Published condition: m(1 − f) ≤ df.

    >>> set(drlm_2_slope_limit().slopes)
    {Fraction(35, 11)}
    """
    m, d = nb_pieces_left, nb_pieces_right
    require_fractional(f)
    require(m >= 1 and d >= 1, "nb_pieces_left ≥ 1 and nb_pieces_right ≥ 1")
    limits.require_few_breakpoints(m + d + 1)
    s = (m + d) / ((d + 1) * f - (m - 1) * (1 - f))
    left_drop, right_drop = (s * f - 1) / max(m - 1, 1), (1 + s * (1 - f)) / (d + 1)
    left = [(f * k / m, s, -(k - 1) * left_drop, Fraction(k, m)) for k in range(1, m + 1)]
    right = [(f + (1 - f) * k / d, s, 1 - s * f - k * right_drop, 1 - Fraction(k, d)) for k in range(1, d + 1)]
    return _from_pieces(f, left + right)


@family(source=sources.DG04, condition=lambda f, d: (d + 1) * (1 - f) >= 1)
def dg_2_step_mir_limit(f: Number = Fraction(3, 5), d: int = 3) -> PiecewiseLinearFunction:
    """The limit of `dg_2_step_mir` as α rises to f/d: the slope −1/(1 − f), with jumps at the multiples of f/d.

    Domain: 0 < f < 1 and an integer d ≥ 1. Published condition: (d + 1)(1 − f) ≥ 1.

    >>> dg_2_step_mir_limit().values_at_end_points()
    [0, 1/3, 2/3, 1, 0]
    """
    require_fractional(f)
    require(d >= 1, "d ≥ 1")
    limits.require_few_breakpoints(d + 2)
    s = -1 / (1 - f)
    left = [(f * k / d, s, -s * k / (d + 1), Fraction(k, d)) for k in range(1, d + 1)]
    return _from_pieces(f, [*left, (_ONE, s, -s, _ZERO)])


@family(source=sources.RLM09, condition=lambda f: 3 * f < 1)
def rlm_dpl1_extreme_3a(f: Number = Fraction(1, 4)) -> PiecewiseLinearFunction:
    """x/f on [0, f]; then 2x/(1 + 2f) before c = (1 + f)/2, 1/2 at c, and (2x − 1)/(1 + 2f) after it.

    Domain: 0 < f < 1. Published condition: f < 1/3.

    >>> rlm_dpl1_extreme_3a().limits_at_end_points()[2]
    [1/2, 1/6, 5/6]
    """
    require_fractional(f)
    s = 2 / (1 + 2 * f)
    return _from_pieces(f, [(f, 1 / f, _ZERO, _ONE), ((1 + f) / 2, s, _ZERO, _ONE / 2), (_ONE, s, -s / 2, _ZERO)])


@family(source=sources.LL02, condition=lambda f: 2 * f >= 1)
def ll_strong_fractional(f: Number = Fraction(2, 3)) -> PiecewiseLinearFunction:
    """The strengthened fractional cut: x/f on [0, f], and (x − p/(k + 1))/f on part p of k = ⌈1/f⌉ − 1 of (f, 1].

    Domain: 0 < f < 1. Published condition: f ≥ 1/2; below that it is not minimal.

    >>> ll_strong_fractional() == drlm_2_slope_limit("2/3", 1, 1)
    True
    """
    require_fractional(f)
    k = math.ceil(1 / f) - 1
    limits.require_few_breakpoints(k + 2)
    parts = [(f + (1 - f) * p / k, -Fraction(p, k + 1) / f) for p in range(k + 1)]
    return _from_pieces(f, [(end, 1 / f, intercept, (end / f + intercept) * (end < 1)) for end, intercept in parts])

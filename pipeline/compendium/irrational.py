"""The functions of Basu, Hildebrand and Köppe whose extremality rests on an irrational ratio."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from pipeline.compendium import sources
from pipeline.compendium.definition import family, require, require_fractional, symmetric_function
from pipeline.exact import Indeterminate, Number
from pipeline.functions.periodic import PiecewiseLinearFunction

_F, _D1, _D2, _A0 = Fraction(4, 5), Fraction(3, 5), Fraction(1, 10), Fraction(15, 100)
_DELTA: Any = ("1/200", "sqrt(2)/200")  # as text, so that importing builds no number field


def _outer_slopes(f: Number, d1: Number, d2: Number, c2: Number) -> tuple[Number, Number]:
    c3 = -1 / (1 - f)
    return (1 - c2 * d2 - c3 * (f - d1 - d2)) / d1, c3


def _room(f: Number, d2: Number, a0: Number) -> Number:
    """The distance from a₀ to A, where the piece of the middle slope begins."""
    return (f - 3 * a0) / 2 - d2 / 4


def _construction(
    f: Number, d1: Number, d2: Number, a0: Number, delta: Sequence[Number], c2: Number
) -> PiecewiseLinearFunction:
    require_fractional(f)
    require(min(d1, d2, a0, *delta) > 0, "d1, d2, a0 and every delta to be positive")
    require(d1 + d2 < f, "d1 + d2 < f")
    require(a0 >= d2 / 2, "a0 ≥ d2/2")
    c1, c3 = _outer_slopes(f, d1, d2, c2)
    start, height = a0 + _room(f, d2, a0), (1 - c1 * a0) / 2 + (c1 - 2 * c2) * d2 / 4
    valleys = [(a, c1 * a0 - (c1 - c2) * d2 / 2 + c2 * (a - a0)) for a in accumulate(delta, initial=a0)]
    nodes = [*valleys, (start, height), (start + d2 / 2, height + c2 * d2 / 2)]
    for (x, y), (next_x, next_y) in pairwise([(Fraction(0), Fraction(0)), *nodes[:-1]]):
        run = (next_y - y - c3 * (next_x - x)) / (c1 - c3)
        require(0 <= run <= next_x - x, "the nodes in order: each peak between its two neighbours")
        nodes.append((x + run, y + c1 * run))
    return symmetric_function(f, nodes)


def _dense(d2: Number, delta: Sequence[Number]) -> bool | None:
    if len(delta) != 2:
        return None if len(delta) > 2 else False
    ratio = delta[0] / delta[1]
    if isinstance(ratio, Fraction) or 2 * delta[0] + delta[1] >= d2 / 2:
        return False
    return None if isinstance(ratio, Indeterminate) else True  # a formula is rational at some points of every cell


@family(source=sources.BHK15, condition=_dense)
def bhk_irrational(
    f: Number = _F, d1: Number = _D1, d2: Number = _D2, a0: Number = _A0, delta: Sequence[Number] = _DELTA
) -> PiecewiseLinearFunction:
    """Three slopes, with two horizontal pieces that only the translations by the `delta` act on.

    Within [0, f] it rises for the length d₁ and is horizontal for d₂. It has valleys of equal height at
    a₀, a₀ + δ₁, a₀ + δ₁ + δ₂, …, which must lie before A = (f − a₀)/2 − d₂/4, where a horizontal piece begins.
    Published condition: two deltas with an irrational ratio and 2δ₁ + δ₂ < d₂/2. It does not ensure minimality.

    >>> bhk_irrational().end_points()[6]
    31/200 + sqrt(2)/200
    """
    require(sum(delta) < _room(f, d2, a0), "sum(delta) < (f - 3*a0)/2 - d2/4")
    return _construction(f, d1, d2, a0, delta, Fraction(0))


def _slant_condition(f: Number, d1: Number, d2: Number, a0: Number, delta: Sequence[Number], c2: Number) -> bool | None:
    c1, c3 = _outer_slopes(f, d1, d2, c2)
    wide = 5 * a0 >= d1 + d2 / 2 + 2 * d2 * (c1 - c2) / (c1 - c3)
    return wide and c3 <= c2 <= (1 - d1 - d2) / ((d1 + d2) * (1 - f)) and _dense(d2, delta)


@family(source=f"{sources.SOFTWARE}, after {sources.BHK15}", condition=_slant_condition)
def bhk_slant_irrational(
    f: Number = _F,
    d1: Number = _D1,
    d2: Number = _D2,
    a0: Number = _A0,
    delta: Sequence[Number] = _DELTA,
    c2: Number = Fraction(0),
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
    require(sum(delta) < _room(f, d2, a0) * c1 / (c1 - c2), "sum(delta) < ((f - 3*a0)/2 - d2/4) * c1/(c1 - c2)")
    return _construction(f, d1, d2, a0, delta, c2)


@family(source=f"Hong (2013, unpublished), after {sources.BHK15}")
def bhk_gmi_irrational(
    f: Number = _F,
    d1: Number = _D1,
    d2: Number = _D2,
    a0: Number = _A0,
    delta: Sequence[Number] = _DELTA,
    alpha: Number = Fraction(95, 100),
) -> PiecewiseLinearFunction:
    """`bhk_irrational` with the slope (1 − α)/f in place of the horizontal pieces, for 0 < α < 1.

    It needs at least two deltas. No condition is known; the default is extreme.

    >>> Fraction(1, 16) in bhk_gmi_irrational().slopes
    True
    """
    require(len(delta) >= 2, "at least two deltas")
    require_fractional(alpha, "alpha")
    require(sum(delta) < _room(f, d2, a0), "sum(delta) < (f - 3*a0)/2 - d2/4")
    return _construction(f, d1, d2, a0, delta, (1 - alpha) / f)

"""The published families of dual-feasible functions.

Each family has a formula for its value at one point, which takes the parameters first, and a constructor `phi_…`, which
tabulates that formula between its breakpoints. `bin_packing_bound` compares the families by their formulas alone, on
arrays of floats. So the formulas round and branch through the small functions below, which are exact on exact numbers.

Here {y} is the fractional part of y, and r(x) = max(0, ({cx} − {c})/(1 − {c})).
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from pipeline import limits
from pipeline.compendium import gj_2_slope, gj_forward_3_slope
from pipeline.compendium.definition import published, require
from pipeline.dual_feasible.constructors import from_breakpoints_and_values, stretched, tabulated
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.exact import Number, NumberLike

HALF = Fraction(1, 2)


TOLERANCE = 1e-9  # in arrays of floats, numbers that are this close count as equal
type Values = Any  # an exact number, or an array of floats


def floor(y: Values) -> Values:
    return np.floor(y + TOLERANCE) if isinstance(y, np.ndarray) else Fraction(math.floor(y))


def ceiling(y: Values) -> Values:
    return -floor(-y)


def fractional_part(y: Values) -> Values:
    return y - floor(y)


def _if_positive(y: Values, then: Values, otherwise: Values) -> Values:
    return np.where(y > TOLERANCE, then, otherwise) if isinstance(y, np.ndarray) else then if y > 0 else otherwise


def mirrored(formula: Callable[[Values], Values], x: Values) -> Values:
    """The formula for x < 1/2, extended to [0, 1] by the symmetry φ(x) + φ(1 − x) = 1."""
    excess = 2 * x - 1
    value = formula(_if_positive(excess, 1 - x, x))
    return _if_positive(excess, 1 - value, _if_positive(-excess, value, x))


def _ramp(c: Values, x: Values) -> Values:
    """r(x), which rises from 0 to 1 as {cx} goes from {c} to 1."""
    start = fractional_part(c)
    rise = fractional_part(c * x) - start
    return _if_positive(rise, rise, 0) / (1 - start)


def simple(c: Values, x: Values) -> Values:
    return floor(c * x) / floor(c)


def burdett_johnson(c: Values, x: Values) -> Values:
    return (floor(c * x) + _ramp(c, x)) / floor(c)


def carlier_clautiaux_moukrim(c: Values, x: Values) -> Values:
    return mirrored(partial(simple, c), x)


def fekete_schepers(k: Values, x: Values) -> Values:
    whole = floor((k + 1) * x)
    return _if_positive((k + 1) * x - whole, whole / k, x)


def vanderbeck(k: Values, x: Values) -> Values:
    return mirrored(lambda y: _if_positive(y, (ceiling(k * y) - 1) / (k - 1), y), x)


def martello_toth(t: Number, x: Number) -> Number:
    return Fraction(0) if x < t else Fraction(1) if x > 1 - t else x


def thirds(t: Values, x: Values) -> Values:
    sixth = (1 + 0 * x) / 6
    return mirrored(lambda y: sixth * _if_positive(t - y, 0, _if_positive(y + 2 * t - 1, 3, 2)), x)


def letchford_lodi(c: Values, k: Values, x: Values) -> Values:
    return (floor(c * x) + ceiling((k - 1) * _ramp(c, x)) / k) / floor(c)


def letchford_lodi_mirrored(c: Values, k: Values, x: Values) -> Values:
    return mirrored(partial(letchford_lodi, c, k), x)


def dash_gunluk(c: Values, k: Values, x: Values) -> Values:
    return _if_positive(fractional_part((k - 1) * _ramp(c, x)), letchford_lodi(c, k, x), burdett_johnson(c, x))


_BOOK = (
    "Alves, Clautiaux, Valério de Carvalho, Rietz (2016), "
    "Dual-feasible functions for integer programming and combinatorial optimization"
)
_C = Fraction(3, 2)


def _breakpoints(c: Number, steps: int = 0) -> list[Number]:
    """The x where cx is an integer. With `steps`, also those where r(x) is 0, 1/steps, 2/steps and so on."""
    limits.require_few_breakpoints(math.floor(c) * (steps + 1))
    start = fractional_part(c)
    offsets = [Fraction(0), *(start + (1 - start) * i / steps for i in range(steps))]
    return [(whole + offset) / c for whole in range(math.floor(c) + 1) for offset in offsets]


def _with_mirrors(points: list[Number]) -> list[Number]:
    """The points below 1/2, their reflections 1 − x, and 1/2."""
    low = [x for x in points if x < HALF]
    return [*low, HALF, *(1 - x for x in low)]


def _require_steps(c: Number, k: int) -> None:
    require(c > 1 and fractional_part(c) != 0, "c > 1, not an integer")
    require(k >= 2, "k ≥ 2")


@published(source=_BOOK)
def phi_x() -> DualFeasibleFunction:
    """The identity, which gives the bound ⌈Σw/C⌉.

    >>> print(phi_x()("1/3"))
    1/3
    """
    return tabulated(lambda x: x, [])


@published(source=_BOOK)
def phi_simple(c: NumberLike = _C) -> DualFeasibleFunction:
    """⌊cx⌋/⌊c⌋, for c ≥ 1. It is dual-feasible, but not maximal.

    >>> phi_simple().values_at_end_points()
    [0, 1, 1]
    """
    require(c >= 1, "c ≥ 1")
    return tabulated(partial(simple, c), _breakpoints(c))


@published(source=f"Burdett and Johnson; see {_BOOK}", condition=lambda c: not 1 < c < 2)
def phi_bj_1(c: NumberLike = _C) -> DualFeasibleFunction:
    """(⌊cx⌋ + r(x))/⌊c⌋, for c ≥ 1, where r(x) = max(0, ({cx} − {c})/(1 − {c})).

    >>> phi_bj_1("5/2").values_at_end_points()
    [0, 0, 1/2, 1/2, 1, 1]
    """
    require(c >= 1, "c ≥ 1")
    return tabulated(partial(burdett_johnson, c), _breakpoints(c, 1))


@published(source=f"Carlier, Clautiaux and Moukrim; see {_BOOK}", condition=lambda: True)
def phi_ccm_1(c: NumberLike = _C) -> DualFeasibleFunction:
    """⌊cx⌋/⌊c⌋ below 1/2, for c ≥ 1; the rest follows from φ(x) + φ(1 − x) = 1.

    >>> phi_ccm_1("5/2").end_points()
    [0, 2/5, 3/5, 1]
    """
    require(c >= 1, "c ≥ 1")
    return tabulated(partial(carlier_clautiaux_moukrim, c), _with_mirrors(_breakpoints(c)))


@published(source=f"Fekete and Schepers; see {_BOOK}", condition=lambda: True)
def phi_fs_1(k: int = 3) -> DualFeasibleFunction:
    """x where (k + 1)x is an integer, and else ⌊(k + 1)x⌋/k, for an integer k ≥ 1.

    >>> print(phi_fs_1(2)("1/3"), phi_fs_1(2)("2/5"))
    1/3 1/2
    """
    require(k >= 1, "k ≥ 1")
    return tabulated(partial(fekete_schepers, k), _breakpoints(Fraction(k + 1)))


@published(source=f"after Vanderbeck; see {_BOOK}", condition=lambda: True)
def phi_vb_2(k: int = 3) -> DualFeasibleFunction:
    """max(0, ⌈kx⌉ − 1)/(k − 1) below 1/2, for an integer k ≥ 2; the rest follows from φ(x) + φ(1 − x) = 1.

    >>> print(phi_vb_2()("1/3"), phi_vb_2()("2/5"))
    0 1/2
    """
    require(k >= 2, "k ≥ 2")
    return tabulated(partial(vanderbeck, k), _with_mirrors(_breakpoints(Fraction(k))))


@published(source=f"behind the bound of Martello and Toth; see {_BOOK}")
def phi_mt_0(t: NumberLike = Fraction(1, 4)) -> DualFeasibleFunction:
    """0 below t, x on [t, 1 − t], and 1 above, for 0 ≤ t ≤ 1/2.

    >>> phi_mt_0().end_points()
    [0, 1/4, 3/4, 1]
    """
    require(0 <= t <= HALF, "0 ≤ t ≤ 1/2")
    return tabulated(partial(martello_toth, t), [t, 1 - t])


@published()
def phi_thirds(t: NumberLike = Fraction(27, 100)) -> DualFeasibleFunction:
    """0 below t, 1/3 on [t, 1 − 2t] and 1/2 on (1 − 2t, 2t), for 1/4 < t < 1/3; the rest follows by symmetry.

    An item above 1 − 2t leaves room for at most one item of size t or more.

    >>> print(*map(phi_thirds("27/100"), ["26/100", "27/100", "47/100", "74/100"]))
    0 1/3 1/2 1
    """
    require(4 * t > 1 > 3 * t, "1/4 < t < 1/3")
    return tabulated(partial(thirds, t), _with_mirrors([t, 1 - 2 * t]))


@published(source=f"Letchford and Lodi; see {_BOOK}")
def phi_ll_1(c: NumberLike = _C, k: int = 5) -> DualFeasibleFunction:
    """(⌊cx⌋ + ⌈(k − 1)r(x)⌉/k)/⌊c⌋, with the r of `phi_bj_1`, for c > 1 not an integer and an integer k ≥ 2.

    In general it is not maximal.

    >>> print(phi_ll_1()("1/2"))
    2/5
    """
    _require_steps(c, k)
    return tabulated(partial(letchford_lodi, c, k), _breakpoints(c, k - 1))


@published(source=_BOOK)
def phi_ll_2(c: NumberLike = _C, k: int = 5) -> DualFeasibleFunction:
    """`phi_ll_1` below 1/2; the rest follows from φ(x) + φ(1 − x) = 1. It is maximal if k ≥ ⌈1/{c}⌉.

    >>> print(phi_ll_2()("1/2"))
    1/2
    """
    _require_steps(c, k)
    return tabulated(partial(letchford_lodi_mirrored, c, k), _with_mirrors(_breakpoints(c, k - 1)))


@published(source=f"Dash and Günlük; see {_BOOK}")
def phi_dg_1(c: NumberLike = _C, k: int = 5) -> DualFeasibleFunction:
    """`phi_bj_1` where (k − 1)r(x) is an integer, and else `phi_ll_1`. It is maximal if k ≥ ⌈1/{c}⌉.

    >>> print(phi_dg_1()("5/12"), phi_ll_1()("5/12"))
    1/4 1/5
    """
    _require_steps(c, k)
    return tabulated(partial(dash_gunluk, c, k), _breakpoints(c, k - 1))


_KW = "Köppe, Wang (2017), Structure and interpretation of dual-feasible functions"


@published(source=_KW)
def phi_2_slope(b: NumberLike = Fraction(3, 5), lambda_1: NumberLike = Fraction(1, 6)) -> DualFeasibleFunction:
    """(bx − π(bx)/s)/(b − 1/s) for π = `gj_2_slope({b}, lambda_1)` with the slope s at 0. b > 0 is not an integer.

    >>> phi_2_slope().end_points()
    [0, 4/9, 5/9, 1]
    """
    require(b > 0, "b > 0")
    pi = gj_2_slope(fractional_part(b), lambda_1)
    return stretched(pi, b, 1 / pi.slopes[0])


@published(source=_KW)
def phi_forward_3_slope(
    b: NumberLike = Fraction(4, 5), lambda_1: NumberLike = Fraction(4, 9), lambda_2: NumberLike = Fraction(2, 3)
) -> DualFeasibleFunction:
    """As `phi_2_slope`, for π = `gj_forward_3_slope({b}, lambda_1, lambda_2)`.

    >>> phi_forward_3_slope().values_at_end_points()
    [0, 0, 2/9, 7/9, 1, 1]
    """
    require(b > 0, "b > 0")
    pi = gj_forward_3_slope(fractional_part(b), lambda_1, lambda_2)
    return stretched(pi, b, 1 / pi.slopes[0])


@published(source="Wang (2018)")
def w_2slope_3covered() -> DualFeasibleFunction:
    """A continuous extreme function with two slopes and three covered components.

    >>> len(w_2slope_3covered().end_points())
    20
    """
    xs = [Fraction(k, 28) for k in (0, 2, 3, 5, 7, 8, 9, 11, 12, 13)]
    ys = [Fraction(k, 12) for k in (0, 0, 1, 1, 3, 3, 4, 4, 5, 5)]
    return from_breakpoints_and_values([*xs, *(1 - x for x in xs[::-1])], [*ys, *(1 - y for y in ys[::-1])])

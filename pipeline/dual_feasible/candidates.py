"""The search for the member of a family that gives the best bound for bin packing.

The sum of a family over the items changes its formula only at finitely many critical parameters below any cap, and
between them it is constant or monotone. So those are tried, all at once and in floating point. The floats only propose
a function: `bin_packing_bound` proves it dual-feasible and adds its values exactly. Where the data are too fine for
floats, a short list of members is also compared exactly.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from pipeline.dual_feasible import families
from pipeline.dual_feasible.families import HALF
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.exact import Algebraic, Number
from pipeline.exact.lattice import Array

_LARGEST_PARAMETER = 100  # c and k
_MOST_STEPS = 20  # k, in the families that also have a c
_MOST_LEVELS = 20  # ⌊c⌋·k, up to which every step of the sum of `phi_ll_2` is tried
_NARROWEST_STEP = 1e-7  # a shorter range of c is too close to the tolerance of the formulas
_MOST_TERMS = 2**21  # for each family, parameters times sizes; past this, the values of c are thinned
_BLOCK = 2**13  # terms evaluated at once, so that they stay in the cache
_FINEST = 10**8  # floats can rank the members if the common denominator and the number of items are at most this
_MOST_EXACT_SIZES, _MOST_EXACT_SCALES = 1000, 64


class Grid(NamedTuple):
    """Members of one family: the total of each over the items, and the function that builds member number i."""

    totals: Array
    member: Callable[[int], DualFeasibleFunction]


def exact_candidates(xs: Sequence[Number], demands: Sequence[int]) -> list[tuple[Number, DualFeasibleFunction]]:
    """The identity and the best `phi_mt_0`, with their totals. `xs` are sorted; the sum rises until t passes one."""
    counts = [0, *accumulate(demands)]
    volumes = [Fraction(0), *accumulate(n * x for x, n in zip(xs, demands))]

    def total(t: Number) -> Number:
        low, high = bisect_left(xs, t), bisect_right(xs, 1 - t)
        return volumes[high] - volumes[low] + counts[-1] - counts[high]

    t = max([*(x for x in xs if 0 < x < HALF), HALF], key=total)
    return [(volumes[-1], families.phi_x()), (total(t), families.phi_mt_0(t))]


def proposals(
    xs: Sequence[Number], demands: Sequence[int]
) -> Iterator[tuple[float, Callable[[], DualFeasibleFunction]]]:
    """Approximate totals of the other families, best first and among equals the simplest, with what builds each."""
    grids = list(_grids(xs, demands))
    totals = np.concatenate([grid.totals for grid in grids])
    starts = [0, *accumulate(len(grid.totals) for grid in grids)]
    for position in np.argsort(-(totals / max(sum(demands), 1)).round(11), kind="stable").tolist():
        which = bisect_right(starts, position) - 1
        yield totals[position], partial(grids[which].member, position - starts[which])


def exact_proposals(xs: Sequence[Number], demands: Sequence[int]) -> Iterator[tuple[Number, DualFeasibleFunction]]:
    """A short list of members with their exact totals, best first. It is empty where `proposals` can be relied on."""
    if len(xs) > _MOST_EXACT_SIZES:
        return
    denominators = [_FINEST + 1 if isinstance(x, Algebraic) else x.denominator for x in xs]
    if max(math.lcm(*denominators), sum(demands)) <= _FINEST:
        return
    members: list[tuple[Any, ...]] = []
    for k in range(1, _MOST_STEPS + 1):
        members += (families.phi_fs_1, families.fekete_schepers, k), (families.phi_vb_2, families.vanderbeck, k + 1)
    scales = [*(1 / x for x in xs if Fraction(1, _LARGEST_PARAMETER) <= x < HALF), Fraction(2)]
    for c in sorted({*scales[:: -(-len(scales) // _MOST_EXACT_SCALES)], *(Fraction(n, 4) for n in range(5, 41))}):
        members.append((families.phi_ccm_1, families.carlier_clautiaux_moukrim, c))
        members.append((families.phi_bj_1, families.burdett_johnson, c))
        if c % 1 and (k := math.ceil(1 / (c % 1))) <= _MOST_STEPS:
            members.append((families.phi_ll_2, families.letchford_lodi_mirrored, c, k))
            members.append((families.phi_dg_1, families.dash_gunluk, c, k))
    totals = [sum((n * formula(*given, x) for x, n in zip(xs, demands)), Fraction(0)) for _, formula, *given in members]
    for total, (family, _, *given) in sorted(zip(totals, members), key=itemgetter(0), reverse=True):
        yield total, family(*given)


def _grids(xs: Sequence[Number], demands: Sequence[int]) -> Iterator[Grid]:
    shares, weights = np.array(xs, float), np.array(demands, float)

    def totals(formula: Callable[..., Any], *parameters: Array) -> Array:
        step = max(_BLOCK // max(len(xs), 1), 1)
        blocks = ([p[i : i + step, None] for p in parameters] for i in range(0, len(parameters[0]), step))
        return np.concatenate([np.zeros(0), *(formula(*block, shares) @ weights for block in blocks)])

    k = np.arange(1.0, _LARGEST_PARAMETER + 1)
    yield Grid(totals(families.fekete_schepers, k), lambda i: families.phi_fs_1(i + 1))
    yield Grid(totals(families.vanderbeck, k[1:]), lambda i: families.phi_vb_2(i + 2))

    # Each item and its complement count: a mirrored formula changes where either passes a breakpoint.
    sides = sorted({y for x in xs for y in (x, 1 - x) if 0 < y <= HALF} | {HALF})
    critical = {t for y in sides for t in (y, (1 - y) / 2) if 4 * t > 1 > 3 * t}
    ts = [*sorted(critical), (max(critical, default=Fraction(1, 4)) + Fraction(1, 3)) / 2]
    yield Grid(totals(families.thirds, np.array(ts, float)), lambda i: families.phi_thirds(ts[i]))

    c, exact_c = _critical_values(sides, len(xs))
    yield Grid(totals(families.carlier_clautiaux_moukrim, c), lambda i: families.phi_ccm_1(exact_c(i)))
    both, exact_both = _critical_values([*sides, *(1 - y for y in sides)], len(xs))
    yield Grid(totals(families.burdett_johnson, both), lambda i: families.phi_bj_1(exact_both(i)))

    # These two have the least k that makes them maximal.
    part = families.fractional_part(c)
    kept = np.flatnonzero(part * _MOST_STEPS >= 1 - families.TOLERANCE)
    steps = np.maximum(families.ceiling(1 / part[kept]), 2)
    yield Grid(
        totals(families.letchford_lodi_mirrored, c[kept], steps),
        lambda i: families.phi_ll_2(exact_c(int(kept[i])), int(steps[i])),
    )
    yield Grid(
        totals(families.dash_gunluk, c[kept], steps), lambda i: families.phi_dg_1(exact_c(int(kept[i])), int(steps[i]))
    )
    inner, levels = _between_steps(sides, len(xs))
    yield Grid(
        totals(families.letchford_lodi_mirrored, inner, levels),
        lambda i: families.phi_ll_2(Fraction(inner[i]), int(levels[i])),
    )


def _between_steps(ys: Sequence[Number], size_count: int) -> tuple[Array, Array]:
    """Pairs (c, k) for which `phi_ll_2` is maximal, one in each range of c on which its sum is constant.

    `phi_dg_1` has the same sum there. With m = ⌊c⌋ and n = ⌊cy⌋ + 1 we have 1 − r(y) = (n − cy)/(m + 1 − c), and the
    sum steps where that is a multiple u of 1/(k − 1). Each c is a short binary fraction, so its float is exact.
    """
    y = np.array(ys[:: -(-3 * _MOST_LEVELS * len(ys) * size_count // _MOST_TERMS) or 1], float)
    cs, ks = [], []
    for k in range(2, _MOST_LEVELS + 1):
        most = _MOST_LEVELS // k
        m, u, n = np.ogrid[1 : most + 1, : 1 : k * 1j, 1 : most // 2 + 2]
        with np.errstate(all="ignore"):
            c = (u * (m + 1) - n)[..., None] / (u[..., None] - y)
        wholes = np.arange(1, most + 1)
        ends = np.sort(np.concatenate([c[np.floor(c) == m[..., None]], wholes + 1 / k, wholes + 1]))
        middles, widths = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
        kept = (widths > _NARROWEST_STEP) & (middles % 1 > 1 / k)
        unit = 2 ** np.floor(np.log2(widths[kept] / 2))
        cs.append(np.rint(middles[kept] / unit) * unit)
        ks.append(np.full(len(unit), float(k)))
    return np.concatenate(cs), np.concatenate(ks)


def _critical_values(ys: Sequence[Number], size_count: int) -> tuple[Array, Callable[[int], Number]]:
    """The c from 1 to the cap at which some cy is an integer, and the quarters up to 10: as floats, and exactly."""
    divisors = [Fraction(4), Fraction(1), *ys]
    floats = np.array(divisors, float)
    most = families.floor(floats * np.array([10, *[_LARGEST_PARAMETER] * (len(ys) + 1)])).astype(int)
    which = np.repeat(np.arange(len(divisors)), most)
    multiple = np.arange(len(which)) - np.repeat(np.cumsum(most) - most, most) + 1
    c = multiple / floats[which]
    chosen = np.unique(c.round(11), return_index=True)[1]
    chosen = chosen[c[chosen] >= 1]
    if (stride := -(-len(chosen) * size_count // _MOST_TERMS)) > 1:
        first = chosen[(multiple[chosen] == 1) & (which[chosen] > 1)]  # c = 1/y, which matters most
        kept = [chosen[which[chosen] < 2], first[:: max(len(first) // 64, 1)], chosen[::stride]]
        chosen = np.unique(np.concatenate(kept))
    return c[chosen], lambda i: int(multiple[chosen[i]]) / divisors[which[chosen[i]]]

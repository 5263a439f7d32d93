"""Building functions on [0, 1] from lists of numbers, and from other functions."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

from pipeline import limits as size_limits
from pipeline.core.steps import pipeable
from pipeline.dual_feasible.function import DualFeasibleFunction, require_dual_feasible
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_list, to_number, to_numbers
from pipeline.functions.constructors import limits_by_side
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, piecewise, require_function
from pipeline.functions.requirements import require_parallel
from pipeline.procedures.premises import why_not_minimal
from pipeline.stages.complex.stage import required_f


def from_breakpoints_and_values(
    bkpt: Iterable[NumberLike], values: Iterable[NumberLike], merge: bool = True
) -> DualFeasibleFunction:
    """The continuous function on [0, 1] through the points (bkpt[i], values[i]).

    >>> print(from_breakpoints_and_values([0, "1/3", "2/3", 1], [0, 0, 1, 1])("1/2"))
    1/2
    """
    xs, ys = to_numbers(bkpt, "the breakpoints"), to_numbers(values, "the values")
    require_parallel(xs, "breakpoints", ys, "values")
    points = [point for point, _ in groupby(zip(xs, ys))]  # a repeated point counts once
    return from_breakpoints_and_limits([x for x, _ in points], [(y, y, y) for _, y in points], merge)


def from_breakpoints_and_limits(
    bkpt: Iterable[NumberLike], limits: Iterable[Any], merge: bool = True
) -> DualFeasibleFunction:
    """The function on [0, 1] with limits[i] = (value, right limit, left limit) at bkpt[i], affine in between.

    The left limit at 0 and the right limit at 1 are not used.

    >>> from_breakpoints_and_limits([0, "1/2", 1], [(0, 0, 0), ("1/2", 1, 0), (1, 1, 1)])
    <DualFeasibleFunction: discontinuous, breakpoints 0, 1/2, 1>
    """
    rows = list(map(limits_by_side, to_list(limits, "the limits")))
    if rows and len(rows[0]) == len(rows[-1]) == 3:
        rows[0][2], rows[-1][1] = 0, 0
    function = DualFeasibleFunction(bkpt, rows)
    return function.merged() if merge else function


def tabulated(formula: Callable[[Number], Number], points: Iterable[Number]) -> DualFeasibleFunction:
    """The function of a formula that is affine between the given points. Points outside (0, 1) are ignored."""
    xs = [x for x, _ in groupby([Fraction(0), *sorted(x for x in points if 0 < x < 1), Fraction(1)])]
    rights, lefts = [], []
    for a, b in pairwise(xs):  # two inner points give the line of a piece, and so its limits
        first, second = formula((2 * a + b) / 3), formula((a + 2 * b) / 3)
        rights.append(2 * first - second)
        lefts.append(2 * second - first)
    return DualFeasibleFunction(xs, zip(map(formula, xs), [*rights, 0], [0, *lefts])).merged()


@pipeable
def from_group_function(fn: Function, b: NumberLike = None, lambda_: NumberLike = None) -> DualFeasibleFunction:
    """The maximal φ(x) = (bx − λπ(bx))/(b − λ) of a minimal π that is continuous to the right of 0.

    b > 1 has the fractional part f, and is 1 + f by default. With s the slope of π at 0, λ lies in [0, 1/s],
    and is 1/s by default: only for λ = 0 or 1/s can φ be extreme.

    >>> from pipeline import dual_feasible, gmic
    >>> from_group_function(gmic("1/2"), "5/2") == dual_feasible.phi_bj_1("5/2")
    True
    """
    if isinstance(require_function(fn), DiscreteFunction):
        raise InputError("a function on a finite group gives no dual-feasible function; interpolate it first")
    given = None if b is None else to_number(b)
    if given is not None and (given <= 1 or given % 1 == 0):
        raise InputError(f"b must be greater than 1 and no integer, but is {brief(given)}")
    if violation := why_not_minimal(fn, given):
        side = "" if given is None else f" for f = {brief(given % 1)}, the fractional part of b"
        raise InputError(f"the function must be minimal{side}, but {violation}")
    pi, scale = piecewise(fn), given or 1 + required_f(fn)
    if pi.triples[0][1]:
        raise InputError("the function must be continuous to the right of 0, but jumps there")
    weight = 1 / pi.slopes[0] if lambda_ is None else to_number(lambda_)
    if not 0 <= weight * pi.slopes[0] <= 1:
        raise InputError(f"lambda_ must lie in [0, {brief(1 / pi.slopes[0])}], but is {brief(weight)}")
    return stretched(pi, scale, weight)


def stretched(pi: PiecewiseLinearFunction, scale: Number, weight: Number) -> DualFeasibleFunction:
    """(bx − λπ(bx))/(b − λ) on [0, 1], for b = `scale` and λ = `weight`."""
    size_limits.require_few_breakpoints(math.floor(scale) * len(pi.slopes))
    points = [(k + x) / scale for k in range(math.ceil(scale)) for x in pi.breakpoints]
    return tabulated(lambda x: (scale * x - weight * pi(scale * x)) / (scale - weight), points)


def compose(outer: DualFeasibleFunction, *inner: DualFeasibleFunction) -> DualFeasibleFunction:
    """x ↦ outer(inner(x)), for any number of functions, the last applied first. Maximal ones give a maximal one.

    >>> from pipeline.dual_feasible import phi_fs_1, phi_mt_0
    >>> print(compose(phi_fs_1(2), phi_mt_0("2/5"))("3/8"), phi_fs_1(2)("3/8"))
    0 1/2
    """
    result = require_dual_feasible(outer)
    for function in map(require_dual_feasible, inner):
        result = _after(result, function)
    return result


def _after(outer: DualFeasibleFunction, inner: DualFeasibleFunction) -> DualFeasibleFunction:
    """The composition x ↦ outer(inner(x)). It gains a breakpoint wherever `inner` crosses one of `outer`."""
    if not all(0 <= value <= 1 for triple in inner.triples for value in triple):
        raise InputError("the inner function must stay in [0, 1], where the outer one is defined")
    points = list(inner.breakpoints)
    for a, (first, last), slope in zip(inner.breakpoints, pairwise(inner.triples), inner.slopes):
        low, high = sorted((first[1], last[-1]))
        met = outer.breakpoints[bisect_right(outer.breakpoints, low) : bisect_left(outer.breakpoints, high)]
        points += [a + (y - first[1]) / slope for y in met]
        size_limits.require_few_breakpoints(len(points))
    return tabulated(lambda x: outer(inner(x)), points)

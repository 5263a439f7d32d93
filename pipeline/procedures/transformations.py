"""Procedures that carry a function to another group, or compose it with a map.

They are homomorphisms, restriction to a finite group, interpolation, and Dey and Richard's projected sequential merge.
"""

import math
from fractions import Fraction
from itertools import groupby

from pipeline import limits
from pipeline.core.steps import pipeable
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_integer, to_positive_integer
from pipeline.functions.periodic import (
    DiscreteFunction,
    Function,
    PiecewiseLinearFunction,
    group_points,
    natural_order,
    piecewise,
    require_function,
)
from pipeline.stages.complex.stage import chosen_f, required_f


@pipeable
def multiplicative_homomorphism(function: Function, multiplier: NumberLike) -> Function:
    """x ↦ π(λx), for a nonzero integer λ. It keeps minimality and extremality.

    A discrete function of order q becomes one of order q·|λ|.

    >>> from pipeline import gmic
    >>> multiplicative_homomorphism(gmic("4/5"), 2).end_points()
    [0, 2/5, 1/2, 9/10, 1]
    """
    function, factor = require_function(function), to_integer(multiplier, "the multiplier")
    if factor == 0:
        raise InputError("the multiplier must not be 0")
    function, copies = function if factor > 0 else automorphism(function), abs(factor)
    xs, f = function.end_points()[:-1], function.f and function.f / copies
    if isinstance(function, DiscreteFunction):
        limits.require_at_most(copies * len(xs), limits.GROUP_ORDER, "the order of a group")
    else:
        limits.require_few_breakpoints(copies * len(xs) + 1)
    points = [*((x + k) / copies for k in range(copies) for x in xs), 1]
    if isinstance(function, DiscreteFunction):
        return DiscreteFunction(points, function.values[:-1] * copies + function.values[-1:], f)
    return PiecewiseLinearFunction(points, function.triples[:-1] * copies + function.triples[-1:], f).merged()


@pipeable
def automorphism(function: Function, factor: NumberLike = -1) -> Function:
    """The function whose value at λx is π(x). It keeps minimality and extremality.

    λ is 1 or -1, which gives the mirror image; in a finite group, any integer coprime to the order.

    >>> from pipeline import gmic, restrict_to_finite_group
    >>> automorphism(gmic("4/5")) == gmic("1/5")
    True
    >>> automorphism(restrict_to_finite_group(gmic("4/5")), 2).values_at_end_points()
    [0, 3/4, 1/4, 1, 1/2, 0]
    """
    function, factor = require_function(function), to_integer(factor, "the factor")
    f = function.f and factor * function.f
    if isinstance(function, DiscreteFunction):
        order = function.order
        if math.gcd(factor, order) != 1:
            raise InputError(f"the factor {brief(factor)} must be coprime to the order {order} of the group")
        inverse = pow(factor, -1, order)
        return DiscreteFunction(function.points, [function.values[inverse * i % order] for i in range(order + 1)], f)
    if abs(factor) != 1:
        raise InputError(f"the factor of an automorphism of the infinite group is 1 or -1, not {brief(factor)}")
    if factor == 1:
        return function
    triples = [(value, left, right) for value, right, left in reversed(function.triples)]
    return PiecewiseLinearFunction([Fraction(1) - x for x in reversed(function.breakpoints)], triples, f).merged()


@pipeable
def restrict_to_finite_group(
    function: Function, f: NumberLike = None, oversampling: NumberLike = None, order: NumberLike = None
) -> DiscreteFunction:
    """The values on the cyclic group (1/N)Z.

    N is `order`; or the common denominator of f and the breakpoints, times `oversampling`. With an
    oversampling of 3 or more, a continuous function is extreme exactly when its restriction is.

    >>> from pipeline import gmic
    >>> restrict_to_finite_group(gmic("4/5")).values_at_end_points()
    [0, 1/4, 1/2, 3/4, 1, 0]
    """
    function = require_function(function)
    f = chosen_f(function, f)
    if order is None:
        order = natural_order(function, f) * (
            1 if oversampling is None else to_positive_integer(oversampling, "oversampling")
        )
    elif oversampling is not None:
        raise InputError("give the order or the oversampling, not both")
    order = to_positive_integer(order, "the order")
    if isinstance(function, DiscreteFunction) and function.order % order:
        raise InputError(
            f"the order {brief(order)} does not divide the order {function.order} of the discrete function"
        )
    points = group_points(order)
    return DiscreteFunction(points, map(function, points), None if f is None or f * order % 1 else f)


@pipeable
def interpolate_to_infinite_group(function: Function, merge: bool = True) -> PiecewiseLinearFunction:
    """The continuous function that joins the values of a discrete one. It is minimal iff that one is.

    A piecewise linear function is returned as it is.

    >>> from pipeline import gmic
    >>> interpolate_to_infinite_group(restrict_to_finite_group(gmic("4/5"))) == gmic("4/5")
    True
    """
    return piecewise(function, merge and isinstance(function, DiscreteFunction))


@pipeable
def projected_sequential_merge(g: Function, n: NumberLike = 1) -> PiecewiseLinearFunction:
    """x ↦ (ξ(x) + n·g((n + 1)x − r·ξ(x)))/(n + 1), where r = f/n is its right-hand side and ξ = gmic(r).

    It is minimal if g is, and x − f·g(x) does not decrease.

    >>> from pipeline import gmic
    >>> projected_sequential_merge(gmic("1/2"), 2).end_points()
    [0, 1/4, 2/5, 11/20, 7/10, 17/20, 1]
    """
    if isinstance(g, DiscreteFunction):
        raise InputError("projected_sequential_merge needs a piecewise linear function; interpolate first")
    inner, n = piecewise(g), to_positive_integer(n, "n")
    limits.require_few_breakpoints((n + 1) * len(inner.slopes) + 2)
    f = required_f(inner)
    r = f / n
    # As a function of x, the argument u of g is piecewise linear through (0, 0), (r, f) and (1, n + 1).
    xs: list[Number] = []
    triples = []
    for u, _ in groupby(sorted([f, Fraction(n + 1), *(b + k for k in range(n + 1) for b in inner.breakpoints[:-1])])):
        xi = u / f if u <= f else (n + 1 - u) / (n + 1 - f)
        xs.append((u + r * xi) / (n + 1))
        triples.append([(xi + n * value) / (n + 1) for value in inner.limits(u)])
    return PiecewiseLinearFunction(xs, triples, r).merged()

"""Composing a function with a homomorphism of the group."""

import math
from fractions import Fraction

from pipeline import limits
from pipeline.core.steps import pipeable
from pipeline.errors import InputError
from pipeline.exact import NumberLike, brief, to_integer
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, require_function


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

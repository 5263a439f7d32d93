"""Between the infinite group and finite cyclic groups."""

from pipeline.core.steps import pipeable
from pipeline.errors import InputError
from pipeline.exact import NumberLike, brief, to_positive_integer
from pipeline.functions.periodic import (
    DiscreteFunction,
    Function,
    PiecewiseLinearFunction,
    group_points,
    natural_order,
    piecewise,
    require_function,
)
from pipeline.stages.complex.right_hand_side import chosen_f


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

"""Finding the right-hand side f of a function."""

import math
from fractions import Fraction

from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike
from pipeline.functions.periodic import Function, require_function
from pipeline.functions.requirements import right_hand_side


def find_f(fn: Function, no_error_if_not_minimal_anyway: bool = False) -> Number | None:
    """The right-hand side f: the one the function was built with, else the first breakpoint where its value is 1.

    If there is none, or a value lies outside [0, 1], the function is not minimal. That is an error,
    or gives None if the flag is set.

    >>> from pipeline import piecewise_function_from_breakpoints_and_values as through
    >>> print(find_f(through([0, "1/3", 1], [0, 1, 0])))
    1/3
    """
    function = require_function(fn)
    if not no_error_if_not_minimal_anyway:
        return required_f(function)
    if function.f is not None:
        return function.f
    xs, f = function.end_points(), None
    for i, value in enumerate(function.values_at_end_points()):
        # For a fraction the floor is quicker. For a formula in parameters it would split the parameter space at
        # every integer value.
        if math.floor(value) if type(value) is Fraction else not 0 <= value < 1:
            if value != 1:
                return None
            if f is None and 0 < i < len(xs) - 1:
                f = xs[i]
    return f


def chosen_f(function: Function, f: NumberLike) -> Number | None:
    """The given f reduced to (0, 1), or else the function's own. It is None if there is neither."""
    return find_f(function, True) if f is None else right_hand_side(f)


def required_f(function: Function) -> Number:
    """The function's own f. If it has none, `InputError` says why."""
    f = find_f(function, True)
    if f is None:
        in_range = all(0 <= value <= 1 for value in function.values_at_end_points())
        cause = "has the value 1 at no breakpoint in (0, 1)" if in_range else "does not stay in the range [0, 1]"
        raise InputError(f"the function has no right-hand side f, since it {cause}")
    return f

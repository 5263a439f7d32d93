"""Functions from lists of numbers, and to and from SymPy expressions. Nothing here checks minimality.

With `merge=True`, breakpoints where the function neither jumps nor changes slope are dropped.
`field` is accepted and not needed: the numbers determine their field.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import accumulate
from typing import Any

from pipeline import limits as size_limits
from pipeline.core.record import span
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_list, to_numbers
from pipeline.functions.model import Subject, require_subject
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, from_table
from pipeline.functions.requirements import checked_domain, require_parallel, require_periodic
lazy from pipeline.exact.symbolic import pieces_of, variable


def piecewise_function_from_breakpoints_and_values(
    bkpt: Iterable[NumberLike], values: Iterable[NumberLike], merge: bool = True, field: object = None
) -> PiecewiseLinearFunction:
    """The continuous function through the points (bkpt[i], values[i]). A repeated point counts once.

    >>> print(piecewise_function_from_breakpoints_and_values([0, "4/5", 1], [0, 1, 0])("1/5"))
    1/4
    """
    given, ys = to_numbers(bkpt, "the breakpoints"), to_numbers(values, "the values")
    require_parallel(given, "breakpoints", ys, "values")
    xs: list[Number] = []
    rows = []
    for x, y in zip(given, ys):
        if not xs or x != xs[-1]:
            xs.append(x)
            rows.append((y, y, y))
        elif y != rows[-1][0]:
            raise InputError(
                f"the breakpoint {brief(x)} is repeated with the values {brief(rows[-1][0])} and {brief(y)}; "
                "give a jump by its limits"
            )
    checked_domain(xs, "breakpoints", size_limits.BREAKPOINTS)
    require_periodic(ys[0], ys[-1])
    function = from_table(xs, rows)
    return function.merged() if merge else function


def piecewise_function_from_breakpoints_and_slopes(
    bkpt: Iterable[NumberLike], slopes: Iterable[NumberLike], merge: bool = True, field: object = None
) -> PiecewiseLinearFunction:
    """The continuous function that starts at (0, 0) and has the slope slopes[i] after bkpt[i].

    >>> piecewise_function_from_breakpoints_and_slopes([0, "4/5", 1], ["5/4", -5]).values_at_end_points()
    [0, 1, 0]
    """
    xs = to_numbers(bkpt, "the breakpoints")
    return piecewise_function_from_breakpoints_and_values(xs, values_from_slopes(xs, slopes), merge)


def piecewise_function_from_interval_lengths_and_slopes(
    interval_lengths: Iterable[NumberLike], slopes: Iterable[NumberLike], merge: bool = True, field: object = None
) -> PiecewiseLinearFunction:
    """The continuous function that starts at (0, 0) and has pieces of the given lengths and slopes.

    >>> piecewise_function_from_interval_lengths_and_slopes(["4/5", "1/5"], ["5/4", -5]).end_points()
    [0, 4/5, 1]
    """
    lengths = to_numbers(interval_lengths, "the interval lengths")
    if lengths and min(lengths) < 0:
        raise InputError(f"the interval lengths must not be negative, but one is {brief(min(lengths))}")
    return piecewise_function_from_breakpoints_and_slopes(accumulate(lengths, initial=Fraction(0)), slopes, merge)


def piecewise_function_from_breakpoints_and_limits(
    bkpt: Iterable[NumberLike], limits: Iterable[Any], merge: bool = True, field: object = None
) -> PiecewiseLinearFunction:
    """The function with limits[i] = (value, right limit, left limit) at bkpt[i], affine in between.

    An entry may also be a dictionary with the keys 0, 1 and -1. The left limit at 0 and the right
    limit at 1 are not used, since periodicity determines them.

    >>> h = piecewise_function_from_breakpoints_and_limits([0, 1], [(0, 0, 0), (0, 0, "5/4")])
    >>> h.limits_at_end_points()
    [[0, 0, 5/4], [0, 0, 5/4]]
    """
    rows = [limits_by_side(entry) for entry in to_list(limits, "the limits")]
    if rows and len(rows[0]) == len(rows[-1]) == 3:
        rows[0][2], rows[-1][1] = 0, 0
    function = PiecewiseLinearFunction(bkpt, rows)
    return function.merged() if merge else function


def piecewise_function_from_breakpoints_slopes_and_jumps(
    bkpt: Iterable[NumberLike],
    slopes: Iterable[NumberLike],
    jumps: Iterable[NumberLike],
    merge: bool = True,
    field: object = None,
) -> PiecewiseLinearFunction:
    """The function that starts at (0, 0) and, on each piece, jumps, runs with its slope and jumps again.

    >>> piecewise_function_from_breakpoints_slopes_and_jumps([0, 1], ["5/4"], [0, "-5/4"]).limits_at_end_points()
    [[0, 0, 5/4], [0, 0, 5/4]]
    """
    xs = to_numbers(bkpt, "the breakpoints")
    return piecewise_function_from_breakpoints_and_limits(xs, limits_from_jumps(xs, slopes, jumps), merge)


def discrete_function_from_points_and_values(
    points: Iterable[NumberLike], values: Iterable[NumberLike], field: object = None
) -> DiscreteFunction:
    """The function of the finite group model that has the given values at the points 0, 1/q, …, 1.

    >>> discrete_function_from_points_and_values([0, "1/2", 1], [0, 1, 0])
    <DiscreteFunction: 3 points, values 0, 1, 0>
    """
    return DiscreteFunction(points, values)


def values_from_slopes(xs: list[Number], slopes: Iterable[NumberLike]) -> list[Number]:
    """The values at the breakpoints of the continuous function that starts at 0 and has these slopes."""
    return list(accumulate(_rises(xs, slopes), initial=Fraction(0)))


def limits_from_jumps(
    xs: list[Number], slopes: Iterable[NumberLike], jumps: Iterable[NumberLike]
) -> list[tuple[Number, Number, Number]]:
    """(value, right limit, left limit) at each breakpoint, if piece i jumps by jumps[2i] and then by jumps[2i + 1]."""
    steps = to_numbers(jumps, "the jumps")
    rises = _rises(xs, slopes)
    if len(steps) != 2 * len(rises):
        raise InputError(
            f"the lists differ in length: {len(rises)} slopes need {2 * len(rises)} jumps, not {len(steps)}"
        )
    changes = (change for piece in zip(steps[::2], rises, steps[1::2]) for change in piece)
    levels = [Fraction(0), *accumulate(changes, initial=Fraction(0)), Fraction(0)]
    return list(zip(levels[1::3], levels[2::3], levels[::3]))


def _rises(xs: list[Number], slopes: Iterable[NumberLike]) -> list[Number]:
    """The change of the function along each piece."""
    numbers = to_numbers(slopes, "the slopes")
    if len(numbers) != len(xs) - 1:
        raise InputError(f"the lists differ in length: {max(len(xs) - 1, 0)} intervals but {len(numbers)} slopes")
    return [slope * (b - a) for slope, a, b in zip(numbers, xs, xs[1:])]


def limits_by_side(entry: Any) -> list[Any]:
    """The value, the right limit and the left limit, from a sequence or a dictionary with the keys 0, 1, -1."""
    if not isinstance(entry, Mapping):
        return to_list(entry, "each entry of the limits")
    if set(entry) != {0, 1, -1}:
        raise InputError("a dictionary of limits needs the keys 0 (value), 1 (right limit) and -1 (left limit)")
    return [entry[0], entry[1], entry[-1]]


def to_sympy(fn: Subject, x: Any = None) -> Any:
    """A function on [0, 1] as a SymPy `Piecewise` in the symbol x, jumps included. Elsewhere it is undefined.

    >>> from pipeline import gmic
    >>> to_sympy(gmic("4/5"))
    Piecewise((5*x/4, (x >= 0) & (x <= 4/5)), (5 - 5*x, (x <= 1) & (x > 4/5)))
    """
    return require_subject(fn)._cases(variable(x))


def from_sympy(expression: Any, x: Any = None) -> Function:
    """The periodic function that a SymPy expression in the symbol x gives on [0, 1].

    It may use `Piecewise`, `Min`, `Max`, `Abs`, `floor`, `ceiling`, `frac`, `Mod`, `sign` and `Heaviside`. The
    value at 1 may be left undefined. An expression that is defined only at single points gives a discrete function.

    >>> import sympy
    >>> from pipeline import gmic
    >>> x = sympy.Symbol("x")
    >>> from_sympy(sympy.Min(5 * x / 4, 5 - 5 * x), x) == gmic("4/5")
    True
    """
    xs, values, lines = pieces_of(expression, variable(x, expression))
    values[-1] = values[0] if values[-1] is None else values[-1]
    if not any(lines):
        return DiscreteFunction([x for x, v in zip(xs, values) if v is not None], [v for v in values if v is not None])
    gaps = [span((a, b)) for a, b, line in zip(xs, xs[1:], lines) if line is None]
    if gaps := gaps + [brief(x) for x, value in zip(xs, values) if value is None]:
        raise InputError(f"the expression is undefined at {gaps[0]}")
    pieces = [line for line in lines if line]
    rights, lefts = [*(p.at(x) for p, x in zip(pieces, xs)), 0], [0, *(p.at(x) for p, x in zip(pieces, xs[1:]))]
    return PiecewiseLinearFunction(xs, zip(values, rights, lefts)).merged()

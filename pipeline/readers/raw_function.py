"""What a user's file gives, in any form, and the one place where that becomes a function."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.errors import InputError, blaming
from pipeline.exact import Number, NumberLike, brief, rounding_advice, to_number
from pipeline.exact.dates import require_no_date
from pipeline.exact.simplest import simplest_near, to_tolerance
from pipeline.functions.constructors import (
    piecewise_function_from_breakpoints_and_limits,
    piecewise_function_from_breakpoints_and_values,
)
from pipeline.functions.model import Subject
from pipeline.functions.periodic import DiscreteFunction, Function, labelled
from pipeline.functions.requirements import require_parallel, right_hand_side

_DECIMAL = re.compile(r"\$?\s*[-−+]?(?=\d*[.e])\d*\.?\d*(?:e[-−+]?\d+)?\s*\$?", re.IGNORECASE)
_HAS_NO_F = "a dual-feasible function has no right-hand side"


class Reading(NamedTuple):
    """How a file is to be read. Make one from users' arguments with `reading_of`."""

    finite: bool = False
    tolerance: Number | None = None
    dual_feasible: bool = False

    def number(self, given: NumberLike) -> Number:
        """A number of the file. The tolerance moves only decimals, since any other number was written exactly."""
        if not isinstance(given, str):
            return to_number(given)
        require_no_date(given)
        number = to_number(given)
        if self.tolerance is not None and _DECIMAL.fullmatch(given.strip()):
            return simplest_near(number, self.tolerance)
        return number


PLAINLY = Reading()


def reading_of(finite: bool = False, tolerance: NumberLike = None, dual_feasible: bool = False) -> Reading:
    if finite and dual_feasible:
        raise InputError("a dual-feasible function is defined on all of [0, 1], so it cannot be on a finite group")
    return Reading(bool(finite), None if tolerance is None else to_tolerance(tolerance), bool(dual_feasible))


class Given(NamedTuple):
    """The numbers of one function as the file has them. Nothing here assumes that it is periodic."""

    xs: Sequence[Number]
    values: Sequence[Number]
    right: Sequence[Number | None] = ()  # empty if no limit is given; None where one is left out
    left: Sequence[Number | None] = ()
    f: Number | None = None
    name: str | None = None
    discrete: bool | None = None  # where the file says whether it is on a finite group
    may_omit_1: bool = True
    rows: Sequence[int] = ()  # the row of each point, for messages


def built(given: Given, reading: Reading) -> Subject:
    require_parallel(given.xs, "points" if given.discrete else "breakpoints", given.values, "values")
    for limits, side in ((given.right, "right"), (given.left, "left")):
        if limits:
            require_parallel(given.xs, "breakpoints", limits, f"{side} limits")
    if reading.dual_feasible:
        return _dual_feasible(given)
    if reading.finite and given.discrete is False:
        raise InputError('in JSON, a function on a finite group has "points" in place of "breakpoints"')
    given = _periodic(given)
    function: Function
    if reading.finite or given.discrete:
        _require_no_jump(given)
        function = DiscreteFunction(given.xs, given.values)
    elif given.right or given.left:
        function = piecewise_function_from_breakpoints_and_limits(given.xs, triples(_joined_at_origin(given)))
    else:
        function = piecewise_function_from_breakpoints_and_values(given.xs, given.values)
    if given.f is None and given.name is None:
        return function
    return labelled(function, right_hand_side(given.f), given.name)


def with_f(function: Subject, f: Number | None, place: str) -> Function:
    """The function with the f that some other place in the file states."""
    if isinstance(function, DualFeasibleFunction):
        raise InputError(f"{place} gives f = {brief(f)}, but {_HAS_NO_F}")
    if function.f not in (None, f):
        raise InputError(f"{place} gives f = {brief(f)}, but the function has f = {brief(function.f)}")
    return labelled(function, f, function.name)


def _dual_feasible(given: Given) -> DualFeasibleFunction:
    if given.discrete:
        raise InputError('a dual-feasible function has "breakpoints", and not the "points" of a finite group')
    if given.f is not None:
        raise InputError(f"the file gives f = {brief(given.f)}, but {_HAS_NO_F}")
    rows = triples(given)
    # A continuous function may repeat a point, as a periodic one may.
    kept = [i for i in range(len(rows)) if not i or (given.xs[i], rows[i]) != (given.xs[i - 1], rows[i - 1])]
    function = DualFeasibleFunction([given.xs[i] for i in kept], [rows[i] for i in kept], given.name)
    for side, x, (value, limit) in (("left", 0, rows[0][::2]), ("right", 1, rows[-1][:2])):
        if limit != value:
            raise InputError(f"a function on [0, 1] has no {side} limit at {x}, but {brief(limit)} is given")
    return function.merged()


def triples(given: Given) -> list[tuple[Number, Number, Number]]:
    """The value, the right limit and the left limit at each point. A limit that is left out equals the value."""
    return [
        (value, value if right is None else right, value if left is None else left)
        for value, right, left in zip(given.values, _or_none(given.right, given), _or_none(given.left, given))
    ]


def _or_none(limits: Sequence[Number | None], given: Given) -> list[Number | None]:
    return list(limits) or [None] * len(given.xs)


def _periodic(given: Given) -> Given:
    """With the point 1, which repeats the point 0."""
    xs, values, right, left, rows = given.xs, given.values, given.right, given.left, given.rows
    if len(xs) > 1 and xs[-1] < 1 and given.may_omit_1:
        right, left, rows = [*right, *right[:1]], [*left, *left[:1]], [*rows, *rows[:1]]
        return Given(
            [*xs, Fraction(1)], [*values, values[0]], right, left, given.f, given.name, given.discrete, rows=rows
        )
    if xs and xs[-1] == 1 and values[0] != values[-1]:
        with blaming(_end_rows(given)):
            raise InputError(
                f"a periodic function has the same value at 0 and 1, but these are {brief(values[0])} "
                f"and {brief(values[-1])}{rounding_advice(values[-1], values[0])}"
                + "; for a dual-feasible function, use --dual-feasible"
                * (values[0] == 0 and values[-1] == 1)
            )
    return given


def _joined_at_origin(given: Given) -> Given:
    """0 and 1 are one point, so a limit there may be given at either."""
    right, left = _or_none(given.right, given), _or_none(given.left, given)
    for side, limits, x in (("right", right, 0), ("left", left, 1)):
        own, other = limits[-x], limits[x - 1]
        if own is None:
            limits[-x] = other
        elif other is not None and other not in (own, given.values[0]):
            with blaming(_end_rows(given)):
                raise InputError(
                    f"a periodic function has the same {side} limit at 0 and 1, but it is {brief(other)} "
                    f"at {1 - x} and {brief(own)} at {x}{rounding_advice(own, other)}"
                )
    return given._replace(right=right, left=left)


def _end_rows(given: Given) -> str:
    return f"rows {given.rows[0]} and {given.rows[-1]}" if given.rows else ""


def _require_no_jump(given: Given) -> None:
    for i, triple in enumerate(triples(given) if given.right or given.left else ()):
        if triple.count(triple[0]) < 3:
            place = f"row {given.rows[i]}" if given.rows else f"at {brief(given.xs[i])}"
            raise InputError(f"{place}: a function on a finite group has no limits")

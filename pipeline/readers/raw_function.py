"""`RawFunction`, the numbers that any form of file is parsed to, and the one place where they become a function."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from pipeline.errors import InputError, blaming
from pipeline.exact import Number, NumberLike, brief, rounding_advice, to_number
from pipeline.exact.conversion import simplest_near, to_tolerance
from pipeline.exact.parser import require_no_date
from pipeline.functions.constructors import (
    piecewise_function_from_breakpoints_and_limits,
    piecewise_function_from_breakpoints_and_values,
)
from pipeline.functions.model import GROUP, Model, Subject, model_named, model_of
from pipeline.functions.periodic import DiscreteFunction, Function, labelled
from pipeline.functions.requirements import require_parallel, right_hand_side
from pipeline.index import readers

# A number with a decimal point or an exponent.
_DECIMAL = re.compile(r"\$?\s*[-−+]?(?=\d*[.e])\d*\.?\d*(?:e[-−+]?\d+)?\s*\$?", re.IGNORECASE)


class Reading(NamedTuple):
    """The options for reading a file. `reading_of` makes them from a user's arguments."""

    finite: bool = False
    tolerance: Number | None = None
    dual_feasible: bool = False
    extension: str | None = None  # the extension whose own reader takes the file

    @property
    def model(self) -> Model:
        """The model of the functions in the file."""
        return chosen_model(self.dual_feasible)

    def number(self, given: NumberLike) -> Number:
        """Parse a number of the file. The tolerance applies only to decimals, since other numbers are exact."""
        if not isinstance(given, str):
            return to_number(given)
        require_no_date(given)
        number = to_number(given)
        if self.tolerance is not None and _DECIMAL.fullmatch(given.strip()):
            return simplest_near(number, self.tolerance)
        return number


DEFAULT_READING = Reading()


def chosen_model(dual_feasible: bool) -> Model:
    """The model that the flag or the keyword names. `InputError` says so if its extension is absent."""
    return model_named("dual_feasible") if dual_feasible else GROUP


def model_in_words(model: Model) -> str:
    """The name of a model as it is written in messages and in flags."""
    return model.name.replace("_", "-")


def reading_of(
    finite: bool = False, tolerance: NumberLike = None, dual_feasible: bool = False, **flags: bool
) -> Reading:
    """Check a user's options for reading a file. Each of the `flags` names an extension that has a `__reader__`."""
    if unknown := flags.keys() - readers().keys():
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")
    extension = next((name for name in flags if flags[name]), None)
    given = [name for name, on in {"finite": finite, "dual_feasible": dual_feasible, **flags}.items() if on]
    if extension and len(given) > 1:
        raise InputError(f"a file is read in one way, so {' and '.join(given).replace('_', '-')} exclude each other")
    if (model := chosen_model(dual_feasible)) is not GROUP and finite:
        raise InputError(
            f"a {model_in_words(model)} function is defined on all of [0, 1], so it cannot be on a finite group"
        )
    return Reading(bool(finite), None if tolerance is None else to_tolerance(tolerance), bool(dual_feasible), extension)


class RawFunction(NamedTuple):
    """The numbers of one function as the file gives them. They are not yet checked, nor taken to be periodic."""

    xs: Sequence[Number]
    values: Sequence[Number]
    right: Sequence[Number | None] = ()  # empty if no limit is given; None where one is left out
    left: Sequence[Number | None] = ()
    f: Number | None = None
    name: str | None = None
    discrete: bool | None = None  # whether it is on a finite group; None if the file does not say
    may_omit_1: bool = True  # whether the point x = 1 may be left out
    rows: Sequence[int] = ()  # the row of each point, for messages
    slopes: Sequence[Number | None] = ()  # the slope after each point, if there are no values
    model: str = ""  # "finite" or "dual_feasible" does what the option of that name does


def build_function(raw: RawFunction, reading: Reading) -> Subject:
    """Check the numbers, and make the piecewise linear or discrete function that the options ask for."""
    if raw.model in ("finite", "dual_feasible"):
        reading = reading_of(
            reading.finite or raw.model == "finite", None, reading.dual_feasible or raw.model != "finite"
        )
    raw = _from_slopes(raw) if raw.slopes else raw
    require_parallel(raw.xs, "points" if raw.discrete else "breakpoints", raw.values, "values")
    for limits, side in ((raw.right, "right"), (raw.left, "left")):
        if limits:
            require_parallel(raw.xs, "breakpoints", limits, f"{side} limits")
    if reading.model is not GROUP:
        return _on_unit_interval(raw, reading.model)
    if reading.finite and raw.discrete is False:
        raise InputError('in JSON, a function on a finite group has "points" in place of "breakpoints"')
    raw = _periodic(raw)
    function: Function
    if reading.finite or raw.discrete:
        _require_no_jump(raw)
        function = DiscreteFunction(raw.xs, raw.values)
    elif raw.right or raw.left:
        function = piecewise_function_from_breakpoints_and_limits(raw.xs, _triples(_joined_at_origin(raw)))
    else:
        function = piecewise_function_from_breakpoints_and_values(raw.xs, raw.values)
    if raw.f is None and raw.name is None:
        return function
    return labelled(function, right_hand_side(raw.f), raw.name)


def _from_slopes(raw: RawFunction) -> RawFunction:
    """The continuous function that is 0 at 0 and has these slopes. One at x = 1 may only repeat a neighbour."""
    xs = [*raw.xs, Fraction(1)] if raw.xs and raw.xs[-1] < 1 and len(raw.slopes) == len(raw.xs) else raw.xs
    slopes: list[Any] = list(raw.slopes)
    if len(slopes) == len(xs) and slopes[-1] in (None, slopes[0], *slopes[-2:-1]):
        slopes.pop()
    if None in slopes or len(slopes) != len(xs) - 1 or any(limit is not None for limit in (*raw.right, *raw.left)):
        raise InputError("without values, a function needs one slope after each breakpoint below 1, and has no limits")
    values = list(accumulate((s * (b - a) for s, a, b in zip(slopes, xs, xs[1:])), initial=Fraction(0)))
    return raw._replace(xs=xs, values=values, right=(), left=(), rows=(), may_omit_1=False)


def with_f(function: Subject, f: Number | None, place: str) -> Function:
    """The function with the right-hand side that another line of the file states. `place` names that line."""
    if not isinstance(function, Function):
        raise _has_no_f(model_of(function), f, place)
    if function.f not in (None, f):
        raise InputError(f"{place} gives f = {brief(f)}, but the function has f = {brief(function.f)}")
    return labelled(function, f, function.name)


def _has_no_f(model: Model, f: Number | None, place: str) -> InputError:
    return InputError(f"{place} gives f = {brief(f)}, but a {model_in_words(model)} function has no right-hand side")


def _on_unit_interval(raw: RawFunction, model: Model) -> Subject:
    """The function of a model other than the group problem. It is defined on [0, 1], is not periodic, and has no f."""
    if raw.discrete:
        raise InputError(
            f'a {model_in_words(model)} function has "breakpoints", and not the "points" of a finite group'
        )
    if raw.f is not None:
        raise _has_no_f(model, raw.f, "the file")
    rows = _triples(raw)
    # A continuous function may repeat a point, as a periodic one may.
    kept = [i for i in range(len(rows)) if not i or (raw.xs[i], rows[i]) != (raw.xs[i - 1], rows[i - 1])]
    function = model.function([raw.xs[i] for i in kept], [rows[i] for i in kept], raw.name)
    for side, x, (value, limit) in (("left", 0, rows[0][::2]), ("right", 1, rows[-1][:2])):
        if limit != value:
            raise InputError(f"a function on [0, 1] has no {side} limit at {x}, but {brief(limit)} is given")
    merged: Subject = function.merged()
    return merged


def _triples(raw: RawFunction) -> list[tuple[Number, Number, Number]]:
    """The value, the right limit and the left limit at each point. A limit that is left out equals the value."""
    return [
        (value, value if right is None else right, value if left is None else left)
        for value, right, left in zip(raw.values, _or_none(raw.right, raw), _or_none(raw.left, raw))
    ]


def _or_none(limits: Sequence[Number | None], raw: RawFunction) -> list[Number | None]:
    return list(limits) or [None] * len(raw.xs)


def _periodic(raw: RawFunction) -> RawFunction:
    """Add the point 1 if it was left out. If it was given, require that it has the same value as 0."""
    xs, values, right, left, rows = raw.xs, raw.values, raw.right, raw.left, raw.rows
    if len(xs) > 1 and xs[-1] < 1 and raw.may_omit_1:
        right, left, rows = [*right, *right[:1]], [*left, *left[:1]], [*rows, *rows[:1]]
        return raw._replace(xs=[*xs, Fraction(1)], values=[*values, values[0]], right=right, left=left, rows=rows)
    if xs and xs[-1] == 1 and values[0] != values[-1]:
        with blaming("from the slopes" if raw.slopes else _end_rows(raw)):
            raise InputError(
                f"a periodic function has the same value at 0 and 1, but these are {brief(values[0])} "
                f"and {brief(values[-1])}{rounding_advice(values[-1], values[0])}"
                + "; for a dual-feasible function, use --dual-feasible"
                * (values[0] == 0 and values[-1] == 1)
            )
    return raw


def _joined_at_origin(raw: RawFunction) -> RawFunction:
    """Fill in the limits at 0 and 1. These are one point of the circle, so a limit may be given at either."""
    right, left = _or_none(raw.right, raw), _or_none(raw.left, raw)
    for side, limits, x in (("right", right, 0), ("left", left, 1)):
        own, other = limits[-x], limits[x - 1]
        if own is None:
            limits[-x] = other
        elif other is not None and other not in (own, raw.values[0]):
            with blaming(_end_rows(raw)):
                raise InputError(
                    f"a periodic function has the same {side} limit at 0 and 1, but it is {brief(other)} "
                    f"at {1 - x} and {brief(own)} at {x}{rounding_advice(own, other)}"
                )
    return raw._replace(right=right, left=left)


def _end_rows(raw: RawFunction) -> str:
    return f"rows {raw.rows[0]} and {raw.rows[-1]}" if raw.rows else ""


def _require_no_jump(raw: RawFunction) -> None:
    for i, triple in enumerate(_triples(raw) if raw.right or raw.left else ()):
        if triple.count(triple[0]) < 3:
            place = f"row {raw.rows[i]}" if raw.rows else f"at {brief(raw.xs[i])}"
            raise InputError(f"{place}: a function on a finite group has no limits")


# The order of the numbers of a point where the file does not name them.
POSITIONAL = ("x", "value", "right", "left")


class Point(NamedTuple):
    """One point of a function, with the numbers that the file gives there: the value and its limits, or a slope."""

    place: int  # the number of its row, or its position in a list
    x: Number
    value: Number | None = None
    right: Number | None = None
    left: Number | None = None
    slope: Number | None = None

    @property
    def numbers(self) -> list[Number | None]:
        """The numbers after x. One that is left out equals the value."""
        return [self.value if number is None else number for number in self[2:]]


def from_points(unsorted: Iterable[Point], unit: str = "row") -> RawFunction:
    """The function through points that are given in any order. `unit` is what messages call a point."""
    points: list[Point] = []
    for point in sorted(unsorted, key=lambda point: point.x):
        if not 0 <= point.x <= 1:
            advice = rounding_advice(point.x, int(point.x > 1))
            raise InputError(f"{unit} {point.place}: x = {brief(point.x)} is outside the domain [0, 1]{advice}")
        if not points or point.x != points[-1].x:
            points.append(point)
        elif point.numbers != points[-1].numbers:
            raise InputError(
                f"{unit}s {points[-1].place} and {point.place} both have x = {brief(point.x)}, and differ; "
                f"give a jump in one {unit}, with its right and left limits, and start each function from x = 0"
            )
    first = points[0]
    if first.x != 0:
        raise InputError(
            f"the domain must be [0, 1], but the least x is {brief(first.x)}, in {unit} {first.place}"
            + rounding_advice(first.x, 0)
        )
    if len(points) == 1:
        raise InputError(f"{unit} {first.place} is the only {unit}; a function needs more than the point 0")
    places, xs, values, right, left, slopes = zip(*points)
    return RawFunction(xs, values, right, left, rows=places * (unit == "row"), slopes=slopes * (first.value is None))

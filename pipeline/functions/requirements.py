"""Checks on the numbers that define a function. Each raises an `InputError` that names the cause."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pipeline import limits as size_limits
from pipeline.core.pclass import edited_fields
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, NumberLike, brief, rounding_advice, to_list, to_number, to_numbers


def right_hand_side(f: NumberLike) -> Number | None:
    """f reduced to (0, 1), or None if it is not given."""
    if f is None:
        return None
    number = to_number(f)
    whole = math.floor(number)
    if number == whole:
        raise InputError(f"f must not be an integer, but is {brief(number)}")
    return number - whole if whole else number


def checked_domain(xs: list[Number], what: str, most: int) -> list[Number]:
    """The points, if they increase from 0 to 1 and are at most `most`. Errors refer to them as `what`."""
    size_limits.require_at_most(len(xs), most, f"the number of {what}")
    for x, y in pairwise(xs):
        if x >= y:
            raise InputError(f"the {what} must be sorted in increasing order, but {brief(y)} follows {brief(x)}")
    if len(xs) < 2 or xs[0] != 0 or xs[-1] != 1:
        found = f"run from {brief(xs[0])} to {brief(xs[-1])}" if xs else "are empty"
        advice = (rounding_advice(xs[0], Fraction(0)) or rounding_advice(xs[-1], Fraction(1))) if xs else ""
        raise InputError(f"the domain must be [0, 1], but the {what} {found}{advice}")
    return xs


def checked_table(breakpoints: object, triples: object) -> tuple[list[Number], list[tuple[Number, ...]]]:
    """The breakpoints and the three limits at each, as exact numbers."""
    xs = checked_domain(to_numbers(breakpoints, "the breakpoints"), "breakpoints", size_limits.BREAKPOINTS)
    rows = [tuple(to_numbers(row, "the limits")) for row in to_list(triples, "the limits")]
    require_parallel(xs, "breakpoints", rows, "limits")
    if any(len(row) != 3 for row in rows):
        raise InputError("each entry of the limits needs three numbers: value, right limit, left limit")
    # A limit that equals the value becomes the same object, so that later code can compare them by identity.
    return xs, [(value, *(value if limit == value else limit for limit in sides)) for value, *sides in rows]


def require_parallel(first: Sequence[Any], firsts: str, second: Sequence[Any], seconds: str) -> None:
    """Require two lists to have the same length. `firsts` and `seconds` name their items."""
    if len(first) != len(second):
        raise InputError(f"the lists differ in length: {len(first)} {firsts} but {len(second)} {seconds}")


def require_periodic(first: Number, last: Number) -> None:
    """Require the values at 0 and at 1 to be equal."""
    if first != last:
        raise InputError(
            f"a periodic function has the same value at 0 and 1, but these are {brief(first)} and {brief(last)}"
            + rounding_advice(first, last)
            + "; for a function on [0, 1], see pipeline.dual_feasible" * (first == 0 and last == 1)
        )


def require_only_given_fields_edited(kind: type, edit: dict[str, Any], derived: str = "") -> None:
    """Reject an unknown field, and a change to the `derived` one, which is always recomputed.

    `set` passes a constructor every field, with the names of those that changed. `edit` holds the arguments that the
    constructor does not name.
    """
    changed = edited_fields(edit)
    for name in edit:
        if name == derived and (changed is None or name in changed):
            raise InputError(f"the {name} follow from the breakpoints and the triples; change those")
        if name != derived and name[0] != "_":
            raise InputError(f"{kind.__name__} has no field {excerpt(name)}")


def checked_name(name: object) -> str | None:
    if name is not None and not isinstance(name, str):
        raise InputError(f"a name must be text, not {excerpt(name)}")
    return name

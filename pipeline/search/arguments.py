"""Validation of the arguments that the search functions share: the order q, the right-hand side f, and a seed."""

from fractions import Fraction
from typing import NamedTuple

from pipeline import limits
from pipeline.errors import InputError, LimitError, excerpt
from pipeline.exact import NumberLike, brief, to_integer, to_number


class Group(NamedTuple):
    """The cyclic group of the integers modulo q, with the right-hand side f/q."""

    q: int
    f: int

    @property
    def right_hand_side(self) -> Fraction:
        return Fraction(self.f, self.q)


def _group(q: NumberLike, f: NumberLike) -> Group:
    order, number = to_integer(q, "the order q"), to_number(f)
    if order < 2:
        raise InputError(f"the order q must be at least 2, but is {excerpt(order)}")
    if not isinstance(number, Fraction) or order % number.denominator:
        raise InputError(f"f must be a multiple of 1/{excerpt(order)}, but is {brief(number)}")
    if number.denominator == 1:
        hint = f", such as {brief(number)}/{excerpt(order)}" if 0 < number < order else ""
        raise InputError(f"f must not be an integer, but is {brief(number)}; give it as a fraction{hint}")
    return Group(order, int(number * order) % order)


def enumerated_group(q: NumberLike, f: NumberLike, jumps: bool = False) -> Group:
    """The validated group, which must be small enough for a complete list of vertices."""
    group = _group(q, f)
    limit = limits.ENUMERATION_ORDER_WITH_JUMPS if jumps else limits.ENUMERATION_ORDER
    try:
        limits.require_at_most(group.q, limit, "the order of a complete enumeration" + " with jumps" * jumps)
    except LimitError as error:
        others = "find_extreme_function looks for a single continuous function, and shooting_experiment samples facets"
        raise LimitError(f"{error}; for a larger order, {others}") from None
    return group


def sampled_group(q: NumberLike, f: NumberLike) -> Group:
    """The validated group, which must be small enough that its q²/6 inequalities fit in memory."""
    group = _group(q, f)
    limits.require_at_most(group.q, limits.SAMPLING_ORDER, "the order of a group to search or optimize over")
    return group


def checked_seed(seed: NumberLike) -> int:
    """The seed as an integer, which must not be negative."""
    number = to_integer(seed, "the seed")
    if number < 0:
        raise InputError(f"the seed must not be negative, but is {excerpt(seed)}")
    return number

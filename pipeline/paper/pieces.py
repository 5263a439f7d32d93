"""`FastPiecewise`, which builds a function from pieces, and the intervals and linear functions of those pieces.

The paper uses only `FastPiecewise`. The constructors of the pieces are public in `pipeline.igp`.
"""

import math
from abc import ABCMeta
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, Self

from pipeline.core.record import span
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, NumberLike, brief, to_list, to_number, to_numbers
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction
from pipeline.functions.piecewise import LinearFunction


class Domain(NamedTuple):
    """The domain of a piece: an interval from `a` to `b`, which is open or closed at each end."""

    a: Number
    b: Number
    left_closed: bool
    right_closed: bool

    def __repr__(self) -> str:
        if self.a == self.b and self.left_closed and self.right_closed:
            return f"<Int{{{brief(self.a)}}}>"
        return f"<Int{span((self.a, self.b), '(['[self.left_closed] + ')]'[self.right_closed])}>"


def domain(ends: object, left_closed: bool = True, right_closed: bool = True) -> Domain:
    """The interval with the ends (a, b), or the point [a]."""
    xs = to_numbers(ends, "the ends of an interval")
    if len(xs) not in (1, 2) or xs[0] > xs[-1]:
        raise InputError(f"an interval has the ends a ≤ b, not ({', '.join(map(brief, xs))})")
    return Domain(xs[0], xs[-1], bool(left_closed), bool(right_closed))


class FastPiecewise(metaclass=ABCMeta):  # noqa: B024
    """The function with the given pieces (interval, linear function). Every function is an instance of this class.

    The pieces fill [0, 1], or are single points, which give a discrete function. A pair (a, b) is a closed
    interval. Where two pieces hold the same point, a single point counts first, and then the piece on the right.
    `pipeline.igp` has the open intervals, and `FastLinearFunction`.

    >>> from pipeline import gmic
    >>> h = gmic("4/5")
    >>> FastPiecewise([[(0, "4/5"), h.which_function("1/2")], [("4/5", 1), h.which_function("9/10")]]) == h
    True
    >>> isinstance(h, FastPiecewise)
    True
    """

    def __new__(  # type: ignore[misc]
        cls, list_of_pairs: Iterable[Any], var: object = None, periodic_extension: bool = True, merge: bool = True
    ) -> Function:
        if not periodic_extension:
            raise InputError("every function here has the period 1, so periodic_extension must be True")
        segments, values = _segments_and_values(list_of_pairs)
        for end in {Fraction(0), Fraction(1)} & values.keys():  # periodicity gives a missing end its value
            values.setdefault(1 - end, values[end])
        if not segments:
            return DiscreteFunction(sorted(values), [values[x] for x in sorted(values)])
        function = PiecewiseLinearFunction(*_joined(segments, values))
        return function.merged() if merge else function


FastPiecewise.register(PiecewiseLinearFunction)
FastPiecewise.register(DiscreteFunction)


def _piece(pair: object) -> tuple[Domain, LinearFunction]:
    parts = to_list(pair, "a piece")
    if len(parts) != 2 or not isinstance(parts[1], LinearFunction):
        raise InputError(f"a piece is an interval and a FastLinearFunction(slope, intercept), not {excerpt(pair)}")
    return parts[0] if isinstance(parts[0], Domain) else domain(parts[0]), parts[1]


def table_of_pieces(list_of_pairs: Iterable[Any]) -> tuple[list[Number], list[Any]]:
    """The breakpoints and the limits of the function with these pieces, which is not taken to be periodic."""
    return _joined(*_segments_and_values(list_of_pairs))


def _segments_and_values(pairs: Iterable[Any]) -> tuple[list[tuple[Domain, LinearFunction]], dict[Number, Number]]:
    """The sorted pieces that are no points, and the value at each closed end. A single point counts before a piece."""
    pieces = sorted(map(_piece, to_list(pairs, "the pieces")), key=lambda piece: piece[0])
    segments = [(interval, line) for interval, line in pieces if interval.a < interval.b]
    points = [(i, line) for i, line in pieces if i.a == i.b and i.left_closed and i.right_closed]
    ends = (
        (x, held, line) for i, line in segments + points for x, held in ((i.a, i.left_closed), (i.b, i.right_closed))
    )
    return segments, {x: line(x) for x, held, line in ends if held}


def list_of_pieces(function: Any) -> list[list[Any]]:
    """The pairs [interval, linear function] from which `FastPiecewise` builds the function. See `h.list()`."""
    xs = function.end_points()
    triples, pieces = list(map(function.limits, xs)), []
    slopes = getattr(function, "slopes", ())  # a discrete function has only its points
    for k, (x, (value, right, left)) in enumerate(zip(xs, triples)):
        if not (slopes and ((k > 0 and left == value) or (k < len(slopes) and right == value))):
            pieces.append([domain([x]), FastLinearFunction(0, value)])
        if k < len(slopes):
            part = Domain(x, xs[k + 1], right == value, triples[k + 1][2] == triples[k + 1][0])
            pieces.append([part[:2] if all(part[2:]) else part, FastLinearFunction(slopes[k], right - slopes[k] * x)])
    return pieces


def _joined(
    segments: list[tuple[Domain, LinearFunction]], values: dict[Number, Number]
) -> tuple[list[Number], list[Any]]:
    """The breakpoints and limits of these sorted pieces, which must fill [0, 1], with these values at their ends."""
    if not segments:
        raise InputError("the pieces must fill [0, 1], but they are single points")
    for (first, _), (second, _) in pairwise(segments):
        if first.b != second.a:
            raise InputError(f"the pieces on {first} and {second} {'overlap' if first.b > second.a else 'leave a gap'}")
    (first, _), (last, _) = segments[0], segments[-1]
    if first.a != 0 or last.b != 1:
        raise InputError(f"the pieces must fill [0, 1], but run from {brief(first.a)} to {brief(last.b)}")
    right = {interval.a: line(interval.a) for interval, line in segments}
    left = {interval.b: line(interval.b) for interval, line in segments}
    xs = sorted({*right, *left})
    if missing := [x for x in xs if x not in values]:
        raise InputError(f"no piece gives the value at {brief(missing[0])}")
    if strays := sorted(values.keys() - set(xs)):
        raise InputError(f"the single point {brief(strays[0])} is not an end of the other pieces")
    return xs, [(values[x], right.get(x, 0), left.get(x, 0)) for x in xs]


class FastLinearFunction(LinearFunction):
    """x ↦ slope · x + intercept. Such functions add, subtract and scale.

    >>> 2 * FastLinearFunction(5/4, 0) - FastLinearFunction(0, 1)
    <LinearFunction 5/2*x - 1>
    """

    def __new__(cls, slope: NumberLike, intercept: NumberLike, **edit: Any) -> Self:
        return super().__new__(cls, slope=to_number(slope), intercept=to_number(intercept), **edit)

    def __add__(self, other: LinearFunction) -> Self:
        if not isinstance(other, LinearFunction):
            return NotImplemented
        return type(self)(self.slope + other.slope, self.intercept + other.intercept)

    __radd__ = __add__

    def __mul__(self, factor: NumberLike) -> Self:
        return type(self)(self.slope * to_number(factor), self.intercept * to_number(factor))

    __rmul__ = __mul__

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: LinearFunction) -> Self:
        return -(-self + other)


def closed_or_open_or_halfopen_interval(a: NumberLike, b: NumberLike, left_closed: bool, right_closed: bool) -> Domain:
    """The interval from a to b, which contains each end whose flag is true."""
    return domain((a, b), left_closed, right_closed)


def closed_interval(a: NumberLike, b: NumberLike) -> Domain:
    """The closed interval [a, b]."""
    return domain((a, b))


def open_interval(a: NumberLike, b: NumberLike) -> Domain:
    """The open interval (a, b)."""
    return domain((a, b), left_closed=False, right_closed=False)


def left_open_interval(a: NumberLike, b: NumberLike) -> Domain:
    """The half-open interval (a, b]."""
    return domain((a, b), left_closed=False)


def right_open_interval(a: NumberLike, b: NumberLike) -> Domain:
    """The half-open interval [a, b)."""
    return domain((a, b), right_closed=False)


def singleton_interval(a: NumberLike) -> Domain:
    """The interval that consists of the point a."""
    return domain([a])


def fractional(num: NumberLike) -> Number:
    """The nearest number of [0, 1] that differs from `num` by an integer. So a positive integer gives 1.

    >>> print(*map(fractional, [7/5, -1/5, 0, 1, 2, -1]))
    2/5 4/5 0 1 1 0
    """
    x = to_number(num)
    return x - (math.ceil(x) - 1 if x > 0 else math.floor(x))

"""Intervals, faces, and piecewise linear functions of period 1.

The breakpoints of a function, and the open intervals between them (its *pieces*), form the one-dimensional complex P.
For I, J and K in P, the *face* F(I, J, K) is the set of (x, y) with x in I, y in J and x + y in K. It is a vertex, an
edge or a polygon. Its three *projections* are the sets of values that x, y and x + y take on it.

A *side* of a point is 0 for the point itself, 1 for the limit from the right, and −1 for the limit from the left. A
*cone* gives the sides from which x, y and x + y approach a point (x, y). Exactly 13 triples of sides are possible.
"""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from typing import Any

from pipeline import limits
from pipeline.checker.coding import Coding, Uncoded
from pipeline.checker.rejection import check
from pipeline.errors import excerpt
from pipeline.exact import Number
from pipeline.exact.nodes import Node


class Interval(tuple[Number, Number]):
    """The open interval (low, high). The constructor rejects an empty or reversed one, so no rule ever sees one."""

    __slots__ = ()

    def __new__(cls, low: Number, high: Number) -> Interval:
        check(low < high, "the interval ({}, {}) is empty", low, high)
        return tuple.__new__(cls, (low, high))

    @property
    def length(self) -> Number:
        return self[1] - self[0]

    def within(self, other: Interval) -> bool:
        """Whether this interval is a subset of the other."""
        return other[0] <= self[0] and self[1] <= other[1]

    def intersection(self, other: Interval) -> Interval:
        return Interval(max(self[0], other[0]), min(self[1], other[1]))

    def shifted(self, offset: Number | int) -> Interval:
        return Interval(self[0] + offset, self[1] + offset)


type Projection = Interval | Number  # the values of x, of y or of x + y on the relative interior of a face
type Face = Sequence[tuple[Number, Number]]  # F(I, J, K): x, y and x + y lie in these closed ranges


def ends(part: Projection) -> tuple[Number, Number]:
    """The lower and the upper end of an interval. Both ends of a point are the point itself."""
    return part if isinstance(part, Interval) else (part, part)


def projections(face: Face) -> list[Projection]:
    """The projections of a face to x, y and x + y. An edge has one point among them, and a vertex has three.

    An empty face has a reversed projection, and so is rejected.
    """
    (a, b), (c, d), (e, f) = face
    ranges = (max(a, e - d), min(b, f - c)), (max(c, e - b), min(d, f - a)), (max(e, a + c), min(f, b + d))
    return [low if low == high else Interval(low, high) for low, high in ranges]


def read_interval(node: Node) -> Interval:
    return Interval(*node.pair())


def read_face(node: Node) -> Face:
    face = node.pairs()
    check(len(face) == 3, "a face needs three intervals")
    return face


type Cone = tuple[int, ...]
SIDES = (0, 1, -1)
_KEYS = ("kind", "version", "name", "f", "breakpoints", "points", "values", "limits")
# If x and y come from opposite sides, x + y may come from any. Otherwise it follows them.
CONES: list[Cone] = [(a, b, c) for a, b, c in product(SIDES, repeat=3) if a * b < 0 or c == (a or b)]


class Function:
    """A piecewise linear function of period 1, which may jump at its breakpoints `xs`.

    `table[i]` is (value, right limit, left limit) at `xs[i]`, so a side can be used as an index into it.

    If the function has an `order`, it interpolates a function on the cyclic group of that order. The interpolation is
    subadditive and symmetric if and only if the discrete function is.
    """

    # `coding.in_integers` makes a copy whose points are integer codes. Values and slopes are never coded.
    coding: Coding = Uncoded()
    period: Any = 1

    def __init__(self, xs: Sequence[Number], table: Sequence[Sequence[Number]], order: int | None = None) -> None:
        self.check_shape(xs, table)
        check(table[0][0] == table[-1][0], "the function is not periodic")
        origin = (table[0][0], table[0][1], table[-1][-1])
        table = [origin, *table[1:-1], origin]
        slopes = [(v[-1] - u[1]) / (b - a) for a, b, u, v in zip(xs, xs[1:], table, table[1:])]
        # Only true breakpoints are kept, so that a piece is a maximal interval of linearity.
        kept = [i for i in range(len(slopes)) if i == 0 or slopes[i - 1] != slopes[i] or _jumps(table[i])]
        self.order = order
        self.xs = [*(xs[i] for i in kept), xs[-1]]
        self.table = [*(table[i] for i in kept), origin]
        self.slopes = [slopes[i] for i in kept]
        self.intercepts = [table[i][1] - slopes[i] * xs[i] for i in kept]
        self.is_continuous = not any(map(_jumps, self.table))
        self.jumps_on_both_sides_of_0 = origin[1] != origin[0] != origin[-1]

    @staticmethod
    def check_shape(xs: Sequence[Number], table: Sequence[object]) -> None:
        """Require breakpoints that increase from 0 to 1, and one triple of limits for each."""
        check(len(xs) == len(table), "the breakpoints and the values differ in number")
        check([*xs[:1], *xs[-1:]] == [0, 1], "the function is not given on [0, 1]")
        check(all(a < b for a, b in pairwise(xs)), "the breakpoints do not increase")

    def wrapped(self, x: Number, side: int = 0) -> Number:
        """Reduce x modulo 1 into [0, 1]. An integer becomes 0, or 1 if it is approached from the left."""
        return x % self.period or self.xs[-1 if side < 0 else 0]

    def reduced(self, interval: Interval) -> Interval:
        """Shift an interval that lies within one piece by an integer, so that it lies in [0, 1]."""
        whole = interval[0] // self.period
        return interval.shifted(-whole * self.period) if whole else interval

    def limits(self, x: Number) -> Sequence[Number]:
        """The value, the right limit and the left limit at any real x."""
        x = self.wrapped(x)
        i = bisect_right(self.xs, x) - 1
        return self.table[i] if x == self.xs[i] else [self.slopes[i] * self.coding.decode(x) + self.intercepts[i]] * 3

    def slack(self, x: Number, y: Number, cone: Cone) -> Number:
        """Δπ(x, y), or its limit through a cone."""
        return self.limits(x)[cone[0]] + self.limits(y)[cone[1]] - self.limits(x + y)[cone[2]]

    def piece(self, x: Number, side: int) -> Projection:
        """The piece immediately on one side of any real x. For the side 0 it is the point x itself."""
        if not side:
            return x
        rest = self.wrapped(x, side)
        i = bisect_right(self.xs, rest) - 1
        i -= side < 0 and rest == self.xs[i]
        return Interval(self.xs[i], self.xs[i + 1]).shifted(x - rest)

    def _piece_around(self, interval: Interval) -> int:
        """The index of the piece that contains a real interval, up to an integer."""
        a, b = self.reduced(interval)
        i = bisect_right(self.xs, a) - 1
        check(b <= self.xs[i + 1], "{} is not within one piece of the function", interval)
        return i

    def slope_on(self, interval: Interval) -> Number:
        """The slope of the function on any real interval within a piece."""
        return self.slopes[self._piece_around(interval)]

    def line_on(self, interval: Interval) -> tuple[Number, Number]:
        """The slope and the intercept of the function on any real interval within a piece."""
        i, whole = self._piece_around(interval), interval[0] // self.period
        return self.slopes[i], self.intercepts[i] - whole * self.slopes[i] if whole else self.intercepts[i]

    def has_constant_slack(self, ranges: Sequence[Projection]) -> bool:
        """Whether Δπ is constant on a face with these projections, that is, π has one slope on the intervals."""
        slopes = [self.slope_on(part) for part in ranges if isinstance(part, Interval)]
        return slopes[1:] == slopes[:-1]

    def pieces_in_cone(self, x: Number, y: Number, cone: Cone) -> list[Projection]:
        """The I, J and K of the face F(I, J, K) that a cone at (x, y) points into."""
        return list(map(self.piece, (x, y, x + y), cone))

    # The hooks. They describe the group problem, and the subclass for another model overrides them. That model may
    # count Δπ on a part of the square only, its *domain*, and may store a transform of the function that it is given.

    best, inequality = "minimal", "subadditivity"  # the words for messages, and for the status of a document
    mirror_sum: Number = Fraction(1)  # the symmetry condition is π(x) + π(f − x) = mirror_sum

    def with_table(self, xs: Sequence[Number], table: Sequence[Sequence[Number]]) -> Function:
        """Another function of the same model, with these breakpoints and limits."""
        return Function(xs, table)

    def height(self, x: Number, side: int = 0) -> Number:
        """A value or a limit of the function as the document gave it, before any transform."""
        return self.limits(x)[side]

    def check_f(self, f: Number) -> None:
        """Require that f is a valid right-hand side."""
        check(0 < f < 1, "f is no right-hand side: it is not between 0 and 1")
        check(self.order is None or f * self.order % 1 == 0, "f is no right-hand side: it is not in the group")

    def check_ends(self) -> None:
        """Require the conditions of minimality other than symmetry and Δπ ≥ 0."""
        check(self.table[0][0] == 0, "the value at 0 is not 0")

    def are_mirrors(self, x: Number, y: Number, f: Number | None) -> bool:
        """Whether the symmetry condition relates x and y."""
        return self.wrapped(x + y) == f

    def has_corner(self, x: Any, y: Any, cone: Cone, period: Any) -> Any:
        """Whether a cone at (x, y) lies in the domain. Here x and y are in [0, period), and may be arrays."""
        return True

    def has_face(self, ranges: Sequence[Projection]) -> bool:
        """Whether the face with these projections lies in the domain."""
        return True

    def is_pinned(self, x: Number, side: int, f: Number) -> bool:
        """Whether every effective perturbation is 0 at this point of [0, 1], or tends to 0 from this side."""
        return not side and x in (f, self.period)

    def allows_first_slope(self, slope: Number) -> bool:
        """Whether this slope can be added to and subtracted from the first piece, within the bounds on values.

        In the group problem π ≥ 0 follows from subadditivity, so there is nothing to ask.
        """
        return True


@cache
def edges_of(cone: Cone) -> Sequence[Cone]:
    """The sides that select the edges next to a cone, if it is two-dimensional: one of x, y and x + y is held fixed."""
    return tuple((*cone[:k], 0, *cone[k + 1 :]) for k in range(3) if all(cone))


def _jumps(limits: Sequence[Number]) -> bool:
    return limits.count(limits[0]) < len(limits)


def read_function(node: Node) -> Function:
    """The function of the group problem, continuous or on a finite group, that a document describes."""
    xs, table = read_table(node)
    order = len(xs) - 1 if "points" in node else None
    check(not order or all(x * order == i for i, x in enumerate(xs)), "the points are not a cyclic group")
    return Function(xs, table, order)


def read_table(node: Node) -> tuple[Sequence[Number], Sequence[Sequence[Number]]]:
    """The breakpoints in a function's document, and the value and limits at each. Ambiguity is rejected."""
    is_discrete = "points" in node
    unknown = [key for key, _ in node.entries() if key not in _KEYS]
    check(not unknown, "it has the unknown key {}, which might describe another function", *map(excerpt, unknown[:1]))
    check(not (is_discrete and "breakpoints" in node), 'it has both "points" and "breakpoints"')
    check(not (is_discrete and "limits" in node), 'it has both "points" and "limits"')
    xs = node["points" if is_discrete else "breakpoints"].numbers()
    limits.require_few_breakpoints(len(xs) - 1)
    if "limits" not in node:
        return xs, [(value,) * 3 for value in node["values"].numbers()]
    table = [row.numbers(3) for row in node["limits"]]
    values = tuple(row[0] for row in table)
    check(node.optional("values", Node.numbers) in (None, values), 'its "values" contradict its "limits"')
    for own, other, side in ((table[0], table[-1], -1), (table[-1], table[0], 1)) if table else ():
        check(
            own[side] in ((other[side], own[0]) if own[0] == other[0] else own[:1]),
            "a limit from outside [0, 1] contradicts the others",
        )
    return xs, table


def read_cone(node: Node) -> Cone:
    cone = tuple(side.one_of(*SIDES) for side in node)
    check(cone in CONES, "x, y and x + y cannot come from the sides {}", cone)
    return cone

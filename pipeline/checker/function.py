"""A periodic piecewise linear function."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import Any, TypeAlias

from pipeline import limits
from pipeline.checker.coding import Coding, Uncoded
from pipeline.checker.intervals import Cell, Interval
from pipeline.checker.rejection import check
from pipeline.errors import excerpt
from pipeline.exact import Number
from pipeline.exact.nodes import Node

Cone: TypeAlias = tuple[int, ...]
SIDES = (0, 1, -1)
_KEYS = ("kind", "version", "name", "f", "breakpoints", "points", "values", "limits")
# The sides from which x, y and x + y can approach a point together.
CONES: list[Cone] = [(a, b, c) for a, b, c in product(SIDES, repeat=3) if a * b < 0 or c == (a or b)]


class Function:
    """`table[i]` is (value, right limit, left limit) at `xs[i]`, so a side is an index.

    If it has an `order`, it is the interpolation of a function on the cyclic group of that order. That is
    subadditive and symmetric iff the discrete function is.
    """

    # A twin of the function may hold its points as codes (see `integers`). Values and slopes are never coded.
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
        check(len(xs) == len(table), "the breakpoints and the values differ in number")
        check([*xs[:1], *xs[-1:]] == [0, 1], "the function is not given on [0, 1]")
        check(all(a < b for a, b in pairwise(xs)), "the breakpoints do not increase")

    def wrapped(self, x: Number, side: int = 0) -> Number:
        """The point of [0, 1] that stands for any real x. From the left, that of an integer is 1."""
        return x % self.period or self.xs[-1 if side < 0 else 0]

    def reduced(self, interval: Interval) -> Interval:
        """The interval in [0, 1] that stands for one within a piece."""
        whole = interval[0] // self.period
        return interval.shifted(-whole * self.period) if whole else interval

    def limits(self, x: Number) -> Sequence[Number]:
        x = self.wrapped(x)
        i = bisect_right(self.xs, x) - 1
        return self.table[i] if x == self.xs[i] else [self.slopes[i] * self.coding.decode(x) + self.intercepts[i]] * 3

    def slack(self, x: Number, y: Number, cone: Cone) -> Number:
        """Δπ(x, y), or its limit through a cone."""
        return self.limits(x)[cone[0]] + self.limits(y)[cone[1]] - self.limits(x + y)[cone[2]]

    def cell(self, x: Number, side: int) -> Cell:
        """The piece just to one side of any real x; for the side 0, the point itself."""
        if not side:
            return x
        rest = self.wrapped(x, side)
        i = bisect_right(self.xs, rest) - 1
        i -= side < 0 and rest == self.xs[i]
        return Interval(self.xs[i], self.xs[i + 1]).shifted(x - rest)

    def line_on(self, interval: Interval) -> tuple[Number, Number]:
        """The slope and the intercept of the function on any real interval within a piece."""
        whole = interval[0] // self.period
        a, b = self.reduced(interval) if whole else interval
        i = bisect_right(self.xs, a) - 1
        check(b <= self.xs[i + 1], "{} is not within one piece of the function", interval)
        return self.slopes[i], self.intercepts[i] - whole * self.slopes[i] if whole else self.intercepts[i]

    def is_flat(self, cells: Sequence[Cell]) -> bool:
        """Whether Δπ is constant where x, y and x + y run through these cells: the moving ones have one slope."""
        slopes = [self.line_on(cell)[0] for cell in cells if isinstance(cell, Interval)]
        return slopes[1:] == slopes[:-1]

    def entered(self, x: Number, y: Number, cone: Cone) -> list[Cell]:
        """The cells of x, y and x + y just inside a cone."""
        return list(map(self.cell, (x, y, x + y), cone))

    # What is particular to the group problem. `triangle` has its own answers.

    best, inequality = "minimal", "subadditivity"
    mirror_sum: Number = Fraction(1)  # of the values at x and f − x

    def with_table(self, xs: Sequence[Number], table: Sequence[Sequence[Number]]) -> "Function":
        """Another function for the same problem."""
        return Function(xs, table)

    def height(self, x: Number, side: int = 0) -> Number:
        """A value or a limit of the function that the document gave."""
        return self.limits(x)[side]

    def check_f(self, f: Number) -> None:
        check(0 < f < 1, "f is no right-hand side: it is not between 0 and 1")
        check(self.order is None or f * self.order % 1 == 0, "f is no right-hand side: it is not in the group")

    def check_ends(self) -> None:
        """The conditions besides symmetry and the sign of Δπ."""
        check(self.table[0][0] == 0, "the value at 0 is not 0")

    def are_mirrors(self, x: Number, y: Number, f: Number | None) -> bool:
        return self.wrapped(x + y) == f

    def has_corner(self, x: Any, y: Any, cone: Cone, period: Any) -> Any:
        """Whether Δπ counts at a corner, for x and y in [0, period). They may be arrays."""
        return True

    def has_face(self, cells: Sequence[Cell]) -> bool:
        return True

    def is_pinned(self, x: Number, side: int, f: Number) -> bool:
        """Whether every perturbation is 0 at this point of [0, 1], or on this side of it."""
        return not side and x in (f, self.period)

    def allows_first_slope(self, slope: Number) -> bool:
        """Whether adding ± this slope on the first piece needs no care beyond that for Δπ."""
        return True


def _jumps(limits: Sequence[Number]) -> bool:
    return limits.count(limits[0]) < len(limits)


def read_function(node: Node) -> Function:
    xs, table = read_table(node)
    order = len(xs) - 1 if "points" in node else None
    check(not order or all(x * order == i for i, x in enumerate(xs)), "the points are not a cyclic group")
    return Function(xs, table, order)


def read_table(node: Node) -> tuple[Sequence[Number], Sequence[Sequence[Number]]]:
    """The points of a function's document, which may not describe two functions, and the limits at each."""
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

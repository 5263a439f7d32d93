"""A periodic piecewise linear function, and the corners and faces of its complex."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from pipeline.documents.nodes import Node
from pipeline.exact import Number

Interval = tuple[Number, Number]
Cone = tuple[int, ...]

# The sides (0, 1 or -1) from which x, y and x + y can approach a point together.
CONES = [(a, b, c) for a, b, c in product((0, 1, -1), repeat=3) if a * b < 0 or c == (a or b)]


class Rejected(Exception):
    """A claim of the certificate is false, or is not proved."""


def check(holds: object, complaint: str) -> None:
    if not holds:
        raise Rejected(complaint)


class Function:
    """`table[i]` is (value, right limit, left limit) at `xs[i]`, so a side is an index."""

    def __init__(self, xs: Sequence[Number], table: Sequence[Sequence[Number]]) -> None:
        check(len(xs) == len(table) >= 2 and xs[0] == 0 and xs[-1] == 1, "the function is not given on [0, 1]")
        check(all(a < b for a, b in zip(xs, xs[1:])), "the breakpoints do not increase")
        check(table[0][0] == table[-1][0], "the function is not periodic")
        origin = (table[0][0], table[0][1], table[-1][-1])
        table = [origin, *table[1:-1], origin]
        slopes = [(v[-1] - u[1]) / (b - a) for a, b, u, v in zip(xs, xs[1:], table, table[1:])]
        # Only true breakpoints are kept, so that a piece is a maximal interval of linearity.
        kept = [i for i in range(len(slopes)) if i == 0 or slopes[i - 1] != slopes[i] or len(set(table[i])) > 1]
        self.xs = [*(xs[i] for i in kept), xs[-1]]
        self.table = [*(table[i] for i in kept), origin]
        self.slopes = [slopes[i] for i in kept]

    def limits(self, x: Number) -> Sequence[Number]:
        x %= 1
        i = bisect_right(self.xs, x) - 1
        return self.table[i] if x == self.xs[i] else [self.table[i][1] + self.slopes[i] * (x - self.xs[i])] * 3

    def slack(self, x: Number, y: Number, cone: Cone) -> Number:
        """Δπ(x, y), or its limit through a cone."""
        return self.limits(x)[cone[0]] + self.limits(y)[cone[1]] - self.limits(x + y)[cone[2]]

    def piece(self, x: Number, side: int) -> Interval:
        """The closed piece just to one side of any real x; for the side 0, the point itself."""
        whole, rest = x // 1, x % 1
        i = bisect_right(self.xs, rest) - 1
        if side < 0 and rest == self.xs[i]:
            whole, i = (whole, i - 1) if i else (whole - 1, len(self.slopes) - 1)
        return (self.xs[i] + whole, self.xs[i + 1] + whole) if side else (x, x)

    def slope_on(self, interval: Interval) -> Number:
        a, b = interval
        check(a < b <= self.piece(a, 1)[1], f"({a}, {b}) is not within one piece of the function")
        return self.slopes[bisect_right(self.xs, a % 1) - 1]

    def corners(self, extra: Sequence[Number] = ()) -> Iterator[tuple[Number, Number, Cone, Number]]:
        """(x, y, cone, Δπ) at every vertex, up to swapping x and y, of the complex with some extra breakpoints."""
        xs = sorted({*self.xs[:-1], *(x % 1 for x in extra)})
        for x in xs:
            for y in {*(other for other in xs if other >= x), *((z - x) % 1 for z in xs)}:
                a, b, c = self.limits(x), self.limits(y), self.limits(x + y)
                yield from ((x, y, (i, j, k), a[i] + b[j] - c[k]) for i, j, k in CONES)

    @property
    def jumps_on_both_sides_of_0(self) -> bool:
        value, right, left = self.table[0]
        return right != value != left


def read_function(node: Node) -> Function:
    """A discrete function is read as its interpolation, which is subadditive and symmetric iff it is."""
    xs = node["points" if "points" in node else "breakpoints"].numbers()
    if "points" in node:
        check(all(x * (len(xs) - 1) == i for i, x in enumerate(xs)), "the points are not a cyclic group")
    if "limits" in node and "points" not in node:
        return Function(xs, [row.numbers(3) for row in node["limits"]])
    return Function(xs, [[value] * 3 for value in node["values"].numbers()])


def read_cone(node: Node) -> Cone:
    return tuple(node.one_of(*map(list, CONES)))


def projections(face: Sequence[Any]) -> list[Interval]:
    """The ranges of x, y and x + y on F(I, J, K)."""
    (a, b), (c, d), (e, f) = face
    return [(max(a, e - d), min(b, f - c)), (max(c, e - b), min(d, f - a)), (max(e, a + c), min(f, b + d))]


def reduced(interval: Interval) -> Interval:
    a, b = interval
    return a % 1, b - a // 1

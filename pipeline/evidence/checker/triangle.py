"""Dual-feasible functions: how the triangle x, y ≥ 0, x + y ≤ 1 differs from the group.

Theorem. φ is maximal iff φ(0) = 0, φ ≥ 0, φ(x) + φ(1 − x) = 1, and φ is superadditive on the triangle. Then it is
continuous at 0 and at 1. So the rules for the group hold, as long as they stay in the triangle and respect φ ≥ 0.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Self

from pipeline.evidence.checker.function import Cone, Function, read_function, read_table
from pipeline.evidence.checker.intervals import Cell, ends
from pipeline.evidence.checker.rejection import check
from pipeline.exact import Number
from pipeline.exact.nodes import Node


class Triangle(Function):
    """φ, held as the periodic ψ(x) = cx − φ(x) for the `rise` c = φ(1) − φ(0). On the triangle Δψ is the slack of φ."""

    best, inequality, mirror_sum = "maximal", "superadditivity", Fraction(0)
    rise: Number

    @classmethod
    def of(cls, xs: Sequence[Number], table: Sequence[Sequence[Number]]) -> Self:
        Function.check_shape(xs, table)
        rise = table[-1][0] - table[0][0]
        phi = cls(xs, [[rise * x - limit for limit in row] for x, row in zip(xs, table)])
        phi.rise = rise
        return phi

    def with_table(self, xs: Sequence[Number], table: Sequence[Sequence[Number]]) -> Function:
        other = Triangle(xs, table)
        other.rise = self.rise
        return other

    def height(self, x: Number, side: int = 0) -> Number:
        check((0, 0) <= (x, side) <= (self.period, 0), "the function has no such value or limit at {}", x)
        return self.rise * self.coding.decode(x) - self.limits(x)[side]

    def check_f(self, f: Number) -> None:
        check(f == 1, "f is not 1")

    def check_nonnegative(self) -> None:
        """Lemma. A superadditive function that is not negative on its first piece is nowhere negative."""
        for x, side in ((self.xs[0], 1), (self.xs[1], -1)):
            check(self.height(x, side) >= 0, "the function is negative near {}", x)

    def check_ends(self) -> None:
        super().check_ends()
        check(self.rise == 1, "the value at 1 is not 1")
        self.check_nonnegative()

    def are_mirrors(self, x: Number, y: Number, f: Number | None) -> bool:
        return x + y == 1

    def has_corner(self, x: Any, y: Any, cone: Cone, period: Any) -> Any:
        """From the left, 0 stands for 1."""
        ones = 1 * ((x == 0) & (cone[0] < 0)) + 1 * ((y == 0) & (cone[1] < 0))
        total = x + y
        ends_at_1 = ((ones == 0) & (total == period)) | ((ones == 1) & (total == 0))
        return ((ones == 0) & (total < period)) | (ends_at_1 & (cone[2] <= 0))

    def has_face(self, cells: Sequence[Cell]) -> bool:
        return all(low >= 0 and high <= self.period for low, high in map(ends, cells))

    def is_pinned(self, x: Number, side: int, f: Number) -> bool:
        """Lemma. Where φ is 0 or 1, so are φ ± φ̃, since they stay in [0, 1]."""
        return self.height(x, side) in (0, 1)

    def allows_first_slope(self, slope: Number) -> bool:
        return abs(slope) <= self.rise - self.slopes[0]


def read_subject(node: Node) -> Function:
    """The function of a document, of either model."""
    if node.optional("kind", lambda kind: kind.one_of("function", "dual_feasible_function")) in (None, "function"):
        return read_function(node)
    return read_triangle(node)


def read_triangle(node: Node) -> Triangle:
    check("points" not in node, 'a dual-feasible function has no "points"')
    return Triangle.of(*read_table(node))

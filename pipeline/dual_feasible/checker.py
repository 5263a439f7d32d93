"""The checker's rules for dual-feasible functions, for bin packing bounds and for knapsack cuts.

The triangle is the set of (x, y) with x, y ≥ 0 and x + y ≤ 1.

Theorem. φ is maximal iff φ(0) = 0, φ ≥ 0, φ(x) + φ(1 − x) = 1, and φ is superadditive on the triangle. Then it is
continuous at 0 and at 1. So the rules for the group problem hold, as long as they stay in the triangle and respect φ ≥
0.

Lemma, for bounds and cuts. Let φ be superadditive on the triangle, nonnegative, and at most 1 at 1. Then it is
nondecreasing, so Σφ(xᵢ) ≤ φ(Σxᵢ) ≤ 1 whenever Σxᵢ ≤ 1. That is, φ is dual-feasible.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Self

from pipeline.checker.function import Cone, Function, Projection, ends, read_table
from pipeline.checker.minimality import ArrayFunction, check_slacks
from pipeline.checker.rejection import Progress, check, checking
from pipeline.exact import Number
from pipeline.exact.nodes import Node


class Triangle(Function):
    """φ, held as the periodic ψ(x) = cx − φ(x) for the `rise` c = φ(1) − φ(0). On the triangle Δψ is the slack of φ."""

    best, inequality, mirror_sum = "maximal", "superadditivity", Fraction(0)
    rise: Number

    @classmethod
    def of(cls, xs: Sequence[Number], table: Sequence[Sequence[Number]]) -> Self:
        """The checker's form of the φ that has the limits `table` at the breakpoints `xs`."""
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
        """The value or a one-sided limit of φ itself, and not of ψ."""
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
        """Whether this cone at (x, y) lies in the triangle. Approached from the left, 0 stands for 1."""
        ones = 1 * ((x == 0) & (cone[0] < 0)) + 1 * ((y == 0) & (cone[1] < 0))
        total = x + y
        ends_at_1 = ((ones == 0) & (total == period)) | ((ones == 1) & (total == 0))
        return ((ones == 0) & (total < period)) | (ends_at_1 & (cone[2] <= 0))

    def has_face(self, cells: Sequence[Projection]) -> bool:
        return all(low >= 0 and high <= self.period for low, high in map(ends, cells))

    def is_pinned(self, x: Number, side: int, f: Number) -> bool:
        """Lemma. Where φ is 0 or 1, so are φ ± φ̃, since they stay in [0, 1]."""
        return self.height(x, side) in (0, 1)

    def allows_first_slope(self, slope: Number) -> bool:
        return abs(slope) <= self.rise - self.slopes[0]


def read_triangle(node: Node) -> Triangle:
    """Read the document of a dual-feasible function in the checker's form."""
    check("points" not in node, 'a dual-feasible function has no "points"')
    return Triangle.of(*read_table(node))


def check_bound(fields: Node, progress: Progress) -> None:
    """Check a bound. The values of φ in one bin add up to at most 1, so the bins are at least their total."""
    weights = _weights(fields, "sizes", progress)
    demands = fields.each("demands", Node.integer) or [1] * len(weights)
    check(len(demands) == len(weights), "the demands and the sizes differ in number")
    check(all(demand >= 0 for demand in demands), "a demand is negative")
    total = sum(demand * weight for demand, weight in zip(demands, weights))
    check(fields["bins"].integer() < total + 1, "the bins are more than the total, rounded up")


def check_cut(fields: Node, progress: Progress) -> None:
    """Check that no coefficient of a cut exceeds φ(weight/capacity)."""
    weights, coefficients = _weights(fields, "weights", progress), fields.each("coefficients", Node.number)
    check(len(coefficients) == len(weights), "the coefficients and the weights differ in number")
    for number, (coefficient, weight) in enumerate(zip(coefficients, weights), 1):
        check(coefficient <= weight, f"coefficient {number} is more than the function allows")


def _weights(fields: Node, key: str, progress: Progress) -> Sequence[Number]:
    """Check that φ is dual-feasible, and return φ(size/capacity) for each size."""
    with checking("the function"):
        phi = read_triangle(fields["function"])
        check(phi.height(phi.xs[0]) == 0, "the value at 0 is not 0")
        check(phi.rise <= 1, "the value at 1 is above 1")
        phi.check_nonnegative()
        table = ArrayFunction(phi)
        check_slacks(phi, table, table.vertices(table.xs, progress, sums_too=True))
    capacity, sizes = fields["capacity"].number(), fields.each(key, Node.number)
    check(capacity > 0, "the capacity is not positive")
    weights = {size: phi.height(size / capacity) for size in set(sizes)}
    return [weights[size] for size in sizes]

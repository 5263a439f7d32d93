"""Bounds for bin packing, and cuts for a knapsack.

Lemma. Let φ be superadditive on the triangle, not negative, and at most 1 at 1. Then it does not decrease, so
Σφ(xᵢ) ≤ φ(Σxᵢ) ≤ 1 whenever Σxᵢ ≤ 1: it is dual-feasible.
"""

from collections.abc import Sequence

from pipeline.evidence.checker.corners import Table
from pipeline.evidence.checker.minimal import check_slacks
from pipeline.evidence.checker.rejection import Progress, check, checking
from pipeline.evidence.checker.triangle import read_triangle
from pipeline.exact import Number
from pipeline.exact.nodes import Node


def check_bound(fields: Node, progress: Progress) -> None:
    """The weights in one bin add up to at most 1, so there are at least as many bins as their total."""
    total = sum(_weights(fields, "sizes", progress))
    check(fields["bins"].integer() < total + 1, "the bins are more than the total, rounded up")


def check_cut(fields: Node, progress: Progress) -> None:
    weights, coefficients = _weights(fields, "weights", progress), fields.each("coefficients", Node.number)
    check(len(coefficients) == len(weights), "the coefficients and the weights differ in number")
    for number, (coefficient, weight) in enumerate(zip(coefficients, weights), 1):
        check(coefficient <= weight, f"coefficient {number} is more than the function allows")


def _weights(fields: Node, key: str, progress: Progress) -> Sequence[Number]:
    """φ(size/capacity) for each size, once φ is known to be dual-feasible."""
    with checking("the function"):
        phi = read_triangle(fields["function"])
        check(phi.height(phi.xs[0]) == 0, "the value at 0 is not 0")
        check(phi.rise <= 1, "the value at 1 is above 1")
        phi.check_nonnegative()
        table = Table(phi)
        check_slacks(phi, table, table.vertices(table.xs, progress, sums_too=True))
    capacity, sizes = fields["capacity"].number(), fields.each(key, Node.number)
    check(capacity > 0, "the capacity is not positive")
    weights = {size: phi.height(size / capacity) for size in set(sizes)}
    return [weights[size] for size in sizes]

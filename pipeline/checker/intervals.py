"""Intervals, faces, and piecewise linear functions of period 1.

The breakpoints of a function, and the open intervals between them (its *pieces*), form the one-dimensional complex P.
For I, J and K in P, the *face* F(I, J, K) is the set of (x, y) with x in I, y in J and x + y in K. It is a vertex, an
edge or a polygon. Its three *projections* are the sets of values that x, y and x + y take on it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from pipeline.checker.rejection import check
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


Projection: TypeAlias = Interval | Number  # the values of x, of y or of x + y on the relative interior of a face
Cell = Projection
Face: TypeAlias = Sequence[tuple[Number, Number]]  # F(I, J, K): x, y and x + y lie in these closed ranges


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

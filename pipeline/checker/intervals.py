"""Open intervals that are never empty, and the faces that they and points bound."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from pipeline.checker.rejection import check
from pipeline.exact import Number
from pipeline.exact.nodes import Node


class Interval(tuple[Number, Number]):
    """The open interval (low, high). An empty or reversed one cannot be made: the attempt is a rejection."""

    __slots__ = ()

    def __new__(cls, low: Number, high: Number) -> Interval:
        check(low < high, "the interval ({}, {}) is empty", low, high)
        return tuple.__new__(cls, (low, high))

    @property
    def length(self) -> Number:
        return self[1] - self[0]

    def within(self, other: Interval) -> bool:
        return other[0] <= self[0] and self[1] <= other[1]

    def intersection(self, other: Interval) -> Interval:
        return Interval(max(self[0], other[0]), min(self[1], other[1]))

    def shifted(self, offset: Number | int) -> Interval:
        return Interval(self[0] + offset, self[1] + offset)


Cell: TypeAlias = Interval | Number  # what a coordinate runs through on a face
Face: TypeAlias = Sequence[tuple[Number, Number]]  # F(I, J, K): x, y and x + y lie in these closed ranges


def ends(cell: Cell) -> tuple[Number, Number]:
    return cell if isinstance(cell, Interval) else (cell, cell)


def projections(face: Face) -> list[Cell]:
    """The cells of x, y and x + y on a face. One point among them makes it an edge, and three a vertex.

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

"""Faces of the two-dimensional complex ΔP."""

from fractions import Fraction
from typing import Any, Self

from pipeline.core.field_types import checked_fields
from pipeline.core.pclass import assemble, without_pyrsistent_options
from pipeline.core.record import Interval, Record, required, sequence, span
from pipeline.errors import InputError
from pipeline.exact import Number, brief, to_list, to_numbers

type Point = tuple[Number, Number]


def dimension_of(projections: tuple[Interval, Interval, Interval]) -> int:
    """The dimension of the face with these projections."""
    return max(sum(a != b for a, b in projections) - 1, 0)


def area_of(projections: tuple[Interval, Interval, Interval]) -> Number:
    """The area of a face: that of its bounding box, less the two corners that the bounds on x + y cut off."""
    (a, b), (c, d), (e, f) = projections
    if dimension_of(projections) < 2:
        return Fraction(0)
    low, high = e - a - c, b + d - f
    return (b - a) * (d - c) - (low * low + high * high) / 2


class Face(Record):
    """F(I, J, K) = {(x, y) : x ∈ I, y ∈ J, x + y ∈ K}, for closed intervals or single points I, J, K.

    Two faces are equal when they are the same set.

    >>> face = Face([[0.2, 0.3], [0.75, 0.85], [1, 1.2]])
    >>> len(face.vertices), face.dimension
    (5, 2)
    >>> print(*face.projections[2])
    1 23/20
    """

    intervals: tuple[Interval, Interval, Interval] = sequence()

    def __new__(cls, *given: Any, intervals: Any = None, **edit: Any) -> Self:
        checked_fields(cls, without_pyrsistent_options(edit))  # refuses any other field
        triple = to_list(given if len(given) > 1 else given[0] if given else intervals, "a face")
        ends = [to_numbers(interval, "an interval of a face") for interval in triple]
        if len(ends) != 3 or any(len(e) not in (1, 2) or e[0] > e[-1] for e in ends):
            raise InputError("a face needs three intervals I, J, K, each [a, b] with a ≤ b, or a point [a]")
        face = assemble(cls, intervals=tuple((e[0], e[-1]) for e in ends))
        if any(a > b for a, b in face.projections):
            raise InputError(f"{face!r} is empty: no x in I and y in J have their sum in K")
        return face

    @property
    def projections(self) -> tuple[Interval, Interval, Interval]:
        """The ranges of x, y and x + y on the face: the smallest I, J, K that define it."""
        (a, b), (c, d), (e, f) = self.intervals
        return (max(a, e - d), min(b, f - c)), (max(c, e - b), min(d, f - a)), (max(e, a + c), min(f, b + d))

    @property
    def vertices(self) -> tuple[Point, ...]:
        """The vertices, counterclockwise."""
        (a, b), (c, d), (e, f) = self.projections
        return tuple(dict.fromkeys([(a, e - a), (e - c, c), (b, c), (b, f - b), (f - d, d), (a, d)]))

    @property
    def dimension(self) -> int:
        return dimension_of(self.projections)

    @property
    def area(self) -> Number:
        return area_of(self.projections)

    def swapped(self) -> Face:
        """The mirror image in the line x = y."""
        first, second, third = self.intervals
        return assemble(Face, intervals=(second, first, third))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Face):
            return NotImplemented
        return self.intervals == other.intervals or self.projections == other.projections

    def __hash__(self) -> int:
        return hash(self.projections)

    def __repr__(self) -> str:
        return f"F({', '.join(span(i, '[]') if i[0] != i[1] else f'{{{brief(i[0])}}}' for i in self.intervals)})"


class ClassifiedFace(Face):
    """A `Face` that knows whether it `is_additive`. It equals the plain face.

    >>> from pipeline import build_complex, gmic
    >>> next(build_complex(gmic()).faces()).is_additive
    True
    """

    is_additive: bool = required()

    def __new__(cls, intervals: Any, is_additive: bool, **edit: Any) -> Self:
        flag = checked_fields(cls, {"is_additive": is_additive})
        return assemble(cls, intervals=Face(intervals).intervals, **flag)

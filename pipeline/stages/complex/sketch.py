"""Faces as a chart needs them: corners and projections in floats, and exact ends as text.

A diagram has thousands of faces, but their coordinates are few. So the geometry of `Face` runs on integer codes, and
each distinct number is converted once.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from pipeline.core.pclass import assemble
from pipeline.core.record import Interval
from pipeline.exact import Number
from pipeline.exact.lattice import lattice_of
from pipeline.render.style import Datum, interval_text, real
from pipeline.render.window import Point, Range
from pipeline.stages.complex.face import Face


class Sketch(NamedTuple):
    """A face with its `corners`, its `projections`, those again as `ranges` of floats, and I, J, K in a `tooltip`."""

    face: Face
    corners: list[Point]
    projections: list[Interval]
    ranges: list[Range]
    tooltip: Datum

    def segment(self) -> Datum:
        """The two ends of an edge, as a row of chart data. It runs to the right, or else upward."""
        (x, y), (x2, y2) = sorted(self.corners)
        return {"x": x, "y": y, "x2": x2, "y2": y2}


class Sketcher:
    """Makes the `Sketch` of any face whose intervals end at these points, or at integer combinations of them."""

    def __init__(self, points: Sequence[Number]) -> None:
        lattice = lattice_of(list(points))
        self._read = cache(lambda interval: (tuple(lattice.encode(interval)), interval_text(interval, "[]")))
        self._number = number = cache(lattice.decode)
        self._real = cache(lambda code: real(number(code)))

    def __call__(self, face: Face) -> Sketch:
        codes, texts = zip(*map(self._read, face.intervals))
        coded, number, at = assemble(Face, intervals=codes), self._number, self._real
        spans = coded.projections
        return Sketch(
            face,
            [(at(x), at(y)) for x, y in coded.vertices],
            [(number(a), number(b)) for a, b in spans],
            [(at(a), at(b)) for a, b in spans],
            dict(zip("IJK", texts)),
        )


def sketches(faces: Sequence[Face]) -> list[Sketch]:
    """The sketches of faces that need not belong to one complex."""
    return list(map(Sketcher([x for face in faces for interval in face.intervals for x in interval]), faces))

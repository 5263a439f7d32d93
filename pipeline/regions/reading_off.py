"""From the text of cells back to geometry: for comparing, checking and drawing."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from pipeline.exact import Number
from pipeline.regions.decomposition import joined
from pipeline.regions.pieces import Curve, Piece, Plane
from pipeline.regions.polynomials import ZERO, Box, Polynomial, Ring, over_some_field
from pipeline.regions.reals import gap, real
from pipeline.regions.records import Region
from pipeline.regions.traced import Formulas, Trace

_POINTS_OF_AN_ARC = 48
_MARGIN = Fraction(1, 10**12)


def pieces_of(
    plane: Plane, box: Box, cells: Sequence[Region], fixed: Mapping[str, Number], walls: set[Polynomial] | None = None
) -> Iterator[tuple[Piece, Region | None]]:
    """Pieces that fill a box, each with a cell that holds it, or None. `walls` collects the polynomials that cut."""
    formulas, names = Formulas(plane.ring), plane.ring.names
    decided = [cell for cell in cells if cell.status != "undecided"]
    others = [cell for cell in cells if cell.status == "undecided"]
    pending = [plane.boxed(box)[0]]
    while pending:
        trace = Trace(formulas, point := plane.sample(piece := pending.pop()))
        values = {**fixed, **dict(zip(names, trace.parameters()))}
        # A decided cell answers alone. That none does, all must show.
        aside = {**fixed, **dict(zip(names, Trace(formulas, point).parameters()))}
        holding = next(([cell] for cell in decided if cell.holds(aside)), decided + others)
        cell = next((cell for cell in holding if cell.holds(values)), None)
        part, rest = plane.carve(piece, point, trace.conditions)
        pending += rest
        if walls is not None:
            walls.update(trace.conditions)
        yield part, cell


class Outline(NamedTuple):
    """A polygon, a path or a point of a cell, in floats. With one parameter, y is 0."""

    cell: Region | None
    dimension: int
    corners: list[tuple[float, float]]


def outlines(names: Sequence[str], box: Box, cells: Sequence[Region], fixed: Mapping[str, Number]) -> list[Outline]:
    """The cells over one or two parameters, the others being fixed. Seams within a cell are left out."""

    def task(ring: Ring) -> list[Outline]:
        plane, walls = Plane(ring), set[Polynomial]()
        found = []
        for piece, cell in joined(list(pieces_of(plane, box, cells, fixed, walls))):
            dimension, point = plane.dimension(piece), plane.sample(piece)
            if sum(point.sign(wall) == ZERO for wall in walls) >= ring.count - dimension:
                found.append(Outline(cell, dimension, _corners(plane, piece)))
        return found

    return over_some_field(names, task)


def _corners(plane: Plane, piece: Piece) -> list[tuple[float, float]]:
    assert piece.left is not None and piece.right is not None

    def path(curve: Curve | None) -> list[tuple[float, float]]:
        xs = [piece.left]
        if not piece.is_vertical:
            # The points crowd toward the ends, where a curve may turn vertical.
            count = _POINTS_OF_AN_ARC if curve and curve.polynomial.complexity[0] > 1 else 1
            shares = (Fraction((1 - math.cos(math.pi * k / count)) / 2) for k in range(count + 1))
            a, b = gap(piece.left, piece.right)
            xs = [real(a + (b - a) * min(max(share, _MARGIN), 1 - _MARGIN)) for share in shares]
        return [(x.estimate, plane.height(curve, x).estimate if curve else 0.0) for x in xs if x]

    return path(piece.lower) + (path(piece.upper)[::-1] if piece.lower != piece.upper else [])

"""From the text of cells back to geometry: for comparing, checking and drawing."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import starmap
from typing import Any, NamedTuple

from pipeline.errors import InputError, excerpt
from pipeline.exact import Number
from pipeline.regions.decomposition import joined
from pipeline.regions.expressions import parse
from pipeline.regions.pieces import Curve, Piece, Plane
from pipeline.regions.polynomials import ZERO, Box, Conditions, Ring, Signs, over_some_field
from pipeline.regions.reals import gap, real
from pipeline.regions.records import RELATION, Region
from pipeline.regions.spelling import RELATIONS
from pipeline.regions.traced import Formula, Formulas, Trace

_POINTS_OF_AN_ARC = 48
_MARGIN = Fraction(1, 10**12)


def signed(inequality: str, values: Mapping[str, Any], trace: Trace) -> tuple[Formula, Signs]:
    """The difference of the two sides of an inequality, and the signs that it may have."""
    left, relation, right = RELATION.fullmatch(inequality).groups()  # type: ignore[union-attr]
    with suppress(ZeroDivisionError):
        difference = trace.adopt(parse(left)(values) - parse(right)(values))
        if not trace.conditions:  # which a quotient, a floor or a case would leave
            return difference.formula, next(signs for signs, sign in RELATIONS.items() if sign == relation)
    raise InputError(f"{excerpt(inequality)} does not compare polynomials")


def pieces_of(
    plane: Plane,
    box: Box,
    cells: Sequence[Region],
    fixed: Mapping[str, Number],
    met: dict[Region, Conditions] | None = None,
) -> Iterator[tuple[Piece, Region | None]]:
    """Pieces that fill a box, each with a cell that holds it, or None. `met` collects the decided cells."""
    formulas, whole = Formulas(plane.ring), plane.boxed(box)[0]
    scratch = Trace(formulas, plane.sample(whole))
    values = {**fixed, **dict(zip(plane.ring.names, scratch.parameters()))}
    claims = []
    for cell in sorted(cells, key=lambda cell: cell.status == "undecided"):
        claim = _Claim(cell, [signed(text, values, scratch) for text in cell.inequalities], -math.inf, math.inf)
        own = [piece for piece, holder, _ in _cut(plane, formulas, whole, [claim]) if holder]
        if ends := [x.estimate for piece in own for x in (piece.left, piece.right) if x]:
            claims.append(claim._replace(left=min(ends), right=max(ends)))
    for piece, holder, conditions in _cut(plane, formulas, whole, claims):
        if met is not None and holder and holder.status != "undecided":
            met[holder] = conditions
        yield piece, holder


class _Claim(NamedTuple):
    """A cell, and estimates of how far it reaches. They only spare tests: a cell that is passed over holds nothing."""

    cell: Region
    signs: list[tuple[Formula, Signs]]
    left: float
    right: float


def _cut(
    plane: Plane, formulas: Formulas, whole: Piece, claims: list[_Claim]
) -> Iterator[tuple[Piece, Region | None, Conditions]]:
    pending = [(whole, claims)]
    while pending:
        piece, claims = pending.pop()
        assert piece.left is not None and piece.right is not None
        near = [claim for claim in claims if claim.left <= piece.right.estimate and piece.left.estimate <= claim.right]
        trace = Trace(formulas, point := plane.sample(piece))
        holder = next((claim for claim in near if all(starmap(trace.decide, claim.signs))), None)
        if holder and holder.cell.status != "undecided":  # it answers alone; that none does, all must show
            trace = Trace(formulas, point)
            all(starmap(trace.decide, holder.signs))
        part, rest = plane.carve(piece, point, trace.conditions)
        pending += [(other, near) for other in rest]
        yield part, holder.cell if holder else None, trace.conditions


class Outline(NamedTuple):
    """A polygon, a path or a point of a cell, in floats. With one parameter, y is 0."""

    cell: Region | None
    dimension: int
    corners: list[tuple[float, float]]


def outlines(names: Sequence[str], box: Box, cells: Sequence[Region], fixed: Mapping[str, Number]) -> list[Outline]:
    """The cells over one or two parameters, the others being fixed. Seams within a cell are left out."""

    def task(ring: Ring) -> list[Outline]:
        plane, met = Plane(ring), dict[Region, Conditions]()
        found = []
        for piece, cell in joined(list(pieces_of(plane, box, cells, fixed, met))):
            dimension, point = plane.dimension(piece), plane.sample(piece)
            touching = (c for c in met.values() if all(point.sign(p) & (signs | ZERO) for p, signs in c.items()))
            if len({p for c in touching for p in c if point.sign(p) == ZERO}) >= ring.count - dimension:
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

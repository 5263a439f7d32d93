"""The cells of the trivial lifting π(x) = min ψ(x + w) over w in Z², where ψ is the gauge of a polygon around a point.

ψ is linear on the cone over each side of the polygon. From each cone we remove the points x that have a translate x + w
with a smaller ψ, which is a convex set for each w. What is left has one point of each class modulo Z², and π = ψ there.
Only the part where ψ ≤ r is searched, and r grows from 1 until that part has the area 1.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from pipeline.errors import InputError
from pipeline.exact import to_list
from pipeline.limits import require_at_most
from pipeline.two_rows import limits
from pipeline.two_rows.cells import Cell, cell_of, joined
from pipeline.two_rows.geometry import (
    ONE,
    ORIGIN,
    ZERO,
    Affine,
    Point,
    Polygon,
    Vector,
    area,
    clip,
    convex_hull,
    dot,
    edges,
    left_of,
    opposite,
    periods,
    point_text,
    strip,
    to_point,
    value_of,
)


def lattice_free(vertices: object, point: object) -> tuple[Polygon, Point]:
    """The polygon and the point, if it is convex and has the point, but no integer point, in its interior."""
    given = to_list(vertices, "the vertices")
    require_at_most(len(given), limits.VERTICES, "the vertices of a lattice-free polygon")
    corners, centre = [to_point(vertex, "a vertex") for vertex in given], to_point(point, "the point")
    polygon = convex_hull(corners)
    if len(polygon) < 3:
        raise InputError("a polygon needs three vertices that are not on one line")
    sides = [left_of(*edge) for edge in edges(polygon)]

    def is_inside(x: Point) -> bool:
        return all(value_of(side, x) > 0 for side in sides)

    if dent := next(filter(is_inside, corners), None):
        raise InputError(f"the polygon must be convex, but the vertex {point_text(dent)} lies between the others")
    if not is_inside(centre):
        raise InputError(f"the point {point_text(centre)} must lie in the interior of the polygon")
    if inside := next(interior_lattice_points(polygon), None):
        raise InputError(f"the polygon is not lattice-free, since {point_text(inside)} lies in its interior")
    return polygon, centre


def interior_lattice_points(polygon: Polygon) -> Iterator[Vector]:
    """The integer points in the interior of a polygon, column by column."""
    sides = [left_of(*edge) for edge in edges(polygon)]
    columns = periods(polygon, (ONE, ZERO, ZERO))
    work = columns.stop - columns.start
    require_at_most(work, limits.LATTICE_POINTS, "the lattice points that a trivial lifting compares")
    for x in columns[1:]:
        low = max(-(a * x + c) / b for a, b, c in sides if b > 0)
        high = min(-(a * x + c) / b for a, b, c in sides if b < 0)
        for y in range(math.floor(low) + 1, math.ceil(high)):
            require_at_most(
                work := work + 1, limits.LATTICE_POINTS, "the lattice points that a trivial lifting compares"
            )
            yield x, y


def lifting_cells(polygon: Polygon, point: Point) -> tuple[Cell, ...]:
    """The cells of the trivial lifting in the unit square."""
    centred = tuple((x - point[0], y - point[1]) for x, y in polygon)
    gradients = [(-a / c, -b / c) for a, b, c in (left_of(*edge) for edge in edges(centred))]
    radius = ONE
    while True:
        pieces = list(_lifting_region(tuple((radius * x, radius * y) for x, y in centred), gradients))
        if sum(area(piece) for piece, _ in pieces) == 1:
            return joined(cell for piece, gradient in pieces for cell in _in_unit_square(piece, gradient))
        radius *= Fraction(3, 2)


def _lifting_region(ball: Polygon, gradients: list[Point]) -> Iterator[tuple[Polygon, Point]]:
    """The convex pieces of a multiple of the polygon on which no translate has a smaller ψ, with their gradients."""
    differences = convex_hull((a[0] - b[0], a[1] - b[1]) for a in ball for b in ball)
    heights = {w: [dot(a, w) for a in gradients] for w in interior_lattice_points(differences) if any(w)}
    translations = sorted(heights, key=lambda w: max(heights[w]) - min(heights[w]))  # short ones remove the most
    for i, (side, (a, b)) in enumerate(zip(edges(ball), gradients)):
        pieces: list[Polygon] = [(ORIGIN, *side)]
        for w in translations:
            # If w is parallel to the side, x and x + w tie. Then the one that is less in the order of pairs is kept.
            if (heights[w][i], w) < (ZERO, (0, 0)):
                better = [(a - c, b - d, -heights[w][j]) for j, (c, d) in enumerate(gradients) if j != i]
                pieces = [part for piece in pieces for part in _without(piece, better)]
        yield from ((piece, (a, b)) for piece in pieces)


def _without(polygon: Polygon, forms: list[Affine]) -> list[Polygon]:
    """Convex pieces that make up the polygon without the set where all the forms are positive."""
    if not clip(polygon, *forms):
        return [polygon]
    return list(filter(None, (clip(polygon, opposite(form), *forms[:k]) for k, form in enumerate(forms))))


def _in_unit_square(piece: Polygon, gradient: Point) -> Iterator[Cell]:
    first, second = (ONE, ZERO, ZERO), (ZERO, ONE, ZERO)
    for i in periods(piece, first):
        column = strip(piece, first, i, i + 1)
        for j in periods(column, second):
            moved = tuple((x - i, y - j) for x, y in strip(column, second, j, j + 1))
            yield cell_of(moved, (*gradient, dot(gradient, (i, j))))

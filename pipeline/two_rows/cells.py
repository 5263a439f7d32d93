"""`Cell`, a polygon on which a function is affine, and the test that some cells make a continuous periodic function.

Cells need not meet edge to edge. Along each line of the torus, the cells on its left are added and those on its right
are subtracted. If their sides cancel, then all points are covered equally often, and so once if the areas add up to 1.
If their values cancel too, the function is continuous. Where their gradients do not cancel, it has a crease.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from toolz import groupby

from pipeline.core.pclass import assemble
from pipeline.core.record import Record, required
from pipeline.errors import InputError
from pipeline.exact import brief
from pipeline.two_rows.geometry import (
    ZERO,
    Affine,
    Point,
    Polygon,
    Vector,
    area,
    convex_hull,
    dot,
    edges,
    left_of,
    point_text,
    primitive,
    to_rational,
    value_of,
)

# The points x of the torus with normal · x = offset, as (normal, offset).
type Line = tuple[Vector, Fraction]


class Cell(Record):
    """A convex polygon in the unit square, on which a function is `gradient` · x + `constant`.

    >>> Cell(vertices=[(0, 0), (1, 0), (0, 1)], gradient=(2, 2), constant=0)
    <Cell (0, 0), (1, 0), (0, 1) with gradient (2, 2) and constant 0>
    """

    vertices: Polygon = required()
    gradient: Point = required()
    constant: Fraction = required()

    def _require(self) -> None:
        for number in (*self.form, *(x for vertex in self.vertices for x in vertex)):
            to_rational(number)
        if not all(0 <= x <= 1 for vertex in self.vertices for x in vertex):
            raise InputError(f"a cell must lie in the unit square, but is {self!r}")
        hull = convex_hull(self.vertices)
        if len(hull) < 3 or sorted(edges(hull)) != sorted(edges(self.vertices)):
            raise InputError(f"a cell must be convex, with its corners listed counterclockwise, but is {self!r}")

    @property
    def form(self) -> Affine:
        """The coefficients (a, b, c) of the function ax + by + c on the cell."""
        return *self.gradient, self.constant

    def __contains__(self, point: Point) -> bool:
        return all(value_of(left_of(*edge), point) >= 0 for edge in edges(self.vertices))

    def __repr__(self) -> str:
        corners = ", ".join(map(point_text, self.vertices))
        return f"<Cell {corners} with gradient {point_text(self.gradient)} and constant {brief(self.constant)}>"


def cell_of(polygon: Polygon, form: Affine) -> Cell:
    """The cell with this polygon and this affine function, without checks."""
    return assemble(Cell, vertices=polygon, gradient=form[:2], constant=form[2])


def joined(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    """The cells, where any two with the same affine function are joined if their union is convex."""
    result: list[Cell] = []
    for form, group in groupby(lambda cell: cell.form, cells).items():
        polygons = [convex_hull(cell.vertices) for cell in group]
        while pair := next(filter(_have_a_convex_union, combinations(polygons, 2)), None):
            polygons = [polygon for polygon in polygons if polygon not in pair] + [convex_hull(pair[0] + pair[1])]
        result += [cell_of(polygon, form) for polygon in polygons]
    return tuple(sorted(result, key=lambda cell: cell.vertices))


def _have_a_convex_union(pair: tuple[Polygon, Polygon]) -> bool:
    a, b = pair
    return sum(vertex in b for vertex in a) == 2 and area(convex_hull(a + b)) == area(a) + area(b)


def _imbalances(cells: Sequence[Cell], quantity: Callable[[Cell, Point, Vector], Fraction]) -> list[tuple[Line, Point]]:
    """The places on lines where the difference of a quantity between their two sides changes.

    The quantity is a function of a cell, a point on one of its sides, and the direction of that side.
    """
    changes: dict[tuple[Line, Point], Fraction] = defaultdict(Fraction)
    for cell in cells:
        for start, end in edges(cell.vertices):
            normal = primitive(left_of(start, end)[:2])
            offset = dot(normal, start)
            # The right and the upper side of the square are the same lines of the torus as the left and the lower.
            shift = normal if offset == 1 and 0 in normal else (0, 0)
            line = (normal, offset - sum(shift))
            for sign, (x, y) in ((1, start), (-1, end)):
                changes[line, (x - shift[0], y - shift[1])] += sign * quantity(cell, (x, y), (-normal[1], normal[0]))
    return [place for place, change in changes.items() if change]


def require_continuous(cells: Sequence[Cell]) -> None:
    """Raise `InputError` unless the cells tile the unit square and give a continuous periodic function."""
    if sum((area(cell.vertices) for cell in cells), ZERO) != 1 or _imbalances(cells, lambda *_: Fraction(1)):
        raise InputError("the cells must cover the unit square, and must not overlap")
    values = _imbalances(cells, lambda cell, point, _: value_of(cell.form, point))
    if jumps := values or _imbalances(cells, lambda cell, _, direction: dot(cell.gradient, direction)):
        place = point_text(jumps[0][1])
        raise InputError(f"a function of two rows must be continuous and periodic, but this one jumps near {place}")


def creases(cells: Sequence[Cell]) -> set[Line]:
    """The lines across which the gradient of a continuous function changes somewhere."""
    return {line for line, _ in _imbalances(cells, lambda cell, _, d: dot(cell.gradient, (d[1], -d[0])))}

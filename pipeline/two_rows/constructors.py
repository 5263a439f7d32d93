"""The ways to make a function of two rows: from a table, from functions of one row, and from a lattice-free polygon."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice, pairwise

from pipeline.core.pclass import assemble
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import NumberLike, to_list
from pipeline.functions.periodic import Function, piecewise, require_function
from pipeline.functions.requirements import checked_name
from pipeline.stages.complex.stage import required_f
from pipeline.two_rows import limits
from pipeline.two_rows.cells import Cell, cell_of
from pipeline.two_rows.functions import GridFunction, PolygonalFunction, TwoRowFunction, right_hand_side
from pipeline.two_rows.geometry import (
    ONE,
    SQUARE,
    ZERO,
    Affine,
    Point,
    Polygon,
    periods,
    point_text,
    strip,
    to_point,
    to_rational,
    value_of,
)
from pipeline.two_rows.lifting import lattice_free, lifting_cells
from pipeline.two_rows.reductions import STANDARD_FORMS, sampled, triangulation_of


def from_grid_values(values: Iterable[Iterable[NumberLike]], f: object, name: str | None = None) -> GridFunction:
    """The continuous function with `values`[i][j] at (i/q, j/q) that is affine on the standard triangulation.

    The table is q × q, so it leaves out the coordinate 1. The right-hand side f is a point of the grid.

    >>> h = from_grid_values([[0, "1/2"], ["1/2", 1]], f=("1/2", "1/2"))
    >>> print(h("1/4", "1/2"))
    3/4
    """
    rows = to_list(values, "the values")
    limits.require_small_order(len(rows))
    table = []
    for i, row in enumerate(rows, 1):
        with blaming(f"row {i} of the values"):
            table.append([_grid_value(value) for value in to_list(row, "it")])
    return GridFunction(values=table, f=None if f is None else right_hand_side(f), name=name)


def _grid_value(value: object) -> Fraction:
    if isinstance(value, Iterable) and not isinstance(value, str):
        raise InputError(f"{excerpt(value)} is not one number; neither jumps nor three or more rows are supported")
    return to_rational(value)


class _OneRow:
    """A continuous rational function of one row, as its breakpoints and its values there."""

    def __init__(self, function: Function) -> None:
        graph = piecewise(require_function(function))
        if not graph.is_continuous():
            raise InputError("a function of two rows must be continuous, but this function of one row has jumps")
        self.xs = list(map(to_rational, graph.breakpoints))
        self.values = list(map(to_rational, graph.values_at_end_points()))

    def after(self, form: Affine, polygon: Polygon) -> Iterator[tuple[Polygon, Affine]]:
        """The pieces of a polygon on which the composition with a form is affine, each with that affine function."""
        heights = [value_of(form, vertex) for vertex in polygon]
        for k in periods(polygon, form):
            first, last = max(bisect_right(self.xs, min(heights) - k) - 1, 0), bisect_left(self.xs, max(heights) - k)
            for (a, u), (b, v) in pairwise(zip(self.xs[first : last + 1], self.values[first : last + 1])):
                slope = (v - u) / (b - a)
                affine = (slope * form[0], slope * form[1], slope * (form[2] - k - a) + u)
                yield strip(polygon, form, k + a, k + b), affine


def _polygonal(
    cells: Iterable[Cell], f: Point, name: str | None, polygon: Polygon | None = None, point: Point | None = None
) -> PolygonalFunction:
    listed = tuple(islice(cells, limits.CELLS + 1))
    limits.require_few_cells(len(listed))
    return assemble(PolygonalFunction, cells=listed, f=right_hand_side(f), name=name, polygon=polygon, point=point)


def from_one_row(h: Function, direction: object, f: object = None) -> PolygonalFunction:
    """The function (x, y) ↦ h(ax + by), for a continuous h and a `direction` (a, b) of integers.

    By default f is a point of an axis that the direction maps to the right-hand side of h.

    >>> from pipeline import gmic
    >>> from_one_row(gmic("4/5"), (1, 1))
    <PolygonalFunction gmic(f=4/5) along (1, 1) with 4 cells, 2 gradients, f = (4/5, 0)>
    """
    a, b = to_point(direction, "the direction")
    if a % 1 or b % 1 or not (a or b):
        raise InputError(f"the direction must be integral and not 0, but is {point_text((a, b))}")
    pieces = _OneRow(h).after((a, b, ZERO), SQUARE)
    if f is None:
        own = to_rational(required_f(h))
        f = (own / a, ZERO) if a else (ZERO, own / b)
    name = h.name and f"{h.name} along {point_text((a, b))}"
    return _polygonal((cell_of(*piece) for piece in pieces), to_point(f, "f"), name)


def sequential_merge(g: Function, h: Function) -> PolygonalFunction:
    """The sequential merge of Dey and Richard, for continuous functions with the right-hand sides f₁ and f₂.

    It is π(x, y) = (f₂h(y) + f₁g(x + y − f₂h(y)))/(f₁ + f₂), with f = (f₁, f₂). It is minimal if g and h are,
    and g is linear on [0, f₁]. Otherwise it need not be.

    >>> from pipeline import analyze, gmic
    >>> analyze(sequential_merge(gmic("1/3"), gmic("1/2"))).status
    'extreme'
    """
    outer, inner = _OneRow(g), _OneRow(h)
    f1, f2 = to_rational(required_f(g)), to_rational(required_f(h))

    def cells() -> Iterator[Cell]:
        for band, of_h in inner.after((ZERO, ONE, ZERO), SQUARE):
            for polygon, of_g in outer.after((ONE, 1 - f2 * of_h[1], -f2 * of_h[2]), band):
                a, b, c = ((f2 * s + f1 * t) / (f1 + f2) for s, t in zip(of_h, of_g))
                yield cell_of(polygon, (a, b, c))

    return _polygonal(cells(), (f1, f2), g.name and h.name and f"merge of {g.name} and {h.name}")


def trivial_lifting(vertices: Iterable[object], point: object, name: str | None = None) -> PolygonalFunction:
    """π(x) = min ψ(x + w) over integer w, where ψ is the gauge of a lattice-free polygon around a `point` inside it.

    The vertices may come in any order. The right-hand side f is −`point` modulo 1. The function is always subadditive,
    so it is minimal iff it is symmetric.

    >>> from pipeline import analyze
    >>> analyze(trivial_lifting([(0, 0), (2, 0), (0, 2)], ("1/2", "1/2"))).status
    'extreme'
    """
    polygon, centre = lattice_free(vertices, point)
    return _polygonal(lifting_cells(polygon, centre), (-centre[0], -centre[1]), checked_name(name), polygon, centre)


def triangulated(function: TwoRowFunction) -> GridFunction:
    """The same function on the coarsest standard triangulation that holds its creases and its f.

    The stages then list its additive faces, even if a theorem would decide it without them.

    >>> from pipeline import gmic
    >>> triangulated(from_one_row(gmic("4/5"), (1, 1))).q
    5
    """
    if isinstance(function := require_two_rows(function), GridFunction):
        return function
    found = triangulation_of(function)
    if found is None or found.forms != STANDARD_FORMS:
        raise InputError("the function has a crease along which none of x, y and x + y is constant")
    limits.require_small_order(found.q)
    return sampled(function, found)


def require_two_rows(function: object) -> TwoRowFunction:
    """The argument, which must be a function of two rows."""
    if not isinstance(function, TwoRowFunction):
        raise InputError(f"expected a function of two rows, not {excerpt(function)}")
    return function

"""Continuous, piecewise linear, Z²-periodic functions: on the standard triangulation, and on polygons."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, optional, required
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike
from pipeline.limits import require_at_most
from pipeline.two_rows import limits
from pipeline.two_rows.cells import Cell, cell_of, require_continuous
from pipeline.two_rows.geometry import (
    ORIGIN,
    ZERO,
    Point,
    Polygon,
    Vector,
    dot,
    edges,
    left_of,
    on_torus,
    point_text,
    to_point,
    to_rational,
    value_of,
)
from pipeline.two_rows.grid import CORNERS, fractions, numerators, refined
from pipeline.two_rows.lifting import lattice_free, lifting_cells


def right_hand_side(f: object) -> Point:
    """f reduced to [0, 1)². It must not be integral."""
    point = to_point(f, "f")
    if on_torus(point) == ORIGIN:
        raise InputError(f"f must not be integral, but is {point_text(point)}")
    return on_torus(point)


def _require_reduced(f: Point | None) -> None:
    if f is not None and f != right_hand_side(f):
        raise InputError(f"f must lie in [0, 1)², but is {point_text(f)}")


def _described(function: TwoRowFunction, shape: str) -> str:
    name, f = function.name, function.f
    return f"<{type(function).__name__} {f'{name} ' if name else ''}{shape}{f', f = {point_text(f)}' if f else ''}>"


class GridFunction(Record):
    """The function with `values`[i][j] at (i/q, j/q), interpolated on the standard triangulation of the torus.

    The diagonal of each square joins ((i + 1)/q, j/q) to (i/q, (j + 1)/q). Such functions can be added and scaled.

    >>> h = GridFunction(values=[[0, 0], [1, 1]], f=("1/2", 0))
    >>> print(h("1/8", "1/3"), (h / 2 + h)("1/2", 0))
    1/4 3/2
    """

    values: tuple[tuple[Fraction, ...], ...] = required()
    f: Point | None = optional()
    name: str | None = optional()

    def _require(self) -> None:
        require_at_most(self.q, limits.FINEST_GRID, "the order of a grid in the plane")
        if not self.values:
            raise InputError("the table of values is empty")
        for i, row in enumerate(self.values):
            if len(row) != self.q:
                sizes = f"it has {counted(self.q, 'row')}, and row {i + 1} has {counted(len(row), 'value')}"
                raise InputError(f"the table of values must be square, but {sizes}")
            for value in row:
                to_rational(value)
        _require_reduced(self.f)
        if self.f and any(x * self.q % 1 for x in self.f):
            raise InputError(
                f"f = {point_text(self.f)} is not on the grid of order {self.q}; "
                "the table has a row for each of 0, 1/q, ..., (q - 1)/q, and none for 1"
            )

    @property
    def q(self) -> int:
        """The order of the grid."""
        return len(self.values)

    @property
    def cells(self) -> tuple[Cell, ...]:
        """The 2q² triangles, each with its affine function."""
        return tuple(self._triangle(i, j, upper) for i in range(self.q) for j in range(self.q) for upper in (0, 1))

    def _triangle(self, i: int, j: int, upper: int) -> Cell:
        q, corners = self.q, (CORNERS[upper] + (i, j)).tolist()
        a, b, c = (self.values[x % q][y % q] for x, y in corners)
        vertices, scale = tuple((Fraction(x, q), Fraction(y, q)) for x, y in corners), -q if upper else q
        gradient = (scale * (a - c), scale * (b - c))
        return cell_of(vertices, (*gradient, c - dot(gradient, vertices[2])))

    def __call__(self, x: NumberLike, y: NumberLike) -> Fraction:
        point = on_torus(to_point((x, y), "a point"))
        (i, u), (j, v) = (divmod(t * self.q, 1) for t in point)
        return value_of(self._triangle(i, j, int(u + v > 1)).form, point)

    def derivative(self, direction: Iterable[NumberLike]) -> Fraction:
        """The limit of π(t · direction)/t as t falls to 0, if π(0) = 0."""
        direction = to_point(direction, "the direction")
        scale = self.q * (abs(direction[0]) + abs(direction[1]))
        return self(direction[0] / scale, direction[1] / scale) * scale if scale else ZERO

    def __add__(self, other: GridFunction) -> GridFunction:
        if not isinstance(other, GridFunction):
            return NotImplemented
        q = math.lcm(self.q, other.q)
        require_at_most(q, limits.FINEST_GRID, "the order of a grid in the plane")
        (a, s), (b, t) = numerators(self.values), numerators(other.values)
        m, n = q // self.q, q // other.q
        values = fractions(refined(a, m) * t * n + refined(b, n) * s * m, s * m * t * n)
        stated = {self.f, other.f} - {None}
        return grid_function(values, stated.pop() if len(stated) == 1 else None)

    def __mul__(self, factor: NumberLike) -> GridFunction:
        factor = to_rational(factor)
        return grid_function(tuple(tuple(factor * value for value in row) for row in self.values), self.f)

    __rmul__ = __mul__

    def __truediv__(self, divisor: NumberLike) -> GridFunction:
        return self * (1 / to_rational(divisor))

    def __neg__(self) -> GridFunction:
        return self * -1

    def __sub__(self, other: GridFunction) -> GridFunction:
        return self + -other

    def __repr__(self) -> str:
        return _described(self, f"on the grid of order {self.q}")


def grid_function(values: tuple[tuple[Fraction, ...], ...], f: Point | None, name: str | None = None) -> GridFunction:
    """A `GridFunction`, without checks."""
    return assemble(GridFunction, values=values, f=f, name=name)


class PolygonalFunction(Record):
    """A continuous periodic function that is affine on each of its `cells`, which tile the unit square.

    A trivial lifting also has its lattice-free `polygon`, and the `point` inside.

    >>> from pipeline.two_rows import trivial_lifting
    >>> h = trivial_lifting([(0, 0), (2, 0), (0, 2)], ("1/2", "1/2"))
    >>> print(h("1/4", "1/4"), len(h.gradients))
    1/2 3
    """

    cells: tuple[Cell, ...] = required()
    f: Point | None = optional()
    name: str | None = optional()
    polygon: Polygon | None = optional()
    point: Point | None = optional()

    def _require(self) -> None:
        limits.require_few_cells(len(self.cells))
        require_continuous(self.cells)
        _require_reduced(self.f)
        if self.polygon is None and self.point is None:
            return
        polygon, point = lattice_free(self.polygon, self.point)
        if polygon != self.polygon or self.cells != lifting_cells(polygon, point):
            raise InputError("these cells are not the trivial lifting of this polygon; use trivial_lifting")

    @property
    def gradients(self) -> tuple[Point, ...]:
        """The different gradients, in order."""
        return tuple(sorted({cell.gradient for cell in self.cells}))

    def __call__(self, x: NumberLike, y: NumberLike) -> Fraction:
        point = on_torus(to_point((x, y), "a point"))
        return next(value_of(cell.form, point) for cell in self.cells if point in cell)

    def derivative(self, direction: Iterable[NumberLike]) -> Fraction:
        """The limit of π(t · direction)/t as t falls to 0, if π(0) = 0."""
        direction = to_point(direction, "the direction")
        corner = (Fraction(direction[0] < 0), Fraction(direction[1] < 0))

        def is_entered(cell: Cell) -> bool:
            sides = (left_of(*edge) for edge in edges(cell.vertices))
            return all((value_of(side, corner), dot(side[:2], direction)) >= ORIGIN for side in sides)

        return dot(next(filter(is_entered, self.cells)).gradient, direction)

    def __repr__(self) -> str:
        return _described(self, f"with {counted(len(self.cells), 'cell')}, {counted(len(self.gradients), 'gradient')}")


TwoRowFunction = GridFunction | PolygonalFunction  # a plain union, since `isinstance` takes no `type` alias


class Composition(Record):
    """The function x ↦ `inner`(a · x, ...), with an argument for each of the integer `forms` a.

    `inner` is a function of one row, or a `GridFunction` in other coordinates.

    >>> from pipeline import gmic
    >>> print(Composition(inner=gmic("1/2"), forms=[(1, -1)])("1/2", "1/4"))
    1/2
    """

    inner: Any = required()
    forms: tuple[Vector, ...] = required()

    def _require(self) -> None:
        if not callable(self.inner) or len(self.forms) != 1 + isinstance(self.inner, GridFunction):
            raise InputError("a composition needs one form for a function of one row, and two for a GridFunction")

    def __call__(self, x: NumberLike, y: NumberLike) -> Number:
        point = to_point((x, y), "a point")
        value: Number = self.inner(*(dot(form, point) for form in self.forms))
        return value

    def __repr__(self) -> str:
        return f"<Composition of {self.inner!r} with {' and '.join(map(point_text, self.forms))}>"

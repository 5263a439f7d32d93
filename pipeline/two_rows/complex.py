"""The first stage for two rows: the slacks at the vertices of ΔP, and minimality."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from pipeline.core.record import Record, optional, required, sequence
from pipeline.core.steps import Progress
from pipeline.core.trust import StageResult, edit_note, made
from pipeline.errors import InputError
from pipeline.exact import brief
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.limits import LISTED_FACES, require_at_most
from pipeline.stages.complex.stage import build_complex as build_one_row_complex
from pipeline.two_rows import limits
from pipeline.two_rows.functions import Composition, GridFunction, PolygonalFunction, TwoRowFunction, right_hand_side
from pipeline.two_rows.geometry import ORIGIN, Point, Vector, on_torus, point_text, to_rational, value_of
from pipeline.two_rows.grid import Slacks, grid_points, numerators, reported
from pipeline.two_rows.polygons import Vertices
from pipeline.two_rows.reductions import along, directions, has_three_slopes, sampled, triangulation_of, unit_step

type Condition = Literal["origin", "nonnegativity", "symmetry", "subadditivity"]


class Violation(Record):
    """A `condition` of minimality that fails by `amount`, at the point `x` or at the pair `x`, `y`.

    >>> print(Violation(condition="nonnegativity", x=("1/2", 0), amount=2))
    π(1/2, 0) is less than 0 by 2
    """

    condition: Condition = required()
    x: Point = required()
    y: Point | None = optional()
    amount: Fraction = required()

    def __str__(self) -> str:
        x, y = self.x, self.y or ORIGIN
        at_x, at_y, at_sum = (f"π{point_text(p)}" for p in (x, y, on_torus((x[0] + y[0], x[1] + y[1]))))
        failure = {
            "origin": f"{at_x} differs from 0",
            "nonnegativity": f"{at_x} is less than 0",
            "symmetry": f"symmetry fails, since {at_x} + {at_y} differs from 1",
            "subadditivity": f"subadditivity fails, since {at_x} + {at_y} is less than {at_sum}",
        }
        return f"{failure[self.condition]} by {brief(self.amount)}"

    def __repr__(self) -> str:
        return f"<Violation: {self}>"


class Complex(StageResult):
    """A `function` of two rows with its `violations` of minimality and its tight pairs, where Δπ = 0.

    `reduction` writes a function on polygons as one of a single row, or as one on a triangulation, if that is how its
    extremality will be decided.

    >>> from pipeline import build_complex
    >>> from pipeline.two_rows import from_grid_values
    >>> len(build_complex(from_grid_values([[0, 0], [1, 1]], f=("1/2", 0))).tight_pairs)
    7
    """

    function: TwoRowFunction = required()
    violations: tuple[Violation, ...] = sequence()
    reduction: Composition | None = optional()
    _tight: bytes = required()  # a bit for each ordered pair of points of the grid

    @property
    def f(self) -> Point:
        """The right-hand side."""
        return self.function.f or ORIGIN

    @property
    def is_minimal(self) -> bool:
        """Whether every condition of minimality holds."""
        return not self.violations

    @property
    def witness(self) -> Violation | None:
        """The first violation, or None if the function is minimal."""
        return self.violations[0] if self.violations else None

    @property
    def grid(self) -> GridFunction | None:
        """The function on the triangulation that the later stages work on, or None if they use none."""
        function = self.reduction.inner if self.reduction else self.function
        return function if isinstance(function, GridFunction) else None

    @property
    def tight_pairs(self) -> tuple[tuple[Point, Point], ...]:
        """The vertices (x, y) of ΔP where Δπ = 0, with x ≤ y. If there is a `grid`, they are in its coordinates.

        Without a grid they are known only for a minimal function.
        """
        if self.grid:
            pairs, points = np.argwhere(np.triu(tight_matrix(self))), grid_points(self.grid.q)
            require_at_most(len(pairs), LISTED_FACES, "the pairs that are listed at once")
            return tuple((points[x], points[y]) for x, y in pairs.tolist())
        if self.violations or not isinstance(self.function, PolygonalFunction):
            return ()
        found, f = set(), self.f
        for _, x, y in Vertices(self.function, f).all_excesses(lambda amounts: amounts == 0):
            a, b, c = sorted([x, y, on_torus((f[0] - x[0] - y[0], f[1] - x[1] - y[1]))])
            found |= {(a, b), (a, c), (b, c)}
        return tuple(sorted(found))

    def __repr__(self) -> str:
        claim = f"{'minimal' if self.is_minimal else 'not minimal'} for f = {point_text(self.f)}"
        return f"<Complex of two rows, {claim}{edit_note(self)}>"


def tight_matrix(complex: Complex) -> Array:
    """The Boolean matrix that says which pairs of grid points are tight."""
    size = complex.grid.q**2 if complex.grid else 0
    return np.unpackbits(np.frombuffer(complex._tight, np.uint8), count=size * size).view(bool).reshape(size, size)


def build_complex(function: TwoRowFunction, f: object = None, *, progress: Progress | None = None) -> Complex:
    """Test π(0) = 0, π ≥ 0, π(x) + π(f − x) = 1 and Δπ ≥ 0. A given `f` replaces the function's own."""
    if f is not None and (f := right_hand_side(f)) != function.f:
        function = function.set(f=f)
    if function.f is None:
        raise InputError("a function of two rows needs its right-hand side f, such as f = (1/2, 1/3)")
    reduction, tight = None, b""
    if isinstance(function, GridFunction):
        violations, tight = _on_grid(function, progress)
    else:
        violations, reduction = _on_polygons(function, function.f, progress)
        if reduction and isinstance(reduction.inner, GridFunction):
            _, tight = _on_grid(reduction.inner, progress)
    return made(Complex, function=function, violations=tuple(violations), reduction=reduction, _tight=tight)


def _asymmetry(x: Point, f: Point, amount: Any) -> Violation:
    return Violation(condition="symmetry", x=x, y=on_torus((f[0] - x[0], f[1] - x[1])), amount=abs(amount))


def _pointwise(value: dict[Point, Fraction]) -> Iterator[Violation]:
    """The violations of π(0) = 0 and of π ≥ 0, given the values at the vertices of the cells."""
    if value[ORIGIN]:
        yield Violation(condition="origin", x=ORIGIN, amount=abs(value[ORIGIN]))
    if negative := [(v, x) for x, v in value.items() if v.numerator < 0]:
        yield Violation(condition="nonnegativity", x=min(negative)[1], amount=-min(negative)[0])


def _on_grid(function: GridFunction, progress: Progress | None) -> tuple[list[Violation], bytes]:
    """The worst violation of each condition, and the packed bits of the tight pairs."""
    q, f = function.q, function.f or ORIGIN
    limits.require_small_order(q)
    (values, one), points = numerators(function.values), grid_points(q)
    violations = list(_pointwise(dict(zip(points, (value for row in function.values for value in row)))))
    errors = abs(values + values[np.ix_(*((int(x * q) - np.arange(q)) % q for x in f))] - one)
    if errors.any():
        violations.append(_asymmetry(points[errors.argmax()], f, Fraction(errors.max(), one)))
    slacks, tight, (least, x, y) = Slacks(values), np.empty((q * q, q * q), bool), (0, 0, 0)
    batches = slacks.batches(np.arange(q * q))
    for k in reported(len(batches), "slacks", progress):
        block = slacks.block(xs := batches[k])
        tight[xs] = block == 0
        if block.min() < least:
            least, (x, y) = int(block.min()), divmod(int(xs[0]) * q * q + int(block.argmin()), q * q)
    if least:
        violations.append(Violation(condition="subadditivity", x=points[x], y=points[y], amount=Fraction(-least, one)))
    return violations, np.packbits(tight).tobytes()


def _on_polygons(
    function: PolygonalFunction, f: Point, progress: Progress | None
) -> tuple[list[Violation], Composition | None]:
    """Some violations, of which there is one unless the function is minimal, and the reduction of a minimal one."""
    value = {on_torus(v): value_of(cell.form, v) for cell in function.cells for v in cell.vertices}
    if violations := list(_pointwise(value)):
        return violations, None
    if error := function(*f) - 1:
        return [_asymmetry(ORIGIN, f, error)], None
    if len(found := directions(function)) == 1:
        g = along(function, direction := found.pop(), f)
        violations = list(_of_one_row(g, direction, f, progress))
        return violations, None if violations else Composition(inner=g, forms=[direction])
    vertices = Vertices(function, f)
    if worst := max(vertices.excesses(0, lambda amounts: amounts != 0), key=lambda e: abs(e.amount), default=None):
        return [_asymmetry(worst.y, f, worst.amount)], None
    if worst := min(vertices.all_excesses(lambda amounts: amounts < 0, progress), default=None):
        return [Violation(condition="subadditivity", x=worst.x, y=worst.y, amount=-worst.amount)], None
    if (
        has_three_slopes(function)
        or not (triangulation := triangulation_of(function))
        or triangulation.q > limits.ORDER
    ):
        return [], None
    return [], Composition(inner=sampled(function, triangulation), forms=triangulation.forms)


def _of_one_row(
    g: PiecewiseLinearFunction, direction: Vector, f: Point, progress: Progress | None
) -> Iterator[Violation]:
    """The violations of g, as those of g(direction · x). A value above 1 also violates symmetry, so it is left out."""
    u, v = unit_step(direction)

    def point(t: object) -> Point:
        return on_torus((u * to_rational(t), v * to_rational(t)))

    for found in build_one_row_complex(g, progress=progress).violations:
        if found.condition == "symmetry":
            yield _asymmetry(point(found.x), f, found.amount)
        elif found.condition == "subadditivity":
            yield Violation(condition="subadditivity", x=point(found.x), y=point(found.y), amount=found.amount)

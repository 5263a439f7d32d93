"""The result of the fourth stage: the symbolic perturbation g and its linear equations.

The records hold plain exact numbers, and build their SymPy objects when asked.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, Literal

lazy import sympy

from pipeline import limits
from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, defer, listing, optional, require_intervals, required, sequence
from pipeline.core.trust import StageResult, Standing, audited, standing
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number, to_numbers
from pipeline.exact.lattice import Code, Lattice, lattice_of
from pipeline.exact.linear import as_scalars, kernel
from pipeline.functions.model import Subject, cones_at, flat_until
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.orbits import Intervals, described, intervals_field, outline
from pipeline.stages.complex.face_indices import CONES, Cone
from pipeline.stages.complex.record import Complex, approached, vertex_of
from pipeline.stages.components.record import Covering
from pipeline.stages.system.layout import (
    MOST_UNKNOWNS_FOR_DENSE_ROWS,
    Corner,
    Jump,
    Layout,
    Scalars,
    ValueVariables,
    deferred_coefficients,
)
lazy from pipeline.exact.symbolic import to_sympy


class Unknown(Record):
    """The slope of a perturbation on some `intervals`, or its jump on one `side` (1 or -1) of a `point`.

    A jump is read from left to right: π̃(x⁺) − π̃(x) on the side 1, and π̃(x) − π̃(x⁻) on the side -1.
    """

    name: str = required()
    intervals: Intervals = intervals_field()
    point: Number | None = optional()
    side: Literal[1, -1] | None = optional()

    def _require(self) -> None:
        require_intervals(outline(self.intervals), "an interval of an unknown")
        if {self.point is None, self.side is None} != {bool(self.intervals)}:
            raise InputError("an unknown has either intervals, or a point and a side")

    def __str__(self) -> str:
        if self.point is None:
            return f"slope on {described(self.intervals, ' ∪ ')}"
        return f"jump at {approached(self.point, self.side or 0)}"

    def __repr__(self) -> str:
        return f"<Unknown {self.name}: {self}>"


class SymbolicPerturbation(Record):
    """The vector-valued g on [0, 1] with π̃(x) = g(x) · unknowns: the slopes first, then the jumps.

    >>> from pipeline import analyze, gmic
    >>> g = analyze(gmic("4/5")).system.g
    >>> g(1), g.expression().args[1]
    (Matrix([[4/5, 1/5]]), (s1*x, x < 4/5))
    """

    unknowns: tuple[Unknown, ...] = sequence()

    @property
    def symbols(self) -> tuple[Any, ...]:
        """A SymPy symbol for each unknown."""
        return tuple(sympy.Symbol(unknown.name) for unknown in self.unknowns)

    def __call__(self, x: NumberLike, side: int = 0) -> Any:
        """g(x) as a SymPy row vector; the side 1 or -1 gives the right or left limit."""
        x = to_number(x)
        if not 0 <= x <= 1:
            raise InputError(f"g is defined on [0, 1], and not at {brief(x)}")
        return _matrix([self._at(x, side)], len(self.unknowns))

    def _at(self, x: Number, side: int) -> list[Number]:
        return [
            sum((min(b, x) - a for a, b in u.intervals if a < x), Fraction(0))
            if u.point is None
            else Fraction((x, side) >= (u.point, max(u.side or 0, 0)))
            for u in self.unknowns
        ]

    def expression(self) -> Any:
        """π̃ on [0, 1], as a SymPy `Piecewise` in the symbol x and the unknowns."""
        x, vector = sympy.Symbol("x"), sympy.Matrix(self.symbols)
        pieces = sorted((interval, s) for u, s in zip(self.unknowns, self.symbols) for interval in u.intervals)
        cases = [(sympy.S.Zero, x <= 0)]
        for (a, b), slope in pieces:
            cases.append((sympy.expand(self(a, 1).dot(vector) + slope * (x - to_sympy(a))), x < to_sympy(b)))
            cases.append((self(b).dot(vector), x <= to_sympy(b)))
        return sympy.Piecewise(*cases, evaluate=False)

    def substitute(self, values: Iterable[NumberLike]) -> PiecewiseLinearFunction:
        """The function π̃ for given values of the unknowns. They must give π̃(1) = 0."""
        xs, triples = limits_table(self, to_numbers(values, "the values of the unknowns"))
        return PiecewiseLinearFunction(xs, triples).merged()

    def __repr__(self) -> str:
        return f"<SymbolicPerturbation in {listing(unknown.name for unknown in self.unknowns) or 'no unknowns'}>"


class Equation(Record):
    """The equation `coefficients` · unknowns = 0, with the point that it comes from.

    It says Δπ̃ = 0 at the vertex (x, y), approached through `cone`. If y is None it says π̃(x) = 0. Then x is f or 1,
    or the end of a first piece on which a dual-feasible function is 0.
    """

    x: Number = required()
    y: Number | None = optional()
    cone: Cone = required()
    coefficients: tuple[Number, ...] = sequence()

    def _require(self) -> None:
        if self.cone not in CONES:
            raise InputError(f"the cone of an equation must be one of the 13 CONES, but is {self.cone}")

    def __str__(self) -> str:
        return equation_text(self, "π")

    def __repr__(self) -> str:
        return f"<Equation {self}>"

    # Comparing, hashing and pickling avoid computing deferred coefficients, since a wide system has n² of them.

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Equation):
            return NotImplemented
        if (self.x, self.y, self.cone) != (other.x, other.y, other.cone):
            return False
        ours, theirs = _stored_coefficients(self), _stored_coefficients(other)
        if type(ours) is partial and type(theirs) is partial:
            (layout, corner), (other_layout, other_corner) = ours.args, theirs.args
            if corner == other_corner and layout.fingerprint == other_layout.fingerprint:
                return True
        return self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash((self.x, self.y, self.cone))

    def __reduce__(self) -> tuple[Any, ...]:
        stored = _stored_coefficients(self)
        coefficients = stored if type(stored) is partial and stored.args[0].is_wide else self.coefficients
        return _restore_equation, ({"x": self.x, "y": self.y, "cone": self.cone, "coefficients": coefficients},)


# Reads the slot itself, which holds a tuple or what `deferred_coefficients` gave.
_stored_coefficients = vars(Equation)["coefficients"].__get__
defer(Equation, "coefficients")


def _restore_equation(fields: dict[str, Any]) -> Equation:
    return assemble(Equation, **fields)


def equation_text(equation: Equation, symbol: str) -> str:
    """The equation as a statement about the perturbation of the function with this symbol."""
    x, y, name = equation.x, equation.y, f"{symbol}\u0303"
    if y is None:
        return f"{name}({approached(x, equation.cone[0])}) = 0"
    a, b, c = map(approached, (x, y, x + y), equation.cone)
    return f"{name}({a}) + {name}({b}) = {name}({c})"


class SymbolicSystem(StageResult):
    """The linear system that a piecewise linear effective perturbation must solve, given a `covering`.

    The `equations` are independent, and imply the equation of every tight vertex. A function that is not
    minimal has no perturbations to look for, so its system is empty.

    >>> from pipeline import analyze, gmic
    >>> system = analyze(gmic("4/5")).system
    >>> system.equations, system.expressions()
    ((<Equation π̃(4/5) = 0>, <Equation π̃(1) = 0>), (Eq(4*s1/5, 0), Eq(4*s1/5 + s2/5, 0)))
    """

    covering: Covering = required()
    g: SymbolicPerturbation = required()
    equations: tuple[Equation, ...] = sequence()

    @property
    def complex(self) -> Complex:
        return self.covering.complex

    @property
    def function(self) -> Subject:
        return self.covering.function

    @property
    def unknowns(self) -> tuple[Unknown, ...]:
        return self.g.unknowns

    @property
    def matrix(self) -> Any:
        """The SymPy matrix, with a row for each equation and a column for each unknown."""
        return _matrix(_dense_rows(audited(self)), len(self.unknowns))

    def expressions(self) -> tuple[Any, ...]:
        """Each equation as a SymPy `Eq` in the symbols of g."""
        return tuple(sympy.Eq(side, 0) for side in self.matrix * sympy.Matrix(len(self.unknowns), 1, self.g.symbols))

    def equation_at(self, x: NumberLike, y: NumberLike = None, cone: Cone = CONES[0]) -> Equation:
        """The equation of any point (x, y) where Δπ is 0, or tends to 0 through the cone; without y, of x = f or 1.

        To add it, `system.set(equations=[*system.equations, equation])`.
        """
        given, g = Equation(x=x, y=y, cone=cone), self.g
        x, y, cone = given.x, given.y, given.cone
        if not self.complex.is_minimal:
            raise InputError("the function is not minimal, so it has no perturbations to constrain")
        if y is None:
            if (x, cone) not in anchors_of(self.complex):
                raise InputError(f"a perturbation must vanish at f and at 1, but need not at {approached(x, cone[0])}")
            return given.set(coefficients=g._at(x, cone[0]))
        if CONES.index(cone) not in cones_at(self.function, *(t or Fraction(s < 0) for t, s in zip((x, y), cone))):
            raise InputError(f"({approached(x, cone[0])}, {approached(y, cone[1])}) is outside the triangle")
        if slack := vertex_of(self.function if self.complex.is_discrete else self.complex.piecewise, x, y).slacks[
            CONES.index(cone)
        ]:
            raise InputError(f"the function is not additive at ({brief(x)}, {brief(y)}): the slack is {brief(slack)}")
        if self.complex.is_discrete and any(cone):
            raise InputError("a function on a finite group has no limits")
        a, b, c = (g._at(t % 1 or Fraction(side < 0), side) for t, side in zip((x, y, x + y), cone))
        return given.set(coefficients=[u + v - w for u, v, w in zip(a, b, c)])

    def kernel(self) -> tuple[tuple[Number, ...], ...]:
        """An exact basis of the solutions. `g.substitute` turns a solution into a function."""
        _require_room(len(self.unknowns) - len(self.equations), self)
        return tuple(solutions(audited(self)))

    def __repr__(self) -> str:
        return (
            f"<SymbolicSystem: {counted(len(self.equations), 'equation')} in {counted(len(self.unknowns), 'unknown')}>"
        )


defer(SymbolicSystem, "equations")


def _matrix(rows: Sequence[Sequence[Number]], width: int) -> Any:
    return sympy.ImmutableMatrix(len(rows), width, [to_sympy(entry) for row in rows for entry in row])


def _require_room(rows: int, system: SymbolicSystem) -> None:
    limits.require_at_most(rows * len(system.unknowns), limits.MATRIX_ENTRIES, "the entries of a dense matrix")


def _dense_rows(system: SymbolicSystem) -> list[tuple[Number, ...]]:
    _require_room(len(system.equations), system)
    return [equation.coefficients for equation in system.equations]


def layout_of(g: SymbolicPerturbation, lattice: Lattice) -> Layout:
    """The `Layout` of g, on a lattice that contains the ends of its intervals."""
    components = [unknown.intervals for unknown in g.unknowns if unknown.point is None]
    jumps = g.unknowns[len(components) :]
    points = lattice.encode([jump.point for jump in jumps])
    return Layout(lattice, components, [Jump(point, jump.side or 0) for point, jump in zip(points, jumps)])


def equation_of(layout: Layout, corner: Corner, number: Callable[[Code], Number]) -> Equation:
    """The `Equation` of a corner, with deferred coefficients. `number` decodes a point."""
    x, y, cone = corner
    y_or_none = None if y is None else number(y)
    return assemble(Equation, x=number(x), y=y_or_none, cone=cone, coefficients=deferred_coefficients(layout, corner))


def _coded(g: SymbolicPerturbation, equations: Sequence[Equation]) -> tuple[Layout, list[Corner]]:
    """The layout of g and the corners of some equations, whose points must lie in [0, 1]."""
    points = [t for equation in equations for t in (equation.x, equation.y or Fraction(0))]
    lattice = lattice_of([*(low for unknown in g.unknowns for low, _ in unknown.intervals), *points])
    codes = lattice.encode(points)
    corners = [
        Corner(x, None, e.cone) if e.y is None else Corner(x % lattice.one, y % lattice.one, e.cone)
        for e, x, y in zip(equations, codes[::2], codes[1::2])
    ]
    return layout_of(g, lattice), corners


def with_own_coefficients(g: SymbolicPerturbation, equations: Sequence[Equation]) -> tuple[Equation, ...]:
    """The equations at the same points and cones, with the coefficients that g gives. The input is validated."""
    slopes = [unknown for unknown in g.unknowns if unknown.point is None]
    ends = [x for unknown in slopes for interval in unknown.intervals for x in interval]
    jumps = [(unknown.point, unknown.side) for unknown in g.unknowns[len(slopes) :] if unknown.point is not None]
    lattice = lattice_of([*ends, *(point for point, _ in jumps)])
    lows, highs = sorted(lattice.encode(ends[::2])), sorted(lattice.encode(ends[1::2]))
    if [0, *highs] != [*lows, lattice.one] or len(set(lows)) < len(lows):
        raise InputError("the intervals of the slopes must fill [0, 1] once")
    coded = list(zip(lattice.encode([point for point, _ in jumps]), [side for _, side in jumps]))
    possible = {(low, 1) for low in lows} | {(high, -1) for high in highs}
    if len(slopes) + len(jumps) < len(g.unknowns) or coded != sorted(possible.intersection(coded)):
        raise InputError("the jumps must follow the slopes, from left to right, at the ends of their intervals")
    if not all(0 <= t <= 1 for equation in equations for t in (equation.x, equation.y or 0)):
        raise InputError("the point of an equation must lie in the unit square")
    layout, corners = _coded(g, equations)
    return tuple(
        assemble(Equation, x=e.x, y=e.y, cone=e.cone, coefficients=deferred_coefficients(layout, corner))
        for e, corner in zip(equations, corners)
    )


def has_own_coefficients(system: SymbolicSystem) -> bool:
    """Whether the coefficients follow from the points and the cones, by `with_own_coefficients`."""
    if type(system.g) is not SymbolicPerturbation:  # it may have too many intervals to list
        return False
    if standing(system) is Standing.MADE:
        return True
    try:
        return system.equations == with_own_coefficients(system.g, system.equations)
    except InputError:
        return False


def _value_variables(system: SymbolicSystem) -> ValueVariables | None:
    """The equations after exact elimination in the values of π̃, or None if dense rows are to be used."""
    if len(system.unknowns) <= MOST_UNKNOWNS_FOR_DENSE_ROWS or not has_own_coefficients(system):
        return None
    layout, corners = _coded(system.g, system.equations)
    one, unit, *_ = as_scalars([Fraction(1), *layout.lattice.units()])
    variables = ValueVariables(
        layout, Scalars(one, unit.__mul__ if layout.lattice.is_rational else layout.lattice.decode)
    )
    for corner in corners:
        variables.elimination.add(variables.terms(corner))
    return variables


def solutions(system: SymbolicSystem) -> Iterator[tuple[Number, ...]]:
    """A basis of the solutions, one at a time."""
    if standing(system) is Standing.MADE and not nullity(system):
        return iter(())
    if variables := _value_variables(system):
        return variables.elimination.basis(variables.unknowns())
    return kernel(_dense_rows(system), len(system.unknowns))


def anchors_of(complex: Complex) -> list[tuple[Number, Cone]]:
    """The points at which every perturbation is 0, each with a cone that gives the side."""
    assert complex.f is not None
    points: list[Number] = [complex.f] if complex.f == 1 else [complex.f, Fraction(1)]
    end = flat_until(complex.function)
    return [(x, CONES[0]) for x in points] + ([] if end is None else [(end, (-1, 0, -1))])


def nullity(system: SymbolicSystem) -> int:
    """The dimension of the solution space. The fourth stage gives independent equations, but a user may not."""
    if standing(system) is Standing.MADE:
        return len(system.unknowns) - len(system.equations)
    variables = _value_variables(system)
    return variables.elimination.freedom if variables else sum(1 for _ in solutions(system))


def limits_table(
    g: SymbolicPerturbation, values: Sequence[Number]
) -> tuple[list[Number], list[tuple[Number, Number, Number]]]:
    """The breakpoints and limits of g · values, which need not be periodic."""
    if len(values) != len(g.unknowns):
        raise InputError(f"there are {len(g.unknowns)} unknowns but {len(values)} values")
    jumps = {(u.point, u.side): value for u, value in zip(g.unknowns, values) if u.point is not None}
    pieces = sorted((interval, value) for u, value in zip(g.unknowns, values) for interval in u.intervals)
    xs: list[Number] = [Fraction(0)]
    triples: list[tuple[Number, Number, Number]] = []
    left = value = xs[0]
    for (a, b), slope in pieces:
        triples.append((value, value + jumps.get((a, 1), 0), left))
        left = triples[-1][1] + slope * (b - a)
        value = left + jumps.get((b, -1), 0)
        xs.append(b)
    return xs, [*triples, (value, value, left)]

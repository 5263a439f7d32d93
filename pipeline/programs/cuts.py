"""A row of a tableau, and the cut that a function gives for it. All arithmetic here is exact.

The *variables* are the columns x, then the activities r of the constraints, and then those of any earlier cuts.

1. For any multipliers λ, the equation λ(Ax − r) = 0 holds. So the solver that proposed them need not be trusted.
2. Each variable v is replaced by its distance y ≥ 0 from one of its bounds. That is an integer if v and the bound are.
   A fixed variable drops out, and so does an integer one with an integer coefficient. What is left is Σ aₖyₖ ≡ f.
3. A function π gives Σ π(aₖ)yₖ ≥ 1, where a continuous yₖ takes aₖ times the slope of π at 0 on the side of aₖ.
4. The activities are substituted, and the inequality is rounded safely to floats (see `rounding`).
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from pyrsistent import field, pmap

from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, defer, listing, required, sequence
from pipeline.core.trust import StageResult, audited, edit_note, made
from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic, to_list
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import Function, PiecewiseLinearFunction, piecewise
from pipeline.functions.quantities import limiting_slopes
from pipeline.programs.program import Derived, Program
from pipeline.programs.rounding import NoCut, safely_rounded
from pipeline.programs.sparse import Variables, Vector, over_one_denominator, to_floats
from pipeline.stages.complex.validity import obstacle_to_cuts

_IRRATIONAL_GRID = 2**64  # a function with irrational data has its values rounded up to multiples of the inverse


class Term(Record):
    """A term `coefficient` · y of a row. y ≥ 0 is the distance of the variable `name` from its `bound`."""

    name: str = required()
    is_activity: bool = required()
    bound: Fraction = required()
    is_upper: bool = required()
    is_integer: bool = required()
    coefficient: Fraction = required()


class Congruence(NamedTuple):
    """Σ aₖyₖ ≡ f as arrays. aₖ is `numerators`[k]/`denominator`, and yₖ is `signs`[k] · (variable − bound).

    The variable has the index `indices`[k] among the `variables`, and `bounds`[k] is over their denominator.
    """

    variables: Variables
    indices: Array
    signs: Array
    bounds: Array
    is_integer: Array
    numerators: Array
    denominator: int
    f: Fraction

    def values_at(self, x: Array) -> Array:
        """The float yₖ of each term, where the columns have the values x."""
        vectors = [self.variables.vectors[v - len(x)] for v in self.indices[self.indices >= len(x)]]
        columns: Array = x[self.indices[self.indices < len(x)]]
        sums: list[float] = [v.floats @ x[v.indices] for v in vectors]
        values = np.append(columns, sums)
        shifted = np.flatnonzero(self.bounds)
        values[shifted] -= to_floats(self.bounds[shifted], self.variables.denominator)
        return np.multiply(self.signs, values)


class TableauRow(Record, Derived):
    """The row of the basic `column`, as the congruence Σ aₖyₖ ≡ `f` modulo 1 in the `terms`, with all yₖ ≥ 0.

    `multipliers` holds pairs (i, λᵢ), where i counts the constraints of the `program` and then the earlier `cuts`.
    `at_upper` holds the indices of the variables that are measured from their upper bound. All else follows from these.

    >>> from pipeline.programs import optimal_tableau
    >>> [row] = optimal_tableau(Program.from_arrays([5, 3], [[5, 4]], row_upper=12, maximize=True)).rows
    >>> print(row.f, *(f"{term.name}: {term.coefficient}" for term in row.terms))
    2/5 x2: 4/5 c1: 1/5
    """

    program: Program = required()
    column: str = required()
    multipliers: tuple[tuple[int, Fraction], ...] = sequence()
    at_upper: frozenset[int] = field(initial=frozenset())
    cuts: tuple[ProgramCut, ...] = sequence()

    def _require(self) -> None:
        count = len(self.program.constraints) + len(self.cuts)
        if len({i for i, _ in self.multipliers if 0 <= i < count}) < len(self.multipliers):
            raise InputError("each multiplier of a row needs a constraint or a cut of its own")
        if not all(isinstance(weight, Fraction) for _, weight in self.multipliers):
            raise InputError("the multipliers of a row must be rational")
        if not all(0 <= v < len(self.program.columns) + count for v in self.at_upper):
            raise InputError("at_upper holds an index that no variable has")
        if any(cut.program != self.program for cut in self.cuts):
            raise InputError("a row uses a cut of another program")

    @cached_property
    def _congruence(self) -> Congruence:
        variables, n = self.program.variables, len(self.program.columns)
        variables = variables.followed_by(activities_of(self.cuts)) if self.cuts else variables
        activities = np.array([n + i for i, _ in self.multipliers], int)
        weights, denominator = over_one_denominator(weight for _, weight in self.multipliers)
        columns, factor = variables.in_columns(activities, weights)
        equation, denominator = (
            np.concatenate([columns, np.zeros(len(variables.vectors), object)]),
            denominator * factor,
        )
        equation[activities] = -weights * factor

        indices = np.flatnonzero(equation)
        indices = indices[~(variables.is_integer[indices] & (equation[indices] % denominator == 0))]
        sides = np.array([v in self.at_upper for v in indices.tolist()], int)
        if not variables.is_finite[:, indices].any(axis=0).all():
            raise NoCut("a free variable has a coefficient")
        if not variables.is_finite[sides, indices].all():
            raise NoCut("a variable is measured from an infinite bound")
        bounds = variables.bounds[sides, indices]
        f = Fraction(-(np.dot(equation[indices], bounds) or 0), denominator * variables.denominator) % 1

        moves = ~variables.is_finite[1 - sides, indices] | (bounds != variables.bounds[1 - sides, indices])
        indices, signs, bounds = indices[moves], 1 - 2 * sides[moves], bounds[moves]
        is_integer = variables.is_integer[indices] & (bounds % variables.denominator == 0)
        return Congruence(variables, indices, signs, bounds, is_integer, equation[indices] * signs, denominator, f)

    @property
    def f(self) -> Fraction:
        """The fractional part of the right-hand side."""
        return self._congruence.f

    @property
    def terms(self) -> tuple[Term, ...]:
        """The terms that do not drop out."""
        row, program = self._congruence, self.program
        names = [*program.positions, *(c.name for c in program.constraints)]
        names += (f"the cut of {cut.row.column}" for cut in self.cuts)
        return tuple(
            assemble(
                Term,
                name=names[v],
                is_activity=v >= len(program.columns),
                bound=Fraction(bound, row.variables.denominator),
                is_upper=sign < 0,
                is_integer=is_integer,
                coefficient=Fraction(a, row.denominator),
            )
            for v, sign, bound, is_integer, a in zip(
                *(part.tolist() for part in (row.indices, row.signs, row.bounds, row.is_integer, row.numerators))
            )
        )

    def values_at(self, point: Mapping[str, float]) -> Array:
        """The float yₖ of each term, at a point that maps names of columns to values. A missing name stands for 0."""
        return self._congruence.values_at(_as_array(point, self.program))

    def cut(self, function: Function) -> ProgramCut:
        """The cut from a subadditive function with π(0) = 0 and π(f) = 1, which is tested exactly.

        `InputError` says why there is none. That can also be a continuous term on a side of 0 where the function jumps,
        or a free column whose coefficient is no float.
        """
        pi, row = piecewise(function), self._congruence
        if not row.f:
            raise NoCut("the right-hand side is an integer")
        if obstacle := obstacle_to_cuts(pi, row.f):
            raise InputError(f"the row of {excerpt(self.column)}: {obstacle}")
        for cut in self.cuts:
            audited(cut)
        weights, denominator = cut_coefficients(pi, row)
        weights = weights * row.signs
        rhs = 1 + Fraction(np.dot(weights, row.bounds) or 0, denominator * row.variables.denominator)
        numerators, factor = row.variables.in_columns(row.indices, weights)
        vector, side, scale = safely_rounded(numerators, denominator * factor, rhs, row.variables)
        return proved_cut(self, pi, scale, vector, side)

    def __repr__(self) -> str:
        try:
            row = self._congruence
        except NoCut as error:
            return f"<TableauRow of {excerpt(self.column)}: {error}>"
        return f"<TableauRow of {excerpt(self.column)}: {counted(len(row.indices), 'term')}, f = {float(row.f):.6g}>"


class ProgramCut(StageResult):
    """Σ `coefficients`[name] · x[name] ≥ `rhs` holds at every feasible point of the `program`, as these floats stand.

    It is the cut that the `function` gives for the `row`, times a positive `scale`, and rounded safely.

    >>> from pipeline import gmic, verify
    >>> from pipeline.programs import optimal_tableau
    >>> [row] = optimal_tableau(Program.from_arrays([5, 3], [[5, 4]], row_upper=12, maximize=True)).rows
    >>> row.cut(gmic(row.f)), bool(verify(row.cut(gmic(row.f))))
    (<ProgramCut -2.5 x1 - 1.66667 x2 ≥ -5>, True)
    """

    coefficients: Mapping[str, float] = required()
    rhs: float = required()
    row: TableauRow = required()
    function: PiecewiseLinearFunction = required()
    scale: Fraction = field(initial=Fraction(1))

    def _require(self) -> None:
        if unknown := [name for name in self.coefficients if name not in self.program.positions]:
            raise InputError(f"the program has no column {excerpt(unknown[0])}")
        if not all(map(math.isfinite, (self.rhs, *self.coefficients.values()))):
            raise InputError("the numbers of a cut must be finite")

    @property
    def program(self) -> Program:
        return self.row.program

    def entries(self) -> list[tuple[int, float]]:
        """The pairs (j, coefficient), in the order of the program's columns."""
        return list(zip(self._vector.indices.tolist(), self._vector.floats.tolist()))

    def violation(self, point: Mapping[str, float]) -> float:
        """By how much the left side falls short of `rhs` at a point, in floating point."""
        return self.rhs - float(self._vector.floats @ _as_array(point, self.program)[self._vector.indices])

    @cached_property
    def _vector(self) -> Vector:
        positions = self.program.positions
        return Vector.of(sorted((positions[name], a) for name, a in self.coefficients.items()))

    def __repr__(self) -> str:
        terms = (f"{a:.6g} {excerpt(self.program.columns[j].name)[1:-1]}" for j, a in self.entries())
        return f"<ProgramCut{edit_note(self)} {listing(terms, ' + ').replace('+ -', '- ') or 0} ≥ {self.rhs:.6g}>"


defer(ProgramCut, "coefficients")


def proved_cut(
    row: TableauRow, function: PiecewiseLinearFunction, scale: Fraction, vector: Vector, rhs: float
) -> ProgramCut:
    """The trusted record of a cut that was just derived or checked. Its `coefficients` are built on demand."""
    coefficients = partial(_by_name, vector, row.program)
    cut = made(ProgramCut, row=row, function=function, scale=scale, coefficients=coefficients, rhs=rhs)
    vars(cut)["_vector"] = vector
    return cut


def _by_name(vector: Vector, program: Program) -> Mapping[str, float]:
    return pmap({program.columns[j].name: a for j, a in zip(vector.indices.tolist(), vector.floats.tolist())})


def _as_array(point: Mapping[str, float], program: Program) -> Array:
    if not isinstance(point, Mapping):
        raise InputError(f"a point maps the names of columns to values, unlike {excerpt(point)}")
    return np.array([point.get(name, 0) for name in program.positions], float)


def congruence_of(row: TableauRow) -> Congruence:
    """The terms of a row, as arrays."""
    return row._congruence


def activities_of(cuts: Sequence[ProgramCut]) -> Variables:
    """The left sides of some cuts, as continuous variables."""
    return Variables.of([(cut.rhs, None) for cut in cuts], [False] * len(cuts), (cut._vector for cut in cuts))


def cuts_for(program: Program, cuts: Iterable[ProgramCut]) -> tuple[ProgramCut, ...]:
    """The cuts, once each is known to be valid for this program."""
    given = to_list(cuts, "the cuts")
    for cut in given:
        if not isinstance(cut, ProgramCut):
            raise InputError(f"expected a cut, as tableau_cuts gives it, and not {excerpt(cut)}")
        if cut.program != program:
            raise InputError("a cut belongs to another program")
    return tuple(map(audited, given))


def cut_coefficients(pi: PiecewiseLinearFunction, row: Congruence) -> tuple[Array, int]:
    """The coefficient of each yₖ in the cut, as numerators over one denominator."""
    a, unit, is_positive = row.numerators, row.denominator, row.numerators > 0
    right, left = limiting_slopes(pi)
    if (~row.is_integer & np.where(is_positive, right == math.inf, left == -math.inf)).any():
        raise NoCut("the function jumps at 0 on the side of a continuous term")
    if any(isinstance(x, Algebraic) for numbers in (pi.breakpoints, *pi.triples) for x in numbers):
        values = (
            pi(Fraction(p, unit)) if is_integer else Fraction(p, unit) * (right if p > 0 else left)
            for p, is_integer in zip(a, row.is_integer)
        )
        return np.array([math.ceil(value * _IRRATIONAL_GRID) for value in values], object), _IRRATIONAL_GRID
    # Each coefficient is intercept + slope · a, on one of these lines: a piece, a breakpoint, or a side of 0.
    xs, count = pi.breakpoints, len(pi.slopes)
    a = np.where(row.is_integer, a % unit, a)
    piece = np.array([math.ceil(x * unit) for x in xs[1:-1]], object).searchsorted(a, "right")
    is_at_start = a == np.array([math.floor(x * unit) if x * unit % 1 == 0 else -1 for x in xs], object)[piece]
    used, line = np.unique(
        np.where(row.is_integer, piece + count * is_at_start, 2 * count + is_positive), return_inverse=True
    )
    lines: list[tuple[Any, Any]] = [
        *((limits[1] - slope * x, slope) for x, limits, slope in zip(xs, pi.triples, pi.slopes)),
        *((limits[0], 0) for limits in pi.triples[:-1]),
        *((0, slope) for slope in (left, right)),
    ]
    codes, denominator = over_one_denominator(x for k in used for x in lines[k])
    return (codes[::2] * unit)[line] + codes[1::2][line] * a, denominator * unit

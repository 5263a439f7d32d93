"""`optimal_tableau`, which solves the relaxation and keeps its fractional rows, and `tableau_cuts`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpz_mat
from pyrsistent import pmap

from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, required, sequence
from pipeline.core.steps import pipeable
from pipeline.errors import InputError, ParameterError, excerpt
from pipeline.functions.periodic import Function
from pipeline.programs.cuts import ProgramCut, TableauRow, activities_of, cuts_for
from pipeline.programs.program import Program, require_program
from pipeline.programs.rounding import NoCut
from pipeline.programs.solver import Relaxation
from pipeline.programs.sparse import Variables

_INTEGRAL = 1e-7  # a value this close to an integer is one, for the solver
_AWAY = 1e-3  # a row whose f is closer to an integer gives a cut with huge coefficients
_MOST_EXACT_BITS = 1_000  # by Hadamard's bound on the determinant of the basis
_MOST_EXACT_ORDER = 300


class SkippedRow(Record):
    """An integer `column` with a fractional value that has no usable row, and the `reason`."""

    column: str = required()
    reason: str = required()


class Tableau(Record):
    """An optimal basis of the relaxation of a `program`, with any earlier `cuts`.

    `bound` and `point` are the optimal value and solution, as HiGHS found them in floating point. `rows` holds an exact
    row for each integer column with a fractional value, but for those that were `skipped`.
    """

    program: Program = required()
    bound: float = required()
    point: Mapping[str, float] = required()
    rows: tuple[TableauRow, ...] = sequence()
    skipped: tuple[SkippedRow, ...] = sequence()
    cuts: tuple[ProgramCut, ...] = sequence()

    def _require(self) -> None:
        if any(row.program != self.program for row in (*self.rows, *(cut.row for cut in self.cuts))):
            raise InputError("a tableau has a row or a cut of another program")
        if self.point.keys() != self.program.positions.keys():
            raise InputError("the point of a tableau needs a value for each column, and no other")

    def __repr__(self) -> str:
        name = f" of {excerpt(self.program.name)}" if self.program.name else ""
        skipped = f", {len(self.skipped):,} skipped" * bool(self.skipped)
        return f"<Tableau{name}: bound {self.bound:.10g}, {counted(len(self.rows), 'fractional row')}{skipped}>"


def require_tableau(tableau: object) -> Tableau:
    """The argument, or an `InputError` if it is no `Tableau`."""
    if not isinstance(tableau, Tableau):
        raise InputError(f"expected a Tableau, as optimal_tableau gives it, and not {excerpt(tableau)}")
    return tableau


@pipeable
def optimal_tableau(program: Program, cuts: Iterable[ProgramCut] = ()) -> Tableau:
    """Solve the relaxation of a program with any `cuts`, and give the exact rows of its fractional integer columns.

    It is an error if the program has no integer column, or if its relaxation is infeasible or unbounded.

    >>> optimal_tableau(Program.from_arrays([5, 3], [[5, 4]], row_upper=12, maximize=True))
    <Tableau: bound 12, 1 fractional row>
    """
    if not any(column.is_integer for column in require_program(program).columns):
        raise InputError("the program has no integer column, so there is nothing to cut off")
    earlier, n = cuts_for(program, cuts), len(program.columns)
    variables, relaxation = program.variables.followed_by(activities_of(earlier)), Relaxation(program)
    relaxation.add(activities_of(earlier))
    bound, solution = relaxation.solve(), relaxation.model.getSolution()
    values, (lower, upper) = np.array([*solution.col_value, *solution.row_value]), variables.float_bounds()
    at_upper = np.flatnonzero(upper - values < values - lower).tolist()
    # HiGHS numbers a basic activity as −1 − i. Without entries in the matrix it forms no basis, and no column is basic.
    basic = relaxation.model.getBasicVariables()[1].tolist() if relaxation.model.getNumNz() else []
    basis = {v if v >= 0 else n - 1 - v: place for place, v in enumerate(basic)}

    skipped, wanted = [], []
    for j, column in enumerate(program.columns):
        if column.is_integer and (distance := abs(values[j] - round(values[j]))) > _INTEGRAL:
            if j in basis and distance > _AWAY:
                wanted.append(j)
            else:
                reason = "its value is nearly an integer" if j in basis else "it lies at a fractional bound"
                skipped.append(SkippedRow(column=column.name, reason=reason))
    rows = []
    for j, multipliers in zip(wanted, _multipliers(relaxation.model, variables, basis, wanted)):
        row = _row(program, j, multipliers, at_upper, earlier)
        try:
            if not _AWAY / 2 < row.f < 1 - _AWAY / 2:
                raise NoCut("the exact right-hand side is nearly an integer")
            rows.append(row)
        except NoCut as error:
            skipped.append(SkippedRow(column=row.column, reason=str(error)))
    point = pmap(relaxation.point())
    return assemble(
        Tableau, program=program, bound=bound, point=point, rows=tuple(rows), skipped=tuple(skipped), cuts=earlier
    )


def _multipliers(
    model: Any, variables: Variables, basis: Mapping[int, int], wanted: Sequence[int]
) -> Iterator[dict[int, Fraction]]:
    """For each wanted basic column, the nonzeros of its row of B⁻¹, by the index of their constraint or cut.

    They are solved for exactly where that is cheap, since then the other basic columns drop out and f is short.
    Otherwise they are the solver's floats, each taken as the rational that it is.
    """
    n = variables.columns
    columns = [j for j in range(n) if j in basis]
    tight = [(i, vector) for i, vector in enumerate(variables.vectors) if n + i not in basis]
    if wanted and len(columns) == len(tight) <= _MOST_EXACT_ORDER:
        dense = np.zeros((len(tight), n), object)
        for entries, (_, vector) in zip(dense, tight):
            entries[vector.indices] = vector.numerators
        matrix = dense[:, columns]
        if sum(int(entries @ entries).bit_length() for entries in matrix) <= 2 * _MOST_EXACT_BITS:
            with suppress(ZeroDivisionError):  # the basis is singular in exact arithmetic
                units = fmpz_mat([[int(j == k) for k in wanted] for j in columns])
                for weights in fmpz_mat(matrix.T.tolist()).solve(units).transpose().tolist():
                    yield {i: Fraction(int(w.p) * v.denominator, int(w.q)) for (i, v), w in zip(tight, weights) if w}
                return
    for j in wanted:
        weights = model.getBasisInverseRow(basis[j])[1].tolist()
        yield {i: Fraction(weights[i]) for i, _ in tight if weights[i]}


def _row(
    program: Program, j: int, multipliers: dict[int, Fraction], at_upper: list[int], cuts: Sequence[ProgramCut]
) -> TableauRow:
    """The row with these multipliers. It keeps only the cuts that it uses, so those are numbered anew."""
    m = len(program.constraints)
    used = {i: m + k for k, i in enumerate(i for i in multipliers if i >= m)}
    return assemble(
        TableauRow,
        program=program,
        column=program.columns[j].name,
        multipliers=tuple((used.get(i, i), weight) for i, weight in multipliers.items()),
        at_upper=frozenset(at_upper),
        cuts=tuple(cuts[i - m] for i in used),
    )


@pipeable
def tableau_cuts(tableau: Tableau, family: Callable[[Fraction], Function | None]) -> tuple[ProgramCut, ...]:
    """The cut of each row of a tableau, from the function that `family` gives for the row's f.

    A function that is not subadditive with π(0) = 0 and π(f) = 1 is an error. A row is passed over if the family gives
    None or raises `ParameterError`, or if `row.cut` finds no cut for it.

    >>> from pipeline import gmic
    >>> tableau_cuts(optimal_tableau(Program.from_arrays([5, 3], [[5, 4]], row_upper=12, maximize=True)), gmic)
    (<ProgramCut -2.5 x1 - 1.66667 x2 ≥ -5>,)
    """
    require_family(family)
    cuts = []
    for row in require_tableau(tableau).rows:
        with suppress(ParameterError, NoCut):
            if (function := family(row.f)) is not None:
                cuts.append(row.cut(function))
    return tuple(cuts)


def require_family(family: object) -> None:
    """Refuse what cannot be a callable from f to functions. A function is callable too, and the likely mistake."""
    if isinstance(family, Record) or not callable(family):
        raise InputError(
            f"each row has its own f, so this takes a callable from f, such as gmic, not {excerpt(family)}"
        )

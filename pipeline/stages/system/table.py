"""TODO: describe this module."""

from collections.abc import Iterable, Iterator

from pipeline import limits
from pipeline.core.table import Row, joined_rows
from pipeline.functions.model import model_of
from pipeline.stages.system.record import Equation, SymbolicPerturbation, SymbolicSystem, Unknown


def unknown_rows(unknown: Unknown) -> Iterator[Row]:
    yield {"name": unknown.name, "kind": "slope" if unknown.point is None else "jump", "meaning": str(unknown)}


def equation_rows(equation: Equation, names: Iterable[str] = ()) -> Iterator[Row]:
    """A column for each unknown, so that the rows are those of the matrix."""
    columns = list(names) or [f"coefficient_{k}" for k in range(1, len(equation.coefficients) + 1)]
    yield {"equation": str(equation), "x": equation.x, "y": equation.y, **dict(zip(columns, equation.coefficients))}


def equations_rows(system: SymbolicSystem) -> Iterator[Row]:
    limits.require_at_most(
        len(system.equations) * len(system.unknowns), limits.MATRIX_ENTRIES, "the entries of a matrix"
    )
    rows = joined_rows(equation_rows(row, [unknown.name for unknown in system.unknowns]) for row in system.equations)
    return ({**row, "equation": model_of(system.function).worded(row["equation"])} for row in rows)


def unknowns_rows(system: SymbolicSystem) -> Iterator[Row]:
    return joined_rows(map(unknown_rows, system.unknowns))


def perturbation_unknowns_rows(g: SymbolicPerturbation) -> Iterator[Row]:
    return joined_rows(map(unknown_rows, g.unknowns))

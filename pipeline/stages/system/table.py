"""The tables of the equations and the unknowns of a system."""

from collections.abc import Iterable, Iterator

from pipeline import limits
from pipeline.core.table import Row, joined_rows
from pipeline.functions.model import model_of
from pipeline.stages.system.record import Equation, SymbolicPerturbation, SymbolicSystem, Unknown, equation_text


def unknown_rows(unknown: Unknown) -> Iterator[Row]:
    yield {"name": unknown.name, "kind": "slope" if unknown.point is None else "jump", "meaning": str(unknown)}


def equation_rows(equation: Equation, names: Iterable[str] = (), symbol: str = "π") -> Iterator[Row]:
    """One row with a column for each unknown, so that the rows of a system form its matrix."""
    columns = list(names) or [f"coefficient_{k}" for k in range(1, len(equation.coefficients) + 1)]
    yield {
        "equation": equation_text(equation, symbol),
        "x": equation.x,
        "y": equation.y,
        **dict(zip(columns, equation.coefficients)),
    }


def system_equation_rows(system: SymbolicSystem) -> Iterator[Row]:
    limits.require_at_most(
        len(system.equations) * len(system.unknowns), limits.MATRIX_ENTRIES, "the entries of a matrix"
    )
    names, symbol = [unknown.name for unknown in system.unknowns], model_of(system.function).symbol
    return joined_rows(equation_rows(equation, names, symbol) for equation in system.equations)


def system_unknown_rows(system: SymbolicSystem) -> Iterator[Row]:
    return joined_rows(map(unknown_rows, system.unknowns))


def symbolic_unknown_rows(g: SymbolicPerturbation) -> Iterator[Row]:
    return joined_rows(map(unknown_rows, g.unknowns))

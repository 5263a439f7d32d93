"""The tables of programs, rows, cuts, tableaus and trials."""

from collections.abc import Iterator

from pipeline.core.pclass import fields_of
from pipeline.core.table import Row
from pipeline.programs.cuts import ProgramCut, TableauRow, congruence_of
from pipeline.programs.program import Program
from pipeline.programs.tableau import Tableau
from pipeline.programs.trial import Trial


def column_rows(program: Program) -> Iterator[Row]:
    return map(fields_of, program.columns)


def constraint_rows(program: Program) -> Iterator[Row]:
    return ({"name": c.name, "lower": c.lower, "upper": c.upper, "terms": len(c.entries)} for c in program.constraints)


def term_rows(row: TableauRow) -> Iterator[Row]:
    return map(fields_of, row.terms)


def coefficient_rows(cut: ProgramCut) -> Iterator[Row]:
    """A row for each nonzero coefficient. Each repeats the right-hand side."""
    return ({"column": cut.program.columns[j].name, "coefficient": a, "rhs": cut.rhs} for j, a in cut.entries())


def tableau_rows(tableau: Tableau) -> Iterator[Row]:
    """A row for each fractional integer column, with the reason if it was skipped."""
    for row in tableau.rows:
        terms, value = len(congruence_of(row).indices), tableau.point.get(row.column)
        yield {"column": row.column, "value": value, "f": float(row.f), "terms": terms, "skipped": None}
    for other in tableau.skipped:
        yield {"column": other.column, "value": tableau.point.get(other.column), "skipped": other.reason}


def run_rows(trial: Trial) -> Iterator[Row]:
    """A row for each baseline and separator. Its cuts and its rounds include those of GMI."""
    for run in trial.runs:
        yield {
            "program": trial.program.name,
            "separator": run.name,
            "cuts": len(run.cuts),
            "rounds": len(run.rounds),
            "finished": run.is_finished,
            "lost_rows": sum(run.lost.values()),
            "relaxation": trial.tableau.bound,
            "bound": run.bound,
            "optimum": trial.optimum,
            "gap_closed": trial.share_of_gap(run.bound),
        }


def round_rows(trial: Trial) -> Iterator[Row]:
    """A row for each round of each run, with the cuts that it added. Round 0 is the relaxation."""
    for run in trial.runs:
        steps = [(0, trial.tableau.bound), *((len(each.cuts), each.bound) for each in run.rounds)]
        for k, (cuts, bound) in enumerate(steps):
            yield {
                "separator": run.name,
                "round": k,
                "cuts": cuts,
                "bound": bound,
                "gap_closed": trial.share_of_gap(bound),
            }

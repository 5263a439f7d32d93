"""Tries functions on real integer programs, with cuts that are exactly valid. The solver HiGHS proposes the tableau.

>>> program = Program.from_arrays([5, 3], [[5, 4]], row_upper=12, maximize=True)
>>> trial = compare_cuts(optimal_tableau(program), {"best": most_violated_function})
>>> trial.optimum, round(trial.gap_closed["best"], 3)
(10.0, 1.0)

`program` has the data, and `files` reads and writes them. `cuts` has the mathematics, which `checker` replays on its
own. `tableau`, `separators` and `trial` search, and only they call the `solver`.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.programs.cuts import ProgramCut as ProgramCut, TableauRow as TableauRow, Term as Term
    from pipeline.programs.files import read_program as read_program, write_program as write_program
    from pipeline.programs.program import Column as Column, Constraint as Constraint, Program as Program
    from pipeline.programs.separators import best_of as best_of, most_violated_function as most_violated_function
    from pipeline.programs.tableau import (
        SkippedRow as SkippedRow,
        Tableau as Tableau,
        optimal_tableau as optimal_tableau,
        tableau_cuts as tableau_cuts,
    )
    from pipeline.programs.trial import (
        Round as Round,
        SeparatorRun as SeparatorRun,
        Trial as Trial,
        compare_cuts as compare_cuts,
    )
else:
    __getattr__, __dir__ = lazy_names(__name__)

__commands__ = {"cuts": ".command:cuts_command"}

__kinds__ = (
    Kind(
        ".program:Program",
        "program",
        form=".document:PROGRAM",
        tables={"columns": ".table:column_rows", "constraints": ".table:constraint_rows"},
        charts={"matrix": ".chart:matrix_chart"},
    ),
    Kind(
        ".cuts:TableauRow",
        "tableau_row",
        form=".document:TABLEAU_ROW",
        tables={"terms": ".table:term_rows"},
        charts={"row": ".chart:row_chart"},
    ),
    Kind(
        ".cuts:ProgramCut",
        "program_cut",
        form=".document:PROGRAM_CUT",
        tables={"coefficients": ".table:coefficient_rows"},
        charts={"function": ".chart:cut_chart"},
        audit="pipeline.evidence.verification:audit_by_verifying",
        check=".checker:verify_cut",
    ),
    Kind(
        ".tableau:Tableau",
        "tableau",
        form=".document:TABLEAU",
        tables={"rows": ".table:tableau_rows"},
        charts={"rows": ".chart:tableau_chart"},
    ),
    Kind(
        ".trial:Trial",
        "trial",
        form=".document:TRIAL",
        tables={"runs": ".table:run_rows", "rounds": ".table:round_rows"},
        charts={"bounds": ".chart:bounds_chart"},
        audit="pipeline.evidence.verification:audit_by_verifying",
        check=".checker:verify_trial",
    ),
)

"""The saved forms of programs, rows, cuts, tableaus and trials.

All but the first hold a *derivation*: the program once, a list of rows and a list of cuts, which cite each other by
their index. A float is saved as the shortest text that is read as that float. Loading checks every cut.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from types import SimpleNamespace
from typing import Any

from pipeline.checker.rejection import Rejected, silent
from pipeline.core.forms import BOOLEAN, INTEGER, NUMBER, TEXT, Form, Key, Object, Saved, list_of, numbers, tuple_of
from pipeline.core.trust import Standing, with_standing
from pipeline.errors import InputError
from pipeline.exact.nodes import Node
from pipeline.functions.document import INNER_FUNCTION
from pipeline.functions.periodic import piecewise
from pipeline.programs.checker import check_cuts
from pipeline.programs.cuts import ProgramCut, TableauRow, proved_cut
from pipeline.programs.program import Column, Constraint, Program
from pipeline.programs.sparse import Vector
from pipeline.programs.tableau import SkippedRow, Tableau
from pipeline.programs.trial import Round, SeparatorRun, Trial


def _read_float(node: Node) -> float:
    try:
        if math.isfinite(x := float(node.text())):
            return x
    except ValueError:
        pass
    raise node.damaged("should be a finite float, as text")


def _pairs(first: Sequence[Any], second: Sequence[Any]) -> list[tuple[Any, Any]]:
    if len(first) != len(second):
        raise InputError("two lists that belong together differ in length")
    return list(zip(first, second))


def _cited[Item](items: Sequence[Item], indices: Iterable[int]) -> list[Item]:
    if not all(0 <= i < len(items) for i in indices):
        raise InputError("an index cites something that does not come before it")
    return [items[i] for i in indices]


_FLOAT, _INDICES = Form(repr, _read_float, TEXT.schema), list_of(INTEGER)
_NAME = Key("name", TEXT)
_BOUNDS = [Key(side, NUMBER, "It is left out if it is infinite.", default=None) for side in ("lower", "upper")]
_CONSTRAINT = Object(
    _NAME,
    Key("columns", _INDICES, get=lambda constraint: [j for j, _ in constraint.entries]),
    Key("coefficients", numbers(), get=lambda constraint: [a for _, a in constraint.entries]),
    *_BOUNDS,
    build=lambda columns, coefficients, **rest: Constraint(entries=_pairs(columns, coefficients), **rest),
)
PROGRAM = Object(
    Key("name", TEXT, default=None),
    Key("maximize", BOOLEAN),
    Key("offset", NUMBER, "The constant of the objective."),
    Key("columns", list_of(Object(_NAME, Key("cost", NUMBER), *_BOUNDS, Key("is_integer", BOOLEAN), build=Column))),
    Key("constraints", list_of(_CONSTRAINT)),
    build=Program,
    about="A mixed-integer linear program. All its numbers are rational.",
)
_ROW = Object(
    Key("column", TEXT, "The name of the basic column."),
    Key("cuts", _INDICES, "The earlier cuts that the row uses."),
    Key("constraints", _INDICES, "Those with a multiplier. The row's cuts count as further constraints."),
    Key("multipliers", numbers()),
    Key("at_upper", _INDICES, "The variables that are measured from their upper bound: columns, then constraints."),
    build=SimpleNamespace,
)
_CUT = Object(
    Key("row", INTEGER),
    Key("function", INNER_FUNCTION),
    Key("scale", NUMBER, "The positive factor on the exact cut, before it is rounded."),
    Key("columns", _INDICES),
    Key("coefficients", list_of(_FLOAT)),
    Key("rhs", _FLOAT),
    build=SimpleNamespace,
)
_DERIVATION = Key("program", PROGRAM), Key("rows", list_of(_ROW)), Key("cuts", list_of(_CUT))


class _Numbering:
    """Lists rows and cuts for saving, each once and after all that it cites."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.rows: list[SimpleNamespace] = []
        self.cuts: list[SimpleNamespace] = []
        self._indices: dict[int, int] = {}  # by identity, since hashing a cut walks its whole derivation

    def row(self, row: TableauRow) -> int:
        if id(row) not in self._indices:
            entry = SimpleNamespace(
                column=row.column,
                cuts=list(map(self.cut, row.cuts)),
                constraints=[i for i, _ in row.multipliers],
                multipliers=[weight for _, weight in row.multipliers],
                at_upper=sorted(row.at_upper),
            )
            self._indices[id(row)] = len(self.rows)
            self.rows.append(entry)
        return self._indices[id(row)]

    def cut(self, cut: ProgramCut) -> int:
        if id(cut) not in self._indices:
            entries = cut.entries()
            entry = SimpleNamespace(
                row=self.row(cut.row),
                function=cut.function,
                scale=cut.scale,
                columns=[j for j, _ in entries],
                coefficients=[a for _, a in entries],
                rhs=cut.rhs,
            )
            self._indices[id(cut)] = len(self.cuts)
            self.cuts.append(entry)
        return self._indices[id(cut)]

    def tableau(self, tableau: Tableau) -> SimpleNamespace:
        return SimpleNamespace(
            bound=tableau.bound,
            point=[tableau.point[name] for name in self.program.positions],
            cuts=list(map(self.cut, tableau.cuts)),
            rows=list(map(self.row, tableau.rows)),
            skipped=tableau.skipped,
        )

    def run(self, run: SeparatorRun) -> SimpleNamespace:
        rounds = [SimpleNamespace(cuts=list(map(self.cut, each.cuts)), bound=each.bound) for each in run.rounds]
        return SimpleNamespace(name=run.name, rounds=rounds, is_finished=run.is_finished, lost=sorted(run.lost.items()))


class _Derivation:
    """The program, the rows and the cuts of a document that is being loaded, once the checker has accepted them."""

    def __init__(self, saved: Saved) -> None:
        self.program: Program = saved.read("program")
        rows, cuts = saved.read("rows"), saved.read("cuts")
        try:
            check_cuts(saved.node, silent)
        except Rejected as rejection:
            raise InputError(str(rejection)) from None
        self.cuts: list[ProgramCut] = []
        built: dict[int, TableauRow] = {}
        for cut in cuts:
            row = built[cut.row] = built.get(cut.row) or self._row(rows[cut.row])
            vector = Vector.of(sorted(zip(cut.columns, cut.coefficients)))
            self.cuts.append(proved_cut(row, piecewise(cut.function, merge=False), cut.scale, vector, cut.rhs))
        self.rows = [built.get(k) or self._row(row) for k, row in enumerate(rows)]

    def _row(self, row: SimpleNamespace) -> TableauRow:
        multipliers, cuts = _pairs(row.constraints, row.multipliers), _cited(self.cuts, row.cuts)
        return TableauRow(
            program=self.program, column=row.column, multipliers=multipliers, at_upper=row.at_upper, cuts=cuts
        )

    def tableau(self, saved: SimpleNamespace) -> Tableau:
        return Tableau(
            program=self.program,
            bound=saved.bound,
            point=dict(_pairs(list(self.program.positions), saved.point)),
            cuts=_cited(self.cuts, saved.cuts),
            rows=_cited(self.rows, saved.rows),
            skipped=saved.skipped,
        )

    def run(self, saved: SimpleNamespace) -> SeparatorRun:
        rounds = [Round(cuts=_cited(self.cuts, each.cuts), bound=each.bound) for each in saved.rounds]
        return SeparatorRun(name=saved.name, rounds=rounds, is_finished=saved.is_finished, lost=dict(saved.lost))


def _with_derivation(
    *keys: Key, write: Callable[[_Numbering, Any], dict[str, Any]], read: Callable[..., Any], about: str
) -> Object:
    """The form of a derivation with further keys. `write` gives their values, and `read` takes them by name."""

    def prepare(record: Any) -> SimpleNamespace:
        numbering = _Numbering(record.program)
        return SimpleNamespace(**write(numbering, record), **vars(numbering))

    def load(saved: Saved) -> Any:
        return read(_Derivation(saved), **{key.name: saved.read(key.name) for key in keys})

    return Object(*keys, *_DERIVATION, prepare=prepare, load=load, about=about)


_TABLEAU = Key(
    "tableau",
    Object(
        Key("bound", _FLOAT),
        Key("point", list_of(_FLOAT), "The value of each column."),
        Key("cuts", _INDICES),
        Key("rows", _INDICES),
        Key("skipped", list_of(Object(Key("column", TEXT), Key("reason", TEXT), build=SkippedRow))),
        build=SimpleNamespace,
    ),
)
_RUN = Object(
    _NAME,
    Key("rounds", list_of(Object(Key("cuts", _INDICES), Key("bound", _FLOAT), build=SimpleNamespace), 1)),
    Key("is_finished", BOOLEAN),
    Key("lost", list_of(tuple_of(TEXT, INTEGER)), "Reasons why a row gave no cut, each with its number of rows."),
    build=SimpleNamespace,
)


def _read_trial(derivation: _Derivation, tableau: Any, runs: Any, optimum: float | None) -> Trial:
    trial = Trial(tableau=derivation.tableau(tableau), runs=map(derivation.run, runs), optimum=optimum)
    return with_standing(trial, Standing.CUSTOM)


TABLEAU_ROW = _with_derivation(
    Key("row", INTEGER),
    write=lambda numbering, row: {"row": numbering.row(row)},
    read=lambda derivation, row: _cited(derivation.rows, [row])[0],
    about="One row of a tableau, with the cuts that it uses.",
)
PROGRAM_CUT = _with_derivation(
    Key("cut", INTEGER),
    write=lambda numbering, cut: {"cut": numbering.cut(cut)},
    read=lambda derivation, cut: _cited(derivation.cuts, [cut])[0],
    about="One cut for a program, with its derivation.",
)
TABLEAU = _with_derivation(
    _TABLEAU,
    write=lambda numbering, tableau: {"tableau": numbering.tableau(tableau)},
    read=lambda derivation, tableau: derivation.tableau(tableau),
    about="The fractional rows of an optimal tableau.",
)
TRIAL = _with_derivation(
    Key("optimum", _FLOAT, default=None),
    _TABLEAU,
    Key("runs", list_of(_RUN)),
    write=lambda numbering, trial: {
        "optimum": trial.optimum,
        "tableau": numbering.tableau(trial.tableau),
        "runs": list(map(numbering.run, trial.runs)),
    },
    read=_read_trial,
    about="The cuts of some separators on one tableau, and the bounds that they give.",
)

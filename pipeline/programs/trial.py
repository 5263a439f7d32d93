"""`compare_cuts`, which measures what the functions of some separators add to Gomory's mixed-integer cuts."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from numbers import Real

from pyrsistent import field, pmap

from pipeline.checker.rejection import silent
from pipeline.compendium import gmic
from pipeline.compendium.definition import Family
from pipeline.core.record import Record, listing, optional, required, sequence
from pipeline.core.steps import Progress, pipeable
from pipeline.core.trust import StageResult, edit_note, made
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import NumberLike, to_number, to_positive_integer
from pipeline.programs.cuts import ProgramCut, activities_of, cuts_for
from pipeline.programs.program import Program
from pipeline.programs.rounding import NoCut
from pipeline.programs.separators import LEAST_VIOLATION, Separator
from pipeline.programs.solver import Relaxation, integer_optimum
from pipeline.programs.tableau import Tableau, optimal_tableau, require_tableau

ONCE, TWICE = BASELINES = "gmic", "gmic twice"
DEFAULT_ROUNDS, DEFAULT_SECONDS = 50, 10
_SOLVER_TOLERANCE = 1e-6
_NO_GAP = 1e-9  # relative to the optimum
_ROUNDED_OPTIMUM = 1e-5  # published optima have as few as six digits


class Round(Record):
    """Some `cuts` that were added together, and the `bound` of the relaxation after that."""

    cuts: tuple[ProgramCut, ...] = sequence()
    bound: float = required()


class SeparatorRun(Record):
    """The `rounds` of one separator or baseline. The first round is that of the GMI cuts.

    `is_finished` is False if the budget ended while cuts were still violated. `lost` counts, by their reasons, the rows
    that gave no cut with the run's own functions.
    """

    name: str = required()
    rounds: tuple[Round, ...] = sequence()
    is_finished: bool = field(initial=True)
    lost: Mapping[str, int] = field(initial=pmap())

    def _require(self) -> None:
        if not self.rounds:
            raise InputError("a run needs at least one round")

    @property
    def cuts(self) -> tuple[ProgramCut, ...]:
        return tuple(cut for each in self.rounds for cut in each.cuts)

    @property
    def bound(self) -> float:
        return self.rounds[-1].bound


class Trial(StageResult):
    """The `runs` of the baselines and of some separators on one `tableau`, and the program's `optimum`, if it is known.

    It claims that all its cuts are valid. The bounds and the optimum are measurements, in floating point.
    """

    tableau: Tableau = required()
    runs: tuple[SeparatorRun, ...] = sequence()
    optimum: float | None = optional()

    def _require(self) -> None:
        if len({run.name for run in self.runs}) < len(self.runs):
            raise InputError("the runs of a trial need different names")
        if any(cut.program != self.program for run in self.runs for cut in run.cuts):
            raise InputError("a trial has a cut of another program")

    @property
    def program(self) -> Program:
        return self.tableau.program

    @property
    def cuts(self) -> Mapping[str, tuple[ProgramCut, ...]]:
        """All the cuts of each run, the GMI cuts first. With them the relaxation has the run's bound."""
        return frozendict({run.name: run.cuts for run in self.runs})

    @property
    def bounds(self) -> Mapping[str, float]:
        """The last bound of each run."""
        return frozendict({run.name: run.bound for run in self.runs})

    @property
    def gap_closed(self) -> Mapping[str, float | None]:
        """The `share_of_gap` of each run."""
        return frozendict({run.name: self.share_of_gap(run.bound) for run in self.runs})

    def share_of_gap(self, bound: float) -> float | None:
        """The share of the gap that a bound closes. It is 1 if there is no gap, and None without an optimum."""
        if self.optimum is None:
            return None
        gap = (self.optimum - self.tableau.bound) * (sign := -1 if self.program.maximize else 1)
        if gap <= _NO_GAP * (1 + abs(self.optimum)):
            return 1.0
        return min(max(0.0, sign * (bound - self.tableau.bound) / gap), 1.0)

    def __repr__(self) -> str:
        def result(run: SeparatorRun) -> str:
            share = self.share_of_gap(run.bound)
            figure = f"{run.bound:.10g}" if share is None else f"{share:.1%}"
            return f"{excerpt(run.name)} {figure}" + " (out of rounds)" * (not run.is_finished)

        name = f" of {excerpt(self.program.name)}" if self.program.name else ""
        what = "bounds" if self.optimum is None else "gap closed"
        return f"<Trial{name}{edit_note(self)}, {what}: {listing(map(result, self.runs))}>"


@pipeable
def compare_cuts(
    tableau: Tableau,
    separators: Mapping[str, Separator] = frozendict(),
    optimum: NumberLike = None,
    *,
    rounds: int = DEFAULT_ROUNDS,
    time_limit: float = DEFAULT_SECONDS,
    progress: Progress | None = None,
) -> Trial:
    """Add each separator's cuts to the GMI cuts of a tableau, until none is violated or it has had its `rounds`.

    All cuts come from the rows of this one tableau. The baseline "gmic" stops after the GMI cuts, and "gmic twice" adds
    those of the next tableau. Without `optimum`, HiGHS looks for it for `time_limit` seconds, which may be 0.

    >>> from pipeline.programs import most_violated_function
    >>> knapsack = Program.from_arrays([38, 47, 37, 39], [[19, 24, 22, 21]], row_upper=82, maximize=True)
    >>> compare_cuts(optimal_tableau(knapsack), {"best": most_violated_function})
    <Trial, gap closed: 'gmic' ...%, 'gmic twice' ...%, 'best' ...%>
    """
    program, most_rounds = require_tableau(tableau).program, to_positive_integer(rounds, "rounds")
    _require_separators(separators)
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(f"the time limit must be a number of seconds, not {excerpt(time_limit)}")
    with blaming("the optimum"):
        best = None if optimum is None else float(optimum if isinstance(optimum, Real) else to_number(optimum))
    _require_beyond(best, tableau.bound, program)
    report = progress or silent

    lost: dict[str, str] = {}
    first = _gmi_cuts(tableau, lost, report)
    second = optimal_tableau(program, (*cuts_for(program, tableau.cuts), *first))
    once = SeparatorRun(name=ONCE, rounds=[Round(cuts=second.cuts, bound=second.bound)], lost=Counter(lost.values()))
    lost = {row.column: row.reason for row in second.skipped}
    more = _gmi_cuts(second, lost, report)
    last = Round(cuts=more, bound=_relaxation(program, (*second.cuts, *more)).solve())
    runs = [once, SeparatorRun(name=TWICE, rounds=[*once.rounds, last], lost=Counter(lost.values()))]
    for name, separator in separators.items():
        with blaming(f"the separator {excerpt(name)}"):
            runs.append(_run(name, separator, tableau, once.rounds[0], most_rounds, report))
    if best is None and time_limit:
        report("the optimum", 0, 1)
        best = integer_optimum(program, time_limit)
    else:
        for run in runs:
            _require_beyond(best, run.bound, program)
    return made(Trial, tableau=tableau, runs=tuple(runs), optimum=best)


def _require_separators(separators: object) -> None:
    if not isinstance(separators, Mapping):
        raise InputError(f'the separators are a mapping, as {{"mine": best_of(family)}}, not {excerpt(separators)}')
    for name, separator in separators.items():
        if not isinstance(name, str) or name in BASELINES:
            raise InputError(f"a separator's name is text other than that of a baseline, and not {excerpt(name)}")
        if isinstance(separator, (Family, Record)) or not callable(separator):
            raise InputError(f"{excerpt(separator)} is no separator; best_of(family) makes one from a family")


def _require_beyond(optimum: float | None, bound: float, program: Program) -> None:
    if optimum is None:
        return
    excess = optimum - bound if program.maximize else bound - optimum
    if not math.isfinite(optimum) or excess > _ROUNDED_OPTIMUM * (1 + abs(bound)):
        raise InputError(f"the optimum cannot be {optimum:.10g}, since a relaxation has the bound {bound:.10g}")


def _relaxation(program: Program, cuts: Sequence[ProgramCut]) -> Relaxation:
    relaxation = Relaxation(program)
    relaxation.add(activities_of(cuts))
    return relaxation


def _gmi_cuts(tableau: Tableau, lost: dict[str, str], report: Progress) -> list[ProgramCut]:
    """The GMI cuts of a tableau. The reason for each row that gives none is added to `lost`."""
    cuts = []
    for done, row in enumerate(tableau.rows):
        report("GMI cuts", done, len(tableau.rows))
        try:
            cuts.append(row.cut(gmic(row.f)))
        except NoCut as error:
            lost[row.column] = str(error)
    return cuts


def _run(
    name: str, separator: Separator, tableau: Tableau, first: Round, most_rounds: int, report: Progress
) -> SeparatorRun:
    """The rounds of one separator. After the last of them it is asked once more, to learn whether it has finished."""
    relaxation, rounds, lost = _relaxation(tableau.program, first.cuts), [first], {}
    relaxation.solve()
    while True:
        point, cuts = frozendict(relaxation.point()), []
        for done, row in enumerate(tableau.rows):
            report(f"{name}, round {len(rounds)}", done, len(tableau.rows))
            if (function := separator(row, point)) is not None:
                try:
                    cut = row.cut(function)
                except NoCut as error:
                    lost[row.column] = str(error)
                    continue
                # Within its own tolerance, the solver would return to the same point.
                if cut.violation(point) > max(LEAST_VIOLATION * cut.scale / 2, _SOLVER_TOLERANCE):
                    cuts.append(cut)
        if not cuts or len(rounds) > most_rounds:
            return SeparatorRun(name=name, rounds=rounds, is_finished=not cuts, lost=Counter(lost.values()))
        relaxation.add(activities_of(cuts))
        rounds.append(Round(cuts=cuts, bound=relaxation.solve()))

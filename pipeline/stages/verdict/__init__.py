"""Stage 5: solve the system, and give the verdict."""

from pipeline.exact import Number, brief
from pipeline.exact.linear import kernel
from pipeline.records.base import counted, listing, span
from pipeline.records.model import model_of
from pipeline.records.pclass import assemble
from pipeline.records.perturbations import Perturbation
from pipeline.records.system import SymbolicSystem, nullity
from pipeline.records.verdict import Status, Verdict
from pipeline.stages.piping import expect
from pipeline.stages.verdict.candidates import candidate_perturbations
from pipeline.stages.verdict.custom import confirmed, what_was_changed
from pipeline.stages.verdict.microperiodic import is_strip_lemma
from pipeline.stages.verdict.rounding import slack_hint, violation_hint


def solve(system: SymbolicSystem) -> Verdict:
    """Decide whether a function is extreme: minimal, and not the midpoint of two other minimal functions.

    "Extreme" needs every interval covered and only the zero solution. "Not extreme" needs a perturbation:
    a zigzag on uncovered intervals, a solution of the system, or a microperiodic one. Otherwise the status
    is "undecided".

    >>> from pipeline import analyze, drlm_not_extreme_1
    >>> verdict = solve(analyze(drlm_not_extreme_1()).system)
    >>> verdict.status, verdict.epsilon > 0
    ('not_extreme', True)
    """
    system = expect(system, SymbolicSystem)
    if doubt := what_was_changed(system):
        return confirmed(system, _solve, doubt)
    return _solve(system)


def _solve(system: SymbolicSystem) -> Verdict:
    covering = system.covering
    complex = covering.complex
    model = model_of(complex.function)

    def verdict(
        status: Status, reason: str, perturbation: Perturbation | None = None, epsilon: Number | None = None
    ) -> Verdict:
        return assemble(
            Verdict,
            system=system,
            status=status,
            reason=model.worded(reason),
            perturbation=perturbation,
            epsilon=epsilon,
        )

    if not complex.is_minimal:
        return verdict(model.failure, f"The function is not minimal: {complex.witness}{violation_hint(complex)}.")
    solution = next(kernel([equation.coefficients for equation in system.equations], len(system.unknowns)), None)
    unproved = []
    if complex.piecewise.is_two_sided_discontinuous():
        unproved = [step.intervals[0] for step in covering.steps if is_strip_lemma(step)]
    if not (solution or covering.uncovered_components or unproved):
        return verdict(
            "extreme",
            f"The function is extreme: every interval is covered, in {counted(len(covering.components), 'component')}, "
            f"and the linear system in {counted(len(system.unknowns), 'unknown')} has only the zero solution.",
        )
    for perturbation, epsilon, cause in candidate_perturbations(system, solution):
        if epsilon:
            reason = (
                f"The function is minimal but not extreme: {cause}, "
                f"and π ± επ̃ are minimal for ε = {brief(epsilon)}{slack_hint(complex)}."
            )
            return verdict("not_extreme", reason, perturbation, epsilon)
    if covering.uncovered_components:
        cause = (
            f"the moves on {listing(map(span, covering.uncovered))} showed neither a finite orbit nor a dense one "
            f"within the budget of {covering.budget:,}, which can be raised"
        )
    elif unproved:
        cause = (
            f"only the strip lemma covers {listing(map(span, unproved))}, which needs a continuity that a function "
            "with jumps on both sides of 0 does not give, and no microperiodic perturbation was found"
        )
    else:
        cause = (
            "a solution of the linear system is no effective perturbation, so the covering or the system is incomplete"
        )
    return verdict("undecided", f"The function is minimal, but its extremality is undecided: {cause}.")


def proves_extremality(system: SymbolicSystem) -> bool:
    """Whether `solve` would say "extreme" of a minimal function. This looks for no perturbation."""
    covering = system.covering
    if covering.uncovered_components or nullity(system):
        return False
    return not (covering.complex.piecewise.is_two_sided_discontinuous() and any(map(is_strip_lemma, covering.steps)))

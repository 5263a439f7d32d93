"""Verdicts from a user's own faces, covering or system.

Such records claim nothing false, but may leave out true additivities. "Extreme" stays a proof. A perturbation
may break what was left out, so it counts only once the checker has tried it on the function itself.
"""

from collections.abc import Callable

from pipeline.core.pclass import assemble
from pipeline.core.trust import Standing, audited, standing, with_standing
from pipeline.errors import InputError, LimitError
from pipeline.functions.model import model_of
from pipeline.stages.faces.record import is_partial
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.verdict.record import Verdict


def what_was_changed(system: SymbolicSystem) -> str:
    """A clause on the first record that is not what our stages give, or nothing."""
    if is_partial(system.covering.faces):
        return "only some of the additive faces were given"
    if standing(system.covering) is not Standing.MADE:
        return "the covering is not the one that merge_components gives"
    return "" if standing(system) is Standing.MADE else "the system is not the one that build_symbolic_system gives"


def confirmed(system: SymbolicSystem, decide: Callable[[SymbolicSystem], Verdict], change: str) -> Verdict:
    """The verdict, if the checker accepts it; else "undecided", and why."""
    # So marked, the system is not solved again by the audit, which goes straight to the checker.
    system = with_standing(system, Standing.CUSTOM)
    try:
        verdict = decide(system)
        if verdict.status != "undecided":
            return audited(with_standing(verdict, Standing.EDITED))
    except LimitError:
        raise
    except InputError:  # the checker's refusal, or a solution that is not even periodic
        pass
    gap = "some intervals stay uncovered" if system.covering.uncovered_components else "the equations prove too little"
    reason = (
        f"The function is minimal, but its extremality is undecided: {change}, and {gap}, "
        "yet no perturbation was found that works for the function itself."
    )
    return assemble(
        Verdict,
        system=system,
        status="undecided",
        reason=model_of(system.function).worded(reason),
        perturbation=None,
        epsilon=None,
    )

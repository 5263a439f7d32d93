"""Verdicts from a user's own faces, covering or system.

After the audit such records claim nothing false, but they may omit true additivities. So "extreme" is still proved. A
perturbation may violate an omitted additivity, so it counts only once the checker has tested it on the function itself.
"""

from collections.abc import Callable

from pipeline.core.trust import Standing, audited, made, standing, with_standing
from pipeline.errors import InputError, LimitError
from pipeline.functions.model import model_of
from pipeline.stages.faces.record import is_partial
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.verdict.record import Verdict


def what_was_changed(system: SymbolicSystem) -> str:
    """A clause that names the first record which differs from the result of its stage, or "" if none does."""
    if is_partial(system.covering.faces):
        return "only some of the additive faces were given"
    if standing(system.covering) is not Standing.MADE:
        return "the covering is not the one that merge_components gives"
    return "" if standing(system) is Standing.MADE else "the system is not the one that build_symbolic_system gives"


def checked_verdict(system: SymbolicSystem, decide: Callable[[SymbolicSystem], Verdict], change: str) -> Verdict:
    """The verdict of `decide`, if the checker accepts it. Otherwise "undecided", with `change` in the reason."""
    # The audit does not solve a CUSTOM system again, but goes straight to the checker.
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
        f"The function is {model_of(system.function).best}, but its extremality is undecided: {change}, and {gap}, "
        "yet no perturbation was found that works for the function itself."
    )
    return made(Verdict, system=system, status="undecided", reason=reason, perturbation=None, epsilon=None)

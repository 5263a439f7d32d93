"""The result of the fifth stage: a `Verdict`."""

from typing import Literal

from pipeline.core.record import optional, required
from pipeline.core.trust import StageResult, audited, edit_note
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number
from pipeline.functions.model import Subject
from pipeline.stages.complex.record import Complex, Violation
from pipeline.stages.complex.validity import validity
from pipeline.stages.components.record import Covering
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.verdict.perturbations import Perturbation

type Status = Literal["extreme", "not_extreme", "not_minimal", "not_maximal", "undecided"]


class Verdict(StageResult):
    """The `status` of a function, the `reason` in one sentence, and the evidence.

    - "extreme": the steps of the `covering` and the equations of the `system` are the proof.
    - "not_extreme": π ± `epsilon` · `perturbation` are two other minimal functions.
    - "not_minimal": the `witness` is a condition that fails. For a dual-feasible function this is "not_maximal".
      `is_valid` says whether a periodic function gives valid cuts all the same.
    - "undecided": neither answer was proved.

    >>> from pipeline import analyze, gmic
    >>> analyze(gmic()).status
    'extreme'
    """

    system: SymbolicSystem = required()
    status: Status = required()
    reason: str = required()
    perturbation: Perturbation | None = optional()
    epsilon: Number | None = optional()

    @property
    def covering(self) -> Covering:
        return self.system.covering

    @property
    def faces(self) -> AdditiveFaces:
        return self.covering.faces

    @property
    def complex(self) -> Complex:
        return self.faces.complex

    @property
    def function(self) -> Subject:
        return self.complex.function

    @property
    def f(self) -> Number | None:
        return self.complex.f

    @property
    def witness(self) -> Violation | None:
        return self.complex.witness

    @property
    def is_valid(self) -> bool | None:
        """Whether Σπ(rᵢ) ≥ 1 for all rᵢ that add up to f modulo 1, as for any minimal function; None if undecided.

        It is computed when it is asked for. For a function on [0, 1] it is True if that is maximal, and else None.
        """
        complex = audited(self.complex)
        found = validity(complex)
        return found.holds if found else complex.is_minimal or None

    def __bool__(self) -> bool:
        # Otherwise `if analyze(h):` would pass for every function.
        raise InputError('a verdict has four statuses and no truth value; compare, as in verdict.status == "extreme"')

    def __repr__(self) -> str:
        return f"<Verdict {self.status}{edit_note(self)}: {self.reason if edit_note(self) else explanation(self)}>"


def explanation(verdict: Verdict) -> str:
    """The reason of a verdict, and then, if the function is not minimal, whether it is valid all the same."""
    found = validity(verdict.complex)
    return f"{verdict.reason} {found.sentence}" if found else verdict.reason


def require_verdict(verdict: object) -> Verdict:
    """The argument, or an `InputError` if it is not a `Verdict`."""
    if not isinstance(verdict, Verdict):
        raise InputError(f"expected a Verdict, as analyze gives it, and not {excerpt(verdict)}")
    return verdict

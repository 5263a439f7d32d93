"""Whether a function is a facet, with the evidence."""

from typing import Literal, TypeAlias

from pipeline.core.record import Record, optional, required, sequence
from pipeline.core.trust import StageResult
from pipeline.errors import InputError
from pipeline.exact import Number, brief
from pipeline.functions.periodic import Function, require_function
from pipeline.stages.complex.cells import CONES, Cone
from pipeline.stages.complex.record import approached
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.verdict.record import Verdict

FacetStatus: TypeAlias = Literal["facet", "not_facet", "undecided"]


class WeightedCorner(Record):
    """A corner where Δπ tends to 0, so that no other minimal function has less slack there; and a positive weight."""

    x: Number = required()
    y: Number = required()
    cone: Cone = required()
    weight: Number = required()

    def _require(self) -> None:
        if self.cone not in CONES:
            raise InputError(f"the cone of a corner must be one of the 13 CONES, but is {self.cone}")

    def __str__(self) -> str:
        a, b, c = map(approached, (self.x, self.y, self.x + self.y), self.cone)
        return f"π̃({a}) + π̃({b}) ≥ π̃({c})"

    def __repr__(self) -> str:
        return f"<WeightedCorner {self}, with the weight {brief(self.weight)}>"


class FacetVerdict(StageResult):
    """The `status` of a function as a facet, the `reason` in one sentence, and the evidence.

    - "facet": the `system`, with its covering, binds π̃ = π′ − π for every minimal π′ that has the additivities of π.
      It has only the solution 0; or the weighted sum of the inequalities of the `balance` is 0 on its solutions,
      so that these are equations too, and then it has.
    - "not_facet": `other` is such a π′. It is None if π is not minimal, or if its perturbation cannot be listed
      piece by piece; the `verdict` on extremality is then the evidence.
    - "undecided": neither answer was proved.

    >>> from pipeline import analyze_facet, hildebrand_discont_3_slope_1
    >>> result = analyze_facet(hildebrand_discont_3_slope_1())
    >>> result.status, result.verdict.status
    ('not_facet', 'extreme')
    """

    verdict: Verdict = required()
    status: FacetStatus = required()
    reason: str = required()
    system: SymbolicSystem | None = optional()
    balance: tuple[WeightedCorner, ...] = sequence()
    other: Function | None = optional()

    def _require(self) -> None:
        if (self.status == "facet") != (self.system is not None) or (self.balance and self.system is None):
            raise InputError('the status "facet", and no other, comes with a system and perhaps a balance')
        if self.other is not None and self.status != "not_facet":
            raise InputError('only the status "not_facet" comes with another function')
        if self.system is not None and self.system.complex != self.verdict.complex:
            raise InputError("the system and the verdict are about different functions")

    @property
    def function(self) -> Function:
        return require_function(self.verdict.function)

    @property
    def f(self) -> Number | None:
        return self.verdict.f

    def __bool__(self) -> bool:
        raise InputError('a facet verdict has three statuses and no truth value; compare, as in .status == "facet"')

    def __repr__(self) -> str:
        return f"<FacetVerdict {self.status}: {self.reason}>"

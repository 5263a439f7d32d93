"""`FacetVerdict`, the result of the facet test in facets.py: the record, its document, its tables and its audit.

The document contains a verdict on extremality, and perhaps a linear system. Their function and f are saved only once,
at the top level. Loading a document audits its claim.
"""

from collections.abc import Iterator
from typing import Any, Literal, TypeAlias, get_args

from toolz import dissoc

from pipeline.checker.facets import check_facet_certificate
from pipeline.checker.rejection import NoCertificate
from pipeline.core.codec import Json, from_document, present, to_document
from pipeline.core.record import Record, optional, required, sequence
from pipeline.core.steps import Progress
from pipeline.core.table import Row
from pipeline.core.trust import StageResult, Standing, audited, with_standing
from pipeline.errors import InputError
from pipeline.evidence.verification import verify
from pipeline.exact import Number, brief, show
from pipeline.exact.nodes import Node
from pipeline.functions.document import saved_function, write_inner
from pipeline.functions.periodic import Function, require_function
from pipeline.stages.complex.cells import CONES, Cone
from pipeline.stages.complex.record import approached
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.strict import vouched_for
from pipeline.stages.verdict.audit import proved_sentence
from pipeline.stages.verdict.record import Verdict

FacetStatus: TypeAlias = Literal["facet", "not_facet", "undecided"]


class WeightedCorner(Record):
    """A vertex (x, y) of ΔP and a limit cone along which Δπ tends to 0, with a positive weight.

    Every minimal π′ has Δπ′ ≥ 0 in that limit, so π̃ = π′ − π satisfies the inequality that `str` shows.
    """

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

    Let π′ be any minimal function that is additive wherever π is.

    - "facet": π̃ = π′ − π solves the linear `system`, which has only the solution 0. If there is a `balance`, the
      weighted sum of its inequalities is 0 on all solutions. So each holds with equality, and the system together with
      these equations has only the solution 0.
    - "not_facet": `other` is such a π′ that differs from π. It is None if π is not minimal, or if its perturbation
      cannot be listed piece by piece; the `verdict` on extremality is then the evidence.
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


# The keys that the inner documents leave to the top level.
_SHARED = ("function", "f")


def part(node: Node, kind: str) -> Node:
    """The "verdict" or the "system" within the document, as a whole document of its kind."""
    inner = node[kind]
    inner["kind"].one_of(kind)
    return Node(inner.value | {name: node.value.get(name) for name in _SHARED}, inner.path)


def write_facet_verdict(result: FacetVerdict) -> Json:
    """The JSON object of a facet verdict."""
    verdict = to_document(result.verdict)
    other = None if result.other is None else write_inner(result.other)
    return {
        "status": result.status,
        "reason": result.reason,
        **{name: verdict[name] for name in _SHARED},
        **present(other=other, system=_write_system(result)),
        "verdict": dissoc(verdict, *_SHARED),
    }


def _write_system(result: FacetVerdict) -> Json | None:
    """For a continuous function, the system of the verdict serves."""
    system, verdict = result.system, result.verdict
    is_shared = verdict.complex.piecewise.is_continuous() and system == verdict.system and not result.balance
    if system is None or is_shared:
        return None
    balance = [{"x": show(c.x), "y": show(c.y), "cone": list(c.cone), "weight": show(c.weight)} for c in result.balance]
    return {**dissoc(to_document(system), *_SHARED), **present(balance=balance)}


def _read_corner(node: Node) -> WeightedCorner:
    x, y, weight = (node[name].number() for name in ("x", "y", "weight"))
    return node.built(lambda: WeightedCorner(x=x, y=y, cone=node.each("cone", Node.integer), weight=weight))


def read_facet_verdict(node: Node) -> FacetVerdict:
    """The facet verdict of a document, after its audit."""
    status, verdict = node["status"].one_of(*get_args(FacetStatus)), from_document(part(node, "verdict"))
    fields: dict[str, Any] = {
        "reason": node["reason"].text(),
        "system": verdict.system if status == "facet" else None,
        "other": node.optional("other", saved_function),
    }
    if "system" in node:
        fields["system"] = from_document(part(node, "system"))
        fields["balance"] = node["system"].each("balance", _read_corner)
    return node.built(lambda: audited(FacetVerdict(verdict=verdict, status=status, **fields)))


def summary_table(result: FacetVerdict) -> Iterator[Row]:
    """One row, with the status as a facet, the status of extremality and the reason."""
    yield {
        "name": result.function.name,
        "status": result.status,
        "f": result.f,
        "extremality": result.verdict.status,
        "reason": result.reason,
    }


def balance_table(result: FacetVerdict) -> Iterator[Row]:
    """A row for each weighted inequality of the balance."""
    return ({"inequality": str(c), "x": c.x, "y": c.y, "weight": c.weight} for c in result.balance)


def verify_facet_verdict(document: Node, progress: Progress) -> str:
    """Have the checker replay the document, and return the sentence that it has proved."""
    status = document["status"].one_of("facet", "not_facet", "undecided")
    if status == "undecided":
        raise NoCertificate("an undecided verdict has no certificate")
    system = part(document, "system") if "system" in document else None
    check_facet_certificate(document, part(document, "verdict"), system, progress)
    return proved_sentence(document, "a facet" if status == "facet" else "not a facet")


def audit_facet_verdict(result: FacetVerdict) -> FacetVerdict:
    """Mark an edited or loaded facet verdict as checked, or raise `InputError` if the checker rejects it."""
    verdict, system = audited(result.verdict), result.system
    verification = verify(result)
    if verification.outcome == "rejected":
        raise InputError(f'the status "{result.status}" does not match the evidence: {verification.reason}')
    if system is not None:
        system = verdict.system if system == verdict.system else vouched_for(system, verdict.faces)
    return with_standing(result, Standing.CUSTOM, verdict=verdict, system=system)

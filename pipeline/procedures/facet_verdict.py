"""`FacetVerdict`, the result of the facet test in facets.py: the record, its document, its tables and its audit.

The document contains a verdict on extremality, and perhaps a linear system. Their function and f are saved only once,
at the top level. Loading a document audits its claim.
"""

from collections.abc import Iterator
from typing import Any, Literal, get_args

from toolz import dissoc

from pipeline.checker.facets import check_facet_certificate
from pipeline.checker.rejection import NoCertificate
from pipeline.core.codec import kind_of
from pipeline.core.forms import NUMBER, TEXT, Form, Inline, Json, Key, Object, Saved, Scope, list_of, one_of, with_keys
from pipeline.core.record import Record, optional, required, sequence, span
from pipeline.core.steps import Progress
from pipeline.core.table import Row
from pipeline.core.trust import StageResult, Standing, audited, with_standing
from pipeline.errors import InputError
from pipeline.evidence.verification import verify
from pipeline.exact import Number, brief
from pipeline.exact.nodes import Node
from pipeline.functions.document import INNER_FUNCTION
from pipeline.functions.periodic import Function, require_function
from pipeline.stages.complex.document import CONE, MINIMALITY
from pipeline.stages.complex.face_indices import CONES, Cone
from pipeline.stages.complex.record import approached
from pipeline.stages.components.document import MOVE
from pipeline.stages.components.record import Move
from pipeline.stages.system.document import SYSTEM
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.strict import vouched_for
from pipeline.stages.verdict.audit import proved_sentence
from pipeline.stages.verdict.document import VERDICT
from pipeline.stages.verdict.record import Verdict

type FacetStatus = Literal["facet", "not_facet", "undecided"]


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
      these equations has only the solution 0. On an uncovered interval of the system, that only shows that π̃ is 0 at
      the ends. Each of the `bounds` then is a translation that gives π̃ ≥ 0 on its domain, and symmetry gives π̃ = 0.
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
    bounds: tuple[Move, ...] = sequence()

    def _require(self) -> None:
        if (self.status == "facet") != (self.system is not None) or (
            (self.balance or self.bounds) and self.system is None
        ):
            raise InputError('the status "facet", and no other, comes with a system and perhaps a balance and bounds')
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


def _without_function(kind: str, form: Object) -> Form:
    """The document of a verdict or a system, without the keys that the facet verdict has at its top."""

    def write(record: object) -> Json:
        written = form.write(record)
        return {"kind": kind, "version": form.version(written), **dissoc(written, *_SHARED)}

    def read(node: Node) -> Any:
        kind_of(node)  # refuses a version that this release cannot read
        return form.read(node)

    def schema(scope: Scope) -> Json:
        body = form.schema_of(scope._replace(version=2), without=_SHARED)
        return with_keys(body, kind={"const": kind}, version={"enum": [1, 2]})

    return Form(write, read, schema)


_CORNER = Object(Key("x", NUMBER), Key("y", NUMBER), Key("cone", CONE), Key("weight", NUMBER), build=WeightedCorner)
_BALANCE = Key(
    "balance",
    list_of(_CORNER),
    "Corners where the slack tends to 0. The weighted sum of their inequalities is 0 by the equations.",
    default=(),
)
_SYSTEM_AND_BALANCE = _without_function("system", Object(Inline("system", SYSTEM), _BALANCE))
_VERDICT = _without_function("verdict", VERDICT)


def _with_own_system(result: FacetVerdict) -> FacetVerdict | None:
    """The result if its system has to be saved. For a continuous function, the system of the verdict is used."""
    system, verdict = result.system, result.verdict
    is_shared = verdict.complex.piecewise.is_continuous() and system == verdict.system and not result.balance
    return None if system is None or is_shared else result


def _load_facet_verdict(saved: Saved) -> FacetVerdict:
    fields = {name: saved.read(name) for name in ("status", "reason", "other", "bounds")}
    verdict = _VERDICT.read(part(saved.node, "verdict"))
    if "system" in saved.node:
        fields |= _SYSTEM_AND_BALANCE.read(part(saved.node, "system"))
    elif fields["status"] == "facet":
        fields["system"] = verdict.system
    return audited(FacetVerdict(verdict=verdict, **fields))


FACET_VERDICT = Object(
    Key("status", one_of(*get_args(FacetStatus.__value__))),
    Key("reason", TEXT),
    Key("function", INNER_FUNCTION, get=lambda result: result.verdict.function),
    MINIMALITY.parts["f"],
    Key("other", INNER_FUNCTION, "Another minimal function that is additive wherever this one is.", default=None),
    Key(
        "system",
        _SYSTEM_AND_BALANCE,
        "The covering and the system from true additivities alone, for a facet that has jumps.",
        get=_with_own_system,
        default=None,
    ),
    Key(
        "bounds",
        list_of(MOVE),
        "For each uncovered interval of the system, a translation that bounds the other function from below on it.",
        default=(),
        since=2,
    ),
    Key("verdict", _VERDICT, "The verdict on extremality."),
    load=_load_facet_verdict,
    needs_version_2=lambda written: "bounds" in written,
    about="The result of analyze_facet, which is also its certificate. Its parts share its function and f.",
)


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


def bounds_table(result: FacetVerdict) -> Iterator[Row]:
    """A row for each uncovered interval, with the interval from which it inherits π′ ≥ π, and the edge."""
    return ({"interval": span(m.domain), "from": span(m.image), "edge": str(m.edge)} for m in result.bounds)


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

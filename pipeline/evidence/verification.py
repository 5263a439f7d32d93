"""The door to the checker."""

import os
from collections.abc import Callable
from typing import Literal, TypeAlias

from pipeline.documents import registry
from pipeline.documents.decoding import open_document
from pipeline.documents.facets import part
from pipeline.documents.kinds import kind_of, to_document
from pipeline.documents.nodes import Node
from pipeline.dual_feasible import BinPackingBound, KnapsackCut
from pipeline.errors import DocumentError, InputError, excerpt
from pipeline.evidence.checker.certificate import check_certificate
from pipeline.evidence.checker.facets import check_facet_certificate
from pipeline.evidence.checker.packing import check_bound, check_cut
from pipeline.evidence.checker.rejection import Rejected, silent
from pipeline.exact import brief
from pipeline.readers.text import read_text
from pipeline.records.base import Record, counted, required
from pipeline.records.facets import FacetVerdict
from pipeline.records.model import DUAL_FEASIBLE
from pipeline.records.standing import StageResult, Standing, audit, audited, with_standing
from pipeline.stages.piping import Progress
from pipeline.stages.system.strict import vouched_for

_PROVED = {
    "extreme": "extreme",
    "not_extreme": "minimal but not extreme",
    "not_minimal": "not minimal",
    "not_maximal": "not maximal",
}


@registry.document("verification")
class Verification(Record):
    """The `outcome` of checking a certificate, which is "accepted", "rejected" or "no_certificate", and its `reason`.

    It is true only if the certificate was accepted.

    >>> bool(Verification(outcome="rejected", reason="step 2: the face is not additive"))
    False
    """

    outcome: Literal["accepted", "rejected", "no_certificate"] = required()
    reason: str = required()

    def __bool__(self) -> bool:
        return self.outcome == "accepted"

    def __repr__(self) -> str:
        return f"<Verification {self.outcome}: {self.reason}>"


Check: TypeAlias = Callable[[Node, Progress], str]
_CHECKS: dict[str, Check] = {}


class NoCertificate(Exception):
    """The document makes no claim, so there is nothing to check."""


def verifies(kind: str) -> Callable[[Check], Check]:
    """Register how `verify` checks the documents of a kind.

    The check takes the document and a progress callback, and returns the sentence that it has proved.
    Otherwise it raises `Rejected`, or `NoCertificate`.
    """

    def register(check: Check) -> Check:
        _CHECKS[kind] = check
        return check

    return register


def verify(certificate: object, *, progress: Progress | None = None) -> Verification:
    """Replay a verdict with a small checker that shares no code with the stages, and derives everything anew.

    Give the verdict or another record that makes a claim, the text of its document, or the `Path` of that.
    A rejection names the step that fails.
    A document that makes no claim raises `DocumentError`. `progress(what, done, total)` is called now and then.

    >>> from pipeline import analyze, gmic, to_json
    >>> verify(analyze(gmic()))
    <Verification accepted: the function is extreme, for f = 4/5>
    >>> verify(to_json(analyze(gmic())).replace('"status": "extreme"', '"status": "not_minimal"'))
    <Verification rejected: the violation: there is none>
    """
    if isinstance(certificate, os.PathLike):
        certificate = read_text(certificate)
    elif isinstance(certificate, str) and "{" not in certificate and os.path.isfile(certificate):
        raise DocumentError(f"a string is taken as the document itself; for a file, give Path({excerpt(certificate)})")
    document = open_document(certificate) if isinstance(certificate, (str, bytes)) else Node(to_document(certificate))
    kind = kind_of(document) if "kind" in document else "function"
    if kind not in _CHECKS:
        raise DocumentError(f'a document of the kind "{kind}" is no certificate; these are: {", ".join(_CHECKS)}')
    try:
        return Verification(outcome="accepted", reason=_CHECKS[kind](document, progress or silent))
    except Rejected as rejection:
        return Verification(outcome="rejected", reason=str(rejection))
    except NoCertificate as absence:
        return Verification(outcome="no_certificate", reason=str(absence))


@verifies("verdict")
def _check_verdict(document: Node, progress: Progress) -> str:
    status = document["status"].one_of(*_PROVED, "undecided")
    if status == "undecided":
        raise NoCertificate("an undecided verdict has no certificate")
    check_certificate(document, progress)
    return _sentence(document, _PROVED[status])


@verifies("facet_verdict")
def _check_facet_verdict(document: Node, progress: Progress) -> str:
    status = document["status"].one_of("facet", "not_facet", "undecided")
    if status == "undecided":
        raise NoCertificate("an undecided verdict has no certificate")
    system = part(document, "system") if "system" in document else None
    check_facet_certificate(document, part(document, "verdict"), system, progress)
    return _sentence(document, "a facet" if status == "facet" else "not a facet")


@audit.register(BinPackingBound)
@audit.register(KnapsackCut)
def _(record: BinPackingBound | KnapsackCut) -> StageResult:
    if not (verification := verify(record)):
        raise InputError(f"this {type(record).__name__} does not hold: {verification.reason}")
    return with_standing(record, Standing.CUSTOM)


@audit.register
def _(result: FacetVerdict) -> FacetVerdict:
    """A facet verdict that was edited or loaded holds if the checker accepts it."""
    verdict, system = audited(result.verdict), result.system
    verification = verify(result)
    if verification.outcome == "rejected":
        raise InputError(f'the status "{result.status}" does not match the evidence: {verification.reason}')
    if system is not None:
        system = verdict.system if system == verdict.system else vouched_for(system, verdict.faces)
    return with_standing(result, Standing.CUSTOM, verdict=verdict, system=system)


@verifies("bin_packing_bound")
def _check_bound(document: Node, progress: Progress) -> str:
    check_bound(document["fields"], progress)
    return f"the items need at least {counted(document['fields']['bins'].integer(), 'bin')}"


@verifies("knapsack_cut")
def _check_cut(document: Node, progress: Progress) -> str:
    check_cut(document["fields"], progress)
    return "the cut is valid for the knapsack"


def _sentence(document: Node, claim: str) -> str:
    """A function on a finite group may be extreme where its interpolation is not, so the group is named."""
    function = document["function"]
    if function.value.get("kind") == "dual_feasible_function":
        return DUAL_FEASIBLE.worded(f"the dual-feasible function is {claim}")
    group = f" on the cyclic group of order {len(function['points'].value) - 1}" if "points" in function else ""
    side = f", for f = {brief(document['f'].number())}" if "f" in document else ""
    return f"the function is {claim}{group}{side}"

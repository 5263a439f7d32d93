"""The audit of records that no stage made: edited, built by hand, or loaded.

Each rule gives a record whose claims all hold, or raises an `InputError` that names a false one. A record that
equals what the stages give is simply replaced by that. Any other is replayed by the checker.
"""

from pipeline.checker.certificate import check_certificate
from pipeline.checker.rejection import NoCertificate
from pipeline.core.codec import to_document
from pipeline.core.steps import Progress
from pipeline.core.trust import Standing, audited, standing, with_standing
from pipeline.errors import InputError
from pipeline.exact import brief
from pipeline.exact.nodes import Node
from pipeline.functions.model import DUAL_FEASIBLE, checker_reader, model_of
from pipeline.stages.components.audit import claiming
from pipeline.stages.verdict.record import Verdict
from pipeline.stages.verdict.stage import solve


def audit_verdict(verdict: Verdict) -> Verdict:
    status, system = verdict.status, audited(verdict.system)
    failure = model_of(system.function).failure
    has_evidence = {verdict.perturbation is not None, verdict.epsilon is not None}
    if (
        (status == failure) == system.complex.is_minimal
        or status in {"not_minimal", "not_maximal"} - {failure}
        or has_evidence != {status == "not_extreme"}
    ):
        raise InputError(f'the status "{status}" does not match the evidence')
    checked = with_standing(verdict, Standing.CUSTOM, system=system)
    if status == "undecided":
        return checked
    if standing(system) is Standing.MADE and checked == (ours := solve(system)):
        return ours
    with claiming(f'the status "{status}" does not match the evidence'):
        check_certificate(Node(to_document(checked)), checker_reader)
    return checked


_PROVED = {
    "extreme": "extreme",
    "not_extreme": "minimal but not extreme",
    "not_minimal": "not minimal",
    "not_maximal": "not maximal",
}


def verify_verdict(document: Node, progress: Progress) -> str:
    status = document["status"].one_of(*_PROVED, "undecided")
    if status == "undecided":
        raise NoCertificate("an undecided verdict has no certificate")
    check_certificate(document, checker_reader, progress)
    return proved_sentence(document, _PROVED[status])


def proved_sentence(document: Node, claim: str) -> str:
    """A function on a finite group may be extreme where its interpolation is not, so the group is named."""
    function = document["function"]
    if function.value.get("kind") == "dual_feasible_function":
        return DUAL_FEASIBLE.worded(f"the dual-feasible function is {claim}")
    group = f" on the cyclic group of order {len(function['points'].value) - 1}" if "points" in function else ""
    side = f", for f = {brief(document['f'].number())}" if "f" in document else ""
    return f"the function is {claim}{group}{side}"

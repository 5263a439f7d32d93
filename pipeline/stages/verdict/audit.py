"""The audit of a verdict that the fifth stage did not make, and the verification of a saved verdict."""

from typing import get_args

from pipeline.checker.certificate import check_certificate
from pipeline.checker.rejection import NoCertificate
from pipeline.core.codec import to_document
from pipeline.core.steps import Progress
from pipeline.core.trust import Standing, audited, standing, with_standing
from pipeline.errors import InputError
from pipeline.exact import brief
from pipeline.exact.nodes import Node
from pipeline.functions.model import GROUP, checker_reader, model_of, model_of_saved
from pipeline.stages.components.audit import as_input_error
from pipeline.stages.verdict.record import Status, Verdict
from pipeline.stages.verdict.stage import solve


def audit_verdict(verdict: Verdict) -> Verdict:
    """A verdict whose claims all hold, or an `InputError` that names a false one.

    A verdict that equals the result of `solve` is replaced by that. The checker replays any other.
    """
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
    with as_input_error(f'the status "{status}" does not match the evidence'):
        check_certificate(Node(to_document(checked)), checker_reader)
    return checked


def verify_verdict(document: Node, progress: Progress) -> str:
    """Have the checker replay a saved verdict, and return a sentence that says what is proved."""
    status = document["status"].one_of(*get_args(Status.__value__))
    if status == "undecided":
        raise NoCertificate("an undecided verdict has no certificate")
    check_certificate(document, checker_reader, progress)
    claim = status.replace("_", " ")
    if status == "not_extreme":
        claim = f"{model_of_saved(document['function']).best} but {claim}"
    return proved_sentence(document, claim)


def proved_sentence(document: Node, claim: str) -> str:
    """The sentence "the function is `claim`", with f and the finite group if there is one.

    The group is named because a function may be extreme on it while its interpolation is not.
    """
    function = document["function"]
    if (model := model_of_saved(function)) is not GROUP:
        return f"the {model.name.replace('_', '-')} function is {claim}"
    group = f" on the cyclic group of order {len(function['points'].value) - 1}" if "points" in function else ""
    side = f", for f = {brief(document['f'].number())}" if "f" in document else ""
    return f"the function is {claim}{group}{side}"

"""The door to the checker."""

import os

from pipeline.documents.decoding import kind_of, open_document
from pipeline.documents.encoding import to_json
from pipeline.errors import DocumentError, excerpt
from pipeline.evidence.checker.certificate import check_certificate
from pipeline.evidence.checker.function import Rejected
from pipeline.exact import brief
from pipeline.readers.text import read_text
from pipeline.records.base import Record, required
from pipeline.records.verdict import Verdict

_PROVED = {"extreme": "extreme", "not_extreme": "minimal but not extreme", "not_minimal": "not minimal"}


class Verification(Record):
    """The `outcome` of checking a certificate, which is "accepted", "rejected" or "no_certificate", and its `reason`.

    It is true only if the certificate was accepted.

    >>> bool(Verification(outcome="rejected", reason="step 2: the face is not additive"))
    False
    """

    outcome: str = required()
    reason: str = required()

    def __bool__(self) -> bool:
        return self.outcome == "accepted"

    def __repr__(self) -> str:
        return f"<Verification {self.outcome}: {self.reason}>"


def verify(certificate: Verdict | str | bytes | os.PathLike[str]) -> Verification:
    """Replay a verdict with a small checker that shares no code with the stages, and derives everything anew.

    Give the verdict, the text of its document, or the `Path` of that. A rejection names the step that fails.
    Text that is no verdict document at all raises `DocumentError`.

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
    document = open_document(certificate if isinstance(certificate, (str, bytes)) else to_json(certificate))
    kind = kind_of(document) if "kind" in document else "function"
    if kind != "verdict":
        raise DocumentError(f'only a saved verdict is a certificate, and this document is of the kind "{kind}"')
    status = document["status"].one_of(*_PROVED, "undecided")
    if status == "undecided":
        return Verification(outcome="no_certificate", reason="an undecided verdict has no certificate")
    try:
        check_certificate(document)
    except Rejected as rejection:
        return Verification(outcome="rejected", reason=str(rejection))
    side = f", for f = {brief(document['f'].number())}" if "f" in document else ""
    return Verification(outcome="accepted", reason=f"the function is {_PROVED[status]}{side}")

"""`verify`, which opens a certificate and passes it to the checker that its kind declares."""

import json
import os
from typing import Literal

from pipeline.checker.rejection import NoCertificate, Rejected, silent
from pipeline.core.codec import kind_of, to_document
from pipeline.core.documents import open_document
from pipeline.core.kinds import all_kinds, load
from pipeline.core.record import Record, counted, required
from pipeline.core.steps import Progress
from pipeline.core.trust import SampledResult, StageResult, Standing, mark_verified, with_standing
from pipeline.errors import DocumentError, InputError, blaming, excerpt
from pipeline.exact.nodes import Node
lazy from pipeline.core.text import read_text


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


def verify(certificate: object, *, progress: Progress | None = None) -> Verification:
    """Replay a verdict with a small checker that shares no code with the stages, and derives everything anew.

    Give the verdict or another record that makes a claim, the text of its document, or the `Path` of that.
    A list or a map of such records is accepted if each of them is.
    A rejection names the step that fails. Regions that are accepted are no longer shown as "not yet checked".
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
    kind = kind_of(document) if "kind" in document else None
    if kind and kind.name in ("list", "map"):
        return _verify_each(document, kind.name == "map", progress)
    if kind is None or kind.check is None:
        name, others = kind.name if kind else "function", ", ".join(str(k.name) for k in all_kinds() if k.check)
        raise DocumentError(f'a document of the kind "{name}" is no certificate; these are: {others}')
    try:
        proved = load(kind.check)(document, progress or silent)
    except Rejected as rejection:
        return Verification(outcome="rejected", reason=str(rejection))
    except NoCertificate as absence:
        return Verification(outcome="no_certificate", reason=str(absence))
    if isinstance(certificate, SampledResult):
        mark_verified(certificate)
    return Verification(outcome="accepted", reason=proved)


def _verify_each(collection: Node, is_map: bool, progress: Progress | None) -> Verification:
    """A saved list or map is accepted if it has certificates, and each of them is."""
    items = []
    for item in collection["items"]:
        if is_map:
            key, *values = item.typed(list, "a list") or [None]
            if len(values) != 1 or _holds_claim(key):
                raise item.damaged("should be a key that makes no claim, and a certificate")
        items.append(item.value[1] if is_map else item.value)
    for number, item in enumerate(items, 1):
        with blaming(f"item {number}"):
            if not (result := verify(json.dumps(item, default=str), progress=progress)):
                return result.set(reason=f"item {number}: {result.reason}")
    if not items:
        return Verification(outcome="no_certificate", reason="the collection is empty")
    return Verification(outcome="accepted", reason=f"each of its {counted(len(items), 'certificate')} holds")


def _holds_claim(value: object) -> bool:
    """Whether some JSON has the document of a certificate anywhere in it."""
    if isinstance(value, dict):
        return any(k.check and k.name == value.get("kind") for k in all_kinds()) or _holds_claim(list(value.values()))
    return isinstance(value, list) and any(map(_holds_claim, value))


def audit_by_verifying(record: StageResult) -> StageResult:
    """Audit a record by running `verify` on it. This suits kinds whose saved document is a certificate."""
    if not (verification := verify(record)):
        raise InputError(f"this {type(record).__name__} does not hold: {verification.reason}")
    return with_standing(record, Standing.CUSTOM)

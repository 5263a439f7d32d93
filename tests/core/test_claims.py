"""Nothing unproved is shown as proved, for every kind that makes a claim.

A new kind is found by its `audit` or its `check`, and needs only a sample in tests/samples/.
"""

import json
from copy import copy
from functools import cache
from pathlib import Path

import pytest

import pipeline as cgf
from pipeline.core import trust
from pipeline.core.kinds import library_kinds, load, views_of
from pipeline.core.trust import NOT_CHECKED, SampledResult, StageResult, is_unchecked

SAMPLES = Path(__file__).parents[1] / "samples"
claims = pytest.mark.parametrize(
    "kind", [kind for kind in library_kinds() if kind.audit or kind.check], ids=lambda kind: kind.name
)


@cache
def documents():
    """The shortest sample of each kind."""
    texts = sorted((path.read_text(encoding="utf-8") for path in SAMPLES.glob("v*/*.json")), key=len, reverse=True)
    return {json.loads(text).get("kind"): text for text in texts if '"status": "undecided"' not in text}


def sample(kind):
    assert kind.name in documents(), f"tests/samples/ needs a document of the kind {kind.name}"
    return cgf.from_json(documents()[kind.name])


def views(record):
    """A call for each table and each chart of a record, and for its report. Each gives text."""
    for name in views_of(record, "tables"):
        yield lambda name=name: cgf.table(record, name).to_csv()
    for name in views_of(record, "charts"):
        yield lambda name=name: cgf.chart(record, name).to_json(validate=False)
    yield lambda: cgf.report([record, "Text."])


@claims
def test_a_kind_that_makes_a_claim_has_an_audit(kind):
    assert issubclass(load(kind.record), StageResult) and kind.audit


@claims
def test_loading_audits_and_the_text_of_a_copy_is_marked(kind):
    record = sample(kind)
    assert not kind.check or is_unchecked(record) == isinstance(record, SampledResult)
    assert (NOT_CHECKED in repr(record)) == is_unchecked(record)
    assert NOT_CHECKED in repr(copy(record)) and NOT_CHECKED in str(copy(record))


@claims
def test_no_view_shows_a_record_that_fails_its_audit(kind, monkeypatch):
    def refuse(record):
        raise cgf.InputError("a false claim")

    record = copy(sample(kind))
    monkeypatch.setattr(trust, "audit", refuse)
    for view in views(record):
        with pytest.raises(cgf.InputError, match="a false claim"):
            view()


@pytest.mark.parametrize(
    "kind", [kind for kind in library_kinds() if kind.audit and issubclass(load(kind.record), SampledResult)]
)
def test_every_view_is_marked_until_the_whole_is_verified(kind):
    record = sample(kind)
    assert all(NOT_CHECKED in view() for view in views(record))
    assert cgf.verify(record)
    assert not any(NOT_CHECKED in text for text in [repr(record), str(record), *(view() for view in views(record))])


def test_an_edited_facet_verdict_is_marked_and_refused():
    false = cgf.analyze_facet(cgf.gmic()).set(status="not_facet", system=None)
    assert NOT_CHECKED in repr(false)
    with pytest.raises(cgf.InputError, match="does not match the evidence"):
        cgf.table(false)

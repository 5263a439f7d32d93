"""Coverings that would take billions of single moves."""

import json
from fractions import Fraction as F

import pytest

import pipeline as cgf
from pipeline.documents.nodes import Node
from pipeline.evidence.checker.covered import Knowledge
from pipeline.evidence.checker.function import read_function
from pipeline.evidence.checker.intervals import Interval
from pipeline.records.additive_faces import face_rows
from pipeline.stages.components.compositions import Search
from pipeline.stages.components.cover import Cover
from pipeline.stages.components.moves import Arrow, Line
from pipeline.stages.components.spreading import cover_line
from tests.support.specimens import rounded_bhk
from tests.support.strategies import minimal_function


def test_a_rational_ratio_merges_by_euclid():
    verdict = cgf.analyze(cgf.bhk_irrational(d2="1/30", delta=["1/175", "1/200", "sqrt(2)/1000"]))
    assert F(1, 1400) in [step.result.offset for step in verdict.covering.steps if step.kind == "gcd"]
    assert verdict.status == "extreme" and cgf.verify(verdict)


def test_a_short_translation_covers_its_whole_domain_at_once():
    verdict = cgf.analyze(minimal_function(912825, largest=16))
    assert "period" in [step.kind for step in verdict.covering.steps] and cgf.verify(verdict)


@pytest.mark.parametrize(
    ("h", "shortcut"), [(rounded_bhk(9), "period"), (cgf.bhk_irrational(delta=["1/200", "sqrt(2)/10^9"]), "dense")]
)
def test_a_tiny_covered_interval_spreads_without_creeping(h, shortcut):
    """We grant both the stage and the checker a sliver of the horizontal piece."""
    covering, sliver = cgf.analyze(h, budget=0).covering, (F(3, 10), F(3, 10) + F(1, 10**9))
    cover = Cover(covering.complex, joins_touching=True)
    for row in face_rows(covering.faces, 2).tolist():
        cover.add_polygon(row)
    cover.add(*cover.line.spans([sliver])[0], cover.new_label())
    assert cover_line(cover, covering.faces, 100_000) == []
    assert shortcut in [step.kind for step in cover.steps] and len(cover.steps) < 5000

    document = Node(json.loads(cgf.to_json(covering.set(steps=cover.steps))))
    knowledge = Knowledge(read_function(document["function"]))
    knowledge.covered.add([Interval(*sliver)])
    for step in document["steps"]:
        knowledge.replay(step)
    assert knowledge.class_of(Interval(F(3, 10), F(7, 20))) == knowledge.class_of(Interval(F(9, 20), F(1, 2)))


@pytest.mark.parametrize(("start", "is_continuous", "joins"), [(19, False, True), (20, True, True), (20, False, False)])
def test_touching_domains_join_only_where_perturbations_are_continuous(start, is_continuous, joins):
    line = Line(cgf.build_complex(cgf.gmic("99/100")))
    search = Search(line, [Arrow(10, 20, 1, 50, ()), Arrow(start, 30, 1, 50, ())], is_continuous)
    assert ([arrow[:2] for arrow in search.known[1, 50]] == [(10, 30)]) == joins

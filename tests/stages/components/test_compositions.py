"""Compositions of moves, for irrational breakpoints."""

from fractions import Fraction as F

import pytest

import pipeline as cgf
from pipeline.stages.components.move_graph import CompositionSearch
from pipeline.stages.components.moves import Arrow, CodedLine
from tests.stages.components.long_orbits import bhk_with_a_sliver
from tests.support.strategies import minimal_function


def test_a_rational_ratio_merges_by_euclid():
    verdict = cgf.analyze(cgf.bhk_irrational(d2="1/30", delta=["1/175", "1/200", "sqrt(2)/1000"]))
    assert F(1, 1400) in [step.result.offset for step in verdict.covering.steps if step.kind == "gcd"]
    assert verdict.status == "extreme" and cgf.verify(verdict)


def test_a_short_translation_covers_its_whole_domain_at_once():
    verdict = cgf.analyze(minimal_function(912825, largest=16))
    assert "period" in [step.kind for step in verdict.covering.steps] and cgf.verify(verdict)


@pytest.mark.parametrize(("deltas", "shortcut"), [(["sqrt(2)/10^11"], "period"), (["1/200", "sqrt(2)/10^9"], "dense")])
def test_a_tiny_covered_interval_spreads_by_a_shortcut(deltas, shortcut):
    verdict = cgf.analyze(bhk_with_a_sliver(F(1, 10**10), deltas))
    assert verdict.status == "extreme" and len(verdict.covering.steps) < 5000 and cgf.verify(verdict)
    assert shortcut in [step.kind for step in verdict.covering.steps if step.source]


def test_a_dense_pair_is_found_among_many_intervals():
    verdict = cgf.analyze(cgf.multiplicative_homomorphism(cgf.bhk_irrational(), 20), budget=2000)
    assert verdict.status == "extreme" and cgf.verify(verdict)


@pytest.mark.parametrize(("start", "is_continuous", "joins"), [(19, False, True), (20, True, True), (20, False, False)])
def test_touching_domains_join_only_where_perturbations_are_continuous(start, is_continuous, joins):
    line = CodedLine(cgf.build_complex(cgf.gmic("99/100")))
    search = CompositionSearch(line, [Arrow(10, 20, 1, 50, ()), Arrow(start, 30, 1, 50, ())], is_continuous)
    assert ([arrow[:2] for arrow in search.known[0, 1, 50]] == [(10, 30)]) == joins

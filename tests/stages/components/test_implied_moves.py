"""Moves between whole pieces that others imply can be passed over."""

import pytest

import pipeline as cgf


@pytest.mark.parametrize(
    "family", [cgf.drlm_not_extreme_1, cgf.zhou_two_sided_discontinuous_cannot_assume_any_continuity]
)
def test_the_components_are_those_of_all_the_moves(family, monkeypatch):
    verdict = cgf.analyze(cgf.multiplicative_homomorphism(family(), 16))
    assert verdict.status == "not_extreme" and cgf.verify(verdict)
    monkeypatch.setattr("pipeline.stages.components.covered.ImpliedMoves.imply", lambda *_: False)
    plain = cgf.merge_components(verdict.faces)
    assert plain.components == verdict.covering.components
    assert plain.uncovered_components == verdict.covering.uncovered_components

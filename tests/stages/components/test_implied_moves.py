"""Moves that others imply can be passed over."""

from copy import deepcopy

import pytest

import pipeline as cgf
from pipeline.stages.components.covered import ImpliedMoves
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.faces.record import face_rows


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


@pytest.mark.parametrize("family", [cgf.bhk_irrational, cgf.hildebrand_2_sided_discont_2_slope_1, cgf.equiv7_example_3])
def test_moves_between_parts_of_pieces_can_be_passed_over(family, monkeypatch):
    faces = cgf.classify_additive_faces(cgf.build_complex(cgf.multiplicative_homomorphism(family(), 12)))
    plain = cgf.merge_components(faces)
    monkeypatch.setattr("pipeline.stages.components.covered._PARTS_TO_SKIP", 0)
    covering = cgf.merge_components(faces)
    assert (covering.components, covering.uncovered_components) == (plain.components, plain.uncovered_components)
    assert cgf.verify(cgf.solve(cgf.build_symbolic_system(covering)))


@pytest.mark.parametrize("family", [cgf.bhk_irrational, cgf.drlm_not_extreme_1])
def test_the_filter_on_arrays_drops_exactly_the_implied_edges(family, monkeypatch):
    monkeypatch.setattr("pipeline.stages.components.covered._PARTS_TO_SKIP", 0)
    faces = cgf.classify_additive_faces(cgf.build_complex(cgf.multiplicative_homomorphism(family(), 3)))
    line, rows = CodedLine(faces.complex), face_rows(faces, 1)
    rows = rows[rows[:, 0] > 0]
    implied = ImpliedMoves(line, 0)
    for row in rows[::3].tolist():
        implied.imply(line.arrow(row))
    new = [row for row in rows.tolist() if not deepcopy(implied, {id(line): line}).imply(line.arrow(row))]
    assert [row for block in implied.unsettled([rows]) for row in block.tolist()] == new
    assert 0 < len(new) < 2 * len(rows) // 3

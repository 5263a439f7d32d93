"""Faces as a collection, and verdicts from some of them."""

import random
from fractions import Fraction as F

import pytest
from hypothesis import given, settings, strategies as st

import pipeline as cgf
from tests.support.specimens import verdict_of
from tests.support.strategies import discrete_functions, minimal_functions

NAMES = ["continuous", "discontinuous", "two_sided", "not_subadditive", "uncovered", "discrete"]


def decide(faces):
    return cgf.pipe(faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve)


@pytest.mark.parametrize("name", NAMES)
def test_the_faces_tile_the_torus_and_the_additive_ones_are_the_collection(name):
    faces = verdict_of(name).faces
    every = list(faces.complex.faces())
    assert sum(face.area for face in every) == 1 and sum((-1) ** face.dimension for face in every) == 0  # Euler
    additive = [face for face in every if face.is_additive]
    assert len(faces) == len(additive) and set(faces) == set(additive)
    assert [face in faces for face in every[::7]] == [face.is_additive for face in every[::7]]
    assert cgf.AdditiveFaces(complex=faces.complex, faces=additive) == faces == faces.filter(lambda _: True)


def test_a_part_of_a_face_is_no_face():
    faces = cgf.analyze(cgf.gmic("4/5")).faces
    assert cgf.Face([[0, "4/5"], [0, 1], [0, "4/5"]]) in faces
    assert cgf.Face([[0, "1/5"]] * 3) not in faces and "face" not in faces
    with pytest.raises(cgf.InputError, match="not an additive face"):
        cgf.AdditiveFaces(complex=faces.complex, faces=[cgf.Face([[0, "4/5"], [0, "4/5"], ["4/5", 1]])])


def test_the_faces_of_a_huge_complex_come_lazily():
    assert next(cgf.build_complex(cgf.kzh_28_slope_1()).faces()).vertices == ((0, 0),)


@settings(max_examples=30)
@given(minimal_functions(largest=6) | discrete_functions, st.integers(), st.sampled_from([0.1, 0.5, 0.9]))
def test_fewer_faces_give_the_true_status_or_none(h, seed, share):
    verdict, rng = cgf.analyze(h), random.Random(seed)
    kept = {face for face in verdict.faces if rng.random() < share}
    faces = verdict.faces.filter(kept.__contains__)
    partial = decide(faces)
    assert set(faces) == kept and len(faces) == len(kept) and set(faces.maximal()) <= kept
    if partial.status == "undecided":
        assert "only some of the additive faces" in partial.reason
    else:
        assert partial.status == verdict.status and cgf.verify(partial)
    assert cgf.from_json(cgf.to_json(partial)) == partial and cgf.from_json(cgf.to_json(faces)) == faces


@settings(max_examples=25)
@given(minimal_functions(largest=6) | discrete_functions)
def test_one_of_each_two_mirror_images_is_enough(h):
    verdict = cgf.analyze(h)
    assert (
        decide(verdict.faces.filter(lambda face: face.projections[0] >= face.projections[1])).status == verdict.status
    )


def test_a_compact_zigzag_must_work_for_the_real_function():
    faces = cgf.analyze(cgf.gj_2_slope(F(3, 5) + F(1, 10**9), "1/3")).faces
    assert decide(faces.filter(lambda face: face.dimension < 2)).status == "undecided"


@pytest.mark.parametrize("name", ["continuous", "discontinuous", "irrational", "discrete"])
def test_no_essential_face_can_be_dropped(name):
    essential = cgf.essential_faces(verdict_of(name))
    assert decide(essential).status == "extreme" and all(face in verdict_of(name).faces for face in essential)
    for face in list(essential)[:12]:
        assert decide(essential.filter(face.__ne__)).status == "undecided"


def test_only_an_extreme_function_has_essential_faces():
    with pytest.raises(cgf.InputError, match="not_extreme"):
        cgf.essential_faces(verdict_of("kernel"))


def test_essential_faces_of_a_covering_that_holds_none():
    verdict = verdict_of("continuous")
    bare = cgf.pipe(verdict.covering.set(faces=verdict.faces.filter(lambda _: False)), cgf.build_symbolic_system)
    own = cgf.solve(bare)
    assert own.status == "extreme" and decide(cgf.essential_faces(own)).status == "extreme"


@pytest.mark.parametrize("look", [list, len, cgf.AdditiveFaces.maximal, lambda faces: faces.of_dimension(1)])
def test_faces_of_another_complex_cannot_be_looked_at(look):
    mixed = verdict_of("uncovered").faces.set(complex=verdict_of("continuous").complex)
    assert "not yet checked" in repr(mixed)
    with pytest.raises(cgf.InputError, match="not those of their complex"):
        look(mixed)

"""Faces are the same however they are found and held: one by one, in arrays, or as bits."""

import pickle

import pytest

import pipeline as cgf
from pipeline import limits
from pipeline.stages.complex import record as complex_records
from pipeline.stages.faces import stage
from pipeline.stages.faces.record import face_blocks, face_count, face_rows
from tests.support.strategies import minimal_function


@pytest.fixture
def as_bits(monkeypatch):
    monkeypatch.setattr(stage, "_MOST_VERTICES", -1)
    monkeypatch.setattr(stage, "_MOST_VERTICES_TO_LIST_FROM", 0)
    monkeypatch.setattr(complex_records, "_BLOCK", 5)


FUNCTIONS = [
    *(lambda seed=seed: minimal_function(seed, largest=6) for seed in range(8)),
    *(lambda seed=seed: cgf.random_piecewise_function(5, 3, "2/3", seed % 2 == 0, seed=seed) for seed in range(8)),
    cgf.gj_2_slope,
    cgf.gomory_fractional,
]


@pytest.mark.parametrize("make", FUNCTIONS)
def test_each_additive_face_is_entered_once(make, request):
    complex = cgf.build_complex(make())
    listed = cgf.classify_additive_faces(complex)
    request.getfixturevalue("as_bits")
    unlisted = cgf.classify_additive_faces(complex)
    # Complex.faces() tests a point inside each face, and knows nothing of cones.
    expected = sorted(face.intervals for face in complex.faces() if face.is_additive)
    for faces in (listed, unlisted):
        assert sorted(face.intervals for face in faces) == expected and len(faces) == len(expected)
    assert unlisted.maximal() == listed.maximal()
    assert cgf.to_json(unlisted) == cgf.to_json(listed)
    for dimension in range(3):
        assert face_count(unlisted, dimension) == len(face_rows(listed, dimension))


@pytest.mark.parametrize("family", [cgf.kzh_5_slope_fulldim_1, cgf.drlm_backward_3_slope, cgf.drlm_not_extreme_2])
def test_the_later_stages_take_bits(family, request):
    expected = cgf.analyze(family())
    request.getfixturevalue("as_bits")
    verdict = cgf.analyze(family())
    assert len(list(face_blocks(verdict.faces, 1))) > 1
    assert (verdict.status, verdict.covering.components) == (expected.status, expected.covering.components)
    assert cgf.verify(verdict)
    assert pickle.loads(pickle.dumps(verdict)) == cgf.from_json(cgf.to_json(verdict)) == verdict
    assert set(verdict.faces.filter(lambda face: face.dimension == 2)) == set(expected.faces.of_dimension(2))


def test_faces_too_many_to_list_are_still_used(as_bits, monkeypatch):
    monkeypatch.setattr(limits, "LISTED_FACES", 10)
    seen = []
    complex = cgf.build_complex(cgf.gj_2_slope_repeat())
    faces = cgf.pipe(complex, cgf.classify_additive_faces(progress=lambda *report: seen.append(report)))
    assert len(seen) > 1 and seen == [("faces", k + 1, len(seen)) for k in range(len(seen))]
    assert cgf.pipe(faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve).status == "extreme"
    assert len(faces) == sum(1 for _ in faces) > 10
    for listing in (faces.maximal, lambda: faces.of_dimension(2), complex.tight_vertices, lambda: cgf.to_json(faces)):
        with pytest.raises(cgf.LimitError, match="listed"):
            listing()


@pytest.mark.parametrize("f", ["3/5", "sqrt(2)/2", "1 - 1/2^26", "1 - 1/2^29", "1 - 1/10^30"])
def test_the_merit_index_needs_no_list(f, request):
    h = cgf.gj_2_slope(f, "1/3") if f in ("3/5", "sqrt(2)/2") else cgf.gmic(f)
    polygons = cgf.classify_additive_faces(cgf.build_complex(h)).of_dimension(2)
    request.getfixturevalue("as_bits")
    assert cgf.merit_index(h) == 2 * sum(face.area for face in polygons)

from fractions import Fraction
from itertools import pairwise, product

import pytest
from hypothesis import given, settings

import pipeline as cgf
from tests.support import brute_force
from tests.support.strategies import (
    CONTINUITIES,
    discrete_functions,
    minimal_function,
    minimal_functions,
    rough_functions,
)


def assert_agrees(h):
    verdict = cgf.analyze(h)
    assert verdict.status == brute_force.status(h, h.f)
    assert cgf.verify(verdict)
    if verdict.status == "not_extreme":
        step = verdict.epsilon * verdict.perturbation
        assert h + step != h
        assert brute_force.is_minimal(h + step, h.f) and brute_force.is_minimal(h - step, h.f)
    return verdict


@pytest.mark.parametrize("continuity", CONTINUITIES)
def test_minimal_functions(continuity):
    verdicts = [assert_agrees(minimal_function(seed, [continuity], 13 if seed < 8 else 9)) for seed in range(50)]
    assert {verdict.status for verdict in verdicts} == {"extreme", "not_extreme"}
    assert any(verdict.covering.uncovered for verdict in verdicts)
    assert any(verdict.system.kernel() for verdict in verdicts)


@settings(max_examples=150)
@given(rough_functions)
def test_functions_that_are_seldom_minimal(h):
    assert_agrees(h)


@given(discrete_functions)
def test_finite_groups(h):
    assert_agrees(h)


@given(rough_functions)
def test_the_witness_of_subadditivity_is_the_worst(h):
    n = brute_force.order(h, h.f)
    pi = brute_force.table(h, n)
    worst = max(pi[w] - pi[u] - pi[v] for u, v, w in brute_force.corners(n))
    found = [v.amount for v in cgf.build_complex(h).violations if v.condition == "subadditivity"]
    assert found == ([worst] if worst > 0 else [])


@given(minimal_functions() | rough_functions)
def test_tight_vertices(h):
    complex = cgf.build_complex(h)
    assert set(complex.tight_vertices()) == {vertex for vertex in complex.vertices() if 0 in vertex.slacks}


@given(minimal_functions(largest=7))
def test_additive_polygons(h):
    pieces = list(pairwise(h.end_points()))
    expected = set()
    for i, j, k in product(pieces, pieces, pieces + [(a + 1, b + 1) for a, b in pieces]):
        if max(i[0] + j[0], k[0]) < min(i[1] + j[1], k[1]):
            face = cgf.Face([i, j, k])
            x, y = (sum(vertex[axis] for vertex in face.vertices) / len(face.vertices) for axis in (0, 1))
            if all(cgf.delta_pi(h, (x + u) / 2, (y + v) / 2) == 0 for u, v in face.vertices):
                expected.add(face)
    assert set(cgf.analyze(h).faces.of_dimension(2)) == expected


@given(minimal_functions(largest=7))
def test_maximal_faces_are_those_in_no_other(h):
    faces = cgf.analyze(h).faces
    every = {face: set(face.vertices) for dimension in (0, 1, 2) for face in faces.of_dimension(dimension)}
    assert set(faces.maximal()) == {face for face in every if not any(every[face] < other for other in every.values())}


@given(discrete_functions)
def test_the_merit_index_of_a_finite_group_counts_pairs(h):
    pairs = sum(cgf.delta_pi(h, x, y) == 0 for x, y in product(h.points[:-1], repeat=2))
    assert cgf.merit_index(h) == Fraction(2 * pairs, h.order**2)

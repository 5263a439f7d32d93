from collections import Counter
from fractions import Fraction as F
from itertools import product

import pytest
from flint import fmpz_mat

import pipeline as cgf
from pipeline.two_rows import from_grid_values, from_one_row, triangulated
from pipeline.two_rows.faces import FACE_TYPES, shapes
from tests.two_rows.brute_force import has_full_rank, is_minimal, random_vertex

VERTICES = [(3, 0), (3, 4), (3, 10), (4, 0), (4, 1), (4, 3), (4, 8), (5, 0), (5, 7), (5, 14), (5, 15)]


def assert_effective(verdict, n):
    h, rho, epsilon = verdict.function, verdict.perturbation, verdict.epsilon
    assert is_minimal(h + epsilon * rho, h.f, n) and is_minimal(h - epsilon * rho, h.f, n)
    larger = epsilon * F(1001, 1000)
    assert not (is_minimal(h + larger * rho, h.f, n) and is_minimal(h - larger * rho, h.f, n))


def test_the_shapes_of_faces():
    counts = Counter(shape.type for shape in shapes())
    assert [counts[type] for type in FACE_TYPES] == [1, 9, 6, 6, 6, 36, 54, 20]
    # The faces of one cell of the 4-torus have the Euler characteristic 0.
    dimensions = [fmpz_mat((shape.vertices - shape.vertices[0]).tolist()).rank() for shape in shapes()]
    assert sum((-1) ** dimension for dimension in dimensions) == 0


def test_vertices_of_the_finite_polytope_agree_with_brute_force():
    reasons = []
    for q, seed in VERTICES:
        h = from_grid_values(*random_vertex(q, seed))
        verdict = cgf.analyze(h)
        assert has_full_rank(h, h.f, 3 * q) == has_full_rank(h, h.f, 4 * q) == (verdict.status == "extreme")
        assert cgf.verify(verdict)
        if verdict.status != "extreme":
            assert_effective(verdict, 3 * q)
        reasons.append(verdict.reason)
    for rule in ("every triangle is covered", "both edge systems", "free class", "even edge system"):
        assert any(rule in reason for reason in reasons)


def test_the_odd_system_alone_can_decide():
    verdict = cgf.analyze(triangulated(from_one_row(cgf.kzh_2q_example_1(), (1, 0))))
    assert (verdict.status, verdict.system.even.nullity, verdict.system.odd.nullity) == ("not_extreme", 0, 1)
    assert cgf.verify(verdict)


@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (1, 1)])
@pytest.mark.parametrize(
    "name", ["gmic", "not_extreme_1", "drlm_not_extreme_1", "not_minimal_2", "drlm_backward_3_slope"]
)
def test_a_composition_has_the_one_row_verdict(name, direction):
    g = getattr(cgf, name)()
    h = from_one_row(g, direction)
    for verdict in (cgf.analyze(h), cgf.analyze(triangulated(h))):
        assert verdict.status == cgf.analyze(g).status and cgf.verify(verdict)


def test_values_are_interpolated_across_the_falling_diagonal():
    h = from_grid_values([[0, 0], [0, 1]], ("1/2", "1/2"))
    assert (h("1/4", "1/4"), h("3/8", "3/8"), h("-5/8", "11/8"), h("3/4", "1/4")) == (0, F(1, 2), F(1, 2), F(1, 2))


def test_symmetry_must_hold_in_the_whole_plane():
    values = [[F(max(min(i, 4 - i), min(j, 4 - j)), 2) for j in range(4)] for i in range(4)]
    verdict = cgf.analyze(from_grid_values(values, ("1/2", "1/2")))
    assert verdict.witness.condition == "symmetry" and cgf.verify(verdict)


def test_the_records_list_what_is_true():
    verdict = cgf.analyze(h := from_grid_values(*random_vertex(3, 4)))

    def slack(x, y):
        return h(*x) + h(*y) - h(x[0] + y[0], x[1] + y[1])

    points = list(product([F(k, 3) for k in range(3)], repeat=2))
    assert set(verdict.complex.tight_pairs) == {(x, y) for x in points for y in points if x <= y and not slack(x, y)}
    assert len(list(verdict.faces)) == len(verdict.faces)
    for xs, ys, zs in (face.projections for face in verdict.faces):
        assert {slack(x, y) for x in xs for y in ys if (x[0] + y[0], x[1] + y[1]) in zs} == {0}
    assert len({triangle for group in verdict.covering.classes for triangle in group.triangles}) == 18
    for system in (verdict.system.vertex, verdict.system.even, verdict.system.odd):
        assert system.matrix.rank() == len(system.symbols) == len(system.to_sympy()) > 0


def test_numbers_beyond_machine_integers():
    (first, f), share = random_vertex(3, 0), F(1, 10**30 + 57)
    other = next(values for values, own in map(random_vertex, [3] * 99, range(1, 100)) if own == f and values != first)
    verdict = cgf.analyze(share * from_grid_values(first, f) + (1 - share) * from_grid_values(other, f))
    assert verdict.status == "not_extreme" and cgf.verify(verdict)
    assert_effective(verdict, 3)


def test_the_size_of_the_blocks_changes_nothing(monkeypatch):
    values, f = random_vertex(3, 10)
    functions = [from_grid_values(values, f), from_grid_values([[0, 1, 1], [1, 1, 3], [1, 3, 1]], f)]
    whole = list(map(cgf.analyze, functions))
    monkeypatch.setattr("pipeline.two_rows.grid._BLOCK_BYTES", 1)
    monkeypatch.setattr("pipeline.two_rows.faces._PAIRS_AT_ONCE", 7)
    assert list(map(cgf.analyze, functions)) == whole and all(map(cgf.verify, whole))


def test_thousands_of_unrelated_denominators_are_refused_before_the_slacks():
    values = [[F(1, 10**9 + 64 * i + j) for j in range(64)] for i in range(64)]
    with pytest.raises(cgf.LimitError, match="common denominator"):
        cgf.analyze(from_grid_values(values, ("1/2", 0)))


@pytest.mark.parametrize(
    ("values", "f", "cause"),
    [
        ([[0, 1], [1]], ("1/2", 0), "must be square"),
        ([], ("1/2", 0), "empty"),
        ([[0, "sqrt(2)"], [1, 1]], ("1/2", 0), "irrational"),
        ([[[0, 1], [1, 1]]] * 2, ("1/2", 0), "neither jumps nor three"),
        ([[0, 1], [1, 1]], ("1/2", 0, 0), "three or more rows"),
        ([[0, 1], [1, 1]], "1/2", "two coordinates"),
        ([[0, 1], [1, 1]], (1, 0), "integral"),
        ([[0, 1], [1, 1]], ("1/3", 0), "not on the grid"),
        ([[0]] * 65, ("1/5", 0), "limit on the order q"),
    ],
)
def test_bad_tables_are_refused(values, f, cause):
    with pytest.raises(cgf.InputError, match=cause):
        from_grid_values(values, f)

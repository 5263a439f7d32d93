import random
from fractions import Fraction as F
from itertools import product

import pytest

import pipeline as cgf
from pipeline.two_rows import (
    Cell,
    PolygonalFunction,
    cut_from_tableau_rows,
    from_grid_values,
    from_one_row,
    sequential_merge,
    triangulated,
    trivial_lifting,
)
from tests.two_rows.brute_force import is_minimal, random_vertex

HALF = (F(1, 2), F(1, 2))
DIAMOND = [("1/2", "-1/2"), ("3/2", "1/2"), ("1/2", "3/2"), ("-1/2", "1/2")]
LIFTINGS = [
    ([(0, 0), (2, 0), (0, 2)], HALF, "extreme", "three_slopes"),
    ([("-1/2", 0), ("3/2", 0), ("1/2", 2)], HALF, "extreme", "three_slopes"),
    ([("-3/13", "21/13"), ("3/2", "3/4"), ("3/5", 3)], ("1/2", 2), "not_minimal", "violation"),
    (DIAMOND, HALF, "not_extreme", "triangulation"),
    ([(F(x) + 2 * F(y), y) for x, y in DIAMOND], ("3/2", "1/2"), "not_extreme", "triangulation"),
    ([(0, -4), (1, -4), (1, 4), (0, 4)], ("1/3", 0), "not_minimal", "violation"),
    ([(0, 0), (1, 0), (0, 1)], ("1/4", "1/3"), "not_minimal", "violation"),
    ([(0, 0), (2, 0), (0, 2)], (F(1, 10**12 + 39), F(5, 7)), "extreme", "three_slopes"),
]


def random_points(count):
    rng = random.Random(0)
    return [(F(rng.randrange(-60, 60), 24), F(rng.randrange(-60, 60), 35)) for _ in range(count)]


@pytest.mark.parametrize(("vertices", "point", "status", "method"), LIFTINGS)
def test_a_lifting_has_its_definition_and_its_verdict(vertices, point, status, method):
    h = trivial_lifting(vertices, point)
    corners = [(x - h.point[0], y - h.point[1]) for x, y in h.polygon]
    sides = [(d - b, a - c, a * d - b * c) for (a, b), (c, d) in zip(corners, corners[1:] + corners[:1])]

    def gauge(x, y):
        return max((a * x + b * y) / c for a, b, c in sides)

    for x, y in random_points(8):
        assert h(x, y) == min(gauge(x % 1 + i, y % 1 + j) for i, j in product(range(-4, 4), repeat=2))
        assert h.derivative((x, y)) == gauge(x, y)
    verdict = cgf.analyze(h)
    assert (verdict.status, verdict.method) == (status, method) and cgf.verify(verdict)
    assert cgf.from_json(cgf.to_json(verdict)) == verdict
    if rho := verdict.perturbation:
        for step in (verdict.epsilon, -verdict.epsilon):
            assert is_minimal(lambda x, y, step=step: h(x, y) + step * rho(x, y), h.f, 6)


def test_a_derivative_reads_its_direction_exactly():
    h = trivial_lifting(DIAMOND, HALF)
    for function in (h, triangulated(h)):
        assert function.derivative((0.1, -0.2)) == function.derivative(("1/10", "-1/5")) == F(3, 10)


def test_a_merge_has_its_formula():
    g, h = cgf.gj_2_slope("3/5", "1/3"), cgf.gmic("1/3")
    merge = sequential_merge(g, h)
    for x, y in random_points(30):
        assert merge(x, y) == (h.f * h(y) + g.f * g(x + y - h.f * h(y))) / (g.f + h.f)


def test_a_merge_is_minimal_if_its_outer_function_is_linear_up_to_f():
    linear, steeper = cgf.drlm_backward_3_slope(), cgf.gj_2_slope()
    assert cgf.build_complex(sequential_merge(linear, steeper)).is_minimal
    assert cgf.build_complex(sequential_merge(steeper, linear)).witness.condition == "subadditivity"


def test_more_gradients_off_the_triangulation_are_undecided():
    verdict = cgf.analyze(sequential_merge(cgf.drlm_backward_3_slope(), cgf.gmic("1/2")))
    assert verdict.status == "undecided" and "lies on no standard triangulation" in verdict.reason
    assert cgf.verify(verdict).outcome == "no_certificate" and cgf.from_json(cgf.to_json(verdict)) == verdict


def test_minimality_on_polygons_agrees_with_the_grid():
    rng, conditions = random.Random(1), set()
    for seed in range(12):
        values, f = random_vertex(3, seed)
        i, j, change = rng.randrange(3), rng.randrange(3), F(rng.randrange(3), 8)
        values[i][j] += change
        values[int(3 * f[0]) - i][int(3 * f[1]) - j] -= change * (seed % 4 > 0)
        grid = from_grid_values(values, f)
        verdict = cgf.analyze(PolygonalFunction(cells=grid.cells, f=f))
        assert verdict.status == cgf.analyze(grid).status and verdict.is_minimal == is_minimal(grid, f, 3)
        assert cgf.verify(verdict)
        conditions.add(verdict.witness and verdict.witness.condition)
    assert conditions >= {None, "symmetry", "subadditivity"}


@pytest.mark.parametrize("direction", [(1, -1), (-2, 3), (0, -2)])
@pytest.mark.parametrize("name", ["gj_2_slope", "drlm_not_extreme_1", "not_minimal_2"])
def test_any_direction_has_the_one_row_verdict(name, direction):
    g = getattr(cgf, name)()
    verdict = cgf.analyze(h := from_one_row(g, direction))
    assert all(h(x, y) == g(direction[0] * x + direction[1] * y) for x, y in random_points(5))
    assert verdict.status == cgf.analyze(g).status and cgf.verify(verdict)
    assert cgf.from_json(cgf.to_json(verdict)) == verdict


@pytest.mark.parametrize("h", [trivial_lifting(*LIFTINGS[2][:2]), from_grid_values(*random_vertex(4, 3))])
def test_a_cut_holds_at_every_solution(h):
    integer, continuous = [("1/4", "-3/4"), ("7/5", "1/3")], [(1, 0), (0, 1), (-1, -1)]
    cut = cut_from_tableau_rows(h, (h.f[0] + 3, h.f[1] - 1), integer, continuous)
    sides = []
    for s, t, i, j in product(range(4), range(4), range(-3, 4), range(-3, 4)):
        u, v = (h.f[k] + (i, j)[k] - s * F(integer[0][k]) - t * F(integer[1][k]) for k in (0, 1))
        back = max(0, -u, -v)
        sides.append(sum(a * x for a, x in zip((*cut.integer, *cut.continuous), (s, t, u + back, v + back, back))))
    assert min(sides) >= 1 and cut.continuous == tuple(h(F(x, 999), F(y, 999)) * 999 for x, y in continuous)


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: trivial_lifting([(0, 0), (3, 0), (0, 3)], HALF), r"\(1, 1\) lies in its interior"),
        (lambda: trivial_lifting([(0, 0), (2, 0), (0, 2)], ("1/2", 0)), "must lie in the interior"),
        (lambda: trivial_lifting([(0, 0), (2, 0), (0, 2), ("1/4", "1/4")], HALF), "convex"),
        (lambda: trivial_lifting([(0, 0), (1, 1), (2, 2)], HALF), "not on one line"),
        (lambda: trivial_lifting([(0, 0), (10**9, 0), (0, 1)], HALF), "limit"),
        (lambda: from_one_row(cgf.hildebrand_discont_3_slope_1(), (1, 0)), "jumps"),
        (lambda: from_one_row(cgf.bhk_irrational(), (1, 0)), "irrational"),
        (lambda: from_one_row(cgf.gmic(), (1, 1, 1)), "three or more rows"),
        (lambda: from_one_row(cgf.gmic(), ("1/2", 1)), "integral"),
        (lambda: triangulated(from_one_row(cgf.gmic(), (1, -1))), "crease"),
        (lambda: triangulated(from_one_row(cgf.gmic("1/1000003"), (1, 1))), "limit"),
        (lambda: PolygonalFunction(cells=[Cell(vertices=SQUARE, gradient=(1, 0), constant=0)]), "jumps"),
        (lambda: PolygonalFunction(cells=[Cell(vertices=SQUARE[:3], gradient=(0, 0), constant=0)] * 2), "overlap"),
        (lambda: cut_from_tableau_rows(from_one_row(cgf.gmic("4/5"), (1, 0)), HALF), "minimal for f"),
        (lambda: cut_from_tableau_rows(from_grid_values([[0, 0], [1, 1]], HALF), ("1/3", 0)), "these rows have f"),
    ],
)
def test_what_is_outside_the_theory_is_refused(call, cause):
    with pytest.raises(cgf.InputError, match=cause):
        call()

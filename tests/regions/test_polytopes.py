"""Three and more parameters: polytopes against brute force, and whole decompositions against `analyze`."""

import random
from fractions import Fraction as F
from functools import cache
from itertools import product

import pytest

import pipeline as cgf
from pipeline.regions.inequalities import parse_conditions
from pipeline.regions.polynomials import Ring, point_at
from pipeline.regions.polytopes import Space
from pipeline.regions.traced import Formulas

CUBE = dict.fromkeys("abc", (0, 1))
EIGHTHS = [F(k, 8) for k in range(9)]


@cache
def eighths():
    return cgf.parameter_regions((EIGHTHS, [0, "a", "b", "c", "1-c", "1-b", "1-a", 1, 0]), **CUBE)


@pytest.mark.parametrize("seed", range(12))
def test_cutting_partitions_a_box_and_curved_conditions_hold_where_they_are_shown_to(seed):
    rng, ring = random.Random(seed), Ring("abc")
    space, (a, b, c) = Space(ring), ring.variables
    grid = [point_at(ring, xs) for xs in product([F(k, 2) for k in range(-3, 4)], repeat=3)]

    def linear():
        return rng.choice([-1, 1]) * a + rng.randint(-1, 1) * b + rng.randint(-2, 2) * c + rng.randint(-1, 1)

    polytope = space.boxed([(F(-2), F(2))] * 3)
    for _ in range(5):
        members = [point for point in grid if not point.failing(polytope.conditions)]
        point = rng.choice(members)
        polynomials = [*ring.factors(linear()), *ring.factors(linear() * linear() + rng.randint(0, 4))]
        conditions = {p: point.sign(p) | rng.choice([0, 2]) for p in polynomials}
        part, holds, rest = space.cut_around(polytope, point, conditions)
        for other in grid:
            assert sum(not other.failing(each.conditions) for each in [part, *rest]) == (other in members)
            assert not holds or other.failing(part.conditions) or not other.failing(conditions)
        assert all(not space.sample(each).failing(each.conditions) for each in [part, *rest])
        polytope = part


@pytest.mark.parametrize(
    ("walls", "condition", "holds"),
    [
        (["0 < a", "0 < b"], "0 < a*b + c**2", True),
        (["0 <= a", "a <= b"], "a**2 <= b*b + c*c", True),
        (["0 < a"], "0 < a*c + 1/1000", False),
        (["0 < a", "0 < b"], "0 < a*b + c**2 - a*c", False),
        (["0 < a"], "1/1000 < (a - 1/3)**2 + (b - 1/3)**2 + c**2", False),
    ],
)
def test_the_sign_of_a_polynomial_on_a_polytope(walls, condition, holds):
    ring = Ring("abc")
    space, formulas = Space(ring), Formulas(ring)
    [polytope] = space.restricted(space.boxed([(F(-1), F(1))] * 3), parse_conditions(walls, formulas))
    point = point_at(ring, [F(1, 2), F(2, 3), F(1, 5)])
    assert space.cut_around(polytope, point, parse_conditions([condition], formulas))[1] == holds


def test_hyperplanes_are_decided_completely():
    regions, rng = eighths(), random.Random(0)
    extreme = (
        h for h in cgf.extreme_group_functions(8, "7/8") if cgf.extremality_test(cgf.interpolate_to_infinite_group(h))
    )
    vertices = {h.values[1:4] for h in extreme if all(0 < y < 1 for y in h.values[1:4])}
    assert {tuple(x for _, x in cell.point) for cell in regions.cells if cell.status == "extreme"} == vertices
    assert regions.is_complete and len(regions.cells) < 16 and cgf.verify(regions)
    assert "extreme: a = 1/7, b = 2/7, c = 3/7\n" in str(regions)
    for q in [3, 4, 5, 6, 7, 9] * 25:
        a, b, c = (F(rng.randrange(1, q), q) for _ in range(3))
        member = cgf.piecewise_function_from_breakpoints_and_values(EIGHTHS, [0, a, b, c, 1 - c, 1 - b, 1 - a, 1, 0])
        statuses = {cell.status for cell in regions.cells if cell.holds_at(a=a, b=b, c=c)}
        assert statuses == {cgf.analyze(member).status}


def test_a_missing_point_or_a_wall_too_many_is_rejected():
    regions = eighths()
    assert "do not fill the box" in cgf.verify(regions.set(cells=regions.cells[1:])).reason
    k = next(k for k, cell in enumerate(regions.cells) if "2/3 < b" in cell.inequalities)
    wider = [text.replace("2/3 < b", "2/3 <= b") for text in regions.cells[k].inequalities]
    assert "is not not_minimal throughout" in cgf.verify(regions.transform(["cells", k, "inequalities"], wider)).reason


def test_the_budget_is_spent_inside_the_condition():
    family, box = cgf.kzh_3_slope_param_extreme_1, dict.fromkeys("fab", (0, 1))
    comparison = cgf.compare_condition(family, budget=45, **box)
    assert comparison.is_sufficient and not comparison.regions.is_complete and cgf.verify(comparison)


def test_hyperplanes_with_irrational_coefficients():
    root = cgf.sqrt(2)
    regions = cgf.parameter_regions(lambda a, b, c: cgf.gj_2_slope(root / 2, a + root * b - c), **CUBE)
    assert regions.is_complete and cgf.verify(regions)
    statuses = [regions.status_at(a="1/2", b=root / 2, c=c) for c in ("1/2", "0.499")]
    assert statuses == ["extreme", "not_minimal"]

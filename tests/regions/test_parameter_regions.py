"""Regions against `analyze`, point by point, and against the known theorems."""

import math
import random
from fractions import Fraction
from functools import cache, partial
from itertools import product

import pytest
import sympy

import pipeline as cgf
from pipeline import dual_feasible
from pipeline.compendium.definition import kinds_of_parameters
from pipeline.regions.polynomials import over_smallest_field, point_at
from pipeline.regions.traced import Formulas, Trace

F = Fraction
f, bkpt, lambda_1, a, b = sympy.symbols("f bkpt lambda_1 a b")
through = cgf.piecewise_function_from_breakpoints_and_values


@cgf.family
def curved(a, b):
    """`gj_2_slope` behind a circle and a hyperbola, which cross at irrational points."""
    cgf.require(a * b < F(1, 5), "a*b < 1/5")
    return cgf.gj_2_slope(F(3, 4), a * a + b * b)


@cgf.family
def mixture(t):
    """Every interval is covered, so only the linear system shows that it is not extreme."""
    return t * cgf.gmic("3/5") + (1 - t) * cgf.gj_2_slope("3/5", "1/3")


@cgf.family
def on_a_group(t):
    return cgf.DiscreteFunction([0, "1/4", "1/2", "3/4", 1], [0, t, 1 - t, 1, 0], "3/4")


CASES = {
    "two slopes": (cgf.gj_2_slope, {"f": (0, 1), "lambda_1": (0, 2)}),
    "backward": (cgf.drlm_backward_3_slope, {"f": (0, 1), "bkpt": (0, 1)}),
    "jumps": (cgf.rlm_dpl1_extreme_3a, {"f": (0, 1)}),
    "an extreme point": (cgf.mlr_cpl3_d_3_slope, {"r0": (0, 1)}),
    "floors": (cgf.dg_2_step_mir, {"f": (F(1, 2), 1), "alpha": (F(1, 4), F(1, 2))}),
    "curved": (curved, {"a": (0, 2), "b": (0, 2)}),
    "a solution": (mixture, {"t": (-1, 2)}),
    "finite": (on_a_group, {"t": (-1, 2)}),
    "irrational constant": (cgf.gj_2_slope, {"f": "sqrt(2)/2", "lambda_1": (0, 3)}),
    "dual": (dual_feasible.phi_bj_1, {"c": (0, 4)}),
    "not maximal": (dual_feasible.phi_ll_2, {"c": (1, 2), "k": 3}),
}


@cache
def regions_of(case):
    family, axes = CASES[case]
    return cgf.parameter_regions(family, **axes)


def status_of(family, **arguments):
    try:
        return cgf.analyze(family(**arguments)).status
    except cgf.ParameterError:
        return "outside"


def points_of(regions, count):
    """Random points, points with small denominators, which lie on walls, and algebraic ones."""
    rng = random.Random(1)
    for k in range(count):
        q = rng.choice([4, 6, 8, 12, 1009])
        point = {name: low + (high - low) * F(rng.randrange(1, q), q) for name, low, high in regions.axes}
        name, low, _ = rng.choice(regions.axes)
        yield point | ({name: low + (point[name] - low) / cgf.sqrt(2)} if k % 8 == 0 else {})


@pytest.mark.parametrize("case", CASES)
def test_every_point_has_the_status_of_its_verdict(case):
    (family, axes), regions = CASES[case], regions_of(case)
    assert regions.is_complete and regions.condition("undecided") == sympy.false
    for point in [*points_of(regions, 40), *(dict(cell.point) for cell in regions.cells)]:
        expected = status_of(family, **axes | point)
        assert {cell.status for cell in regions.cells if cell.holds_at(**point)} == {expected}, point
        assert regions.status_at(**point) == expected


def test_the_answer_reads_like_the_theorem():
    regions = regions_of("backward")
    assert set(regions.condition("extreme").args) == {sympy.Lt(0, f), f < bkpt, bkpt <= (1 + f) / 4}
    assert "extreme: 0 < f < bkpt ≤ (f + 1)/4\n" in str(regions)
    assert [str(cell) for cell in regions_of("dual").cells if cell.status == "not_extreme"] == ["1 < c < 2"]
    assert "not_maximal" in regions_of("not maximal").statuses


def test_irrational_walls_and_their_crossings_have_their_own_status():
    regions, root = regions_of("curved"), cgf.sqrt
    on_the_circle, crossing = {"a": root(F(1, 50)), "b": root(F(49, 50))}, root(F(7, 5)) / 2 + root(F(3, 5)) / 2
    assert regions.status_at(**on_the_circle) == "extreme"
    assert regions.status_at(a=on_the_circle["a"] + F(1, 10**30), b=on_the_circle["b"]) == "not_minimal"
    assert regions.status_at(a=crossing, b=1 / (5 * crossing)) == "outside"
    assert regions_of("irrational constant").status_at(lambda_1=1 + root(2)) == "outside"


def test_a_single_point_of_another_status_is_found():
    @cgf.family
    def pricked(a, b):
        return cgf.not_extreme_1() if (a * a - 2) ** 2 + (b - a * a / 3) ** 2 == 0 else cgf.gmic()

    regions = cgf.parameter_regions(pricked, a=(0, 2), b=(0, 1))
    assert regions.is_complete and regions.status_at(a="sqrt(2)", b="2/3") == "not_extreme"
    assert regions.status_at(a="sqrt(2)", b="1/2") == regions.status_at(a=1, b="2/3") == "extreme"


@pytest.mark.parametrize("seed", range(6))
def test_random_curves_are_merged_exactly(seed):
    rng = random.Random(seed)
    first, second = ([rng.randint(-3, 3) for _ in range(6)] for _ in range(2))

    def value(coefficients, a, b):
        return sum(c * m for c, m in zip(coefficients, (1, a, b, a * a, a * b, b * b)))

    @cgf.family
    def signs(a, b):
        cgf.require((value(first, a, b) >= 0) != (value(second, a, b) > 0), "one of the two")
        return cgf.gmic()

    regions = cgf.parameter_regions(signs, a=(-2, 2), b=(-2, 2))
    assert regions.is_complete
    for x, y in product([F(k, 4) for k in range(-7, 8)], repeat=2):
        inside = (value(first, x, y) >= 0) != (value(second, x, y) > 0)
        assert {cell.status for cell in regions.cells if cell.holds({"a": x, "b": y})} == {
            "extreme" if inside else "outside"
        }


def test_a_budget_leaves_only_the_rim_where_cells_pile_up():
    regions = cgf.parameter_regions(cgf.ll_strong_fractional, f=(0, 1), budget=12)
    assert not regions.is_complete and "undecided: wherever" in str(regions)
    assert [regions.status_at(f=x) for x in ("1/2", "1/3", "1/100")] == ["extreme", "not_minimal", "undecided"]
    undecided = regions.condition("undecided")
    assert undecided.subs(f, F(1, 100)) and not undecided.subs(f, F(1, 3)) and not undecided.subs(f, 2)


def test_a_ratio_of_translations_leaves_a_cell_undecided():
    region = cgf.region_around(cgf.bhk_irrational, delta=["1/200", "sqrt(2)/200"])
    assert region.status == "undecided" and "rational" in region.reason and "delta_1" in region.reason
    assert region.holds_at(delta_0="1/200", delta_1="7/1000")
    assert status_of(cgf.bhk_irrational, delta=["1/200", "7/1000"]) != status_of(cgf.bhk_irrational)


def test_a_fixed_irrational_ratio_is_no_obstacle():
    region = cgf.region_around(cgf.bhk_irrational, a0="151/1000")
    assert region.status == "extreme" and region.holds_at(a0="1510001/10000000")


def test_three_parameters():
    @cgf.family
    def shifted(f, a, b):
        return cgf.gj_2_slope(f, a + b)

    comparison = cgf.compare_condition(shifted, "a + b < 1", f=("1/2", 1), a=(0, 1), b=(0, 1))
    regions, point = comparison.regions, comparison.counterexample
    assert (comparison.is_sufficient, comparison.is_necessary, point["a"] + point["b"]) == (True, False, 1)
    assert (
        regions.is_complete
        and cgf.verify(regions)
        and not cgf.verify(regions.transform(["cells", 0, "status"], "outside"))
    )
    assert [cell.status for cell in regions.cells] == ["extreme", "not_minimal", "outside"]
    for point in points_of(regions, 40):
        assert regions.status_at(**point) == status_of(shifted, **point)
    assert cgf.chart(regions, at={"f": "3/5"}).to_dict(validate=False)["title"]["subtitle"] == ["The slice at f = 3/5."]


@pytest.mark.parametrize(
    ("family", "point"),
    [
        (cgf.gj_2_slope, {"f": F(3, 5), "lambda_1": F(1, 6)}),
        (cgf.drlm_backward_3_slope, {"f": F(1, 12), "bkpt": F(1, 3)}),
        (cgf.gj_forward_3_slope, {"f": F(4, 5), "lambda_1": F(4, 9), "lambda_2": F(2, 3)}),
        (cgf.chen_4_slope, {"f": F(7, 10), "s_pos": 2, "s_neg": -4, "lam1": F(1, 100), "lam2": F(2, 5)}),
    ],
)
def test_the_region_around_a_point(family, point):
    region, rng = cgf.region_around(family, **point), random.Random(0)
    assert region.status == status_of(family, **point) and len(region.conditions) < 12
    for relation in region:
        assert relation.subs(point) and [power for _, power in sympy.factor_list(relation.lhs - relation.rhs)[1]] == [1]
    near = [{name: x + F(rng.randint(-9, 9), rng.choice([50, 999])) for name, x in point.items()} for _ in range(40)]
    assert {status_of(family, **other) for other in near if region.holds_at(**other)} == {region.status}


def test_a_coincidence_that_matters_is_an_equation():
    region = cgf.region_around(cgf.mlr_cpl3_b_3_slope, r0="1/2", z1="1/8")
    assert region.status == "extreme" and "z1 == (1 - r0)/4" in region.inequalities


def test_breakpoints_and_values_in_sympy():
    x, y = (f - lambda_1 * (1 - f)) / 2, (1 + lambda_1) / 2
    regions = cgf.parameter_regions(([0, x, f - x, f, 1], [0, y, 1 - y, 1, 0]), f="3/5", lambda_1=(0, 2))
    assert [cell.inequalities for cell in regions.cells if cell.status == "extreme"] == [
        ("0 < lambda_1", "lambda_1 <= 1")
    ]


@pytest.mark.parametrize(
    "look",
    [
        lambda f: float(f) < 0.9,
        lambda f: f in {F(1, 3)},
        lambda f: f.denominator == 3,
        lambda f: cgf.sqrt(f) > 1,
        lambda f: math.sqrt(f) > 1,
        lambda f: f * 0.5 > 1,
        lambda f: round(f, 2) > 1,
        lambda f: isinstance(f, F),
        lambda f: F(str(f)) > 0,
    ],
)
@pytest.mark.parametrize("is_refused", [False, True])
def test_what_cannot_be_traced_is_an_error_and_never_a_status(look, is_refused):
    @cgf.family
    def peeking(f):
        if look(f):
            return cgf.not_extreme_1() if not is_refused else cgf.require(False, "this")
        cgf.require(not is_refused, "that")
        return cgf.gmic(f)

    with pytest.raises(cgf.InputError, match="peeking is not a rational function"):
        cgf.parameter_regions(peeking, f=(0, 1))


@pytest.mark.parametrize(
    ("family", "axes", "complaint"),
    [
        (cgf.gmic, {"f": "1/2"}, "no parameter of gmic is free"),
        (cgf.gmic, {"f": (1, 0)}, "low < high"),
        (cgf.gmic, {"f": (0, "sqrt(2)")}, "rational ends"),
        (cgf.gmic, {"f": (0, 1, 2)}, "is a pair"),
        (cgf.gmic, {"g": (0, 1)}, "no parameter 'g'"),
        (cgf.gmic, {"f": (0, 1), "budget": 0}, "must be positive"),
        (cgf.bcdsp_arbitrary_slope, {"k": (2, 5)}, "not a real parameter"),
        (cgf.gmic(), {"f": (0, 1)}, "expected a family"),
        (cgf.bccz_counterexample, {"f": (0, 1)}, "only evaluates|not a rational function"),
        (([0, a, 1], [0, b, 0]), {"a": (0, 1)}, "missing a required argument: 'b'"),
        (([0, sympy.sqrt(a), 1], [0, 1, 0]), {"a": (0, 1)}, "not a rational function"),
    ],
)
def test_bad_questions(family, axes, complaint):
    with pytest.raises(cgf.InputError, match=complaint):
        cgf.parameter_regions(family, **axes)


def test_a_point_must_be_in_the_box():
    for point, complaint in (({"f": 1}, "not in the range"), ({}, "needs a value"), ({"f": "x"}, "f: cannot read")):
        with pytest.raises(cgf.InputError, match=complaint):
            regions_of("jumps").status_at(**point)


@pytest.mark.parametrize(
    ("condition", "sufficient", "necessary"),
    [
        (None, True, True),
        (lambda_1 <= 1, True, True),
        (lambda lambda_1: math.ceil(lambda_1) == 1, True, True),
        ("lambda_1 < 1", True, False),
        ("0 < lambda_1 <= 1 or lambda_1^2 = 2", False, True),
        ((lambda_1 > f) & sympy.Ne(lambda_1, 1), False, False),
    ],
)
def test_comparing_a_condition(condition, sufficient, necessary):
    result = cgf.compare_condition(cgf.gj_2_slope, condition, lambda_1=(0, 2))
    assert (result.is_sufficient, result.is_necessary, bool(result)) == (
        sufficient,
        necessary,
        sufficient and necessary,
    )
    assert sufficient or status_of(cgf.gj_2_slope, **dict(result.too_weak)) == "not_minimal"
    assert necessary or status_of(cgf.gj_2_slope, **dict(result.too_strong)) == "extreme"


def test_a_condition_is_not_confirmed_where_the_status_is_undecided():
    result = cgf.compare_condition(cgf.ll_strong_fractional, f=(0, 1), budget=8)
    assert (result.outcome, result.is_sufficient, result.is_necessary) == ("undecided", True, None)


def test_every_formula_of_the_compendium_can_be_traced():
    def check(family, point, ring):
        trace = Trace(Formulas(ring), point_at(ring, list(point.values())))
        member = family(**dict(zip(point, trace.parameters())))
        assert [getattr(x, "value", x) for x in member.breakpoints] == list(family().breakpoints)

    for family in [*cgf.extreme_functions, *cgf.non_extreme_functions, *cgf.non_minimal_functions]:
        kinds = kinds_of_parameters(family)
        if point := {name: x for name, x in family.parameters.items() if kinds[name] == "real" and x is not None}:
            over_smallest_field(list(point), partial(check, family, point))

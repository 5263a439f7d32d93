"""How a result is stated: solved forms against the stored inequalities, causes, and the size of the text."""

import random
from fractions import Fraction as F
from itertools import product

import pytest
import sympy

import pipeline as cgf
from pipeline import dual_feasible
from pipeline.regions.chart import outlines
from pipeline.regions.expressions import parse
from pipeline.regions.solving import solved

UNIT = (0, 1)


def holds(clauses, point):
    return any(all(parse(text, "condition")(point) for text in clause) for clause in clauses)


@pytest.mark.parametrize(("f", "root"), [("sqrt(2)/10", "√2"), ("2^(1/3)/10", "2^(1/3)")])
def test_one_parameter_gives_intervals(f, root):
    regions = cgf.parameter_regions(cgf.drlm_backward_3_slope, f=f, bkpt=UNIT)
    assert f" extreme: {root}/10 < bkpt ≤ (10 + {root})/40\n" in str(regions)
    f = sympy.sympify(f)
    assert regions.condition("extreme").as_set() == sympy.Interval.Lopen(f, (1 + f) / 4)


def test_points_are_points_and_curves_have_equations():
    sevenths = [F(k, 7) for k in range(8)], [0, "a", "b", "1/2", "1-b", "1-a", 1, 0]
    assert "extreme: a = 1/6, b = 1/3\n" in str(cgf.parameter_regions(sevenths, a=UNIT, b=UNIT))
    assert solved(("a", "b"), (("1 <= a*b", "a*b <= 1", "1 < a", "1/3 <= b"),)) == (("1 < a", "a <= 3", "b == 1/a"),)
    assert solved(("a", "b"), (("a**2 + b**2 <= 2", "2 <= a + b"),)) == (("a == 1", "b == 1"),)
    corner = ("0 <= a", "0 <= b", "a + b <= 0", "a < c", "c < 1 + b")
    assert solved(("a", "b", "c"), (corner,)) == (("0 < c", "c < 1", "a == 0", "b == 0"),)
    curve = ("0 < a", "a < 1", "c == 1 - 3*a", "c + 4*a*b + 4*b == 4")  # there (a + 1)(4b − 3) = 0
    assert solved(("a", "b", "c"), (curve,)) == (("0 < a", "a < 1", "b == 3/4", "c == 1 - 3*a"),)


@pytest.mark.parametrize("names", ["a", "ab", "abc"])
def test_solving_changes_no_point(names):
    rng, grid = random.Random(names), [F(k, 2) for k in range(-3, 4)]
    monomials = ["1", *names, f"{names[0]}*{names[-1]}"]
    changed = 0
    for _ in range(120 if names == "a" else 40):
        sides = [" + ".join(f"{rng.choice([-1, 0, 0, 1, 2])}*{m}" for m in monomials) for _ in range(3)]
        cell = tuple(f"{side} {rng.choice(['<', '<=', '<=', '==', '!='])} 0" for side in sides)
        clauses = solved(tuple(names), (cell,))
        changed += clauses != (cell,)
        for values in product(grid, repeat=len(names)):
            assert holds(clauses, point := dict(zip(names, values))) == holds([cell], point), (cell, clauses, point)
    assert changed >= 5


def test_the_theorem_is_typeset(tmp_path):
    regions = cgf.parameter_regions(cgf.gj_2_slope, f=UNIT, lambda_1=(0, 2))
    assert "lambda_1 < f/(1 - f)" in str(regions)
    assert r"\lambda_{1} < \frac{f}{1 - f}" in cgf.report([regions], tmp_path / "theorem.tex")
    assert "<mfrac>" in regions._repr_mimebundle_()["text/html"]


def test_names_and_causes_stay_text():
    def family(f):
        raise ValueError("<script> $x$ **y** [z](w)")

    family.__name__ = "<img> $a$"
    page = cgf.report([cgf.parameter_regions(family, f=UNIT)])
    assert "&lt;img&gt; $a$(f) is" in page and "(&lt;script&gt; $x$ **y** [z](w))." in page


def test_the_text_fits_on_a_screen():
    regions = cgf.parameter_regions(cgf.gmic, f=UNIT)
    points = [cgf.Region(status="extreme", reason="", inequalities=[f"f == 1/{k}"]) for k in range(2, 200)]
    assert str(regions.set(cells=points, is_complete=False)).count("\n") < 24
    assert "(198 intervals and points in all)" in str(regions.set(cells=points, is_complete=False))
    assert str(regions.set(cells=points)).endswith("extreme: otherwise")


def test_outside_has_its_cause():
    mistaken = cgf.parameter_regions(
        lambda f: cgf.piecewise_function_from_breakpoints_and_values([0, f, 1], [0, 1]), f=UNIT
    )
    assert "outside: 0 < f < 1 (the lists differ in length: 3 breakpoints but 2 values)" in str(mistaken)
    tent = {"breakpoints": [0, "f", 1], "values": [0, 1, 0], "domain": ["f > 1/4", "f < 3/4"]}
    causes = [cell.reason for cell in cgf.parameter_regions(tent, f=UNIT).cells if cell.status == "outside"]
    assert causes == ["it needs f > 1/4", "it needs f < 3/4"]
    [_, gap] = cgf.parameter_regions(([0, "f", 1], [0, 1, "g"]), f=UNIT, g=(-1, 1)).cells
    assert gap.reason == "a periodic function has the same value at 0 and 1, but these are 0 and g"


@pytest.mark.parametrize(
    "family",
    [
        lambda f: dual_feasible.from_group_function(cgf.gmic(f), b=2 + f),
        lambda f: dual_feasible.from_group_function(cgf.gj_2_slope("3/5", 2 * f)),
        lambda f: cgf.gmic(cgf.QQ(f)),
        lambda f: (
            cgf.gmic() if cgf.number_of_slopes(cgf.mlr_cpl3_b_3_slope("1/5", f / 5)) == 2 else cgf.not_extreme_1()
        ),
        lambda f: cgf.two_slope_fill_in(cgf.gj_2_slope("3/5", f), order=5),
        lambda f: cgf.two_slope_fill_in(cgf.DiscreteFunction([0, "1/3", "2/3", 1], [0, f, 1, 0])),
        lambda f: cgf.two_slope_fill_in(cgf.DiscreteFunction([0, f, 1], [0, 1, 0])),
    ],
)
def test_our_procedures_work_in_a_family(family):
    regions = cgf.parameter_regions(family, f=UNIT)
    assert regions.is_complete
    for f in (F(k, 12) for k in range(1, 12)):
        try:
            assert regions.status_at(f=f) == cgf.analyze(family(f)).status
        except cgf.InputError:
            assert regions.status_at(f=f) == "outside"


def test_a_rational_parameter_may_meet_an_irrational_wall():
    regions = cgf.parameter_regions(lambda t: cgf.gj_2_slope("3/4", cgf.QQ(2 * t * t)), t=UNIT)
    assert regions.is_complete and "extreme: 0 < t ≤ √2/2\n" in str(regions)


@pytest.mark.parametrize("procedure", [cgf.lift, cgf.restrict_to_finite_group, cgf.two_slope_fill_in])
def test_a_procedure_that_cannot_work_is_named(procedure):
    with pytest.raises(cgf.InputError, match=f"it calls {procedure.__name__}, which cannot"):
        cgf.parameter_regions(lambda f: procedure(cgf.gmic(f)), f=UNIT)


def test_a_formula_is_limited_before_it_is_expanded():
    box = dict.fromkeys("abcdef", UNIT)
    [cell] = cgf.parameter_regions(([0, "1/2", 1], [0, "(a+b+c+d+e+f)^64", 0]), **box).cells
    assert cell.status == "undecided" and "terms of a formula" in cell.reason
    with pytest.raises(cgf.LimitError, match="the condition is past the limit on the terms"):
        cgf.compare_condition(
            ([0, "1/2", 1], [0, "a+b+c+d", 0]), "(a+b+c+d)^16*(a-b+c-d+1)^16 < 1", a=UNIT, b=UNIT, c=UNIT, d=UNIT
        )


def test_a_condition_of_high_degree_is_charged_to_the_budget():
    condition = "(f+lambda_1/3)^16+f^9<1/2"
    result = cgf.compare_condition(cgf.gj_2_slope, condition, f=UNIT, lambda_1=(0, 2), budget=20)
    assert result.outcome == "refuted" and not parse(condition, "condition")(dict(result.too_strong))


def test_long_coefficients_are_limited_and_charged():
    with pytest.raises(cgf.LimitError, match="the condition is past the limit on the digits"):
        cgf.compare_condition(cgf.gmic, "(f + 1e-300)^64 + f < 1/2", f=UNIT)
    assert cgf.compare_condition(cgf.gmic, "(f + 1/10^4)^20 + f < 1/2", f=UNIT).is_necessary is False
    condition = "(f + 1e-40*lambda_1)^12 + f < 1/2"
    result = cgf.compare_condition(cgf.gj_2_slope, condition, f=UNIT, lambda_1=(0, 2))
    assert (result.is_sufficient, result.is_necessary) == (None, False)


def test_an_edited_comparison_has_no_false_outcome():
    refuted = cgf.compare_condition(cgf.gj_2_slope, "lambda_1 <= 4/3", lambda_1=(0, 2))
    with pytest.raises(cgf.InputError, match="does not hold"):
        _ = refuted.set(is_sufficient=True, too_weak=None).outcome


def test_a_pole_of_the_condition_is_no_counterexample():
    refuted = cgf.compare_condition(cgf.gmic, "1/(2*f - 1) > 0", f=UNIT)
    assert "refutes nothing" in cgf.verify(refuted.set(too_strong=[("f", F(1, 2))])).reason


def test_a_chart_marks_only_the_points_where_the_status_changes():
    regions = cgf.parameter_regions(cgf.drlm_backward_3_slope, f="sqrt(2)/10", bkpt=UNIT)
    points = [o.corners[0][0] for o in outlines(["bkpt"], [(F(0), F(1))], regions.cells, {}) if not o.dimension]
    assert sorted(points) == pytest.approx([2**0.5 / 10, (10 + 2**0.5) / 40, (10 + 2**0.5) / 20])


def test_a_cell_that_contradicts_itself_is_not_solved():
    cell = ("a*b < c", "c < a*b", "a != b", "a == b")
    assert solved(("a", "b", "c"), (cell,)) == (cell,)

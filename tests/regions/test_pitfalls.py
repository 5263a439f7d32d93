"""Theorems that would be true in the letter and mislead, and documents that would pass for them."""

import json
from fractions import Fraction

import pytest

import pipeline as cgf


@pytest.mark.parametrize(
    ("family", "axes", "cause"),
    [(([0, "f", 2], [0, 1, 0]), {"f": (0, 1)}, "domain must be"), (cgf.gmic, {"f": (1, 2)}, "0 < f < 1")],
)
def test_no_condition_is_confirmed_where_the_family_has_no_member(family, axes, cause):
    with pytest.raises(cgf.InputError, match=f"no member in this box.*{cause}"):
        cgf.compare_condition(family, "f < 1/2", **axes)


def test_a_float_that_stands_for_a_fraction_refutes_nothing():
    with pytest.raises(cgf.InputError, match="use Fraction"):
        cgf.compare_condition(cgf.drlm_3_slope_limit, lambda f: f <= 1 / 3, f=(0, 1))
    assert cgf.compare_condition(cgf.drlm_3_slope_limit, lambda f: f <= Fraction(1, 3), f=(0, 1))


def test_integers_are_no_walls():
    regions = cgf.parameter_regions(([0, "1/2", 1], [0, "h", 0]), h=(0, 1000), budget=10)
    assert regions.is_complete and str(regions.condition("extreme")) == "Eq(h, 1)"


def test_a_condition_on_an_irrational_ratio_is_undecided():
    assert cgf.compare_condition(cgf.bhk_irrational, delta=["1/200", (0, "1/100")], budget=1).outcome != "confirmed"


@pytest.mark.parametrize(
    "edit",
    [
        lambda fields: fields["family"].update(arguments=[]),
        lambda fields: fields["family"].update(arguments=[["f", "f"], ["f", "1/5"]]),
        lambda fields: fields.update(reason="or 1/2 < f < 1"),
        lambda fields: fields.update(point=[["f", "1/2"], ["f", "1/5"]]),
    ],
)
def test_a_region_that_says_more_than_is_checked(edit):
    document = json.loads(cgf.to_json(cgf.region_around(cgf.drlm_3_slope_limit, f="1/5")))
    edit(document["fields"])
    with pytest.raises(cgf.DocumentError):
        cgf.verify(json.dumps(document))


def test_the_first_case_that_holds_counts():
    region = cgf.region_around(([0, "a", 1], [0, 1, 0]), a="3/4")
    [case] = region.family.cases
    taller = case.set(inequalities=["a < 3/5"], limits=[["0"] * 3, ["2"] * 3, ["0"] * 3])
    assert cgf.verify(region) and not cgf.verify(region.transform(["family", "cases"], [taller, case]))


def test_a_formula_that_equals_a_fixed_slope_merges_with_it():
    regions = cgf.parameter_regions(([0, "a", "1/2", 1], [0, "2*a", 1, 0]), a=(0, "1/2"))
    assert regions.is_complete and regions.statuses == ("extreme",)
    assert cgf.region_around(cgf.kzh_3_slope_param_extreme_1, a="1/30", b="1/3").status == "not_minimal"

import pickle
from fractions import Fraction as F

import pytest
from hypothesis import given, settings, strategies as st

import pipeline as cgf

LISTED = [
    pytest.param(family, status, id=family.name)
    for listing, status in (
        (cgf.extreme_functions, "extreme"),
        (cgf.non_extreme_functions, "not_extreme"),
        (cgf.non_minimal_functions, "not_minimal"),
    )
    for family in listing
]


@pytest.mark.parametrize(("family", "status"), LISTED)
def test_each_entry_is_what_its_listing_says(family, status):
    verdict = cgf.analyze(family(field=None, conditioncheck=False))
    assert verdict.status == status and cgf.verify(verdict)
    assert family is getattr(cgf, family.name) is pickle.loads(pickle.dumps(family))
    assert family.source and family.source in family.__doc__
    assert family(**family.parameters) == verdict.function


@pytest.mark.parametrize("family", [cgf.kzh_7_slope_1, cgf.kzh_10_slope_1, cgf.kzh_28_slope_1, cgf.gj_forward_3_slope])
def test_names_tell_the_number_of_slopes(family):
    assert f"_{cgf.number_of_slopes(family())}_slope" in family.name


unit = st.fractions(0, 1, max_denominator=30)


@settings(max_examples=150)
@given(
    st.sampled_from([cgf.gj_2_slope, cgf.dg_2_step_mir, cgf.drlm_backward_3_slope, cgf.mlr_cpl3_b_3_slope]), unit, unit
)
def test_proved_conditions_imply_extremality(family, first, second):
    try:
        holds = family.condition_holds(first, second)
    except cgf.ParameterError:
        return
    assert not holds or cgf.extremality_test(family(first, second))


def test_no_verdict_comes_from_a_published_condition():
    literature = {"condition_according_to_literature": True}
    for lam1, lam2, holds, status in (("1/100", "49/100", True, "not_minimal"), ("1/10", "1/10", False, "extreme")):
        assert cgf.chen_4_slope.condition_holds(lam1=lam1, lam2=lam2, **literature) is holds
        assert cgf.analyze(cgf.chen_4_slope(lam1=lam1, lam2=lam2, **literature)).status == status


def test_bad_parameters():
    with pytest.raises(cgf.ParameterError, match=r"gmic\(f=6/5\).*0 < f < 1"):
        cgf.gmic("6/5")
    with pytest.raises(cgf.InputError, match="did you mean lambda_1"):
        cgf.gj_2_slope(lambda1="1/2")
    with pytest.raises(cgf.ParameterError, match="integer k"):
        cgf.bcdsp_arbitrary_slope(k="5/2")
    with pytest.raises(AttributeError, match="did you mean gmic"):
        cgf.extreme_functions.gmc  # noqa: B018


def test_bccz_counterexample_is_the_limit_of_its_construction():
    h, psi = cgf.bccz_counterexample(), cgf.psi_n_in_bccz_counterexample_construction
    sixth = psi(e=cgf.generate_example_e_for_psi_n(n=6))
    assert list(map(h, sixth.end_points())) == sixth.values_at_end_points()
    with pytest.warns(UserWarning, match="lies in no gap"):
        assert abs(h("1/6") - sixth("1/6")) < F(3, 64)


def test_the_stages_refuse_bccz_counterexample():
    with pytest.raises(cgf.InputError, match="not piecewise linear"):
        cgf.analyze(cgf.bccz_counterexample())


def test_a_family_of_the_user():
    @cgf.family(source="A note", condition=lambda height: height == F(1, 2))
    def roof(f="1/2", height="1/2"):
        cgf.require(0 < height < 1, "0 < height < 1")
        return cgf.symmetric_function(f, [(f / 2 - f / 8, height)])

    assert roof.parameters == {"f": F(1, 2), "height": F(1, 2)} and roof.condition_holds(height=0.25) is False
    assert roof(height="3/8") == cgf.gmic("1/2")
    with pytest.raises(cgf.ParameterError, match="0 < height < 1"):
        roof(height=2)


def test_a_family_whose_annotations_only_a_type_checker_knows():
    def is_small(f: Rational) -> bool:  # noqa: F821
        return f < 0.5

    @cgf.family(condition=is_small)
    def roof(f: Rational = "1/2") -> Roof:  # noqa: F821
        return cgf.piecewise_function_from_breakpoints_and_values([0, f, 1], [0, 1, 0])

    assert roof("1/3") == cgf.gmic("1/3") and roof.condition_holds("1/3")

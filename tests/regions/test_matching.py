"""A member of a family is found again from its graph alone, and every match is true."""

from fractions import Fraction as F

import pytest

import pipeline as cgf
from pipeline.compendium.catalog import LISTINGS
from pipeline.regions.branches import _default_branch
from pipeline.regions.elimination import Chain
from pipeline.regions.matching import _solutions
from pipeline.regions.polynomials import Ring


def matches_of(h):
    matches = cgf.matching_families(h)
    assert all(cgf.multiplicative_homomorphism(m.family(**m.parameters), m.factor) == h for m in matches)
    assert len(set(matches)) == len(matches)
    return matches


def test_a_member_of_one_family_is_found_in_another():
    found = [(m.family, dict(m.parameters), m.factor) for m in matches_of(cgf.mlr_cpl3_b_3_slope("3/26", "1/13"))]
    assert (cgf.drlm_backward_3_slope, {"f": F(3, 26), "bkpt": F(7, 26)}, 1) in found
    assert (cgf.mlr_cpl3_b_3_slope, {"r0": F(3, 26), "z1": F(1, 13)}, 1) in found


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("bcdsp_arbitrary_slope", {"f": F(2, 7), "k": 6}),
        ("bhk_irrational", cgf.bhk_irrational.parameters),
        ("bhk_irrational_extreme_limit_to_rational_nonextreme", {"n": 2}),
        ("bhk_irrational_extreme_limit_to_rational_nonextreme", {"n": cgf.sqrt(3)}),
        ("bhk_irrational_extreme_limit_to_rational_nonextreme", {}),
        ("drlm_gj_2_slope_extreme_limit_to_nonextreme", {"s": 3}),
        ("drlm_gj_2_slope_extreme_limit_to_nonextreme", {}),
        ("chen_4_slope", {"f": F(2, 3), "s_pos": 3, "s_neg": -5, "lam1": F(1, 5), "lam2": F(1, 3)}),
        ("dg_2_step_mir", {"f": F(5, 7), "alpha": F(2, 19)}),
        ("dr_projected_sequential_merge_3_slope", {"f": F(3, 4), "lambda_1": F(2, 5), "lambda_2": F(1, 3), "n": 2}),
        ("drlm_2_slope_limit", {"f": F(1, 3), "nb_pieces_left": 2, "nb_pieces_right": 7}),
        ("gj_2_slope_repeat", {"f": F(1, 2), "s_positive": 5, "s_negative": -7, "m": 2, "n": 6}),
        ("gj_forward_3_slope", {"f": cgf.sqrt(2) / 2, "lambda_1": F(1, 3), "lambda_2": F(1, 2)}),
        ("kf_n_step_mir", {"f": F(4, 5), "a": (1, F(1, 2), F(1, 5), F(3, 50))}),
        ("kzh_4_slope_param_extreme_1", {"f": F(5, 7), "a": F(2, 5), "b": F(1, 20)}),
        ("ll_strong_fractional", {"f": F(2, 11)}),
        ("mlr_cpl3_f_2_or_3_slope", {"r0": F(1, 7), "z1": F(6, 35)}),
        ("psi_n_in_bccz_counterexample_construction", {"f": F(1, 2), "e": (F(1, 9), F(1, 30), F(1, 100))}),
    ],
)
def test_the_parameters_are_recovered(name, arguments):
    family = getattr(cgf, name)
    assert (arguments, ()) in _solutions(family, family(**arguments).merged())


def test_every_piecewise_linear_family_is_searched():
    skipped = {family.name for listing in LISTINGS.values() for family in listing if not _default_branch(family)}
    assert skipped == {"bccz_counterexample", "kzh_extreme_and_weak_facet_but_not_facet"}


def test_every_factor_is_found():
    h = cgf.multiplicative_homomorphism(cgf.kzh_7_slope_1(), -3)
    assert [(m.name, m.factor) for m in matches_of(h)] == [("kzh_7_slope_1", -3)]
    h = cgf.multiplicative_homomorphism(cgf.gmic("1/3"), 2)
    assert [str(m) for m in matches_of(h) if m.name == "gmic"] == ["gmic(f=1/3), factor 2", "gmic(f=2/3), factor -2"]


@pytest.mark.parametrize("f", [F(3, 5), cgf.sqrt(2) / 2])
def test_a_range_of_parameters_is_one_match(f):
    h = cgf.gj_2_slope(f, "1/6")
    [(arguments, free)] = _solutions(cgf.chen_4_slope, h)
    assert free == ("lam2",) and cgf.chen_4_slope(**arguments | {"lam2": F(5, 7)}) == h


def test_the_same_breakpoints_are_not_enough():
    h = cgf.drlm_backward_3_slope("1/12", "1/6")
    assert matches_of(2 * h) == ()
    limits = [[0, 0, "5/6"], ["9/10", "1/6", 1], [0, 0, "5/6"]]  # only one value is not that of drlm_3_slope_limit
    assert matches_of(cgf.piecewise_function_from_breakpoints_and_limits([0, "1/5", 1], limits)) == ()


def test_matches_are_saved_and_tabulated():
    matches = matches_of(cgf.dg_2_step_mir())
    loaded = cgf.from_json(cgf.to_json(matches))
    assert tuple(loaded) == matches and all(m.family(**m.parameters) == cgf.dg_2_step_mir() for m in loaded[:2])
    assert [row["family"] for row in cgf.table(matches)] == [m.name for m in matches]


def test_other_functions_are_refused():
    with pytest.raises(cgf.InputError, match="interpolate_to_infinite_group"):
        cgf.matching_families(cgf.restrict_to_finite_group(cgf.gmic()))
    with pytest.raises(cgf.InputError, match="expected a piecewise linear"):
        cgf.matching_families(3)


def test_nonlinear_equations_are_solved():
    ring = Ring(["x", "y"])
    x, y = ring.variables
    points = {tuple(p) for chain in Chain(ring).solving(x * x + y * y - 3, x * y * y - x) for p in chain.points([], [])}
    r2, r3 = cgf.sqrt(2), cgf.sqrt(3)
    assert points >= {(0, r3), (0, -r3), (r2, 1), (r2, -1), (-r2, 1), (-r2, -1)}

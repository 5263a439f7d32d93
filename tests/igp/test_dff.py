"""Expected values come from running cutgeneratingfunctionology 1.5.4, or from the definitions."""

from fractions import Fraction as F
from itertools import pairwise, product

import pytest

import pipeline as cgf
from pipeline import dff, igp


def test_the_constructors_give_functions_on_the_unit_interval():
    phi, steps = dff.phi_bj_1(3 / 2), dff.phi_fs_1(1)
    assert dff.piecewise_function_from_interval_lengths_and_slopes([1 / 3] * 3, [0, 3, 0]) == phi
    assert dff.piecewise_function_from_breakpoints_slopes_and_jumps([0, 0.5, 1], [0, 0], [0, 0.5, 0.5, 0]) == steps
    assert [dff.FastPiecewise(each.list()) for each in (phi, steps)] == [phi, steps]
    assert isinstance(phi, dff.FastPiecewise) and dff.plot_2d_diagram_dff(phi, colorful=True).to_dict()
    for build in (cgf.piecewise_function_from_breakpoints_and_values, cgf.DiscreteFunction):
        with pytest.raises(cgf.InputError, match="dual_feasible"):
            build([0, 1], [0, 1])
    with pytest.raises(cgf.InputError, match="dual_feasible"):
        igp.FastPiecewise(phi.list())


def test_the_published_dual_feasible_functions():
    assert repr(dff.phi_2_slope(18 / 5).values_at_end_points()[:8]) == repr(
        [F(k, 22) for k in (0, 0, 1, 1, 7, 7, 8, 8)]
    )
    assert dff.phi_forward_3_slope(19 / 5)("28/171") == F(7, 54)
    members = [dff.phi_2_slope(), dff.phi_forward_3_slope(), dff.phi_forward_3_slope(19 / 5), dff.w_2slope_3covered()]
    assert list(map(dff.extremality_test_dff, members)) == [False, False, True, True]


def test_pieces_and_limits():
    h = cgf.drlm_3_slope_limit()
    assert [repr(part) for part, _ in h.list()][1:] == ["<Int(1/5, 1)>", "<Int{1}>"] and h.list()[0][0] == (0, F(1, 5))
    assert [h.limit(0, side) for side in (0, 1, -1)] == [0, 0, F(5, 6)]
    for g in (h, cgf.hildebrand_2_sided_discont_2_slope_1(), cgf.restrict_to_finite_group(cgf.gmic())):
        assert igp.FastPiecewise(g.list()) == g


def test_components_and_distances():
    h = cgf.drlm_backward_3_slope(1 / 12, 1 / 3)
    covered = igp.generate_directly_covered_intervals(h)
    assert [igp.number_of_components(g) for g in (h, cgf.not_extreme_1())] == [3, 4] and len(covered) == 3
    assert igp.uncovered_intervals_from_covered_intervals(covered) == [(F(5, 12), F(2, 3))]
    assert igp.uncovered_intervals_from_covered_intervals([[igp.open_interval(0, 1 / 2)]]) == [(F(1, 2), 1)]
    assert igp.uncovered_intervals_from_covered_intervals([[[0, 1 / 2], [2, 3]]]) == [(F(1, 2), 1)]
    assert igp.find_infinity_norm_distance(cgf.gmic(), cgf.drlm_3_slope_limit()) == F(5, 6)  # at 1⁻
    assert igp.plot_perturbation_diagram(h, 1).to_dict() == igp.plot_perturbation_diagram(h).to_dict()
    with pytest.raises(cgf.InputError, match="no perturbation number 9"):
        igp.plot_perturbation_diagram(h, 9)


@pytest.mark.parametrize("module", [igp, dff])
def test_a_setting_warns(module):
    with pytest.warns(UserWarning, match="show_plots_figsize has no effect"):
        module.show_plots_figsize = 40
    del module.show_plots_figsize


def test_sequences_of_extreme_functions_with_a_limit_that_is_not():
    drlm, bhk = cgf.drlm_gj_2_slope_extreme_limit_to_nonextreme, cgf.bhk_irrational_extreme_limit_to_rational_nonextreme
    assert all(map(cgf.extremality_test, [drlm(3), drlm(17), bhk(1), bhk(2), bhk(17)]))
    assert drlm(10)("28/39") == F(32, 39) and drlm() == cgf.drlm_not_extreme_2() and F(29, 180) in bhk().end_points()


def test_a_lifting_function_and_its_group_function():
    phi = cgf.cpl3_function(1 / 7, 1 / 7, 1 / 4, 1 / 12)
    assert phi(3 / 2) == phi.limit(3 / 2, -1) == F(17, 12)
    assert [(line(a), line(b)) for (a, b), line in phi.list()] == list(pairwise(phi.values_at_end_points()))
    with pytest.raises(cgf.InputError, match="theta1"):
        cgf.cpl3_function(1 / 5, 1 / 5, 1 / 4, 1 / 12)


def test_the_weak_facet_is_minimal_on_a_sample_and_keeps_the_additivities():
    h, t1, t2 = cgf.kzh_extreme_and_weak_facet_but_not_facet(), 77 * cgf.sqrt(2) / 7752, F(77, 2584)
    middles = [F(61, 200) - shift / 2 for shift in (F(0), t1, t2, t1 + t2)]
    inner = [F(3, 10), F(31, 100), F(7, 25) + t1 / 3, F(29, 100) + cgf.sqrt(3) / 999]
    assert [h(x) != h.pi(x) for x in middles + inner] == [False] * 4 + [True] * 4
    special = [*middles, *inner, *(F(4, 5) - x for x in inner)]
    for x, y in product(special, [*special, *h.pi.end_points(), *(b - x for b in (F(19, 100),) for x in inner)]):
        slack, before = h(x) + h(y) - h(x + y), cgf.delta_pi(h.pi, x, y)
        assert slack >= 0 and (before or not slack) and h(x) + h(F(4, 5) - x) == 1

"""The paper's listings outside its three sessions, and the calls in its text and captions."""

# ruff: noqa: F403, F405
# fmt: off
from fractions import Fraction

import altair
import pytest

import pipeline
from pipeline import *


def test_the_listing_of_gmic():
    def gmic(f=4/5, field=None, conditioncheck=True):
        if conditioncheck and not bool(0 < f < 1):
            raise ValueError("Bad parameters. Unable to construct the function.")
        gmi_bkpt = [0,f,1]
        gmi_values = [0,1,0]
        return piecewise_function_from_breakpoints_and_values(gmi_bkpt, gmi_values, field=field)

    assert gmic() == pipeline.gmic(f=4/5, field=None, conditioncheck=True)
    assert gmic(1/3, QQ) == pipeline.gmic("1/3")


@pytest.mark.parametrize("field", [None, QQ])
def test_every_constructor_takes_a_field(field):
    xs, slopes, limits = [0, 4/5, 1], [5/4, -5], [(0, 0, 0), (1, 1, 1), (0, 0, 0)]
    assert gmic() == piecewise_function_from_breakpoints_and_values(xs, [0, 1, 0], field=field)
    assert gmic() == piecewise_function_from_breakpoints_and_slopes(xs, slopes, field=field)
    assert gmic() == piecewise_function_from_interval_lengths_and_slopes([4/5, 1/5], slopes, field=field)
    assert gmic() == piecewise_function_from_breakpoints_and_limits(xs, limits, field=field, merge=True)
    assert gmic() == piecewise_function_from_breakpoints_slopes_and_jumps(xs, slopes, [0] * 4, field=field)
    assert discrete_function_from_points_and_values([0, 1/2, 1], [0, 1, 0], field=field).order == 2


def test_merge_keeps_its_place():
    assert len(piecewise_function_from_breakpoints_and_values([0, 1/4, 1/2, 1], [0, 1/2, 1, 0], False).slopes) == 3


def test_a_random_function_and_the_two_ways_to_give_limits():
    h = random_piecewise_function(xgrid=5, ygrid=5, continuous_proba=1/3, symmetry=True)
    assert isinstance(h, FastPiecewise) and all((5 * x).denominator == 1 for x in h.end_points())
    h = piecewise_function_from_breakpoints_and_limits(bkpt=[0, 1/5, 2/5, 3/5, 4/5, 1],
            limits=[(0, 0, 0), (1, 1, 1), (2/5, 2/5, 0), (1/2, 3/5, 2/5), (3/5, 1, 3/5), (0, 0, 0)])
    assert h == equiv5_random_discont_1()
    assert h == piecewise_function_from_breakpoints_and_limits(bkpt=[0, 1/5, 2/5, 3/5, 4/5, 1],
            limits=[{-1:0, 0:0, 1:0}, {-1:1, 0:1, 1:1}, {-1:0, 0:2/5, 1:2/5},
                    {-1:2/5, 0:1/2, 1:3/5}, {-1:3/5, 0:3/5, 1:1}, {-1:0, 0:0, 1:0}])
    assert not h.is_continuous() and [h.limits(3/5)[side] for side in (0, 1, -1)] == [QQ(1/2), QQ(3/5), QQ(2/5)]


def test_the_listing_of_the_symbolic_perturbation():
    h = hildebrand_discont_3_slope_1()
    components = generate_covered_intervals(h)
    g = generate_symbolic(h, components, field=QQ)
    assert list(g(1/2)) == [Fraction(1, 4), Fraction(1, 4), 0, 1, 1, 0, 0]


def test_the_calls_in_the_text():
    pi = gj_2_slope(3/5,1/3)
    assert find_f(pi) == QQ(3/5) and delta_pi(pi, 1/5, 2/5) == 0
    assert minimality_test(pi) and minimality_test(pi, 3/5) and not minimality_test(not_minimal_2())
    assert extremality_test(pi) and number_of_slopes(pi) == len(generate_covered_components(pi)) == 2
    faces = generate_maximal_additive_faces_continuous(pi)
    assert faces == generate_maximal_additive_faces(pi) and all(isinstance(face, Face) for face in faces)
    assert merit_index(pi) == 2 * sum(face.area for face in faces)
    assert number_of_slopes(extreme_functions.bcdsp_arbitrary_slope(k=5)) == 5
    assert procedures.multiplicative_homomorphism(pi, -1) == automorphism(pi)
    with pytest.raises(InputError, match="not continuous"):
        generate_maximal_additive_faces_continuous(hildebrand_discont_3_slope_1())


@pytest.mark.parametrize("draw", [plot, plot_with_colored_slopes, plot_2d_diagram, plot_2d_diagram_with_cones])
def test_the_plots_of_the_captions(draw):
    for h in (not_minimal_2(), hildebrand_discont_3_slope_1(), restrict_to_finite_group(gmic())):
        drawn = draw(h)
        assert isinstance(drawn, altair.TopLevelMixin) and drawn.to_dict()["layer"]

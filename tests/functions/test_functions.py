from fractions import Fraction as F

import pytest
from hypothesis import given

import pipeline as cgf
from tests.support.strategies import points, rough_functions

through = cgf.piecewise_function_from_breakpoints_and_values


def test_every_constructor_gives_the_same_function():
    xs, slopes = [0, "1/5", "4/5", 1], ["5/4", "5/4", -5]
    functions = [
        through(xs, [0, "1/4", 1, 0], merge=False),
        through([0, 0.8, 0.8, 1], [0, 1, 1, 0]),
        cgf.piecewise_function_from_breakpoints_and_slopes(xs, slopes),
        cgf.piecewise_function_from_interval_lengths_and_slopes(["4/5", 0, "1/5"], ["5/4", 7, -5]),
        cgf.piecewise_function_from_breakpoints_and_limits([0, 0.8, 1], [(0, 0, 9), {0: 1, 1: 1, -1: 1}, (0, 9, 0)]),
    ]
    assert {*functions} == {cgf.gmic()}
    assert [len(h.end_points()) for h in functions] == [4, 3, 3, 3, 3]


def test_slopes_and_jumps():
    xs, jumps = [F(k, 8) for k in (0, 1, 3, 4, 5, 7, 8)], [F(-k, 2) for k in (0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1)]
    h = cgf.piecewise_function_from_breakpoints_slopes_and_jumps(xs, [6, 2, 6, 2, -2, 2], jumps)
    assert h == cgf.hildebrand_discont_3_slope_1() and not h.is_continuous()
    assert h.limits("-5/8") == (F(3, 4), F(1, 4), F(3, 4))


@pytest.mark.parametrize(
    ("xs", "values", "cause"),
    [
        ([0, "2/3", "1/3", 1], [0, 1, 1, 0], "sorted"),
        ([0, "1/2", 1], [0, 1], "3 breakpoints but 2 values"),
        ([0, 1, 2], [0, 1, 0], r"domain must be \[0, 1\]"),
        ([], [], "empty"),
        ([0, "1/2", 1], [0, 1, 1], "same value at 0 and 1"),
        ([0, "1/2", "1/2", 1], [0, 1, 0, 0], "give a jump by its limits"),
        ([0, "half", 1], [0, 1, 0], "entry 2.*half"),
        ("0 1", [0, 0], "must be a list"),
    ],
)
def test_bad_input_names_the_cause(xs, values, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        through(xs, values)
    assert isinstance(caught.value, cgf.CgfError)


def test_an_integer_is_no_right_hand_side():
    with pytest.raises(cgf.InputError, match="f must not be an integer"):
        cgf.analyze(cgf.gmic(), 2)
    assert cgf.analyze(cgf.gmic(), "-1/5").status == "extreme"


@given(rough_functions, rough_functions, points, points)
def test_functions_form_a_vector_space(g, h, scalar, x):
    assert (g - scalar * h).limits(x) == tuple(a - scalar * b for a, b in zip(g.limits(x), h.limits(x)))
    assert g + h - h == g and hash(g + h - h) == hash(g)
    assert h.which_function(x)(x) == h(x) == h(x + 1)


def test_a_changed_copy_is_checked():
    with pytest.raises(cgf.InputError, match="sorted"):
        cgf.gmic().set(breakpoints=[0, 2, 1])


def test_a_discrete_function_has_no_other_points():
    with pytest.raises(cgf.InputError, match="not a point"):
        cgf.restrict_to_finite_group(cgf.gmic())("1/3")


@pytest.mark.parametrize(("intervals", "cause"), [([[0, 1], [0, 1]], "three"), ([[0], [0], [1]], "empty")])
def test_bad_faces(intervals, cause):
    with pytest.raises(cgf.InputError, match=cause):
        cgf.Face(intervals)

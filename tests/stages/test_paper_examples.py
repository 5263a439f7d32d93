"""The worked examples of Hong, Köppe and Zhou."""

from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given, strategies as st

import pipeline as cgf


def intervals(text):
    return [tuple(map(F, pair.split())) for pair in text.split(",")]


def test_the_face_with_five_vertices():
    face = cgf.Face([[0.2, 0.3], [0.75, 0.85], [1, 1.2]])
    assert set(face.vertices) == set(intervals("0.2 0.85, 0.3 0.75, 0.3 0.85, 0.2 0.8, 0.25 0.75"))
    assert list(face.projections) == intervals("0.2 0.3, 0.75 0.85, 1 1.15")
    assert face.area == F(1, 100) - F(1, 800)


def test_the_slack_of_a_continuous_function():
    h = cgf.not_minimal_2()
    assert (h(1 / 5), h(3 / 5), h(4 / 5)) == (F(1, 5), F(4, 5), 1)
    assert cgf.delta_pi(h, 1 / 5, 3 / 5) == 0
    assert cgf.build_complex(h).vertex(1 / 5, 3 / 5) in cgf.build_complex(h).tight_vertices()


def test_the_slacks_of_a_discontinuous_function():
    slacks = dict(zip(cgf.CONES, cgf.build_complex(cgf.equiv5_random_discont_1()).vertex(2 / 5, 4 / 5).slacks))
    assert slacks[-1, 1, -1] == 0
    assert slacks[-1, 0, -1] == F(3, 5) - 1


def test_the_components_of_a_continuous_function():
    components = cgf.generate_covered_components(cgf.gj_2_slope(3 / 5, 1 / 3))
    assert list(map(list, components)) == [intervals("0 7/30, 11/30 3/5"), intervals("7/30 11/30, 3/5 1")]


def test_the_components_of_a_discontinuous_function():
    # The paper also cuts at 1/4 and 3/4. Perturbations are continuous there, so we join the two sides.
    covering = cgf.analyze(cgf.hildebrand_discont_3_slope_1()).covering
    expected = ["0 1/8, 3/8 1/2", "1/8 3/8, 1/2 5/8, 7/8 1", "5/8 7/8"]
    assert list(map(list, covering.components)) == list(map(intervals, expected))
    indirect = {interval for step in covering.steps if step.kind == "move" for interval in step.intervals}
    assert indirect == set(intervals("1/2 5/8, 7/8 1"))


@pytest.mark.parametrize(
    ("points", "slope", "constant"),
    [
        ("0 1/16", 0, "0 0 0 0 0 0 0"),
        ("1/8 1/4 3/8", 1, "1/8 -1/8 0 1 0 0 0"),
        ("7/16 1/2", 0, "-1/4 1/4 0 1 1 0 0"),
        ("9/16 5/8", 1, "1/4 -1/4 0 1 1 1 0"),
        ("3/4 7/8", 2, "1/4 3/8 -5/8 1 1 1 0"),
        ("15/16", 1, "1/4 -1/2 1/4 1 1 1 0"),
        ("1", None, "1/4 1/2 1/4 1 1 1 1"),
    ],
)
def test_the_function_g(points, slope, constant):
    h = cgf.hildebrand_discont_3_slope_1()
    g = cgf.generate_symbolic(h, cgf.generate_covered_intervals(h), field=cgf.QQ)
    for x in map(F, points.split()):
        assert list(g(x)) == [F(c) + x * (k == slope) for k, c in enumerate(constant.split())]


def test_the_linear_system():
    system = cgf.analyze(cgf.hildebrand_discont_3_slope_1()).system
    assert [(u.point, u.side) for u in system.unknowns[3:]] == [(F(1, 8), -1), (F(3, 8), 1), (F(1, 2), 1), (1, -1)]
    assert list(system.matrix[0, :]) == [F(1, 4), F(1, 4), 0, 1, 1, 0, 0]
    assert list(system.matrix[1, :]) == [F(1, 4), F(1, 2), F(1, 4), 1, 1, 1, 1]
    assert sympy.solve(system.expressions(), system.g.symbols) == dict.fromkeys(system.g.symbols, 0)


def test_the_uncovered_interval():
    assert cgf.generate_uncovered_intervals(cgf.drlm_backward_3_slope(f=1 / 12, bkpt=4 / 12)) == intervals("5/12 2/3")


@given(st.fractions(0, 1, max_denominator=1000).filter(lambda f: f % 1))
def test_the_merit_index_of_gmic(f):
    assert cgf.merit_index(cgf.gmic(f)) == 2 * f**2 - 2 * f + 1

from fractions import Fraction as F

import pytest
from hypothesis import given, settings, strategies as st

import pipeline as cgf
from pipeline.render.window import cut_polygon
from pipeline.stages.complex.face import Face
from tests.render.specifications import layers, outlines, rows, ticks
from tests.support.specimens import verdict_of

WINDOW = (("3/10", "7/20"), ("9/20", "1/2"))


def area(corners):
    return abs(sum(p[0] * q[1] - p[1] * q[0] for p, q in zip(corners, [*corners[1:], *corners[:1]]))) / 2


def part_within(face, xs, ys):
    """Exactly, or None."""
    (a, b), (c, d), sums = face.intervals
    try:
        return Face([(max(a, xs[0]), min(b, xs[1])), (max(c, ys[0]), min(d, ys[1])), sums])
    except cgf.InputError:
        return None


sides = st.lists(st.fractions(0, 1, max_denominator=16), min_size=2, max_size=2, unique=True).map(sorted)


@settings(max_examples=25)
@given(sides, sides)
def test_a_window_holds_the_parts_of_the_faces_that_lie_in_it(xs, ys):
    faces = verdict_of("discontinuous").faces
    chart = cgf.chart(faces, window=(xs, ys), show_function=False).to_dict(validate=False)
    parts = [(face.dimension, part_within(face, xs, ys)) for face in faces.maximal()]
    whole = [part for dimension, part in parts if part and part.dimension == dimension]
    areas = sorted(float(part.area) for part in whole if part.dimension == 2)
    assert sorted(a for a in map(area, outlines(rows(chart, "polygons"))) if a > 1e-12) == pytest.approx(areas)
    edges = [row for row in rows(chart, "edges") if abs(row["x"] - row["x2"]) + abs(row["y"] - row["y2"]) > 1e-12]
    assert len(edges) == sum(part.dimension == 1 for part in whole)
    assert len(rows(chart, "points")) == sum(part.dimension == 0 for part in whole)


def test_a_polygon_that_only_touches_is_left_out():
    assert cut_polygon([(0, 0), (1, 0), (0, 1)], (1, 2), (0, 1)) == []


@pytest.mark.parametrize(
    ("stage", "view"), [("complex", None), ("covering", None), ("covering", "moves"), ("covering", "steps")]
)
def test_nothing_outside_the_window_is_held(stage, view):
    chart = cgf.chart(getattr(verdict_of("irrational"), stage), view, window=WINDOW)
    found = [row for _, each in layers(chart) for row in each]
    assert len(found) > 10
    for row in found:
        for key, (low, high) in zip("xy", [(0.3, 0.35), (0.45, 0.5)]):
            if row.get("pin") != "" and key not in row.get("pin", ""):
                assert (
                    low - 1e-12 <= row[key] <= high + 1e-12 and low - 1e-12 <= row.get(key + "2", low) <= high + 1e-12
                )


def test_a_detail_of_a_graph_has_exact_ticks_and_fits_its_values():
    h = cgf.bhk_irrational()
    chart = cgf.chart(h, window=(("3/20", "1/6"), None))
    assert [label for _, label in ticks(chart)] == ["3/20", "23/150", "31/200", "31/200+√2/300", "1/6"]
    assert [label for _, label in ticks(chart, "y")][::-1][0] == "1/4+√2/120"
    assert [row["x"] for row in rows(chart, "pieces")] == [float(x) for x in h.breakpoints if F(3, 20) <= x < F(1, 6)]


def test_a_detail_of_a_large_function_is_not_thinned():
    complex = cgf.build_complex(cgf.kzh_28_slope_1())
    chart = cgf.chart(complex, window=((0, "1/20"), ("1/10", "3/20")))
    points = [F(k, 778) for k in range(778)]
    tight = {
        (float(x), float(y))
        for x in points[: 778 // 20 + 1]
        for y in points[78:117]
        if sum(t in complex.piecewise.breakpoints for t in (x, y, x + y)) > 1 and not complex.vertex(x, y).slacks[0]
    }
    assert {(row["x"], row["y"]) for row in rows(chart, "vertices")} == tight and len(tight) > 20
    assert not any("Thinned" in line for line in chart.title.subtitle)


def test_a_window_resolves_a_zigzag_and_continues_a_period():
    zigzag = verdict_of("compact").perturbation
    start = zigzag.runs[0][0] + 1000 * zigzag.period
    found = rows(cgf.chart(zigzag, window=((start, start + zigzag.width), None)), "pieces")
    assert [round(row["y2"], 3) for row in found] == [1, -1, 0]
    twice = rows(cgf.chart(cgf.gmic("1/2"), window=((-1, 1), None)), "pieces")
    assert [(row["x2"], row["y2"]) for row in twice] == [(-0.5, 1), (0, 0), (0.5, 1), (1, 0)]


def test_a_window_on_a_sweep():
    result = cgf.sweep(cgf.gmic, {"f": cgf.grid("1/10", "9/10", "1/10")}, jobs=1)
    assert [row["tooltip"]["at"] for row in rows(cgf.chart(result, window=((0.29, 0.41), None)), "cells")] == [
        "f = 3/10",
        "f = 2/5",
    ]


@pytest.mark.parametrize(
    ("window", "message"),
    [
        (((1, 0), (0, 1)), "from a smaller number"),
        ((0, 1), "a window is"),
        (((0, 1),), "a window is"),
        ((("1/3", "1/3 + 1/10^20"), None), "too narrow"),
        (((0, 1000), None), "20 periods"),
    ],
)
def test_a_bad_window_is_refused(window, message):
    with pytest.raises(cgf.InputError, match=message):
        cgf.chart(cgf.gmic(), window=window)

import json
import re
from fractions import Fraction as F
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import altair as alt
import pytest
from toolz import groupby

import pipeline as cgf
from tests.support.specimens import SPECIMENS, stages_of, verdict_of


def layers(chart, name):
    """The layers with this description."""

    def search(specification):
        if specification.get("description") == name:
            yield specification
        for key in ("layer", "vconcat", "concat"):
            for part in specification.get(key, ()):
                yield from search({"data": specification.get("data"), **part})

    whole = chart.to_dict(validate=False)
    for layer in search(whole):
        data = layer["data"]
        yield layer, json.loads(data["values"] if "values" in data else whole["datasets"][data["name"]])


def rows(chart, name):
    return [row for _, found in layers(chart, name) for row in found]


def colours(chart, name, channel):
    ((layer, found),) = layers(chart, name)
    encoding = layer["encoding"][channel]
    scale = dict(zip(encoding["scale"]["domain"], encoding["scale"]["range"]))
    return [(row, scale[row[encoding["field"]]]) for row in found]


def outlines(found):
    return {tuple((row["x"], row["y"]) for row in polygon) for polygon in groupby("polygon", found).values()}


def outline(face):
    return tuple((float(x), float(y)) for x, y in face.vertices)


@pytest.mark.parametrize("name", SPECIMENS)
def test_every_record_gives_a_valid_specification(name):
    verdict = verdict_of(name)
    charts = [*map(cgf.chart, stages_of(verdict)), *(cgf.chart(verdict.covering, v) for v in ("steps", "moves"))]
    for chart in charts:
        assert chart.to_dict(validate=True)["title" if isinstance(chart, alt.LayerChart) else "$schema"]


def test_slopes_have_colours_and_jumps_have_dots():
    h = cgf.hildebrand_discont_3_slope_1()
    chart = cgf.plot_with_colored_slopes(h)
    painted = [colour for _, colour in colours(chart, "pieces", "color")]
    assert len({*zip(h.slopes, painted)}) == len({*painted}) == 3 and len(painted) == len(h.slopes)
    dots = {(row["x"], row["y"], colour == "white") for row, colour in colours(chart, "dots", "fill")}
    assert {dot for dot in dots if dot[0] == 1 / 8} == {(1 / 8, 1 / 4, False), (1 / 8, 3 / 4, True)}
    assert not any(dot[0] == 5 / 8 for dot in dots)


def test_a_discrete_function_is_its_points():
    h = verdict_of("discrete").function
    assert [(r["x"], r["y"]) for r in rows(cgf.chart(h), "dots")] == [(float(x), float(h(x))) for x in h.points]


@pytest.mark.parametrize("name", ["not_subadditive", "discontinuous"])
def test_vertices_and_cones_show_the_sign_of_the_slack(name):
    complex = verdict_of(name).complex
    chart = cgf.chart(complex)
    marks = colours(chart, "vertices", "fill") + colours(chart, "cones", "fill")
    drawn = {(round(r["x"] % 1, 9), round(r["y"] % 1, 9), int(r.get("cone", 0)), colour) for r, colour in marks}
    assert drawn == {
        (round(float(v.x), 9), round(float(v.y), 9), k, "#D55E00" if slack else "#009E73")
        for v in complex.vertices()
        for k, slack in enumerate(v.slacks)
        if slack <= 0
    }


def test_colour_does_not_carry_the_sign_alone():
    marks = colours(cgf.plot_2d_diagram_with_cones(cgf.not_minimal_2()), "vertices", "shape")
    assert {(row["sign"], shape == "circle") for row, shape in marks} == {("Δπ = 0", True), ("Δπ < 0", False)}


@pytest.mark.parametrize("name", ["continuous", "discontinuous", "irrational"])
def test_the_faces_drawn_are_the_maximal_ones(name):
    faces = verdict_of(name).faces
    chart, maximal = cgf.chart(faces), groupby(lambda face: face.dimension, faces.maximal())
    assert outlines(rows(chart, "polygons")) == set(map(outline, maximal[2]))
    assert {((r["x"], r["y"]), (r["x2"], r["y2"])) for r in rows(chart, "edges")} == set(map(outline, maximal[1]))
    assert {((r["x"], r["y"]),) for r in rows(chart, "points")} == set(map(outline, maximal.get(0, ())))
    assert {row[" projection"].split(" ∈")[0] for row in rows(chart, "shadows")} == {"x", "y", "x + y"}


def test_a_component_has_one_colour_for_its_intervals_and_its_faces():
    covering = verdict_of("uncovered").covering
    painted = {
        (r["x"], r["x2"]): colour for r, colour in colours(cgf.chart(covering, "intervals"), "intervals", "color")
    }
    groups = [{painted[float(a), float(b)] for a, b in c} for c in covering.components + covering.uncovered_components]
    assert all(len(group) == 1 for group in groups) and len(set.union(*groups)) == 3  # there are three slopes
    for row, colour in colours(cgf.chart(covering), "polygons", "fill"):
        assert any(a <= row["x"] <= b and colour == own for (a, b), own in painted.items())
    assert [(r["x"], r["x2"]) for r in rows(cgf.chart(covering, "intervals"), "uncovered")] == [(5 / 12, 2 / 3)]


def test_steps_moves_and_matrix():
    verdict = verdict_of("discontinuous")
    assert len(cgf.chart(verdict.covering, "steps").concat) == len(verdict.covering.steps)
    assert len(rows(cgf.chart(verdict.covering, "moves"), "moves")) == 2 * len(verdict.covering.moves)
    _, cells = next(layers(cgf.chart(verdict.system), "matrix"))
    entries = [F(cell[" coefficient"].replace("−", "-")) for cell in cells]
    assert entries == list(verdict.system.matrix)
    assert len(cgf.chart(verdict.system, "basis").concat) == 7


def test_the_verdict_shows_its_evidence():
    verdict = verdict_of("kernel")
    graphs = groupby("graph", rows(cgf.chart(verdict), "graphs"))
    plus = verdict.function + verdict.epsilon * verdict.perturbation
    assert [row["y"] for row in graphs["π + επ̃"]] == list(map(float, plus.values_at_end_points()[:-1]))
    assert rows(cgf.chart(verdict_of("out_of_range")), "violation")[0][" violation"] == "1/4"
    assert rows(cgf.chart(verdict_of("compact")), "support")
    assert {row["y"] for row in rows(cgf.chart(verdict_of("microperiodic")), "cosets")} == {-1, 1}


def test_a_face():
    face = cgf.Face([[0.2, 0.3], [0.75, 0.85], [1, 1.2]])
    assert outlines(rows(cgf.chart(face), "polygons")) == {outline(face)}
    assert len(rows(cgf.chart(face), "vertices")) == 5


@pytest.mark.parametrize("h", [cgf.gmic("999/1000"), cgf.kzh_28_slope_1(), cgf.bhk_irrational()], ids=lambda h: h.name)
def test_tick_labels_are_exact_and_apart(h):
    chart = cgf.chart(h)
    axis = chart.to_dict(validate=False)["layer"][0]["encoding"]["x"]["axis"]
    labels, values = map(json.loads, re.fullmatch(r"(.*)\[indexof\((.*), datum.value\)\]", axis["labelExpr"]).groups())
    at_first = int(re.search(r", 0, \[(\d+)", axis["values"]["expr"])[1])  # the others wait for a zoom
    ticks = sorted(zip(values[:at_first], labels))
    assert all(label.startswith("≈") or float(cgf.to_number(label)) == x for x, label in ticks)
    for (x, left), (y, right) in pairwise(ticks):
        assert (y - x) * chart.width > 6.2 * (len(left) + len(right)) / 2  # the width of a digit, in pixels


def test_a_large_function_is_thinned_and_says_so():
    assert any("Thinned" in line for line in cgf.plot_2d_diagram(cgf.kzh_28_slope_1()).title.subtitle)


def test_charts_compose_restyle_and_display(tmp_path):
    both = cgf.plot_covered_intervals(cgf.gmic()) | cgf.chart(verdict_of("uncovered").covering)
    both.configure_axis(labelFontSize=14).save(tmp_path / "both.svg")
    assert "1/12" in (tmp_path / "both.svg").read_text(encoding="utf-8")
    assert "text/html" in verdict_of("continuous")._repr_mimebundle_()


def test_a_name_stays_text():
    chart = cgf.chart(cgf.gmic().set(name="</script><script>alert(1)</script>"))
    assert "<script>alert" not in chart.to_html() and "alert(1)" in chart.to_html()


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("html", b"<!doctype"), ("json", b"{")]
)
def test_plot_writes_each_format(cgf, suffix, start):
    assert cgf("plot", "gmic", "--stage", "faces", "-o", f"chart.{suffix}").status == 0
    assert Path(f"chart.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize("stage", ["function", "complex", "components", "intervals", "steps", "system", "verdict"])
def test_plot_draws_each_stage(cgf, stage):
    assert cgf("plot", "gj_2_slope", "--stage", stage, "-o", "chart.svg").status == 0
    assert "gj_2_slope" in "".join(ElementTree.parse("chart.svg").getroot().itertext())

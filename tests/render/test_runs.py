"""Runs and differences in charts, reports and notebooks."""

import json

import altair as alt
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import pipeline as cgf
from pipeline.evidence import differences_chart
from tests.render.specifications import rows


def markup(_):
    return "<b>*text*</b>"


@pytest.fixture(scope="module")
def run():
    return (cgf.standard_pipeline.until("classify_additive_faces") | (lambda same: same) | markup).run(cgf.gmic())


@pytest.mark.filterwarnings("error")
def test_the_chart_of_a_run_has_a_panel_for_each_step(run):
    drawn = cgf.chart(run, columns=4).to_dict()
    assert [panel["title"]["text"] for panel in drawn["concat"]] == [
        ["1. build_complex", "The complex ΔP of gmic(f=4/5)"],
        ["2. classify_additive_faces", "Additive faces of gmic(f=4/5)"],
        "3. <\u200blambda>",
        "4. markup",
    ]
    assert "The same as classify_additive_faces" in json.dumps(drawn) and drawn["columns"] == 4


def test_a_step_may_give_an_array():
    run = cgf.Pipeline(lambda _: np.arange(3), lambda _: cgf.gmic()).run(None)
    assert len(cgf.chart(run).concat) == 2


def test_a_large_overlay_has_only_the_highest_dimension(monkeypatch):
    change = cgf.differences(*(cgf.analyze(h).faces for h in (cgf.gmic(), cgf.gj_2_slope())))
    whole = cgf.chart(change)
    monkeypatch.setattr(differences_chart, "_MOST_SEARCHED", 1)
    thinned = cgf.chart(change)
    assert rows(thinned, "polygons") == rows(whole, "polygons") and rows(whole, "edges") and not rows(thinned, "edges")
    assert "lower dimension" in thinned.title.subtitle[-1]


def test_a_step_may_give_a_chart():
    own = cgf.Pipeline(lambda _: alt.Chart().mark_point().configure_axis(grid=False)).run(None)
    assert '"point"' in cgf.chart(own).to_json()


def test_a_report_is_a_tour(run):
    page = cgf.report(run)
    places = [page.index(f">{name}</h") for name in ("build_complex", "classify_additive_faces", "markup")]
    assert places == sorted(places) and "&lt;b&gt;*text*&lt;/b&gt;" in page


def test_a_notebook_shows_a_tour(run):
    shell = InteractiveShell.instance()
    try:
        with capture_output() as shown:
            shell.display_formatter.format(run)
    finally:
        InteractiveShell.clear_instance()
    texts = [output.data["text/plain"] for output in shown.outputs]
    assert texts[::2] == [f"{name}:" for name in run] and texts[1::2] == list(map(repr, run.values()))


def layers(specification):
    yield specification
    for part in (*specification.get("layer", ()), *specification.get("vconcat", ())):
        yield from layers(part)


def test_the_overlay_has_each_polygon_on_its_side():
    change = cgf.differences(*(cgf.analyze(cgf.gj_2_slope("3/5", height)) for height in ("1/3", "1/6")))
    drawn = cgf.chart(change).to_dict()
    (data,) = [part["data"] for part in layers(drawn) if part.get("description") == "polygons"]
    rows = json.loads(data.get("values") or drawn["datasets"][data["name"]])
    for side, faces in zip(("only the first", "only the second", "shared"), change.faces):
        corners = {(float(x), float(y)) for face in faces if face.dimension == 2 for x, y in face.vertices}
        assert corners and corners == {(row["x"], row["y"]) for row in rows if row["side"] == side}

import json
from fractions import Fraction as F
from itertools import islice, pairwise, repeat

import altair as alt
import pytest
from toolz import groupby

import pipeline as cgf
from pipeline import dual_feasible
from pipeline.render.style import exact
from pipeline.stages.complex.sketch import sketches
from tests.render.specifications import colours, layers, outline, outlines, painted, picture, rows, ticks
from tests.stages.components.long_orbits import bhk_with_a_sliver
from tests.support.specimens import SPECIMENS, stages_of, verdict_of

# Between them these have every layer that we draw.
EVERY_LAYER = {
    "function": lambda: cgf.chart(verdict_of("discontinuous").function),
    "faces": lambda: cgf.chart(verdict_of("discontinuous").faces, window=((0, 0.6), (0, 0.6))),
    "face": lambda: cgf.chart(verdict_of("continuous").covering.steps[0]),
    "steps": lambda: cgf.chart(cgf.analyze(cgf.gmic()).covering, "steps"),
    "move": lambda: cgf.chart(verdict_of("uncovered").covering.moves[0]),
    "system": lambda: cgf.chart(cgf.analyze(cgf.gmic()).system),
    "no system": lambda: cgf.chart(verdict_of("out_of_range").system),
    "linked": lambda: cgf.chart(verdict_of("uncovered").system, "linked"),
    "space": lambda: cgf.chart(cgf.perturbation_space(verdict_of("uncovered"))),
    "gallery": lambda: cgf.gallery([cgf.gmic(), verdict_of("discrete")]),
    "table": lambda: cgf.chart(cgf.table(cgf.gmic())),
    "bound": lambda: cgf.chart(dual_feasible.bin_packing_bound([6, 6, 3], 10)),
    **{
        name: lambda name=name: cgf.chart(verdict_of(name))
        for name in ("irrational", "not_subadditive", "discrete_not_extreme", "compact", "microperiodic")
    },
}


def units(chart):
    parts = [part for key in ("layer", "vconcat", "concat") for part in getattr(chart, key, ())]
    parts += [chart.spec] if isinstance(chart, alt.FacetChart) else []
    return [unit for part in parts for unit in units(part)] or [chart]


@pytest.mark.parametrize("name", EVERY_LAYER)
def test_the_specification_fits_the_schema_of_vega_lite(name):
    chart = EVERY_LAYER[name]()
    assert isinstance(chart, alt.TopLevelMixin) and chart.to_dict(validate=True)
    assert all(isinstance(unit, alt.Chart) and unit.mark is not alt.Undefined for unit in units(chart))


def test_a_changed_chart_is_validated_unasked():
    chart = cgf.chart(cgf.gmic()).copy()
    chart.width = "wide"
    with pytest.raises(alt.utils.schemapi.SchemaValidationError):
        chart.to_dict()


@pytest.mark.parametrize("name", SPECIMENS)
def test_every_stage_has_a_chart_that_names_its_function(name):
    verdict = verdict_of(name)
    for chart in [*map(cgf.chart, stages_of(verdict)), *(cgf.chart(verdict.covering, v) for v in ("steps", "moves"))]:
        whole = chart.to_dict(validate=False)
        assert (verdict.function.name or "")[:20] in json.dumps(whole) and any(layers(whole))


@pytest.mark.parametrize("name", ["discontinuous", "uncovered", "kernel"])
def test_a_slope_has_one_colour_in_every_chart(name):
    verdict = verdict_of(name)
    views = [cgf.chart(verdict.covering, view) for view in ("intervals", "moves")]
    found = [
        {
            (row["tooltip"]["slope"], colour)
            for layer in ("pieces", "intervals")
            for row, colour in colours(chart, layer)
            if "uncovered" not in row.get("component", "")
        }
        for chart in [*map(cgf.chart, stages_of(verdict)[:4]), *views]
    ]
    found.append({(row["tooltip"]["slope"], row["colour"]) for row in rows(cgf.gallery([verdict]), "pieces")})
    covered = {exact(component.slope) for component in verdict.covering.components}
    assert found[0] == found[1] == found[2] == found[-1]
    assert all(each >= {pair for pair in found[0] if pair[0] in covered} for each in found[3:-1])
    assert len(found[0]) == len(set(verdict.function.slopes))


def test_slopes_have_colours_and_jumps_have_dots():
    h = cgf.hildebrand_discont_3_slope_1()
    chart = cgf.plot_with_colored_slopes(h)
    hues = [colour for _, colour in colours(chart, "pieces")]
    assert len({*zip(h.slopes, hues)}) == len({*hues}) == 3 and len(hues) == len(h.slopes)
    dots = {(row["x"], row["y"], row["dot"] == "limit") for row in rows(chart, "dots")}
    assert {dot for dot in dots if dot[0] == 1 / 8} == {(1 / 8, 1 / 4, False), (1 / 8, 3 / 4, True)}
    assert not any(dot[0] == 5 / 8 for dot in dots)
    svg = picture(chart)
    assert painted(svg, "mark-rule role-mark", "stroke") == hues
    assert painted(svg, "mark-symbol role-mark", "fill").count("white") == sum(dot[2] for dot in dots)


def test_a_discrete_function_is_its_points():
    h = verdict_of("discrete").function
    assert [(r["x"], r["y"]) for r in rows(cgf.chart(h), "dots")] == [(float(x), float(h(x))) for x in h.points]


@pytest.mark.parametrize("name", ["not_subadditive", "discontinuous"])
def test_vertices_and_cones_show_the_sign_of_the_slack(name):
    complex = verdict_of(name).complex
    chart = cgf.chart(complex)
    marks = colours(chart, "vertices") + colours(chart, "cones")
    drawn = {(round(r["x"] % 1, 9), round(r["y"] % 1, 9), int(r.get("cone", 0)), colour) for r, colour in marks}
    assert drawn == {
        (round(float(v.x), 9), round(float(v.y), 9), k, "#D55E00" if slack else "#009E73")
        for v in complex.vertices()
        for k, slack in enumerate(v.slacks)
        if slack <= 0
    }


def test_colour_does_not_carry_the_sign_alone():
    layer, _ = next(layers(cgf.plot_2d_diagram_with_cones(cgf.not_minimal_2()), "vertices"))
    shapes = layer["encoding"]["shape"]["scale"]
    assert {(sign, shape == "circle") for sign, shape in zip(shapes["domain"], shapes["range"])} == {
        ("Δπ = 0", True),
        ("Δπ < 0", False),
    }


@pytest.mark.parametrize("name", ["continuous", "discontinuous", "irrational"])
def test_the_faces_drawn_are_the_maximal_ones(name):
    faces = verdict_of(name).faces
    chart, maximal = cgf.chart(faces), groupby(lambda face: face.dimension, faces.maximal())
    assert outlines(rows(chart, "polygons")) == set(map(outline, maximal[2]))
    assert {((r["x"], r["y"]), (r["x2"], r["y2"])) for r in rows(chart, "edges")} == set(map(outline, maximal[1]))
    assert {((r["x"], r["y"]),) for r in rows(chart, "points")} == set(map(outline, maximal.get(0, ())))
    assert {row["tooltip"].split(" ∈")[0] for row in rows(chart, "shadows")} == {"x", "y", "x + y"}


def test_a_component_has_one_colour_for_its_intervals_and_its_faces():
    covering = verdict_of("uncovered").covering
    hues = {(r["x"], r["x2"]): colour for r, colour in colours(cgf.chart(covering, "intervals"), "intervals")}
    groups = [{hues[float(a), float(b)] for a, b in c} for c in covering.components + covering.uncovered_components]
    assert all(len(group) == 1 for group in groups) and len(set.union(*groups)) == 4
    for row, colour in colours(cgf.chart(covering), "polygons"):
        assert any(a <= row["x"] <= b and colour == own for (a, b), own in hues.items())
    assert [(r["x"], r["x2"]) for r in rows(cgf.chart(covering, "intervals"), "uncovered")] == [(5 / 12, 2 / 3)]


def test_each_edge_off_the_axes_names_its_move():
    covering = verdict_of("discontinuous").covering
    edges = [face for face in covering.faces.maximal() if face.dimension == 1 and all(b for _, b in face.intervals[:2])]
    found = rows(cgf.chart(covering), "edges")
    assert {((r["x"], r["y"]), (r["x2"], r["y2"])) for r in found} == set(map(outline, edges))
    assert all(("− x" in row["tooltip"]["move"]) == (row["x"] != row["x2"] and row["y"] != row["y2"]) for row in found)


def test_steps_moves_and_matrix():
    verdict = verdict_of("discontinuous")
    assert len(groupby("panel", rows(cgf.chart(verdict.covering, "steps"), "new"))) == len(verdict.covering.steps)
    assert len(rows(cgf.chart(verdict.covering, "moves"), "moves")) == 2 * len(verdict.covering.moves)
    _, cells = next(layers(cgf.chart(verdict.system), "matrix"))
    entries = [F(cell["coefficient"].replace("−", "-")) for cell in cells]
    assert entries == list(verdict.system.matrix)
    assert len(groupby("panel", rows(cgf.chart(verdict.system, "basis"), "pieces"))) == 7


def test_the_verdict_shows_its_evidence():
    verdict = verdict_of("kernel")
    graphs = groupby("graph", rows(cgf.chart(verdict), "graphs"))
    plus = verdict.function + verdict.epsilon * verdict.perturbation
    assert [row["y"] for row in graphs["π + επ̃"]] == list(map(float, plus.values_at_end_points()[:-1]))
    assert rows(cgf.chart(verdict_of("out_of_range")), "violation")[0]["tooltip"]["violation"] == "1/4"
    assert rows(cgf.chart(verdict_of("compact")), "support")
    assert {row["y"] for row in rows(cgf.chart(verdict_of("microperiodic")), "cosets")} == {-1, 1}


def test_a_face():
    face = cgf.Face([[0.2, 0.3], [0.75, 0.85], [1, 1.2]])
    assert outlines(rows(cgf.chart(face), "polygons")) == {outline(face)}
    assert len(rows(cgf.chart(face), "vertices")) == 5


@pytest.mark.parametrize("h", [cgf.gmic("999/1000"), cgf.kzh_28_slope_1(), cgf.bhk_irrational()], ids=lambda h: h.name)
def test_tick_labels_are_exact_and_apart(h):
    chart = cgf.chart(h)
    shown = ticks(chart)
    assert all(label.startswith("≈") or float(cgf.to_number(label)) == x for x, label in shown)
    for (x, left), (y, right) in pairwise(shown):
        assert (y - x) * chart.width > 6.2 * (len(left) + len(right)) / 2  # the width of a digit, in pixels


def test_a_large_function_is_thinned_and_says_so():
    assert any("Thinned" in line for line in cgf.plot_2d_diagram(cgf.kzh_28_slope_1()).title.subtitle)


def test_charts_compose_restyle_and_display(tmp_path):
    h = cgf.gmic()
    overlaid = cgf.chart(h, colour="red") + cgf.chart(cgf.gj_2_slope()).interactive()
    both = overlaid | cgf.chart(h) | cgf.chart(h) | cgf.chart(verdict_of("uncovered").covering)
    both.configure_axis(labelFontSize=14).save(tmp_path / "both.svg")
    drawn = (tmp_path / "both.svg").read_text(encoding="utf-8")
    assert "1/12" in drawn and 'stroke="red"' in drawn and 'font-size="14px"' in drawn
    assert "text/html" in verdict_of("continuous")._repr_mimebundle_()


def test_a_name_stays_text():
    h = cgf.gmic().set(name="</script><script>alert(1)</script>")
    for page in (cgf.chart(h).to_html(), cgf.gallery([h]).to_html()):
        assert "<script>alert" not in page and "alert(1)" in page


@pytest.mark.parametrize("h", [cgf.gmic(F(1, 10**400)), cgf.gmic() * 10**400, cgf.gmic() * 0])
@pytest.mark.parametrize("window", [None, ((0.41, 0.42), None), ((2, 3), (5, 6))])
def test_numbers_beyond_floats_and_empty_windows(h, window):
    for record in stages_of(cgf.analyze(h)):
        assert json.dumps(cgf.chart(record, window=window).to_dict(validate=False), allow_nan=False)


def test_a_component_and_a_move():
    covering = verdict_of("discontinuous").covering
    assert [(r["x"], r["x2"]) for r in rows(cgf.chart(covering.components[0]), "intervals")] == [
        (0, 1 / 8),
        (3 / 8, 0.5),
    ]
    for move in covering.moves:
        ((a, b), (row,)) = move.domain, rows(cgf.chart(move), "moves")
        assert [row[key] for key in ("x", "y", "x2", "y2")] == [a, move(a), b, move(b)]


def test_a_gallery_has_a_panel_for_each_function_and_reads_no_further_than_it_draws():
    functions = [cgf.gmic("1/4"), verdict_of("discrete").function, dual_feasible.phi_ccm_1()]
    panels = groupby("panel", rows(cgf.chart(functions), "pieces") + rows(cgf.chart(functions), "dots"))
    assert [(row["x2"], row["y2"]) for row in panels[0]] == [(0.25, 1), (1, 0)]
    assert sum("dot" in row for row in panels[1]) == len(functions[1].points)
    assert cgf.chart(functions).to_dict() == cgf.gallery(iter(functions)).to_dict()
    endless = cgf.gallery(repeat(functions[0]))
    assert endless.title.subtitle == ["Thinned: the first 240 functions are drawn."]
    with pytest.raises(cgf.InputError, match="item 2 of the gallery"):
        cgf.gallery([functions[0], 3])


@pytest.mark.parametrize("family", [dual_feasible.phi_ccm_1, dual_feasible.phi_ll_1])
def test_a_dual_feasible_function_is_drawn_itself_on_its_triangle(family):
    phi = family()
    verdict = cgf.analyze(phi)
    marks = rows(cgf.chart(verdict.complex), "vertices")
    assert {(row["x"], row["y"], row["sign"]) for row in marks} == {
        (float(v.x), float(v.y), "Δφ < 0" if v.slacks[0] else "Δφ = 0")
        for v in [*verdict.complex.vertices(), verdict.complex.vertex(0, 1), verdict.complex.vertex(1, 0)]
        if v.slacks[0] <= 0
    }
    assert all(row["x2"] + row["y2"] <= 1 + 1e-12 for row in rows(cgf.chart(verdict.faces), "grid"))
    for chart in map(cgf.chart, stages_of(verdict)):
        assert "π" not in (text := chart.to_json(validate=False, ensure_ascii=False)) and "inimal" not in text
    assert {row["tooltip"]["slope"] for row in rows(cgf.chart(verdict.faces), "pieces")} == {"0"}


def test_very_many_copies_are_outlined_until_a_window_shows_few():
    verdict = cgf.analyze(bhk_with_a_sliver(F(3, 10**8), [F(1, 10**7)]))
    uncovered = verdict.covering.uncovered
    assert len(rows(cgf.chart(verdict.covering, "intervals"), "uncovered")) == len(uncovered.outline)
    some = list(islice(uncovered, 10, 15))
    detail = cgf.chart(verdict.covering, "intervals", window=((some[0][0], some[-1][1]), None))
    assert [(row["x"], row["x2"]) for row in rows(detail, "uncovered")] == [(float(a), float(b)) for a, b in some]
    assert any(row["y"] for row in rows(cgf.chart(verdict), "samples"))
    assert "copies" in cgf.report(verdict)


@pytest.mark.parametrize("h", [cgf.bhk_irrational(), cgf.hildebrand_discont_3_slope_1()])
def test_a_sketch_on_codes_agrees_with_the_face(h):
    faces = cgf.analyze(h).faces.maximal()
    for face, sketch in zip(faces, sketches(faces), strict=True):
        assert sketch.corners == [(float(x), float(y)) for x, y in face.vertices]
        assert tuple(sketch.projections) == face.projections

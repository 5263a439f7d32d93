"""Ordinary Altair operations on our charts, and what their legends and titles say. Most tests read the picture."""

from fractions import Fraction as F
from itertools import pairwise

import altair as alt
import pytest

import pipeline as cgf
from pipeline.render.style import GREEN, VERMILION, colours
from pipeline.render.window import cut_row
from tests.render.specifications import nested, painted, picture, rows, ticks
from tests.support.specimens import stages_of, verdict_of

G, H = cgf.gmic(), cgf.hildebrand_discont_3_slope_1()
LINES, LEGEND = "mark-rule role-mark", "role-legend-label"


def test_the_colour_can_be_overridden():
    for chart in (cgf.chart(H), cgf.chart(verdict_of("uncovered").covering, "intervals")):
        svg = picture(chart.encode(color=alt.value("black")))
        assert set(painted(svg, LINES, "stroke")) == {"black"} and not painted(svg, LEGEND, "text")


@pytest.mark.parametrize("x", [alt.X(title="t"), alt.X("x:Q").title("t"), alt.X("x:Q", axis=alt.Axis(title="t"))])
def test_an_axis_takes_a_title_and_keeps_its_exact_ticks(x):
    before, after = picture(cgf.chart(H)), picture(cgf.chart(H).encode(x=x))
    assert painted(before, "role-axis-title", "text") == [] and painted(after, "role-axis-title", "text") == ["t"]
    for role, attribute in (("role-axis-label", "text"), (LINES, "transform")):
        assert painted(before, role, attribute) == painted(after, role, attribute)


def test_a_sum_has_a_colour_and_a_name_for_each_function():
    svg = picture(cgf.chart(G) + cgf.chart(H) + cgf.chart(G))
    first, second, third = colours(3)
    assert painted(svg, LINES, "stroke") == [first] * 2 + [second] * len(H.slopes) + [third] * 2
    assert painted(svg, LEGEND, "text") == [G.name, H.name, f"{G.name} (2)"]
    chosen = picture(cgf.chart(G, color="red") + cgf.chart(2 * G) + cgf.chart(G, colour="green"))
    assert painted(chosen, LINES, "stroke")[::2] == ["red", first, "green"]


def test_the_legend_of_a_sum_has_the_whole_names():
    g, h = cgf.gj_2_slope(), cgf.gj_2_slope(lambda_1="1/3")
    assert painted(picture(cgf.chart(g) + cgf.chart(h)), LEGEND, "text") == [g.name, h.name]


def test_one_diagram_lies_over_another():
    verdict = cgf.analyze(G)
    faces, complex = cgf.chart(verdict.faces), cgf.chart(verdict.complex)
    apart = [painted(picture(each), LINES, "stroke") for each in (faces, complex)]
    assert painted(picture(faces + complex + complex), LINES, "stroke") == apart[0] + apart[1] * 2


def test_every_tick_that_fits_is_drawn():
    small = cgf.chart(cgf.analyze(H).faces, size=(120, 120))
    placed = [text for key in "xy" for _, text in ticks(small, key)]
    assert painted(picture(small), "role-axis-label", "text") == placed and len(placed) == 10


@pytest.mark.parametrize(("view", "name"), [(None, "edges"), ("moves", "moves")])
def test_a_move_has_the_colour_of_each_component_that_it_passes(view, name):
    covering = cgf.analyze(cgf.drlm_backward_3_slope("1/12", "1/3")).covering
    lines = [row for row in rows(cgf.chart(covering, view), name) if row["x"] < row["x2"]]
    parts = {(round(12 * row["x"]), round(12 * row["x2"]), row["component"][:2]) for row in lines}
    assert parts == {(4, 5, "C3"), (5, 8, "C4"), (8, 9, "C3")}


def test_charts_side_by_side_keep_their_own_colours():
    apart = [colour for h in (G, H, G) for colour in painted(picture(cgf.chart(h)), LINES, "stroke")]
    assert painted(picture(alt.hconcat(*map(cgf.chart, (G, H, G)))), LINES, "stroke") == apart


def test_an_added_layer_keeps_its_colour_and_adds_no_legend():
    label = alt.Chart({"values": [{"x": 0.5, "y": 0.5}]}).mark_text(text="here", color="red").encode(x="x:Q", y="y:Q")
    diagram = cgf.chart(verdict_of("uncovered").covering)
    svg = picture(diagram + label)
    assert painted(svg, "mark-text role-mark", "fill")[-1] == "red" and len(painted(svg, LEGEND, "text")) == 4


def test_themes_apply():
    chart = cgf.chart(H)
    with alt.theme.enable("dark"):
        dark = picture(chart)
    assert set(painted(dark, "mark-symbol role-mark", "fill")) - {None, "transparent"} == {"#F2F2F2", "#333"}
    serif = picture(chart.configure(font="serif"))
    assert {text.get("font-family") for text in serif.findall(".//{*}text")} == {"serif"}


def test_every_chart_takes_a_size():
    verdict = verdict_of("uncovered")
    covering = verdict.covering
    records = [*stages_of(verdict), covering.moves[0], covering.steps[0], covering.components[0], cgf.table(G), [G]]
    views = [(covering, "steps"), (covering, "moves"), (verdict.system, "basis"), (verdict.system, "matrix")]
    for record, view in [(record, None) for record in records] + views:
        specification = cgf.chart(record, view, size=(200, 150)).to_dict(validate=False)
        widths = [part["width"] for part in nested(specification) if "width" in part]
        assert 200 <= max(widths) <= 260  # a diagram adds its borders


def test_the_ticks_of_a_small_chart_are_apart():
    shown = ticks(cgf.chart(cgf.bhk_irrational(), size=(150, 80)))
    assert len(shown) > 2 and all((y - x) * 150 > 3.1 * len(a + b) for (x, a), (y, b) in pairwise(shown))


def test_one_spelling_of_colour_at_a_time():
    with pytest.raises(cgf.InputError, match="not both"):
        cgf.chart(G, colour="red", color="blue")


def test_the_subtitle_and_the_legend_agree_on_the_components():
    chart = cgf.chart(cgf.analyze(cgf.drlm_backward_3_slope("1/12", "1/3")).covering)
    assert chart.title.subtitle[0].startswith("4 components: 3 covered, and 1 uncovered")
    assert len(set(painted(picture(chart), "role-legend-symbol", "stroke"))) == 4


def test_a_function_without_moves_says_so():
    assert rows(cgf.chart(cgf.analyze(G).covering, "moves"), "message") == [{"text": "The covering has no moves."}]


def test_green_and_vermilion_are_only_signs_and_a_legend_lists_what_is_drawn():
    assert not {GREEN, VERMILION} & {colour for count in range(1, 30) for colour in colours(count)}
    assert painted(picture(cgf.plot_2d_diagram_with_cones(G)), LEGEND, "text") == ["Δπ = 0"]
    assert painted(picture(cgf.plot_2d_diagram_with_cones(cgf.not_minimal_2())), LEGEND, "text") == ["Δπ = 0", "Δπ < 0"]


def test_functions_without_names_have_different_titles():
    restricted = cgf.restrict_to_finite_group(G)
    permuted = cgf.automorphism(restricted, 2)
    assert (
        len({cgf.chart(h).title.text for h in (restricted, permuted, cgf.interpolate_to_infinite_group(permuted))}) == 3
    )


@pytest.mark.parametrize(
    ("name", "family"),
    [("constructor", lambda constructor: cgf.gmic(constructor)), ("toString", lambda toString: cgf.gmic(toString))],
)
def test_a_name_that_javascript_knows(name, family):
    h, swept = G.set(name=name), cgf.sweep(family, {name: [F(1, 3), F(1, 2)]}, jobs=1)
    for chart in (
        cgf.chart(h) + cgf.chart(G),
        cgf.gallery([h]),
        cgf.chart(swept),
        cgf.chart(cgf.table([{name: name}])),
    ):
        assert name + "\u200b" in set(picture(chart).itertext())


def test_a_large_function_shows_its_worst_violation_and_only_true_ones():
    h = cgf.gj_2_slope_repeat(m=130, n=130)
    values = h.values_at_end_points()
    dented = cgf.piecewise_function_from_breakpoints_and_values(
        h.breakpoints, [*values[:7], values[7] / 2, *values[8:]]
    )
    complex = cgf.build_complex(dented)
    chart = cgf.chart(complex, show_function=False)
    crosses = {(F(r["tooltip"]["x"]), F(r["tooltip"]["y"])) for r in rows(chart, "vertices") if r["sign"] == "Δπ < 0"}
    worst = next(v for v in complex.violations if v.condition == "subadditivity")
    assert (worst.x, worst.y) in crosses and all(dented(x) + dented(y) < dented(x + y) for x, y in crosses)
    assert len(crosses) > 10 and any("violations are sought" in line for line in chart.title.subtitle)


def test_a_window_has_the_moves_that_cross_it():
    covering, (xs, ys) = verdict_of("discontinuous").covering, ((0.1, 0.3), (0.8, 1))
    whole = rows(cgf.chart(covering, "moves"), "moves")
    expected = sorted(row["tooltip"]["move"] for row in whole if cut_row(row, xs, ys))
    found = rows(cgf.chart(covering, "moves", window=(xs, ys)), "moves")
    assert expected and sorted(row["tooltip"]["move"] for row in found) == expected

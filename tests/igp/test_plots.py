"""Each keyword of a script's plots gives the chart that our own keyword gives."""

import json

import pytest

import pipeline as cgf
from pipeline import igp

GMIC, UNCOVERED = cgf.gmic(), cgf.drlm_backward_3_slope("1/12", "1/3")
THREE_PARTS = (cgf.gmic("3/5") + cgf.gj_2_slope("3/5") + cgf.gj_2_slope("3/5", "1/4")) / 3


def same(first, second):
    return first.to_dict() == second.to_dict()


@pytest.fixture
def shown(monkeypatch):
    charts = []
    monkeypatch.setattr("pipeline.render.output.show", charts.append)
    return charts


def test_the_keywords_of_a_graph():
    ours = cgf.chart(GMIC, colour="#ff0000", thickness=4, size=(280, 140), window=((0, "1/2"), None))
    assert same(GMIC.plot(color=(1, 0, 0), thickness=3, figsize=(4, 2), xmax=1 / 2, legend_label="π"), ours)
    assert same(cgf.plot(GMIC, 0, 1 / 2), cgf.plot(GMIC, [0, 1 / 2])) and not same(
        cgf.plot(GMIC, 0, 1 / 2), GMIC.plot()
    )
    assert same(igp.plot_with_colored_slopes(GMIC, thickness=3), cgf.chart(GMIC, thickness=4))
    assert GMIC.plot(title="mine").to_dict()["title"] == "mine"


def test_the_keywords_of_a_diagram():
    verdict, for_another_f = cgf.analyze(UNCOVERED), cgf.build_complex(UNCOVERED, "1/5")
    assert same(igp.plot_2d_diagram(UNCOVERED, colorful=True), cgf.chart(verdict.covering))
    assert same(igp.plot_2d_diagram(UNCOVERED, False), cgf.chart(verdict.faces, show_function=False))
    assert same(igp.plot_2d_diagram_with_cones(UNCOVERED, f=1 / 5), cgf.chart(for_another_f))
    assert same(igp.plot_perturbation_diagram(UNCOVERED), cgf.chart(verdict))


@pytest.mark.parametrize("name", [name for name in igp.__all__ if name.startswith("plot") and "completion" not in name])
def test_every_plot_takes_the_common_keywords_and_shows_a_detail(name, shown):
    draw, common = getattr(igp, name), {"color": "black", "thickness": 2, "f": 1 / 12, "show_function": True}
    whole = draw(UNCOVERED, **common)
    whole.show()
    whole.show(xmin=1 / 4, xmax=1 / 2, figsize=4)
    assert shown[0] is whole and not same(*shown)
    assert same(shown[1], draw(UNCOVERED, xmin=1 / 4, xmax=1 / 2, figsize=4, **common))


def test_plots_add_and_save(tmp_path):
    both = GMIC.plot(color="red")
    both += UNCOVERED.plot(color="green")
    both.save(str(tmp_path / "both.json"), xmin=1 / 4, figsize=5)
    saved = (tmp_path / "both.json").read_text()
    assert '"red"' in saved and '"green"' in saved and json.loads(saved) != both.to_dict()
    assert same(cgf.plot([GMIC, UNCOVERED]), sum(h.plot() for h in (GMIC, UNCOVERED)))


def test_all_perturbations_are_shown_on_request(shown):
    assert not igp.extremality_test(THREE_PARTS, True)
    usual = len(shown)
    assert not igp.extremality_test(THREE_PARTS, True, show_all_perturbations=True)
    assert len(shown) - 2 * usual == len(list(igp.generate_perturbations(THREE_PARTS))) - 1 > 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: GMIC.plot(colr="red"), "takes no colr"),
        (lambda: GMIC.plot(color=(255, 0, 0)), "between 0 and 1"),
        (lambda: GMIC.plot(0, 1, 2), "xmin and xmax"),
        (lambda: GMIC.plot().properties(width=100).show(xmin=1 / 2), "cannot be drawn again"),
        (lambda: igp.plot_perturbation_diagram(GMIC), "no perturbation"),
        (lambda: igp.plot_perturbation_diagram(UNCOVERED, GMIC), "not effective"),
    ],
)
def test_mistakes(call, cause):
    with pytest.raises(cgf.InputError, match=cause):
        call()

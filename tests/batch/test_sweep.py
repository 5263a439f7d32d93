from fractions import Fraction as F
from itertools import count
from pathlib import Path

import pytest

import pipeline
from pipeline import chen_4_slope, from_json, grid, sweep, to_json
from tests.render.specifications import rows

LITERATURE = {"condition_according_to_literature": True}


def test_the_condition_of_chen_4_slope_is_neither_sufficient_nor_necessary():
    axes = {"lam1": ["1/100", "1/10", "1/4", 2], "lam2": ["1/10", "1/4", "49/100"]}
    result = sweep(chen_4_slope, axes, LITERATURE)
    found = {point.values: (point.status, point.condition) for point in result.disagreements}
    assert found[F(1, 100), F(49, 100)] == ("not_minimal", True) and found[F(1, 10), F(1, 10)] == ("extreme", False)
    assert (F(1, 4), F(1, 4)) not in found and result.points[-1].status == "not_constructible"
    assert from_json(to_json(result)) == result
    chart = pipeline.chart(result)
    assert chart.to_dict(validate=True) and (len(rows(chart, "cells")), len(rows(chart, "disagreements"))) == (
        12,
        len(found),
    )


def test_processes_give_the_same_record():
    axes = {"f": grid(0, 1, "1/10"), "lambda_1": grid(0, 2, "1/5")}
    assert sweep(pipeline.gj_2_slope, axes, jobs=2) == sweep(pipeline.gj_2_slope, axes, jobs=1)


def test_a_plain_function_of_the_user():
    result = sweep(lambda height: height * pipeline.gmic(), {"height": grid("1/2", "3/2", "1/2")})
    assert [point.status for point in result.points] == ["not_minimal", "extreme", "not_minimal"]


@pytest.mark.parametrize(
    ("axes", "cause"), [({}, "one or two"), ({"g": [1]}, "no parameter"), ({"f": []}, "no values")]
)
def test_bad_axes(axes, cause):
    with pytest.raises(pipeline.InputError, match=cause):
        sweep(pipeline.gmic, axes)


def test_the_command(cgf):
    assert cgf("sweep", "gmic", "f=0:1:1/2").out.splitlines()[1:3] == [
        "0\tnot_constructible\tnone",
        "1/2\textreme\tholds",
    ]
    assert cgf("sweep", "gj_2_slope(3/5)", "lambda_1=1/2,5/4", "-o", "map.json", "-o", "map.svg").status == 0
    assert [point.status for point in from_json(Path("map.json").read_text()).points] == ["extreme", "not_minimal"]
    assert Path("map.svg").read_text(encoding="utf-8").startswith("<svg")


def test_a_refused_point_loses_no_other(cgf):
    status, _, err = cgf("sweep", "gj_2_slope_repeat", "m=4,10^9,3", "-o", "map.json")
    points = from_json(Path("map.json").read_text()).points
    assert [point.status for point in points] == ["extreme", "error", "extreme"] and "limit" in points[1].reason
    assert status == 2 and points[1].reason in err
    with pytest.raises(pipeline.LimitError, match="breakpoints"):
        sweep(pipeline.gj_2_slope_repeat, {"m": [10**9]})


def test_a_wrong_output_is_refused_before_the_work(cgf, monkeypatch):
    monkeypatch.setattr("pipeline.cli.batches.sweep", None)
    status, _, err = cgf("sweep", "gmic", "f=1/2", "-o", "map.json", "-o", "no/map.json")
    assert status == 2 and "cannot write no/map.json" in err and not any(Path().iterdir())


def test_an_output_that_fails_late_loses_nothing(cgf, monkeypatch):
    def fail(_):
        raise pipeline.InputError("no picture")

    monkeypatch.setattr("pipeline.cli.options.chart", fail)
    assert cgf("sweep", "gmic", "f=1/2", "-o", "map.svg", "-o", "map.json")[:2] == (2, "")
    assert from_json(Path("map.json").read_text()).points[0].status == "extreme"
    assert "1/2\textreme" in cgf("sweep", "gmic", "f=1/2", "-o", "map.svg").out


def test_too_many_points_are_refused_before_they_are_made(cgf, monkeypatch):
    taken = count()
    with pytest.raises(pipeline.LimitError, match="points of a sweep"):
        sweep(pipeline.gj_2_slope, {"f": taken, "lambda_1": range(10**6)})
    assert next(taken) < 2000
    monkeypatch.setattr("pipeline.cli.batches.grid", None)
    assert "1,000,000,000,000" in cgf("sweep", "gj_2_slope", "f=1e-6:1:1e-6", "lambda_1=1e-6:1:1e-6").err

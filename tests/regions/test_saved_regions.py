"""Regions as documents: saving, checking, showing, and the command."""

import json
import runpy
from pathlib import Path

import jsonschema
import pytest

import pipeline as cgf
from pipeline.regions.expressions import parse
from tests.render.specifications import layers, rows

ROOT = Path(__file__).parents[2]
TENT = {"breakpoints": [0, "f", 1], "values": [0, "h", 0], "f": "f", "domain": "h > 0"}


@pytest.fixture(scope="module")
def regions():
    return cgf.parameter_regions(cgf.gj_2_slope, f=(0, 1), lambda_1=(0, 2))


@pytest.mark.parametrize(
    ("kind", "cls"),
    [("parameter_regions", cgf.ParameterRegions), ("region", cgf.Region), ("comparison", cgf.Comparison)],
)
def test_a_saved_sample_opens_and_is_accepted(kind, cls, tmp_path):
    text = (ROOT / "tests/samples/v2" / f"{kind}.json").read_text(encoding="utf-8")
    schema = json.loads((ROOT / "schemas" / f"{kind}.v1.schema.json").read_text(encoding="utf-8"))
    jsonschema.validate(json.loads(text), schema)
    record = cgf.from_json(text)
    assert isinstance(record, cls) and cgf.from_json(cgf.to_json(record)) == record
    assert cgf.verify(text) and len(cgf.table(record).rows) > 1
    assert rows(cgf.chart(record), "cells")


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"lambda_1 <= 1"', '"lambda_1 <= 1 + 1/10**30"', "it is not_minimal at"),
        ('"1 < lambda_1"', '"1 <= lambda_1"', "it is extreme at"),
        ('"lambda_1 <= 1"', '"lambda_1 < 1"', "do not fill the box"),
        ('"lambda_1 < 2", ', "", "out of the box"),
        ('"not_minimal"', '"not_extreme"', "it is not_minimal at"),
        ('["lambda_1", "1/2"]', '["lambda_1", "3/2"]', "misses its point"),
        ('["lambda_1", "lambda_1"]', '["lambda_1", "2*lambda_1"]', "is not extreme throughout"),
    ],
)
def test_a_false_claim_is_rejected(regions, old, new, complaint):
    text = cgf.to_json(regions)
    assert old in text
    result = cgf.verify(text.replace(old, new))
    assert result.outcome == "rejected" and complaint in result.reason


def test_a_false_region_or_comparison_is_rejected():
    region = cgf.region_around(cgf.gj_2_slope, lambda_1="5/4")
    assert cgf.verify(region) and not cgf.verify(region.set(status="extreme"))
    assert not cgf.verify(region.set(inequalities=region.inequalities[1:]))
    comparison = cgf.compare_condition(cgf.gj_2_slope, "lambda_1 < 1", lambda_1=(0, 2))
    assert cgf.verify(comparison) and not cgf.verify(comparison.set(is_necessary=True, too_strong=None))


def test_a_family_of_ones_own_is_saved_as_its_cases():
    @cgf.family
    def gmic(f):  # not the one of the compendium
        return cgf.gomory_fractional(f) if f * f < cgf.sqrt(2) / 4 else cgf.gmic(f)

    text = cgf.to_json(cgf.parameter_regions(gmic, f=(0, 2)))
    assert "the formulas that the document gives" in cgf.verify(text).reason and cgf.verify(text)
    assert not cgf.verify(text.replace('["1", "1", "1"]', '["2", "2", "2"]'))


def test_the_chart_has_walls_on_top_and_conditions_in_tooltips(regions):
    assert cgf.chart(regions).to_dict(validate=True)
    found = {layer["description"]: each for layer, each in layers(cgf.chart(regions))}
    assert list(found) == ["cells", "tooltips of cells", "walls", "crossings"]
    walls = found["walls"]
    arc = [row for row in walls if row["wall"] == "outside"]
    assert len(arc) > 40 and all(row["y"] == pytest.approx(row["x"] / (1 - row["x"])) for row in arc)
    assert all("≤ lambda_1" in row["tooltip"]["where"] for row in arc)


def test_regions_go_into_a_report(regions, tmp_path):
    cgf.report([regions], tmp_path / "regions.html")
    assert "lambda_1 &lt;= 1" in (tmp_path / "regions.html").read_text(encoding="utf-8")


def test_the_command(cgf):
    Path("tent.json").write_text(json.dumps(TENT))
    status, out, _ = cgf("regions", "tent.json", "f=0:1", "h=-1:2", "-o", "tent.regions.json")
    assert status == 0 and "extreme: 0 < f < 1, h = 1\n" in out and cgf("verify", "tent.regions.json").status == 0
    assert cgf("regions", "gj_2_slope(3/5)", "lambda_1=0:2", "--condition", "published").status == 0
    assert cgf("regions", "gmic", "f=0:1", "--condition", "f < 1/2").status == 1
    assert cgf("regions", "ll_strong_fractional", "f=0:1", "--budget", 3).status == 3
    assert "not extreme: 1 < c < 2" in cgf("regions", "phi_bj_1", "c=1:3", "--dual-feasible").out
    assert cgf("regions", "gmic", "f=0:1", "--dual-feasible").status == 2
    assert cgf("regions", "tent.json", "f=0:1", "h=1", "-o", "tent.json").status == 2


@pytest.mark.parametrize(
    "change",
    [
        {"values": [0, "open('touched', 'w')", 0]},
        {"values": [0, "h.real", 0]},
        {"values": [0, "h**f", 0]},
        {"values": [0, "((h**60)**60)**60", 0]},
        {"values": [0, "9**9**9*h", 0]},
        {"values": [0, "(" * 500 + "h" + ")" * 500, 0]},
        {"values": [0, "h # 2", 0]},
        {"values": [0, "2h", 0]},
        {"values": [0, True, 0]},
        {"values": [0, None, 0]},
        {"values": [0, "h"]},
        {"limits": []},
        {"domain": "h"},
        {"value": []},
    ],
)
def test_a_bad_file_gets_one_line(cgf, change):
    Path("tent.json").write_text(json.dumps(TENT | change))
    status, out, err = cgf("regions", "tent.json", "f=0:1", "h=0:2")
    assert (status, out, err.count("\n")) == (2, "", 1) and "tent.json" in err and not Path("touched").exists()


def test_the_example_prints_a_row_of_the_manual(capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", ["published_conditions.py", "drlm_3_slope_limit", "gj_2_slope_repeat"])
    runpy.run_path(str(ROOT / "examples/published_conditions.py"))
    rows = capsys.readouterr().out.splitlines()
    assert len(rows) == 4 and set(rows) <= set((ROOT / "docs/regions.md").read_text(encoding="utf-8").splitlines())


def test_formulas_are_exact():
    value = parse("0.1*x^2 - 1/3 + max(floor(x), sqrt(2)) + λ")({"x": cgf.to_number("5/2"), "λ": 1})
    assert value == cgf.to_number("5/8 - 1/3 + 3")


def test_the_limits_outside_the_unit_interval_do_not_split_cases():
    def regions(outer):
        limits = [["0", "0", outer], ["1/2", "1 - a", "a"], ["1", outer, "1"]]
        family = {"breakpoints": ["0", "1/2", "1"], "limits": limits, "model": "dual_feasible"}
        return cgf.parameter_regions(family, a=(-1, 1))

    assert regions("3*a - 1") == regions("0")


def test_a_false_status_is_refused_on_loading_and_in_every_view():
    regions = cgf.parameter_regions(cgf.drlm_3_slope_limit, f=(0, 1))
    with pytest.raises(cgf.DocumentError, match="it is not_extreme at f = 1/2"):
        cgf.from_json(cgf.to_json(regions).replace('"not_extreme"', '"extreme"'))
    false = regions.transform(["cells", 1, "status"], "extreme")
    assert "not yet checked" in str(false) and "not yet checked" not in str(regions)
    for view in (cgf.table, cgf.chart, lambda r: cgf.report([r]), lambda r: r.status_at(f="2/3")):
        with pytest.raises(cgf.InputError, match="it is not_extreme at"):
            view(false)


def test_a_moved_wall_passes_the_sample_points_and_gives_no_false_answer():
    text = cgf.to_json(cgf.parameter_regions(cgf.drlm_3_slope_limit, f=(0, 1)))
    false = cgf.from_json(text.replace('"f <= 1/3"', '"f <= 2/5"').replace('"1/3 < f"', '"2/5 < f"'))
    assert false.status_at(f="1/5") == "extreme"
    for ask in (lambda: false.status_at(f="3/8"), lambda: false.condition("extreme")):
        with pytest.raises(cgf.InputError, match="not hold"):
            ask()
    assert not cgf.verify(false) and "not yet checked" in str(false)


def test_an_edited_comparison_confirms_nothing():
    comparison = cgf.compare_condition(cgf.drlm_3_slope_limit, "f <= 1/2", f=(0, 1))
    false = comparison.set(is_sufficient=True, too_weak=None)
    assert "confirmed (edited, and not yet checked)" in str(false)
    for view in (bool, cgf.table, lambda record: cgf.from_json(cgf.to_json(record))):
        with pytest.raises(cgf.InputError, match="not as stated"):
            view(false)


def test_only_a_cause_needs_version_2():
    text = (ROOT / "tests/samples/v3/region_outside.json").read_text(encoding="utf-8")
    jsonschema.validate(json.loads(text), cgf.json_schema(cgf.Region))
    region = cgf.from_json(text)
    assert region.reason == "it needs 0 < f < 1" and cgf.verify(region) and cgf.to_json(region) == text
    assert json.loads(cgf.to_json(region.set(reason="")))["version"] == 1


@pytest.mark.parametrize("name", ["flat", "curved"])
def test_regions_in_three_parameters_from_release_2_are_accepted(name):
    regions = cgf.from_json((ROOT / f"tests/samples/v3/parameter_regions_{name}_v1.json").read_text(encoding="utf-8"))
    assert cgf.verify(regions)


def with_the_cause(reason):
    regions = cgf.parameter_regions(cgf.gj_2_slope, f="3/5", lambda_1=(0, 2))
    return cgf.from_json(cgf.to_json(regions.transform(["cells", 2, "reason"], reason)))


def test_a_cause_cannot_take_the_mark_from_the_heading():
    regions = with_the_cause("not yet checked")
    assert all(show(regions).splitlines()[0].endswith("(not yet checked)") for show in (str, repr))


@pytest.mark.parametrize("control", ["\n", "\r", "\x1b[E", "\u2028"])
def test_a_cause_or_a_name_adds_no_line_to_a_verified_theorem(control):
    forged = f"x){control}      extreme: always (proved"
    regions, named = with_the_cause(forged), cgf.parameter_regions(TENT | {"name": forged}, f=(0, 1), h=1)
    assert cgf.verify(regions)
    for record, count in ((regions, 4), (regions.cells[2], 1), (named, 2)):
        lines = str(record).split("\n")
        assert len(lines) == count and all(map(str.isprintable, lines))


@pytest.mark.parametrize("name", ["drlm_3_slope_limit", " drlm_3_slope_limit\u200b"])
def test_other_formulas_do_not_pass_for_a_built_in_family(name):
    text = cgf.to_json(cgf.parameter_regions(TENT | {"name": "tent"}, f=(0, 1), h=1))
    regions = cgf.from_json(text.replace('"tent"', json.dumps(name)))
    assert cgf.verify(regions) and "extreme: 0 < f < 1" in str(regions)
    for view in (str(regions), cgf.chart(regions).to_json(), cgf.report([regions])):
        assert "user-defined drlm_3_slope_limit(f" in view


def test_a_region_without_its_point_is_rejected():
    region = cgf.region_around(cgf.gj_2_slope, f="3/5", lambda_1="1/2").set(inequalities=(), point=())
    verification = cgf.verify(cgf.from_json(cgf.to_json(region)))
    assert verification.outcome == "rejected" and "no sample point" in verification.reason

import csv
import io
from fractions import Fraction as F
from pathlib import Path

import pandas
import polars
import pytest
from pyrsistent import PClass, field

import pipeline as cgf
from tests.support.specimens import stages_of, verdict_of

VIEWS = [[None], ["vertices", "tight_vertices", "faces", "violations"], ["faces", "maximal"]]
VIEWS += [["components", "moves", "steps"], ["equations", "unknowns"], [None]]


def require_frames(rows):
    for frame in (pandas.DataFrame(rows), polars.DataFrame(rows)):
        assert frame.shape[0] == len(rows) and (not rows or list(frame.columns) == list(rows[0]))


@pytest.mark.parametrize("name", ["discontinuous", "not_subadditive", "uncovered", "discrete"])
def test_every_view_makes_data_frames(name):
    for record, views in zip(stages_of(verdict_of(name)), VIEWS, strict=True):
        for view in views:
            require_frames(cgf.table(record, view))


def test_rows_hold_the_record():
    verdict = verdict_of("uncovered")
    rows = cgf.table(verdict.covering)
    assert [(row["start_exact"], row["end"]) for row in rows if not row["covered"]] == [("5/12", 2 / 3)]
    assert sum(F(row["end_exact"]) - F(row["start_exact"]) for row in rows) == 1
    assert len(cgf.table(verdict.faces)) == len(verdict.faces)
    matrix = [[F(row[f"{u.name}_exact"]) for u in verdict.system.unknowns] for row in cgf.table(verdict.system)]
    assert matrix == verdict.system.matrix.tolist()
    assert cgf.table(cgf.gmic("sqrt(2)/2"))[0]["end_exact"] == "sqrt(2)/2"
    assert cgf.from_json(cgf.to_json(rows)) == rows


def test_a_batch_with_late_gaps_and_failures():
    rows = cgf.table(cgf.analyze_many([cgf.gmic()] * 101 + [cgf.not_extreme_1(), "junk"], jobs=1))
    require_frames(rows)
    assert [row["status"] for row in rows[-3:]] == ["extreme", "not_extreme", "error"]


def test_a_sweep_and_a_space():
    rows = cgf.table(cgf.sweep(cgf.gj_2_slope, {"lambda_1": ["1/2", "5/4"]}, jobs=1))
    assert [(row["lambda_1"], row["status"]) for row in rows] == [(0.5, "extreme"), (1.25, "not_minimal")]
    assert [row["role"] for row in cgf.table(cgf.perturbation_space(verdict_of("uncovered")))][-2:] == [
        "fundamental",
        "reflection",
    ]


def test_a_record_of_the_users_own():
    class Count(PClass):
        slopes = field()

    assert list(cgf.table({"a": Count(slopes=2), "b": 10**30})) == list(
        cgf.table([{"key": "a", "slopes": 2}, {"key": "b", "value": 10**30}])
    )
    cgf.table.register(Count)(lambda count: ({"k": k} for k in range(count.slopes)))
    assert list(cgf.table(Count(slopes=2))) == [{"k": 0}, {"k": 1}]
    with pytest.raises(cgf.InputError, match="no table of 'gmic'"):
        cgf.table("gmic")


@pytest.mark.parametrize("name", ["=1+1", "-2+3", "@A1", "+x", "1/2", "007", "\t=1", "<script>$x$"])
def test_a_name_stays_text(name):
    rows = cgf.table(cgf.analyze(cgf.gmic().set(name=name)))
    assert next(csv.DictReader(io.StringIO(rows.to_csv())))["name"] == (name if name[0] == "<" else "'" + name)
    assert rows[0]["name"] == name and "<script>" not in rows._repr_mimebundle_()["text/html"]


def test_the_command(cgf):
    assert cgf("table", "gmic", "--stage", "components", "-o", "out.csv").status == 0
    assert pandas.read_csv("out.csv")["slope_exact"].tolist() == ["5/4", "-5"]
    assert "not_minimal" in cgf("table", "gmic", "--stage", "verdict", "--f", "1/5").out
    cgf("check", "not_extreme_1", "--save", "verdict.json")
    assert "not_extreme" in cgf("table", "verdict.json").out
    assert cgf("table", "verdict.json", "--stage", "faces").out == cgf("table", "not_extreme_1", "--stage", "faces").out
    assert cgf("table", "verdict.json", "-o", "verdict.json").status == 2 and Path("verdict.json").read_text()[0] == "{"

import json
from pathlib import Path

import jsonschema
import pytest

from pipeline import InputError, analyze_many, read_function, to_json
from pipeline.dual_feasible import phi_ccm_1, phi_x

SCHEMAS = Path(__file__).parents[2] / "schemas"
STEP = "x,value,right,left\n0,0\n1/2,1/2,1,0\n1,1\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (STEP, phi_ccm_1("3/2")),
        ('{"breakpoints": [0, 0.5, 1], "limits": [[0, 0, 0], [0.5, 1, 0], [1, 1, 1]]}', phi_ccm_1("3/2")),
        *[
            (text, phi_x())
            for text in ('"[0, 1]","[0, 1]"', "[[0,0],[1,1]]", "x = [0, 1]\ny = [0, 1]", "0 .5 1\n0 .5 1")
        ],
    ],
)
def test_the_same_forms_are_read(cgf, text, expected):
    Path("phi.txt").write_text(text)
    assert read_function("phi.txt", dual_feasible=True) == expected
    assert cgf("check", "phi.txt", "--dual-feasible").out.startswith("extreme\n")
    assert "use --dual-feasible" in cgf("check", "phi.txt").err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,0\n1/2,1/2\n", "domain must be"),
        ("f = 1/2\n0,0\n1,1\n", "no right-hand side"),
        ("f = 1/2\n[0, 1], [0, 1]\n", "no right-hand side"),
        ("0,0,0,1\n1,1,1,1\n", "no left limit at 0"),
        ('{"points": [0, 1], "values": [0, 1]}', "finite group"),
        ('{"kind": "function", "version": 1, "breakpoints": ["0", "1"], "values": ["0", "0"]}', "is periodic"),
    ],
)
def test_what_is_not_dual_feasible(cgf, text, cause):
    Path("phi.txt").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_function("phi.txt", dual_feasible=True)


def test_names_and_saved_documents_need_no_flag(cgf):
    assert cgf("check", "phi_simple", "--save", "verdict.json").out.startswith("not maximal\n")
    Path("phi.json").write_text(to_json(phi_ccm_1()))
    assert [cgf("check", file).out.split("\n")[0] for file in ("verdict.json", "phi.json")] == [
        "not maximal",
        "extreme",
    ]
    assert "is periodic" in cgf("check", "gmic", "--dual-feasible").err
    assert "did you mean phi_bj_1" in cgf("check", "phi_bj1").err
    calls = cgf("list", "--dual-feasible").out.splitlines()[1:]
    assert len(calls) == 14 and all(cgf("check", call, "--dual-feasible").status == 0 for call in calls)


def test_batches_and_sweeps(cgf):
    Path("rows.csv").write_text('"[0, 1]","[0, 1]"\n"[0, 1]","[0, 1/2]"\n')
    lines = list(map(json.loads, cgf("batch", "rows.csv", "--dual-feasible").out.splitlines()))
    assert [(line["status"], line["version"], "f" in line) for line in lines] == [
        ("extreme", 1, False),
        ("not_maximal", 2, False),
    ]
    for line in lines:
        jsonschema.validate(line, json.loads((SCHEMAS / f"summary.v{line['version']}.schema.json").read_text()))
    assert [v.status for v in analyze_many("rows.csv", dual_feasible=True, jobs=2)] == ["extreme", "not_maximal"]
    assert cgf("sweep", "phi_bj_1", "c=3/2,5/2", "--dual-feasible").err == "2 points: 1 extreme, 1 not_extreme\n"

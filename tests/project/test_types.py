"""What a user's type checker and editor see. Each checker runs once, on one script."""

import json
import re
import subprocess
import sys
from pathlib import Path

import jedi
import pytest

import pipeline

ROOT = Path(pipeline.__file__).parents[1]
# A line ends with "error", or with a pattern for the type that it reveals. No other line may have an error.
SCRIPT = f"""from pipeline import *
print({", ".join(pipeline.__all__)})
print(no_such_name)  # error
h = gmic("4/5")
faces = pipe(h, build_complex, classify_additive_faces)
pipe(h, build_complex, solve)  # error
pipe(h, build_complex, build_complex)  # error
pipe(h, build_complex, merge_components(budget=5))  # error
merge_components(budgt=5)  # error
merge_components(budget="5")  # error
gmic(g=3)  # error
mlr_cpl3_b_3_slope(f=3)  # error
not_extreme_1(f=3)  # error
gmic(f=0.8), gmic(0.8, conditioncheck=False), gj_2_slope("3/5", lambda_1=1), kf_n_step_mir(a=[1, "3/10"])
reveal_type(gmic())  # PiecewiseLinearFunction
reveal_type(pipe(faces, merge_components(budget=5), build_symbolic_system, solve))  # Verdict
reveal_type(pipe(h, build_complex, classify_additive_faces, merge_components, build_symbolic_system, solve))  # Verdict
reveal_type(merge_components(faces=faces, budget=5))  # Covering
reveal_type(pipe(h, restrict_to_finite_group(oversampling=3), analyze))  # Verdict
reveal_type(chart(h))  # .*LayerChart.*
reveal_type(pipe(h, analyze, chart))  # .*LayerChart.*
reveal_type(standard_pipeline(h))  # Verdict
reveal_type((standard_pipeline | proof)(h))  # str
reveal_type(standard_pipeline.run(h))  # Run
reveal_type(differences(faces, faces - faces))  # Differences
"""
EXPECTED = {k: line.partition("  # ")[2] for k, line in enumerate(SCRIPT.splitlines(), 1) if "  # " in line}


def by_mypy(script):
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", script]
    out = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    errors = {int(line) for line in re.findall(r":(\d+): error", out)}
    return errors, {int(line): text for line, text in re.findall(r':(\d+): note: Revealed type is "(.*)"', out)}


def by_pyright(script):
    settings = {"typeCheckingMode": "standard", "extraPaths": [str(ROOT)]}
    script.with_name("pyrightconfig.json").write_text(json.dumps(settings))
    command = [sys.executable, "-m", "basedpyright", "--outputjson", "--pythonpath", sys.executable, script]
    out = subprocess.run(command, cwd=script.parent, capture_output=True, text=True).stdout
    found = [(d["range"]["start"]["line"] + 1, d) for d in json.loads(out)["generalDiagnostics"]]
    types = {line: d["message"].rpartition(" is ")[2].strip('"') for line, d in found if d["severity"] == "information"}
    return {line for line, d in found if d["severity"] == "error"}, types


@pytest.mark.parametrize("check", [by_mypy, by_pyright])
def test_a_type_checker(check, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    errors, types = check(script)
    assert errors == {line for line, expected in EXPECTED.items() if expected == "error"}
    for line in EXPECTED.keys() - errors:
        assert re.fullmatch(rf"([\w.]+\.)?{EXPECTED[line]}", types[line]), SCRIPT.splitlines()[line - 1]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("analyze(h).", "status"),
        ("analyze(h).covering.", "components"),
        ("h.", "breakpoints"),
        ("standard_pipeline.", "until"),
        ("standard_pipeline(h).", "status"),
        ("standard_pipeline.run(h).", "result"),
    ],
)
def test_an_editor_completes(text, name):
    options = {"project": jedi.Project(ROOT), "environment": jedi.InterpreterEnvironment()}
    completions = jedi.Script(f"from pipeline import *\nh = gmic()\n{text}", **options).complete()
    assert name in [completion.name for completion in completions]

import json
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import pipeline
from pipeline.index import extensions

COMMAND = [sys.executable, "-m", "pipeline"]


def process(*arguments, **environment):
    return subprocess.run([*COMMAND, *arguments], env={**os.environ, **environment}, capture_output=True)


@pytest.mark.parametrize(
    ("arguments", "status", "exit"),
    [
        (["gmic"], "extreme", 0),
        (["gmic(f=1/5)", "--f", "0.4"], "not_minimal", 0),
        (["drlm_backward_3_slope(1/12, bkpt=4/12)"], "not_extreme", 0),
        (["bhk_irrational(delta=(1/200, sqrt(3)/200))"], "extreme", 0),
        (["bhk_irrational", "--budget", "0"], "undecided", 3),
    ],
)
def test_check_and_verify(cgf, arguments, status, exit):
    plain, short = cgf("check", *arguments), cgf("check", *arguments, "--json", "--save", "verdict.json")
    assert plain.out.startswith(status.replace("_", " ")) and json.loads(short.out)["status"] == status
    assert plain.status == short.status == cgf("verify", "verdict.json").status == exit


def test_a_rejected_certificate(cgf):
    cgf("check", "gmic", "--save", "verdict.json")
    path = Path("verdict.json")
    path.write_text(path.read_text().replace('"values": ["0", "1", "0"]', '"values": ["0", "1/2", "0"]'))
    assert cgf("verify", path)[:2] == (1, "rejected: minimality: symmetry fails at 0\n")


def test_a_finite_group(cgf):
    Path("group.csv").write_text("".join(f"{i}/7,{v}/10\n" for i, v in enumerate([0, 4, 8, 5, 2, 6, 10])))
    assert cgf("check", "group.csv").out.startswith("not extreme")
    assert cgf("check", "group.csv", "--finite").out.startswith("extreme")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["check", "gmci"], "did you mean gmic"),
        (["check", "gmic(f=2)"], "0 < f < 1"),
        (["check", "gmic(f=1/5"], "parentheses"),
        (["check", 'gmic(__import__("os"))'], "unknown name"),
        (["check", "gmic", "--f", "1"], "integer"),
        (["check", "missing.csv"], "missing.csv: cannot read"),
        (["check", "bccz_counterexample"], "not piecewise linear"),
        (["check", "gmic", "--save", "no/such/folder.json"], "cannot write"),
        (["check", "gmic", "--jsno"], "--jsno"),
        (["plot", "gmic", "-o", "picture.bmp"], ".svg"),
        (["sweep", "gmic", "g=0:1:1/2"], "no parameter"),
        (["batch", "missing.csv"], "cannot read"),
        (["verify", "missing.json"], "cannot read"),
    ],
)
def test_bad_input_is_one_line(cgf, arguments, cause):
    status, out, err = cgf(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


def test_list_gives_sources_that_work(cgf):
    analysable = cgf("list").out.partition("not piecewise linear")[0]
    calls = [line.strip() for line in analysable.splitlines() if line.startswith(" ")]
    assert len(calls) > 90 and all(cgf("check", call).status == 0 for call in calls)
    assert "Gomory" in cgf("list", "gmic").out


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_file_as_it_was(cgf, monkeypatch, failure):
    def fail(_):
        raise failure

    Path("verdict.json").write_text("precious")
    monkeypatch.setattr(os, "fsync", fail)
    assert cgf("check", "gmic", "--save", "verdict.json").status in (2, 130)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("verdict.json", "precious")]


def test_the_input_is_never_overwritten(cgf):
    Path("mine.json").write_text(text := pipeline.to_json(pipeline.gmic()))
    assert cgf("check", "mine.json", "--save", "mine.json").status == 2 and Path("mine.json").read_text() == text


def test_standard_input_and_a_console_that_cannot_print_pi():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    table = "0,0\n1/2,1".encode("utf-16")
    done = subprocess.run([*COMMAND, "check", "-", "--proof"], input=table, env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"") and b"is extreme" in done.stdout and b"\\u03c0" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_a_closed_standard_output():
    done = subprocess.run(["sh", "-c", '"$@" >&-', "sh", *COMMAND, "check", "gmic"], capture_output=True)
    assert (done.returncode, done.stderr) == (2, b"cgf: error: cannot write the output: standard output is closed\n")


def test_a_closed_standard_input(cgf, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert cgf("check", "-", "--save", "v.json")[::2] == (2, "cgf: error: standard input: it is closed\n")


def test_control_characters_do_not_reach_the_terminal(cgf):
    Path("h.json").write_text(pipeline.to_json(pipeline.gmic().set(name="a\x1b[2J\x9b\x07\u202eb")))
    for command in (["check", "--proof"], ["check", "--json"], ["check", "--latex"], ["batch"], ["table"]):
        status, out, err = cgf(*command, "h.json")
        assert status == 0 and (out + err).replace("\n", "").isprintable()


def test_a_crash_is_no_rejected_certificate(cgf, monkeypatch):
    monkeypatch.setattr("pipeline.cli.check.verify", lambda *_, **__: 1 / 0)
    Path("verdict.json").write_text("{}")
    status, _, err = cgf("verify", "verdict.json")
    assert status == 70 and err.count("\n") == 1 and "internal error" in err and "ZeroDivisionError" in err


def test_numbers_longer_than_python_prints(cgf):
    source = "drlm_backward_3_slope(f=1/12+1/(10^1900+7), bkpt=1/3+1/(10^1900+9))"
    status, out, _ = cgf("check", source, "--latex", "--save", "verdict.json")
    assert status == 0 == cgf("verify", "verdict.json").status and out.endswith("\\end{document}\n")


@pytest.mark.parametrize("command", [["check", "gmic", "--save"], ["batch", "h.csv", "-o"], ["plot", "gmic", "-o"]])
def test_a_read_only_file_is_not_replaced(cgf, command):
    Path("h.csv").write_text("0,0\n1/2,1")
    Path("out.json").write_text("precious")
    Path("out.json").chmod(0o444)
    status, _, err = cgf(*command, "out.json")
    assert status == 2 and "read-only" in err and Path("out.json").read_text() == "precious"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "list"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_the_same_bytes_on_every_run(tmp_path):
    script = (
        "from pipeline import *\n"
        "open('out.json', 'w').write(to_json(analyze(kzh_minimal_has_only_crazy_perturbation_1())))\n"
        "report(analyze(hildebrand_discont_3_slope_1()), 'out.html')"
    )
    written = []
    for seed in "12":
        subprocess.run(
            [sys.executable, "-c", script], cwd=tmp_path, env={**os.environ, "PYTHONHASHSEED": seed}, check=True
        )
        written.append([(tmp_path / name).read_bytes() for name in ("out.json", "out.html")])
    assert written[0] == written[1]


def test_a_check_imports_neither_sympy_nor_altair():
    imported = process("check", "gmic", PYTHONPROFILEIMPORTTIME="1").stderr
    assert b"numpy" in imported and b"sympy" not in imported and b"altair" not in imported


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["check", "gmic", "--save", "-"], "name a file"), (["report", "gmic", "-o", "report.png"], "no .png file")],
)
def test_an_output_name_that_would_mislead(cgf, arguments, cause):
    status, _, error = cgf(*arguments)
    assert status == 2 and cause in error and not Path(arguments[-1]).exists()


def test_a_check_loads_no_chart_batch_or_extension():
    script = "import atexit, sys; from pipeline.cli import main; atexit.register(lambda: print(*sys.modules)); main()"
    out = subprocess.run([sys.executable, "-c", script, "check", "gmic"], capture_output=True, text=True).stdout
    ours = [name for name in out.split() if name.startswith("pipeline.")]
    assert out.startswith("extreme") and "pipeline.stages.analysis" in ours
    assert [name for name in ours if re.search("chart|render|reports|batch|regions|search|dual_feasible", name)] == []
    assert [name for name in ours if name.startswith("pipeline.readers.")] == ["pipeline.readers.raw_function"]


def test_the_commands_of_extensions_are_listed(cgf):
    listed = cgf("--help").out
    for package in extensions():
        for name in getattr(import_module(package), "__commands__", {}):
            assert f"\n  {name} " in listed and cgf(name, "--help").out.startswith(f"Usage: cgf {name} ")
    status, _, err = cgf("chek", "gmic")
    assert status == 2 and "No such command 'chek'" in err

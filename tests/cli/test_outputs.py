"""No output destroys an input or another output, and the files of one output appear together or not at all."""

import os
import re
import sys
from itertools import count
from pathlib import Path

import pytest

import pipeline
from pipeline.core.files import write_together


@pytest.fixture(autouse=True)
def quick_images(monkeypatch):
    monkeypatch.setattr("pipeline.render.output.image", lambda spec, suffix: repr(spec).encode())


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def write_report(function, path):
    return pipeline.report(["A function", function], path)


@pytest.mark.parametrize(
    "names",
    [("π.tex", "φ.tex"), ("a b.md", "a-b.md"), ("v1.0.md", "v1-0.md"), ("r_1.md", "r_1.tex"), ("r.tex", "r.md")],
)
def test_reports_keep_their_own_files(cgf, names):
    write_report(pipeline.gmic(), names[0])
    first = folder()
    for function in (pipeline.gmic(), pipeline.not_extreme_1(), pipeline.gj_2_slope()):
        write_report(function, names[1])
        assert folder().items() > first.items() and len(folder()) == 2 * len(first)
    assert not any(name.startswith("-") for name in folder())


def test_a_report_passes_over_a_file_that_is_not_its_own(cgf):
    Path("r-record-1.json").write_text("precious")
    (name,) = set(re.findall(r"r-record-\d+\.json", write_report(pipeline.gmic(), "r.md")))
    assert Path("r-record-1.json").read_text() == "precious"
    assert pipeline.from_json(Path(name).read_text()) == pipeline.gmic()


@pytest.mark.parametrize(
    ("source", "command"),
    [
        ("r-record-1.json", "report r-record-1.json -o r.md"),
        ("r-record-2.json", "report - -o r.tex"),
        ("a.json", "plot a.json -o ./a.json"),
        ("a.csv", "table - -o a.csv"),
        ("a.partial", "batch a.partial -o a"),
        (".a.lock", "batch .a.lock -o a"),
    ],
)
def test_an_input_is_never_an_output(cgf, monkeypatch, source, command):
    Path(source).write_text(pipeline.to_json(pipeline.gmic()))
    before = folder()
    with open(source) as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        status, _, err = cgf(*command.split())
    assert status == 2 and "is the input file" in err and folder() == before


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
@pytest.mark.parametrize("command", ["sweep gmic f=1/2", "regions gmic f=0:1"])
def test_two_outputs_are_not_one_file(cgf, command):
    Path("map.html").symlink_to("map.json")
    status, _, err = cgf(*command.split(), "-o", "map.json", "-o", "map.html")
    assert status == 2 and "the same file" in err and not folder()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("command", ["sweep gmic f=1/2", "regions gmic f=0:1"])
def test_an_output_that_fails_at_the_end_costs_no_other(cgf, command):
    Path("full.json").symlink_to("/dev/full")
    status, _, err = cgf(*command.split(), "-o", "full.json", "-o", "map.json")
    assert status == 2 and "cannot write full.json" in err and pipeline.from_json(Path("map.json").read_text())


def fail_at(monkeypatch, name, number, failure):
    calls, real = count(), getattr(os, name)

    def call(*arguments):
        if next(calls) == number:
            raise failure
        return real(*arguments)

    monkeypatch.setattr(os, name, call)


def test_a_full_disk_leaves_the_old_report_whole(cgf, monkeypatch):
    write_report(pipeline.gmic(), "r.md")
    before = folder()
    fail_at(monkeypatch, "fsync", len(before) - 1, OSError(28, "No space left on device"))
    with pytest.raises(pipeline.InputError, match=r"cannot write r\.md: No space"):
        write_report(pipeline.not_extreme_1(), "r.md")
    assert folder() == before


@pytest.mark.parametrize("failure", [KeyboardInterrupt, PermissionError(13, "in use")])
@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("number", range(3))
@pytest.mark.parametrize("has_links", [True, False])
def test_files_appear_together_or_not_at_all(cgf, monkeypatch, failure, step, number, has_links):
    write_together({Path("a"): "old", Path("c"): "old"})
    fail_at(monkeypatch, step, number, failure)
    fail_at(monkeypatch, "link", None if has_links else 0, OSError(1, "not supported"))
    with pytest.raises((KeyboardInterrupt, pipeline.InputError)):
        write_together(dict.fromkeys(map(Path, "abc"), "new"))
    assert folder() == {"a": b"old", "c": b"old"}
    write_together(dict.fromkeys(map(Path, "abc"), "new"))
    assert folder() == dict.fromkeys("abc", b"new")

import errno
import json
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction as F
from itertools import count, islice
from pathlib import Path

import pytest
from pyrsistent import PClass, field, pvector_field

import pipeline
from pipeline import analyze_many, gmic
from pipeline.batch import runs
from pipeline.core.documents import document
from tests.batch.rows import ROWS, assert_complete, statuses_in, write_rows


@pytest.fixture
def forked():
    """Workers are forked, and so inherit a patch."""
    if sys.platform != "linux":
        pytest.skip("forks")
    method = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method("fork", force=True)
    yield
    multiprocessing.set_start_method(method, force=True)


@document("tests.slopes")
class Slopes(PClass):
    slopes = pvector_field((F, int))
    note = field(type=str, initial="")


def slopes_of(h):
    return Slopes(slopes=h.slopes)


def badly_typed(h):
    return Slopes(note=h)


def refuses_memory(h):
    return bytearray(2**60) if h.f == F(1, 50) else h.f


def is_killed(h):
    return os.kill(os.getpid(), signal.SIGKILL) if h.f == F(1, 50) else h.f


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_the_order_of_the_input(jobs):
    functions = [gmic(f"1/{k}") for k in range(2, 80)]
    assert [verdict.function for verdict in analyze_many(functions, jobs=jobs)] == functions


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_endless_input_is_streamed(jobs):
    taken = count(2)
    results = analyze_many((gmic(f"1/{k}") for k in taken), pipeline.find_f, jobs=jobs)
    assert list(map(str, islice(results, 3))) == ["1/2", "1/3", "1/4"] and next(taken) < 1000
    results.close()


def test_any_executor_and_any_step():
    step = lambda h: pipeline.pipe(h, pipeline.automorphism, pipeline.find_f)  # noqa: E731
    with ThreadPoolExecutor(2) as executor:
        assert list(map(str, analyze_many([gmic()] * 200, step, executor=executor))) == ["1/5"] * 200
    assert list(analyze_many([gmic()], step, jobs=2)) == [F(1, 5)]
    lock = threading.Lock()
    with pytest.raises(pipeline.InputError, match="cannot be sent"):
        analyze_many([gmic()], lambda h: lock, jobs=2)


@pytest.mark.parametrize("bad", ['"[0, 1/2]","[0, x]"', '"[0, 1/2]","[0, 1', "words"])
def test_a_bad_row_does_not_stop_the_run(cgf, bad):
    Path("rows.csv").write_text("\n".join([ROWS[0], bad, ROWS[1]]))
    status, out, err = cgf("batch", "rows.csv")
    lines = list(map(json.loads, out.splitlines()))
    assert [line["status"] for line in lines] == ["extreme", "error", "not_minimal"] and "line 2" in lines[1]["reason"]
    assert (status, err) == (2, "3 functions: 1 error, 1 extreme, 1 not_minimal\n")
    assert [result.status for result in analyze_many("rows.csv")] == ["extreme", "error", "not_minimal"]


@pytest.mark.parametrize("cut", [0, 5, 400, -1])
def test_resuming_after_a_cut_anywhere(cgf, cut):
    write_rows("rows.csv", 9)
    cgf("batch", "rows.csv", "-o", "whole.jsonl")
    Path("out.jsonl.partial").write_bytes(Path("whole.jsonl").read_bytes()[:cut])
    assert cgf("batch", "rows.csv", "-o", "out.jsonl", "--resume").err.startswith("9 functions: 3 extreme")
    assert Path("out.jsonl").read_bytes() == Path("whole.jsonl").read_bytes() and not Path("out.jsonl.partial").exists()


def test_resuming_what_the_first_format_wrote(cgf):
    samples = Path(__file__).parents[1] / "samples" / "v1"
    Path("out.jsonl.partial").write_bytes(begun := (samples / "batch_output.jsonl.partial").read_bytes())
    assert cgf("batch", samples / "batch_input.jsonl", "-o", "out.jsonl", "--resume").err.startswith("4 functions")
    assert Path("out.jsonl").read_bytes().startswith(begun)


def test_the_output_of_another_input_is_refused(cgf):
    write_rows("rows.csv", 9)
    cgf("batch", "rows.csv", "-o", "out.jsonl")
    Path("other.csv").write_text("\n".join(ROWS[::-1] * 4))
    status, _, err = cgf("batch", "other.csv", "-o", "out.jsonl", "--resume")
    assert status == 2 and "another input" in err
    assert_complete("out.jsonl", 9)


def test_users_records_travel_between_processes():
    functions = [gmic(f"1/{k}") for k in range(2, 6)]
    results = list(analyze_many(functions, slopes_of, jobs=2))
    assert results == list(map(slopes_of, functions)) == [pipeline.from_json(pipeline.to_json(r)) for r in results]
    with pytest.raises(TypeError, match="Invalid type for field Slopes"):
        list(analyze_many(functions, badly_typed, jobs=2))


def test_a_registered_class_travels_wherever_it_was_defined(forked, monkeypatch):
    @document("tests.local")
    class Local(PClass):
        f = field()

    monkeypatch.setitem(globals(), "Slopes", lambda slopes: Local(f=slopes[0]))
    assert list(analyze_many([gmic("1/2")], slopes_of, jobs=2)) == [Local(f=2)]


@pytest.mark.parametrize(("step", "jobs"), [(refuses_memory, 1), (refuses_memory, 2), (is_killed, 2)])
def test_a_row_that_runs_out_of_memory_is_a_failure(step, jobs):
    results = list(analyze_many((gmic(F(1, k)) for k in range(2, 100)), step, jobs=jobs))
    assert "out of memory" in results.pop(48).reason and results == [F(1, k) for k in range(2, 100) if k != 50]


def test_an_executor_of_the_users_cannot_be_revived():
    with ProcessPoolExecutor(1) as executor, pytest.raises(pipeline.CgfError, match="worker process died"):
        list(analyze_many([gmic("1/50")], is_killed, executor=executor))


@pytest.mark.parametrize(
    ("step", "cause"), [(refuses_memory, "out of memory"), (is_killed, "died"), (lambda h: 1 / 0, "ZeroDivisionError")]
)
def test_no_row_blocks_a_batch(forked, cgf, monkeypatch, step, cause):
    monkeypatch.setattr(
        runs, "analyze", lambda h, budget: step(h.set(f="1/50")) if h == gmic() else pipeline.analyze(h)
    )
    Path("rows.csv").write_text("\n".join([ROWS[0], "[0, 4/5], [0, 1]", ROWS[1]]))
    assert cgf("batch", "rows.csv", "-o", "out.jsonl", "--jobs", "1").status == 2
    assert statuses_in("out.jsonl") == ["extreme", "error", "not_minimal"] and cause in Path("out.jsonl").read_text()


def test_a_new_run_keeps_the_rows_of_an_interrupted_one(cgf):
    write_rows("rows.csv", 3)
    for k in (1, 2):
        Path("out.jsonl.partial").write_text(f"rows of run {k}")
        assert f"kept in {Path.cwd() / 'out.jsonl.partial'}.{k};" in cgf("batch", "rows.csv", "-o", "out.jsonl").err
        assert_complete("out.jsonl", 3)
    assert [Path(f"out.jsonl.partial.{k}").read_text() for k in (1, 2)] == ["rows of run 1", "rows of run 2"]


@pytest.mark.parametrize("rows_kept", [3, 4])
def test_a_larger_budget_decides_the_undecided_rows(cgf, monkeypatch, rows_kept):
    lines = [json.dumps(json.loads(pipeline.to_json(h))) + "\n" for h in (gmic(), pipeline.bhk_irrational()) * 2]
    Path("in.jsonl").write_text("".join(lines[:rows_kept]))
    batch = ["batch", "in.jsonl", "-o", "out.jsonl", "--resume"]
    assert cgf(*batch, "--budget", "0").status == 3
    with monkeypatch.context() as patch:  # with the same budget, nothing is tried again
        patch.setattr(runs, "analyze", None)
        assert cgf(*batch, "--budget", "0").status == 3
    Path("in.jsonl").write_text("".join(lines))
    assert cgf(*batch)[::2] == (0, "4 functions: 4 extreme\n")
    assert Path("out.jsonl").read_text() == cgf("batch", "in.jsonl").out


@pytest.mark.parametrize("output", ["rows.csv", "link.csv"])
def test_a_redirected_input_is_not_overwritten(cgf, monkeypatch, output):
    write_rows("rows.csv", 3)
    os.link("rows.csv", "link.csv")
    with open("rows.csv") as stream:
        monkeypatch.setattr("sys.stdin", stream)
        status, _, err = cgf("batch", "-", "-o", output)
    assert status == 2 and "is the input file" in err and Path(output).read_text().splitlines() == ROWS


def test_a_batch_is_not_appended_to_its_input(cgf, monkeypatch):
    write_rows("rows.csv", 3)
    with open("rows.csv", "a") as stream, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", stream)
        assert cgf("batch", "rows.csv").status == 2
    assert Path("rows.csv").read_text().splitlines() == ROWS


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_a_file_system_without_locks_gives_a_note(cgf, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    write_rows("rows.csv", 3)
    status, _, err = cgf("batch", "rows.csv", "-o", "out.jsonl")
    assert status == 0 and "has no locks" in err and sorted(os.listdir()) == ["out.jsonl", "rows.csv"]
    assert_complete("out.jsonl", 3)

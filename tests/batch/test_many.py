import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count, islice
from pathlib import Path

import pytest

import pipeline
from pipeline import analyze_many, gmic

ROWS = ['"[0, 1/2]","[0, 1]"', '"[0, 1/3, 2/3]","[0, 1/3, 1]"', '"[0, 2/7, 4/7, 6/7]","[0, 4/5, 1/5, 1]"']
STATUSES = ["extreme", "not_minimal", "not_extreme"]
posix = pytest.mark.skipif(sys.platform != "linux", reason="finds and signals processes as Linux does")


def write_rows(path, total):
    Path(path).write_text("".join(ROWS[k % 3] + "\n" for k in range(total)))


def assert_complete(path, total):
    lines = [json.loads(line) for line in Path(path).read_text().splitlines()]
    assert [(line["row"], line["status"]) for line in lines] == [(k + 1, STATUSES[k % 3]) for k in range(total)]


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("waited a minute in vain")


def started_batch(folder, *options):
    """A run of `cgf batch` that has written some rows."""
    command = [sys.executable, "-m", "pipeline", "batch", "rows.csv", "-o", "out.jsonl", *options]
    run = subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)
    partial = folder / "out.jsonl.partial"
    wait_until(lambda: partial.exists() and partial.stat().st_size)
    return run


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_the_order_of_the_input(jobs):
    functions = [gmic(f"1/{k}") for k in range(2, 300)]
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
    with pytest.raises(pipeline.InputError, match="top of a module"):
        analyze_many([gmic()], step, jobs=2)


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


@posix
@pytest.mark.parametrize(("victim", "exit"), [("interrupt", 130), ("worker", 2), ("parent", -9)])
def test_resuming_after_a_real_interruption(cgf, tmp_path, victim, exit):
    write_rows("rows.csv", 6000)
    Path("out.jsonl").write_text("an earlier result")
    run = started_batch(tmp_path, "--jobs", "2")
    if victim == "worker":
        import psutil

        leaves = [child for child in psutil.Process(run.pid).children(recursive=True) if not child.children()]
        max(leaves, key=lambda child: child.pid).kill()
    else:
        run.send_signal(signal.SIGINT if victim == "interrupt" else signal.SIGKILL)
    err = run.communicate(timeout=60)[1]
    assert run.returncode == exit and "Traceback" not in err and (victim == "parent" or "--resume" in err)
    assert Path("out.jsonl").read_text() == "an earlier result"
    assert cgf("batch", "rows.csv", "-o", "out.jsonl", "--resume", "--jobs", "1").status == 0
    assert_complete("out.jsonl", 6000)


@posix
def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    from distributed import Client, LocalCluster

    write_rows(tmp_path / "rows.csv", 6000)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        run = started_batch(tmp_path, "--scheduler", cluster.scheduler_address)
        os.kill(victim, signal.SIGKILL)
        assert run.poll() is None
        assert "6000 functions" in run.communicate(timeout=120)[1] and run.returncode == 0
    assert_complete(tmp_path / "out.jsonl", 6000)


@posix
def test_a_terminal_shows_progress(tmp_path):
    import pty
    import termios

    write_rows(tmp_path / "rows.csv", 3000)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "pipeline", "batch", "rows.csv", "-o", "out.jsonl", "--jobs", "1"]
    shown = b""
    with subprocess.Popen(command, cwd=tmp_path, stderr=terminal), suppress(OSError):  # how Linux ends a terminal
        os.close(terminal)
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"\rfunctions:" in shown and b"3000 functions" in shown

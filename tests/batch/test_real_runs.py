"""Runs in other processes. Each reads a pipe, so that it waits for the test halfway and needs only a few rows."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from pipeline import analyze_many, gmic
from pipeline.batch.parallel import cluster
from tests.batch.rows import assert_complete, text_of, write_rows
from tests.batch.test_many import Slopes, slopes_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds and signals processes as Linux does")
HALF, TOTAL = 90, 120


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("waited a minute in vain")


@contextmanager
def halfway(*options, stderr=subprocess.PIPE):
    """A run of `cgf batch` that has written some rows, and cannot end before it gets the rest."""
    write_rows("rows.csv", TOTAL)
    start = f"import multiprocessing as m; m.set_start_method({multiprocessing.get_start_method()!r})"
    command = [
        sys.executable,
        "-c",
        f"{start}; from pipeline.__main__ import main; main()",
        "batch",
        "-",
        "-o",
        "out.jsonl",
        *options,
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=stderr, text=True) as run:
        try:
            print(text_of(range(HALF)), end="", file=run.stdin, flush=True)
            partial = Path("out.jsonl.partial")
            wait_until(lambda: partial.exists() and partial.stat().st_size)
            yield run
        finally:
            run.kill()


def finish(run):
    err = run.communicate(text_of(range(HALF, TOTAL)), timeout=120)[1]
    assert run.returncode == 0, err
    assert_complete("out.jsonl", TOTAL)


@pytest.mark.parametrize(("sent", "exit"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_resuming_after_a_real_interruption(cgf, sent, exit):
    Path("out.jsonl").write_text("an earlier result")
    with halfway("--jobs", "2") as run:
        run.send_signal(getattr(signal, sent))
        run.wait(timeout=60)
        err = run.stderr.read()
    assert run.returncode == exit and "Traceback" not in err and (sent == "SIGKILL" or "--resume" in err)
    assert Path("out.jsonl").read_text() == "an earlier result"
    assert cgf("batch", "rows.csv", "-o", "out.jsonl", "--resume", "--jobs", "1").status == 0
    assert_complete("out.jsonl", TOTAL)


def test_a_killed_worker_is_replaced(cgf):
    import psutil

    with halfway("--jobs", "2") as run:
        leaves = [child for child in psutil.Process(run.pid).children(recursive=True) if not child.children()]
        max(leaves, key=lambda child: child.pid).kill()
        finish(run)


def test_a_second_run_on_one_output_is_refused(cgf):
    with halfway() as run:
        for options in (["--resume"], []):
            status, _, err = cgf("batch", "rows.csv", "-o", "out.jsonl", *options)
            assert status == 2 and "another run is writing out.jsonl" in err
        finish(run)
    assert sorted(os.listdir()) == ["out.jsonl", "rows.csv"]


def test_a_dask_cluster_that_loses_a_worker(cgf, tmp_path, monkeypatch):
    from distributed import Client, LocalCluster

    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=9, **options) as local, Client(local) as client:
        with cluster(local.scheduler_address, None) as (executor, jobs):
            assert jobs == 18
            assert list(analyze_many([gmic("1/2")], slopes_of, executor=executor)) == [Slopes(slopes=[2, -2])]
        with halfway("--scheduler", local.scheduler_address, "--jobs", "2") as run:
            os.kill(min(client.run(os.getpid).values()), signal.SIGKILL)
            finish(run)


def test_a_terminal_shows_progress(cgf):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with halfway("--jobs", "1", stderr=terminal) as run:
        os.close(terminal)
        time.sleep(0.4)  # the bar appears only once the work has taken a moment
        finish(run)
    shown = b""
    with suppress(OSError):  # how Linux ends a terminal
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"\rfunctions:" in shown and b"120 functions" in shown

"""What a notebook or a script defines reaches workers that cannot import it."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time

import pytest

from pipeline import analyze_many, find_f, gmic
from pipeline.batch import parallel

DEFINITIONS = """
from fractions import Fraction
from functools import cache
from pyrsistent import PClass, field, pmap_field, pvector_field
from pipeline import *
print("ran")

@family(condition=lambda f: f < 1)
def roof(f="1/2"):
    return piecewise_function_from_breakpoints_and_values([0, f, 1], [0, 1, 0])

class Base(PClass):
    note = field(type=str, initial="", invariant=lambda note: (len(note) < 9, "too long"))

@document("script.slopes")
class Slopes(Base):
    slopes = pvector_field(Fraction)
    counts = pmap_field(str, int)
    f: Fraction = field(mandatory=True)
    __invariant__ = lambda record: (isinstance(record, Slopes), "another class")

    def doubled(self):
        return self.set(slopes=[2 * slope for slope in self.slopes])

@cache
def factorial(n):
    return n * factorial(n - 1) if n else 1

def step(h):
    record = Slopes(slopes=h.slopes, counts={"n": factorial(3)}, f=find_f(h)).doubled()
    return record, to_json(record)

def work(**options):
    functions = [roof(Fraction(1, k)) for k in range(2, 6)]
    assert list(analyze_many(functions, step, **options)) == list(map(step, functions))
    print(sweep(roof, {"f": grid("1/50", "49/50", "1/50")}, **options))
"""
EXPECTED = "ran\n<Sweep of roof over f: 49 extreme>\n"


def run(*arguments):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, timeout=120)
    return done.stdout + done.stderr


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_script_needs_no_guard_under_any_start_method(method, tmp_path):
    start = f"import multiprocessing\nmultiprocessing.set_start_method({method!r})\nwork(jobs=2)\n"
    (tmp_path / "script.py").write_text(DEFINITIONS + start)
    assert run(tmp_path / "script.py") == EXPECTED


def test_a_main_module_without_a_file_works_on_dask(tmp_path):
    start = f"""
from distributed import Client
options = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", local_directory={str(tmp_path)!r}, silence_logs=50)
with Client(n_workers=1, **options) as client:
    work(executor=client.get_executor(pure=False))
"""
    assert run("-c", DEFINITIONS + start).startswith(EXPECTED)


def test_windows_gets_at_most_61_workers(monkeypatch):
    monkeypatch.setattr(parallel, "sys", type("Windows", (), {"platform": "win32"}))
    monkeypatch.setattr(parallel, "_in_processes", lambda work, items, workers: iter([workers]))
    assert list(analyze_many([gmic()], find_f, jobs=100)) == [61]


@pytest.mark.skipif(sys.platform != "linux", reason="signals a process group")
@pytest.mark.parametrize("moment", ["import", "worker"])
def test_an_interrupt_at_the_start_prints_no_traceback(moment, tmp_path):
    import psutil

    hook = """sys.addaudithook(lambda event, given: event == "import" and given[0] == "click" and os.kill(0, 2))\n"""
    script = "import multiprocessing, os, sys\nmultiprocessing.set_start_method('spawn')\n" + hook * (
        moment == "import"
    )
    command = [sys.executable, "-c", script + "from pipeline.__main__ import main\nmain()"]
    command += ["sweep", "gmic", "f=1/9000:8999/9000:1/9000", "-j", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as process:
        if moment == "worker":
            while len(psutil.Process(process.pid).children()) < 2:  # the first is the resource tracker
                time.sleep(0.002)
            time.sleep(0.05)
            os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[1] == b"cgf: interrupted\n" and process.returncode == 130

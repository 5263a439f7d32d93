"""What a notebook or a script defines reaches workers that cannot import it."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import time

import pytest

from pipeline import analyze_many, find_f, gmic
from pipeline.batch import parallel

DEFINITIONS = """
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pyrsistent import PClass, field, pmap_field, pvector_field
from pipeline import *
lazy import colorsys
print("ran")

type Tree = Fraction | list[Tree]
UNSET = sentinel("UNSET")

@family(condition=lambda f: f < 1)
def roof(f: Tree = "1/2"):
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
def factorial(n: Undefined):
    return n * factorial(n - 1) if n else 1

class Box[T](PClass):
    content: Undefined[T] = field()

@dataclass
class Pair:
    first: Undefined

def step(h: Undefined, unset=UNSET) -> Tree:
    record = Slopes(slopes=h.slopes, counts={"n": factorial(3)}, f=find_f(h)).doubled()
    return record, to_json(record), Box(content=unset), Pair(colorsys.ONE_THIRD)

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


@pytest.mark.skipif(sys.platform != "linux", reason="has a fork server")
def test_a_step_that_cannot_be_copied_in_a_script_without_a_guard(tmp_path):
    (tmp_path / "script.py").write_text("""
import os
from pipeline import *
log = open(os.devnull, "w")

def step(h):
    return log.write("1")

print(sum(analyze_many([gmic()] * 40, step)), flush=True) if __name__ == "__main__" else None
try:
    list(analyze_many([gmic()], step, jobs=2))
except CgfError as error:
    print(error)
""")
    assert re.fullmatch(r"40\nworker processes die as they start; .*__main__.*\n", run(tmp_path / "script.py"))


@pytest.mark.skipif(sys.platform != "linux", reason="has a fork server")
def test_the_fork_server_has_the_library_and_lets_other_processes_hear_ctrl_c():
    script = """
import multiprocessing, signal, sys
from pipeline import analyze_many, gmic
print(*analyze_many([gmic()], lambda h: signal.getsignal(signal.SIGINT).name, jobs=2))
with multiprocessing.Pool(1) as pool:
    print(pool.apply(signal.pthread_sigmask, (signal.SIG_BLOCK, [])))
    print(pool.apply(eval, ("'pipeline.stages.analysis' in __import__('sys').modules",)))
"""
    assert run("-c", script) == "SIG_IGN\nset()\nTrue\n"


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
@pytest.mark.parametrize(("moment", "method"), [("import", "spawn"), ("worker", "spawn"), ("worker", "forkserver")])
def test_an_interrupt_at_the_start_prints_no_traceback(moment, method):
    import psutil

    hook = """sys.addaudithook(lambda event, given: event == "import" and given[0] == "click" and os.kill(0, 2))\n"""
    script = f"import multiprocessing, os, sys\nmultiprocessing.set_start_method({method!r})\n" + hook * (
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

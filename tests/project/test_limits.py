"""Unreasonable input is refused within a small cap on memory and processor time."""

import multiprocessing
import os
import sys
from pathlib import Path

import pytest

import pipeline

resource = pytest.importorskip("resource")


def file(text, size=0):
    with open("file", "w") as stream:
        stream.write(text)
        stream.truncate(max(size, len(text)))
    return Path("file")


def run_capped(statement, folder):
    """In a forked process, which need not import anything again."""
    os.chdir(folder)
    memory = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + 800 * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    try:
        eval(statement, {**vars(pipeline), "file": file})
    except pipeline.LimitError as error:
        Path("refusal").write_text(str(error), encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
@pytest.mark.parametrize(
    ("statement", "limit"),
    [
        ("to_number('9**9**9')", "exponent"),
        ("to_number('1e999999999')", "exponent"),
        ("to_number('(9**999)**999')", "digits"),
        ("to_number('1' * 10**7)", "characters"),
        ("to_number('(' * 500 + '1' + ')' * 500)", "nesting"),
        ("to_number('2**(1/1000)')", "degree"),
        ("from_json('[' * 10**6)", "nesting"),
        ("read_function(file('{\"values\":' * 10**5))", "nesting"),
        ('read_function(file(\'{"breakpoints": [0, 1], "values": [1e999999999, 0]}\'))', "exponent"),
        ("read_function(file('0,0', 2**30))", "size of a file"),
        ("read_function(file('0,0\\n' * 10**6))", "breakpoints"),
        ("read_function(file(str([0] * 10**6) * 2))", "breakpoints"),
        ("kf_n_step_mir('4/5 + 1/10^10', [1, '3/10^9'])", "breakpoints"),
        ("bcdsp_arbitrary_slope(k=10**9)", "limit"),
        ("gj_2_slope_repeat(m=10**9)", "breakpoints"),
        ("generate_example_e_for_psi_n(n=10**9)", "limit"),
        ("restrict_to_finite_group(gmic(), order=10**12)", "order of a group"),
        ("multiplicative_homomorphism(gmic(), 10**9)", "breakpoints"),
        ("projected_sequential_merge(gmic(), 10**9)", "breakpoints"),
        ("symmetric_2_slope_fill_in(not_extreme_1(), '1e-12')", "breakpoints"),
        ("injective_2_slope_fill_in(not_extreme_1(), '1e-12')", "breakpoints"),
        ("random_piecewise_function(10**9)", "breakpoints"),
        ("grid(0, 1, '1e-12')", "points of a sweep"),
    ],
)
def test_refusal_names_the_limit(statement, limit, tmp_path):
    child = multiprocessing.get_context("fork").Process(target=run_capped, args=(statement, tmp_path))
    child.start()
    child.join()
    assert child.exitcode == 0
    refusal = (tmp_path / "refusal").read_text(encoding="utf-8")
    assert "limit" in refusal and limit in refusal

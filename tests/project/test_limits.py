"""Unreasonable input is refused within a small cap on memory and processor time."""

import os
import subprocess
import sys

import pytest

resource = pytest.importorskip("resource")

SCRIPT = """
import sys
from pathlib import Path
from pipeline import *

def file(text, size=0):
    with open("file", "w") as stream:
        stream.write(text)
        stream.truncate(max(size, len(text)))
    return Path("file")

try:
    {}
except LimitError as error:
    print(error)
"""


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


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
    command = [sys.executable, "-c", SCRIPT.replace("{}", statement)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    done = subprocess.run(command, cwd=tmp_path, env=environment, preexec_fn=capped, capture_output=True, text=True)
    assert done.returncode == 0 and "limit" in done.stdout and limit in done.stdout, done.stderr

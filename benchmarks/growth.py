"""The goals on growth: time that follows the digits and the size of the answer, and memory that stays bounded.

    python benchmarks/growth.py [--thesis FILE] [--only WORD]

FILE has a JSON object a line, with a name, breakpoints and values, from the benchmark of Jiawei Wang's thesis
(jiawei-wang-ucd/jiawei-computations). Times are CPU times of `analyze`, the least of a few runs.
The goals against cutgeneratingfunctionology are in compare.py, and those for each kind of function in operations.py.
"""

import argparse
import json
import sys
import time
from fractions import Fraction
from pathlib import Path

from compare import duration, judged
from operations import rounded_bhk
from processes import run

import pipeline as cgf

RUNS = 5
SECONDS_FOR_RUNS = 4

REPEAT = """
import time, pipeline as cgf
h = cgf.gj_2_slope_repeat(m=5000, n=5000)
start = time.process_time()
assert cgf.analyze(h).status == "extreme"
print(time.process_time() - start)
"""
FIRST_NOT_EXTREME = """
import sys, time, pipeline as cgf
h = cgf.drlm_not_extreme_1()
start = time.process_time()
assert cgf.analyze(h).status == "not_extreme"
print(time.process_time() - start, "sympy" in sys.modules)
"""


def least_times(*cases):
    """The time for each (function, status). They take turns, so that a busy spell slows all."""
    turns = []
    while len(turns) < RUNS and sum(map(sum, turns)) < SECONDS_FOR_RUNS:
        turns.append([analysis_time(*case) for case in cases])
    return list(map(min, zip(*turns)))


def analysis_time(function, status):
    start = time.process_time()
    verdict = cgf.analyze(function)
    seconds = time.process_time() - start
    assert verdict.status == status, verdict
    return seconds


def against(first, second, goal):
    a, b = least_times(first, second)
    return f"{duration(a)} against {duration(b)}: {a / b:.1f}×", f"{goal}×", a <= goal * b


def within_a_second(function, status):
    (seconds,) = least_times((function, status))
    return duration(seconds), "1 s", seconds < 1


def step_function(n):
    f, low = Fraction(3, 5), Fraction(1, 5) - Fraction(1, 10 * n)
    high = low + Fraction(1, 20)
    p, third, half = f - low - high, Fraction(1, 3), Fraction(1, 2)
    table = {low: (half, third, half), high: (half, half, third)}
    table |= dict.fromkeys([p, p + Fraction(1, n)], (third, half, half))
    table |= {f - x: (1 - value, 1 - left, 1 - right) for x, (value, right, left) in table.items()}
    table |= {0: (0, half, half), f: (1, half, half), 1: (0, half, half)}
    return cgf.piecewise_function_from_breakpoints_and_limits(*zip(*sorted(table.items())))


def thesis_pair(path):
    rows = {row["name"]: row for row in map(json.loads, path.read_text().splitlines())}
    minimal, extreme = (
        cgf.piecewise_function_from_breakpoints_and_values(rows[name]["breakpoints"], rows[name]["values"])
        for name in ("minimal_43_2s", "extreme_43_2s")
    )
    return against((minimal, "not_extreme"), (extreme, "extreme"), 3)


def repeated_two_slopes():
    done = run([sys.executable, "-c", REPEAT])
    return f"{done.megabytes:,.0f} MB, in {duration(float(done.output))}", "2,000 MB", done.megabytes < 2000


def automorphism():
    finite = cgf.restrict_to_finite_group(cgf.gj_2_slope(), order=3000)
    return against((cgf.automorphism(finite, 1237), "extreme"), (finite, "extreme"), 10)


def first_not_extreme():
    seconds, loaded = run([sys.executable, "-c", FIRST_NOT_EXTREME]).output.split()
    return duration(float(seconds)), "no SymPy", loaded == "False"


def goals(options):
    """(label, measurement). A measurement gives the figure, the goal, and whether it is met."""
    for digits in (7, 30):
        yield (
            f"`bhk_irrational`, with moves that differ by 1e-{digits}",
            lambda digits=digits: within_a_second(rounded_bhk(digits), "not_extreme"),
        )
    for digits in (5, 30):
        yield (
            f"a step function, with moves that differ by 1e-{digits}",
            lambda digits=digits: within_a_second(step_function(10**digits), "not_extreme"),
        )
    if options.thesis:
        yield "`minimal_43_2s` against `extreme_43_2s`, 9,861 breakpoints", lambda: thesis_pair(options.thesis)
    yield "`gj_2_slope_repeat(m=5000, n=5000)`, 19,999 breakpoints", repeated_two_slopes
    yield "`gj_2_slope` on the group of order 3,000: its automorphism x ↦ 1237x against itself", automorphism
    yield 'the first "not extreme" of a process', first_not_extreme


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--thesis", type=Path, help="the functions of the thesis")
    parser.add_argument("--only", default="", help="run only the rows whose label has this text")
    options = parser.parse_args()
    print("| work | measured | goal |\n|---|---|---|")
    for label, measure in goals(options):
        if options.only in label:
            figure, goal, is_met = measure()
            print(f"| {label} | {figure} | {judged(goal, is_met)} |", flush=True)


if __name__ == "__main__":
    main()

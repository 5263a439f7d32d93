"""Times one job, read as JSON from standard input, for us ("own") or for cutgeneratingfunctionology ("peer").

Both have the paper's names, so nearly the same code calls both. The peer is a black box in its own environment.
"""

import json
import logging
import statistics
import sys
import time
from importlib import import_module

IS_PEER = sys.argv[1] == "peer"
job = json.load(sys.stdin)
IS_DUAL_FEASIBLE = job["test"] == "extremality_test_dff"
lib = import_module(f"cutgeneratingfunctionology.{'dff' if IS_DUAL_FEASIBLE else 'igp'}" if IS_PEER else "pipeline")
if IS_DUAL_FEASIBLE and not IS_PEER:
    from_values, from_limits = (
        lib.dual_feasible.from_breakpoints_and_values,
        lib.dual_feasible.from_breakpoints_and_limits,
    )
    test = lib.dual_feasible.extremality_test
else:
    from_values = lib.piecewise_function_from_breakpoints_and_values
    from_limits = lib.piecewise_function_from_breakpoints_and_limits
    test = getattr(lib, job["test"])

REPEATS = job["repeats"]
SECONDS_FOR_REPEATS = 0.3


def number(text):
    """A rational, or a pair (a, b) for a + b·√2."""
    return lib.QQ(text) if isinstance(text, str) else lib.QQ(text[0]) + lib.QQ(text[1]) * lib.sqrt(2)


def build(function):
    xs = list(map(number, function["breakpoints"]))
    if "values" in function:
        return from_values(xs, list(map(number, function["values"])))
    return from_limits(xs, [list(map(number, t)) for t in function["limits"]])


def timed(test, function):
    """The answer, and the median CPU time. The function is built anew each time, since the peer caches on it."""
    times = []
    while len(times) < REPEATS and sum(times) < SECONDS_FOR_REPEATS:
        h = build(function)
        start = time.process_time()
        answer = bool(test(h))
        times.append(time.process_time() - start)
    return answer, statistics.median(times)


def per_row(test, functions):
    """The answers, and the mean CPU time to build and decide one."""
    start = time.process_time()
    answers = [bool(test(build(function))) for function in functions]
    return answers, (time.process_time() - start) / len(functions)


logging.disable(logging.CRITICAL)
# So that neither side is charged for its lazy imports.
if IS_DUAL_FEASIBLE:
    test(build(job["functions"][-1]))
else:
    for warm_up in (lib.gmic, lib.not_extreme_1):
        lib.extremality_test(warm_up())
print("ready", flush=True)
results = [per_row(test, job["functions"])] if job["per_row"] else [timed(test, f) for f in job["functions"]]
print(json.dumps(results))

"""Times one job, read as JSON from standard input, for us ("own") or for cutgeneratingfunctionology ("peer").

Both have the paper's names, so the same code calls both. The peer is a black box in its own environment.
"""

import json
import logging
import statistics
import sys
import time

if sys.argv[1] == "peer":
    import cutgeneratingfunctionology.igp as lib
else:
    import pipeline as lib

REPEATS = 7
SECONDS_FOR_REPEATS = 1.0


def number(text):
    """A rational, or a pair (a, b) for a + b·√2."""
    return lib.QQ(text) if isinstance(text, str) else lib.QQ(text[0]) + lib.QQ(text[1]) * lib.sqrt(2)


def build(function):
    xs = list(map(number, function["breakpoints"]))
    if "values" in function:
        return lib.piecewise_function_from_breakpoints_and_values(xs, list(map(number, function["values"])))
    return lib.piecewise_function_from_breakpoints_and_limits(xs, [list(map(number, t)) for t in function["limits"]])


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
job = json.load(sys.stdin)
for warm_up in (lib.gmic, lib.not_extreme_1):  # so that neither side is charged for its lazy imports
    lib.extremality_test(warm_up())
print("ready", flush=True)
test = getattr(lib, job["test"])
results = [per_row(test, job["functions"])] if job["per_row"] else [timed(test, f) for f in job["functions"]]
print(json.dumps(results))

"""How often, and how fast, `lift_until_extreme` ends: python benchmarks/lifting.py FUNCTIONS.jsonl

Each line of the file has `breakpoints` and `limits`, and perhaps `f`. The functions that are minimal but not
extreme are lifted, each within a limit of CPU time. A result counts only if `verify` accepts its verdict "extreme".
"""

import argparse
import json
import signal
import statistics
import sys
import time
from pathlib import Path

from toolz import groupby

import pipeline as cgf

KINDS = ("continuous", "continuous on a side of 0", "jumps on both sides of 0")


def non_extreme_functions(path):
    for line in filter(str.strip, path.read_text(encoding="utf-8").splitlines()):
        row = json.loads(line)
        h = cgf.PiecewiseLinearFunction(row["breakpoints"], row["limits"], row.get("f"))
        if cgf.analyze(h).status == "not_extreme":
            yield h


def kind(h):
    return KINDS[0 if h.is_continuous() else 1 + h.is_two_sided_discontinuous()]


def interrupt(*_):
    raise TimeoutError("out of time")


def seconds_to_lift(h, limit):
    """The CPU time, or None if no extreme function came within the limit."""
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, limit)
    try:
        lifted = cgf.lift_until_extreme(h)
    except (TimeoutError, cgf.UndecidedError, cgf.LimitError) as error:
        print(f"{h}: {error}", file=sys.stderr)
        return None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    seconds = time.process_time() - start
    verdict = cgf.analyze(lifted)
    if verdict.status != "extreme" or not cgf.verify(verdict):
        sys.exit(f"the lifting of {h} is not extreme")
    return seconds


def print_row(name, times):
    ended = [seconds for seconds in times if seconds is not None]
    spread = f"{statistics.median(ended):.3f} s | {max(ended):.2f} s" if ended else "|"
    print(f"| {name} | {len(times)} | {len(ended)} ({len(ended) / len(times):.1%}) | {spread} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--seconds", type=float, default=5, help="the limit for each function")
    parser.add_argument("--every", type=int, default=1, help="take only each n-th function")
    options = parser.parse_args()
    functions = list(non_extreme_functions(options.file))[:: options.every]
    if not functions:
        sys.exit(f"{options.file} holds no function that is minimal but not extreme")
    signal.signal(signal.SIGPROF, interrupt)
    times = {name: [seconds_to_lift(h, options.seconds) for h in hs] for name, hs in groupby(kind, functions).items()}
    print(f"| functions | count | lifted within {options.seconds:g} s | median | slowest |\n|---|--:|--:|--:|--:|")
    for name in filter(times.__contains__, KINDS):
        print_row(name, times[name])
    print_row("all", [seconds for each in times.values() for seconds in each])


if __name__ == "__main__":
    main()

"""Short runs, each against a yardstick on the same machine: python benchmarks/small.py

A time is the least CPU time of several runs, which alternate with those of the yardstick. Python must be allowed to
keep its compiled files, as it is after `pip install .`.
"""

import os
import subprocess
import sys
import time

from compare import duration, judged

import pipeline as cgf
from pipeline import igp

LIBRARIES = "import numpy, pyrsistent, toolz, click"
COMMAND = "from pipeline.cli import main; main()"


def process_seconds(*arguments):
    child = subprocess.Popen([sys.executable, "-c", *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert not status, arguments
    return usage.ru_utime + usage.ru_stime


def listing_seconds(functions):
    start = time.process_time()
    list(functions)
    return time.process_time() - start


def row(label, work, yardstick, goal, runs):
    ours, other = map(min, zip(*((work(), yardstick()) for _ in range(runs))))
    verdict = judged(f"{goal}×", ours <= goal * other) if goal else ""
    print(f"| {label} | {duration(ours)} | {duration(other)} | {ours / other:.2f}× | {verdict} |", flush=True)


def main():
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    print("| work, and its yardstick | ours | yardstick | ratio | goal |\n|---|---|---|---|---|")
    for arguments, goal in (("check gmic", 1.5), ("--help", None), ("--version", None)):
        row(
            f"a cold `cgf {arguments}`; `{LIBRARIES}`",
            lambda arguments=arguments: process_seconds(COMMAND, *arguments.split()),
            lambda: process_seconds(LIBRARIES),
            goal,
            runs=11,
        )
    row(
        "`igp.generate_extreme_functions_for_finite_group(23, 5)`; `extreme_group_functions`",
        lambda: listing_seconds(igp.generate_extreme_functions_for_finite_group(23, 5)),
        lambda: listing_seconds(cgf.extreme_group_functions(23, "5/23")),
        1.3,
        runs=5,
    )


if __name__ == "__main__":
    main()

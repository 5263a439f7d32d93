"""Times exact parameter regions, beside cutgeneratingfunctionology if it is given.

    python benchmarks/regions.py [--peer PYTHON]

Ours include the walls and their crossings, and the merging of cells. The peer's are the full-dimensional cells alone.
Both are CPU times after the imports; ours is the median of three runs, which share nothing.
"""

import argparse
import json
import statistics
import subprocess
import time
from pathlib import Path

import pipeline as cgf

HERE = Path(__file__).parent
SPEED_UP, SECONDS_FOR_THREE = 10, 60
# Each family with its box, and the point from which the peer explores.
CASES = [
    (cgf.gj_2_slope, {"f": (0, 1), "lambda_1": (0, 2)}, ["f=3/5", "lambda_1=1/6"]),
    (cgf.drlm_backward_3_slope, {"f": (0, 1), "bkpt": (0, 1)}, ["f=1/12", "bkpt=1/7"]),
    (cgf.gj_forward_3_slope, {"f": (0, 1), "lambda_1": (0, 1), "lambda_2": (0, 2)}, None),
]


def ours(family, axes):
    start = time.process_time()
    regions = cgf.parameter_regions(family, **axes)
    return time.process_time() - start, len(regions.cells)


def peers(python, family, point):
    command = [python, HERE / "regions_timer.py", family.name, *point]
    answer = json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-1])
    return answer["seconds"], answer["cells"]


def row(family, axes, point, python):
    seconds, cells = statistics.median_low(ours(family, axes) for _ in range(3 if point else 1))
    theirs, goal = "| |", ""
    if point and python:
        other, count = peers(python, family, point)
        theirs = f"{other:.3g} s | {count} | {int(10 * other / seconds) / 10}×"
        goal = f"{SPEED_UP}×: {'met' if other >= SPEED_UP * seconds else 'missed'}"
    elif not point:
        goal = f"{SECONDS_FOR_THREE} s: {'met' if seconds <= SECONDS_FOR_THREE else 'missed'}"
    return f"| `{family.name}({', '.join(axes)})` | {seconds:.3g} s | {cells} | {theirs} | {goal} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", metavar="PYTHON", help="an interpreter that has cutgeneratingfunctionology")
    options = parser.parse_args()
    cgf.analyze(cgf.not_extreme_1())  # so that we are not charged for lazy imports either
    print("| family | here | cells | there | cells | faster by | goal |\n|---|---|---|---|---|---|---|")
    for case in CASES:
        print(row(*case, options.peer), flush=True)

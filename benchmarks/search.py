"""Times enumeration and search against cutgeneratingfunctionology and Normaliz, and checks that the counts agree.

    python benchmarks/search.py [--peer PYTHON] [--only WORD]

Times are CPU seconds on one core, in a fresh process and without its imports. Ours include making every record.
Normaliz is given our reduced inequalities, and is used if it is on the path. Without --peer, the peer is left out;
it needs the program redund, from lrslib.
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import run

from pipeline.search.polytope import Group, minimal_polytope

TIMER = """
import logging, os, sys, time
sys.tracebacklimit = 0
import {module} as lib
logging.disable(logging.CRITICAL)
lib.extremality_test(lib.gmic())
seconds = lambda: time.process_time() + sum(os.times()[2:4])  # the peer runs other programs
start = seconds()
count = sum(1 for found in {call} if found is not None)
print(count, seconds() - start)
"""
REPEATS = 3
SEEDS = 10


def timed(python, module, call):
    """The number of functions, the seconds, and the peak megabytes."""
    done = run([python, "-c", TIMER.format(module=module, call=call)])
    count, seconds = done.output.splitlines()[-1].split()
    return int(count), float(seconds), done.megabytes


def ours(call, repeats=REPEATS):
    return sorted(timed(sys.executable, "pipeline", call) for _ in range(repeats))[repeats // 2]


def normaliz(q, f):
    """The number of extreme rays, and the seconds."""
    rows = minimal_polytope(Group(q, f)).inequalities.tolist()
    lines = [f"amb_space {len(rows[0])}", f"inequalities {len(rows)}", *(" ".join(map(str, row)) for row in rows)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cone.in").write_text("\n".join([*lines, "ExtremeRays", ""]))
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(["normaliz", "-x=1", "cone.in"], cwd=folder, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        count = int(Path(folder, "cone.out").read_text().split(" extreme rays")[0].split()[-1])
    return count, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def vertices(q, f, peer=None, repeats=REPEATS):
    own = ours(f"lib.extreme_group_functions({q}, '{f}/{q}')", repeats)
    theirs = peer and timed(
        peer, "cutgeneratingfunctionology.igp", f"lib.generate_extreme_functions_for_finite_group({q}, {f})"
    )
    # We move to the isomorphic polytope for f = 2/q, so Normaliz has the better of the two.
    yardstick = shutil.which("normaliz") and q <= 25 and min(normaliz(q, f), normaliz(q, 2))
    return own, theirs, yardstick


def search(q, f, slopes, peer=None, jumps=False):
    own = ours(f"lib.search_extreme_functions({q}, '{f}/{q}', {slopes}, jumps={jumps})")
    return (
        own,
        peer and timed(peer, "cutgeneratingfunctionology.igp", f"lib.search_kslope_example({slopes}, {q}, {f})"),
        None,
    )


def find(q, f, slopes):
    """How many of the seeds succeed within the default budget, and the median time."""
    runs = [ours(f"[lib.find_extreme_function({q}, '{f}/{q}', {slopes}, {seed})]", 1) for seed in range(SEEDS)]
    counts, seconds, megabytes = zip(*runs)
    return (sum(counts), statistics.median(seconds), max(megabytes)), None, None


def shoot(q, f, shots):
    return ours(f"lib.shooting_experiment({q}, '{f}/{q}', {shots}).facets", 1), None, None


def cases(peer):
    yield "vertices, q = 23, f = 22/23", lambda: vertices(23, 22, peer)
    yield "vertices, q = 25, f = 24/25", lambda: vertices(25, 24)
    yield "vertices, q = 27, f = 26/27", lambda: vertices(27, 26, repeats=1)
    yield "search, 5 slopes, q = 22, f = 10/22", lambda: search(22, 10, 5, peer)
    yield "search, 6 slopes, q = 25, f = 8/25", lambda: search(25, 8, 6, peer)
    yield "search with jumps, 3 slopes, q = 8, f = 1/2", lambda: search(8, 4, 3, jumps=True)
    yield f"find 7 slopes, q = 37, f = 25/37, median of {SEEDS} seeds", lambda: find(37, 25, 7)
    yield "10,000 shots, q = 20, f = 19/20", lambda: shoot(20, 19, 10_000)


def row(label, own, *others):
    count, seconds, megabytes = own
    if any(other and other[0] != count for other in others):
        sys.exit(f"the counts differ on {label}: {own} and {others}")
    cells = [f"{other[1]:.3g} s ({int(10 * other[1] / seconds) / 10}×)" if other else "" for other in others]
    return f"| {label} | {count:,} | {seconds:.3g} s | {megabytes:.0f} | {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", help="the Python of an environment that has the peer")
    parser.add_argument("--only", default="", help="run only the rows whose label has this text")
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    print("| work | found | ours | our MB | peer (× ours) | Normaliz (× ours) |\n|---|---|---|---|---|---|")
    for label, measure in cases(options.peer):
        if options.only in label:
            print(row(label, *measure()), flush=True)


if __name__ == "__main__":
    main()

"""Every operation on every kind of function at three sizes, in CPU time and peak memory, as tables in Markdown.

    python benchmarks/operations.py [--kinds WORD ...] [--sizes N ...] [--operations WORD ...] [--runs N] [--profile]

A word chooses the kinds or the operations whose name begins with it. Each cell runs in a process of its own, with a
limit on its time and on its memory. That process is forked after the analysis, so no operation finds what another has
computed. A figure in bold misses a goal, and the list after the tables says which.
"""

import argparse
import cProfile
import os
import pickle
import pstats
import resource
import signal
import sys
import time
import traceback
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import log2
from typing import NamedTuple

import pipeline as cgf


def repeated(function, size):
    """The function x ↦ π(kx), for the k that gives about so many breakpoints."""
    return cgf.multiplicative_homomorphism(function, max(1, round(size / (len(function.breakpoints) - 1))))


def rounded_bhk(digits):
    """A tiny covered interval, which a tiny translation copies."""
    tiny = Fraction(1, 10**digits)
    d1, a0 = Fraction(9, 14) * (1 + 12 * tiny / 10) / (1 + 6 * tiny / 7), Fraction(13, 60) + tiny / 5
    return cgf.bhk_irrational(f="4/5", d1=d1, d2="1/10", a0=a0, delta=[tiny])


def shuffled(size):
    """A function on a group of about this order that has a breakpoint at nearly every point."""
    order = 30 * round(size / 30)
    factor = next(k for k in range(round(0.41 * order), order) if Fraction(k, order).denominator == order)
    return cgf.automorphism(cgf.restrict_to_finite_group(cgf.gj_2_slope(), order=order), factor)


# Each kind gives a function with about so many breakpoints.
KINDS = {
    "continuous": lambda size: cgf.gj_2_slope_repeat(m=size // 4, n=size // 4),
    "many slopes": lambda size: cgf.bcdsp_arbitrary_slope(k=size // 4 + 1),
    "self-similar": lambda size: cgf.psi_n_in_bccz_counterexample_construction(
        e=cgf.generate_example_e_for_psi_n(n=round(log2(size)) - 1)
    ),
    "jumps": lambda size: repeated(cgf.hildebrand_discont_3_slope_1(), size),
    "two-sided jumps": lambda size: repeated(cgf.hildebrand_2_sided_discont_2_slope_1(), size),
    "many faces": lambda size: cgf.drlm_2_slope_limit("3/5", size // 2, size // 2),
    "not minimal": lambda size: repeated(cgf.not_minimal_2(), size),
    "solution": lambda size: repeated(cgf.not_extreme_1(), size),
    "zigzag": lambda size: repeated(cgf.drlm_not_extreme_1(), size),
    "counted orbits": lambda size: repeated(rounded_bhk(7), size),
    "microperiodic": lambda size: repeated(cgf.kzh_minimal_has_only_crazy_perturbation_1(), size),
    "irrational": lambda size: repeated(cgf.bhk_irrational(), size),
    "discrete": shuffled,
    "dual-feasible": lambda size: cgf.dual_feasible.phi_fs_1(size),
}


def of_record(operation, name, *view):
    """The operation on one record of a verdict's analysis."""
    return lambda verdict: partial(operation, getattr(verdict, name, verdict), *view)


def drawn(record, view=None):
    return cgf.chart(record, view).to_dict()


RECORDS = ("function", "complex", "faces", "covering", "system", "verdict")
VIEWS = {"covering": ("intervals", "steps", "moves"), "system": ("matrix", "basis", "linked")}
# Each operation prepares a call from a verdict. Only that call is timed.
CHECKS = {
    "analysis": lambda verdict: partial(cgf.analyze, verdict.function),
    "verify": lambda verdict: partial(accepted, verdict),
    "saving": lambda verdict: partial(cgf.to_json, verdict),
    "loading": lambda verdict: partial(cgf.from_json, cgf.to_json(verdict)),
    "proof": lambda verdict: partial(cgf.proof, verdict),
    "report": lambda verdict: partial(cgf.report, [verdict]),
}
TABLES = {f"table of {name}": of_record(cgf.table, name) for name in RECORDS}
CHARTS = {f"chart of {name}": of_record(drawn, name) for name in RECORDS} | {
    f"chart of {view}": of_record(drawn, name, view) for name, views in VIEWS.items() for view in views
}
OPERATIONS = CHECKS | TABLES | CHARTS


def accepted(verdict):
    verification = cgf.verify(verdict)
    assert verification, verification


def most_seconds(operation, analysis):
    """The goal for an operation, given the time of the analysis."""
    if operation in ("verify", "loading", "proof"):
        return 4 * analysis + 0.3
    return 2 if operation in CHARTS else analysis + 15 if operation == "report" else float("inf")


class Cell(NamedTuple):
    seconds: float = float("inf")
    megabytes: float = 0
    failure: str = ""  # why there is no time

    def __str__(self):
        return self.failure or f"{self.seconds:.{2 if self.seconds < 10 else 0}f} ({self.megabytes:.0f})"


def in_a_process(work, options):
    """The result of `work` in a forked process, or a `Cell` that says why there is none."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_CPU, (options.seconds, resource.getrlimit(resource.RLIMIT_CPU)[1]))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (options.megabytes * 2**20,) * 2)
        try:
            result = work()
        except cgf.LimitError:
            result = Cell(failure="refused")
        except MemoryError:
            result = Cell(failure=f"over {options.megabytes:,} MB")
        except BaseException:  # the child must never return into its parent's loop
            traceback.print_exc()
            result = Cell(failure="error")
        with open(writing, "wb") as pipe:
            pickle.dump(result, pipe)
        os._exit(0)
    os.close(writing)
    with open(reading, "rb") as pipe:
        answer = pipe.read()
    is_late = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGXCPU
    return pickle.loads(answer) if answer else Cell(failure=f"over {options.seconds} s" if is_late else "killed")


def timed(call, options):
    """The result of a call, and its `Cell`."""
    profile, start = cProfile.Profile(), time.process_time()
    try:
        result = profile.runcall(call) if options.profile else call()
    finally:
        if options.profile:
            pstats.Stats(profile, stream=sys.stderr).strip_dirs().sort_stats("cumulative").print_stats(options.profile)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return result, Cell(time.process_time() - start, peak)


def measured_row(kind, size, options):
    """The cell of each chosen operation, which is the best of its runs. The analysis is always among them."""
    verdict, first = timed(partial(cgf.analyze, KINDS[kind](size)), options)

    def cell(operation):
        runs = [first] * (operation == "analysis")
        while len(runs) < options.runs and sum(run.seconds for run in runs) < 1:
            runs.append(in_a_process(lambda: timed(OPERATIONS[operation](verdict), options)[1], options))
        return min(runs)

    return {operation: cell(operation) for operation in ("analysis", *options.operations)}


STEP = 3  # between close sizes, a time that grows by this factor is a step and not noise


def misses(rows):
    """For each (kind, size, operation) that misses a goal, the goal."""
    found = {}
    for (kind, size), row in rows.items():
        for operation, cell in row.items():
            if cell.failure and not (operation in TABLES and cell.failure == "refused"):  # a table's rows are limited
                found[kind, size, operation] = "an answer"
            elif not cell.failure and cell.seconds > (most := most_seconds(operation, row["analysis"].seconds)):
                found[kind, size, operation] = f"{most:.2f} s"
    for ((kind, small), before), ((other, size), row) in pairwise(rows.items()):
        for operation in before.keys() & row.keys() if kind == other else ():
            earlier = max(before[operation].seconds, 0.01)  # a shorter time is mostly noise
            most = max(earlier * (size / small) ** 2, STEP * earlier + 0.1)
            if not row[operation].failure and row[operation].seconds > most:
                found.setdefault((kind, size, operation), f"{most:.2f} s, by the size before")
    return found


def print_tables(rows, operations):
    missed = misses(rows)
    for title, group in (("s (MB)", CHECKS), ("`table`, s (MB)", TABLES), ("`chart`, s (MB)", CHARTS)):
        if columns := [name for name in group if name in operations]:
            print(f"| {title} | size | {' | '.join(name.split()[-1] for name in columns)} |")
            print("|---" + "|--:" * (len(columns) + 1) + "|")
            for (kind, size), row in rows.items():
                cells = (f"**{row[c]}**" if (kind, size, c) in missed else str(row.get(c, "")) for c in columns)
                print(f"| {kind} | {size:,} | {' | '.join(cells)} |")
            print()
    print(f"{len(missed)} of {sum(map(len, rows.values()))} cells miss a goal.\n")
    for (kind, size, operation), goal in missed.items():
        print(f"- {kind}, {size:,}, {operation}: {rows[kind, size][operation]}, where the goal is {goal}")


def load_modules(operations):
    """Use the operations once, so that no cell is charged for imports. A report starts threads, so it cannot fork."""
    for function in (cgf.bhk_irrational(), cgf.drlm_not_extreme_1(), cgf.dual_feasible.phi_fs_1(3)):
        verdict = cgf.analyze(function)
        for operation in set(operations) - {"report"}:
            OPERATIONS[operation](verdict)()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kinds", nargs="+", default=[""], metavar="WORD", help=", ".join(KINDS))
    parser.add_argument("--sizes", nargs="+", default=[200, 2_000, 10_000], type=int, metavar="N", help="breakpoints")
    parser.add_argument("--operations", nargs="+", default=[""], metavar="WORD", help=", ".join(OPERATIONS))
    parser.add_argument("--runs", type=int, default=3, help="the most runs of a cell; they stop after a second")
    parser.add_argument("--seconds", type=int, default=120, help="the limit on the CPU time of a cell")
    parser.add_argument("--megabytes", type=int, default=8_000, help="the limit on the memory of a cell")
    parser.add_argument("--profile", type=int, nargs="?", const=30, metavar="LINES", help="profile each cell")
    options = parser.parse_args()
    kinds = [name for name in KINDS if name.startswith(tuple(options.kinds))]
    options.operations = [name for name in list(OPERATIONS)[1:] if name.startswith(tuple(options.operations))]
    load_modules(options.operations)
    rows = {}
    for kind in kinds:
        for size in sorted(options.sizes):
            row = in_a_process(partial(measured_row, kind, size, options), options)
            rows[kind, size] = {"analysis": row} if isinstance(row, Cell) else row
            cells = "; ".join(f"{operation} {cell}" for operation, cell in rows[kind, size].items())
            print(f"{kind}, {size:,}: {cells}", file=sys.stderr)  # so that an interrupted run is not lost
    print_tables(rows, ["analysis", *options.operations])


if __name__ == "__main__":
    main()

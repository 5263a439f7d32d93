"""Times cgf-pipeline and cutgeneratingfunctionology on the same functions, and checks that the verdicts agree.

    python benchmarks/compare.py [--peer PYTHON] [--only WORD] [--rows FILE] [--dual-feasible FILE] [--quick]

Without --peer, the peer is installed once into .venv-peer, which takes about 2 GB. That needs python3.11 on the PATH,
since the peer's dependencies lack wheels for 3.14 and 3.15. With --quick the run takes about four minutes, and leaves
out the rows on which the peer only runs into its time limit.
"""

import argparse
import json
import statistics
import subprocess
import sys
from fractions import Fraction
from math import isqrt
from pathlib import Path
from typing import NamedTuple

import sympy
from processes import run

import pipeline as cgf

HERE = Path(__file__).parent
PEER = ["cutgeneratingfunctionology[passagemath]==1.5.4", "six"]
# The peer calls this function extreme. Köppe and Zhou proved that it is not.
CRAZY = cgf.kzh_minimal_has_only_crazy_perturbation_1


class Case(NamedTuple):
    label: str
    functions: list
    test: str = "extremality_test"
    goal: int | None = None  # how many times faster we mean to be
    peer_finishes: bool = True
    per_row: bool = False
    repeats: int = 7


def cases(options):
    yield Case("`kzh_28_slope_1`", [cgf.kzh_28_slope_1()], goal=1000)
    for h in fill_ins():
        size = len(h.breakpoints)
        yield Case(f"two-slope fill-in, {size:,} breakpoints", [h], peer_finishes=size < 1000)
        yield Case(f"two-slope fill-in, {size:,} breakpoints, minimality alone", [h], "minimality_test")
    listed = [family() for listing in LISTINGS for family in listing]
    rational = [h for h in listed if all(isinstance(x, Fraction) for x in h.breakpoints)]
    yield Case(f"the rational compendium ({len(rational)} functions), median", rational, goal=50)
    yield Case("`bhk_irrational`", [cgf.bhk_irrational()])
    yield Case(f"`{CRAZY.name}`", [CRAZY()])
    yield Case("`bcdsp_arbitrary_slope(k=40)`", [cgf.bcdsp_arbitrary_slope(k=40)])
    for digits in (2, 9, 30):
        root = Fraction(isqrt(2 * 100**digits), 10**digits)
        h = cgf.bhk_irrational(delta=("1/200", root / 200))
        yield Case(f"`bhk_irrational`, √2 rounded to {digits} digits", [h], peer_finishes=False)
    if options.rows:
        label = f"`{options.rows.name}`, per row, building included"
        yield Case(label, list(cgf.read_functions(options.rows)), goal=8, per_row=True)
    if options.dual_feasible:
        rows = map(json.loads, options.dual_feasible.read_text().splitlines())
        functions = [cgf.dual_feasible.from_breakpoints_and_limits(row["breakpoints"], row["limits"]) for row in rows]
        label = f"{len(functions)} dual-feasible functions, median"
        yield Case(label, functions, "extremality_test_dff", goal=10, repeats=1)


LISTINGS = (cgf.extreme_functions, cgf.non_extreme_functions, cgf.non_minimal_functions)


def fill_ins():
    yield cgf.injective_2_slope_fill_in(cgf.chen_4_slope(), "1/390")
    yield cgf.injective_2_slope_fill_in(cgf.kzh_3_slope_param_extreme_2(), "1/160")
    yield cgf.injective_2_slope_fill_in(cgf.kzh_5_slope_fulldim_2(), "1/120")


def described(function):
    def text(x):
        if isinstance(x, Fraction):
            return str(x)
        rational, multiple = sympy.sympify(x).as_coeff_Add()
        return [str(rational), str(multiple / sympy.sqrt(2))]

    xs = list(map(text, function.breakpoints))
    if function.is_continuous():
        return {"breakpoints": xs, "values": list(map(text, function.values_at_end_points()))}
    return {"breakpoints": xs, "limits": [list(map(text, triple)) for triple in function.triples]}


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def ratio(theirs, ours):
    """Rounded down, so that a near miss does not look like a round number."""
    return f"{int(theirs / ours):,}×" if theirs >= 20 * ours else f"{int(10 * theirs / ours) / 10}×"


def judged(goal, is_met):
    return f"{goal}: {'met' if is_met else 'missed'}"


def compared(case, options):
    label, functions = case.label, case.functions
    job = json.dumps(
        {
            "test": case.test,
            "functions": list(map(described, functions)),
            "per_row": case.per_row,
            "repeats": case.repeats,
        }
    )
    limit = options.limit * (4 if len(functions) > 1 else 1)
    own = run([sys.executable, HERE / "timer.py", "own"], job, limit)
    peer = run([options.peer, HERE / "timer.py", "peer"], job, limit)
    ours = json.loads(own.output)
    mine = statistics.median(seconds for _, seconds in ours)
    memory = f"{peer.megabytes:.0f} | {own.megabytes:.0f}"
    if peer.output is None:
        return f"| {label} | over {limit} s | {duration(mine)} | over {ratio(limit, mine)} | | {memory} |"
    theirs = json.loads(peer.output.splitlines()[-1])
    for h, (a, _), (b, _) in zip(functions, ours, theirs):
        if a != b and h != CRAZY():
            sys.exit(f"the verdicts differ on {h}")
    other = statistics.median(seconds for _, seconds in theirs)
    least = f" (least {min(b / a for (_, a), (_, b) in zip(ours, theirs)):.1f}×)" if len(ours) > 1 else ""
    goal = judged(f"{case.goal:,}×", other >= case.goal * mine) if case.goal else ""
    return f"| {label} | {duration(other)} | {duration(mine)} | {ratio(other, mine)}{least} | {goal} | {memory} |"


def cold_start(options):
    script = "import cutgeneratingfunctionology.igp as igp; print(igp.extremality_test(igp.gmic()))"
    commands = ([options.peer, "-c", script], [Path(sys.executable).with_name("cgf"), "check", "gmic"])
    turns = [
        list(map(run, commands)) for _ in range(5 if options.quick else 15)
    ]  # in turn, so that a busy spell slows both
    peer, own = (sorted(runs, key=lambda r: r.seconds)[len(runs) // 2] for runs in zip(*turns))
    times = f"{duration(peer.seconds)} | {duration(own.seconds)} | {ratio(peer.seconds, own.seconds)}"
    return f"| a cold `cgf check gmic`, whole process | {times} | | {peer.megabytes:.0f} | {own.megabytes:.0f} |"


def installed_peer():
    folder = HERE.parent / ".venv-peer"
    if not (folder / "installed").exists():
        subprocess.run(["python3.11", "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin" / "pip", "install", "--only-binary=:all:", *PEER], check=True)
        (folder / "installed").touch()
    return folder / "bin" / "python"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", help="the Python of an environment that has the peer")
    parser.add_argument("--limit", type=int, default=60, help="seconds for each of the peer's runs")
    parser.add_argument("--only", default="", help="run only the rows whose label has this text")
    parser.add_argument("--rows", type=Path, help="a file of many small functions, to time per row")
    parser.add_argument("--dual-feasible", type=Path, help="a JSON object a line, with breakpoints and limits")
    parser.add_argument("--quick", action="store_true", help="skip the rows that the peer does not finish")
    options = parser.parse_args()
    options.peer = options.peer or installed_peer()
    print("| work | peer | ours | ratio | goal | peer MB | our MB |\n|---|---|---|---|---|---|---|")
    for case in cases(options):
        if options.only in case.label and (case.peer_finishes or not options.quick):
            print(compared(case, options), flush=True)
    if options.only in "cold":
        print(cold_start(options))


if __name__ == "__main__":
    main()

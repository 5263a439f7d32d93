"""Which proofs Coq accepts, and how long it takes over them.

python benchmarks/coq.py times
python benchmarks/coq.py share [--functions FILE.jsonl] [--count 200]

`times` compiles whole files. `share` compiles the library once, and checks against it the verdict of each function of
the compendium, and of the first functions of a file whose lines have "breakpoints" and "limits". Times are CPU seconds.
"""

import argparse
import json
import resource
import subprocess
import tempfile
from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path

import pipeline as cgf
from pipeline.evidence.coq.source import library_source, verdict_source

TIMED = ("gmic", "hildebrand_2_sided_discont_2_slope_1", "kzh_2q_example_1", "kzh_10_slope_1", "kzh_28_slope_1")


def coqc(folder, name, text):
    """Whether Coq accepts the text, and the seconds that it took."""
    Path(folder, f"{name}.v").write_text(text)
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(["coqc", f"{name}.v"], cwd=folder, capture_output=True, timeout=1800)
    return done.returncode == 0, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def times(folder):
    print("| function | breakpoints | status | file, kB | `coqc`, seconds |\n|---|---|---|---|---|")
    for name in TIMED:
        verdict = cgf.analyze(getattr(cgf, name)())
        text = cgf.proof(verdict, "coq")
        is_accepted, seconds = coqc(folder, name, text)
        assert is_accepted, name
        figures = f"{len(verdict.function.breakpoints)} | {verdict.status} | {len(text) / 1000:.0f} | {seconds:.1f}"
        print(f"| `{name}` | {figures} |", flush=True)


def functions(file, count):
    for family in (*cgf.extreme_functions, *cgf.non_extreme_functions, *cgf.non_minimal_functions):
        yield "compendium", family.name, family()
    lines = file.read_text().splitlines() if file else []
    for number, row in enumerate(map(json.loads, islice(lines, count)), 1):
        yield file.name, number, cgf.piecewise_function_from_breakpoints_and_limits(row["breakpoints"], row["limits"])


def share(folder, file, count):
    assert coqc(folder, "Shared", library_source())[0]
    outcomes = defaultdict(Counter)
    for group, name, function in functions(file, count):
        try:
            text = verdict_source(cgf.analyze(function))
        except cgf.InputError as error:
            outcome = "refused"
            print(f"{group} {name}: {error}", flush=True)
        else:
            outcome = "accepted" if coqc(folder, "One", f"Require Import Shared.\n{text}")[0] else "rejected"
            if outcome == "rejected":
                print(f"{group} {name}: Coq rejects the proof", flush=True)
        outcomes[group][outcome] += 1
    print("\n| functions | accepted by Coq | rejected by Coq | refused |\n|---|---|---|---|")
    for group, counts in outcomes.items():
        print(f"| {group} | {counts['accepted']} | {counts['rejected']} | {counts['refused']} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["times", "share"])
    parser.add_argument("--functions", type=Path)
    parser.add_argument("--count", type=int, default=200)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.what == "times":
            times(folder)
        else:
            share(folder, options.functions, options.count)


if __name__ == "__main__":
    main()

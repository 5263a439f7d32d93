"""The gap that cuts close, and the CPU time they take: python benchmarks/programs.py [FOLDER OPTIMA.jsonl]

The folder holds NAME.mps.gz for each line {"name": ..., "optimum": ...} of the second file. Generated knapsacks follow.
The time of GMI is that of reading, the tableau, its cuts, and the next tableau with the new bound. The time of the
trial is all of `compare_cuts`, which computes both baselines as well.
"""

import json
import random
import sys
import time
from pathlib import Path
from statistics import fmean

from pipeline import gmic
from pipeline.programs import Program, compare_cuts, most_violated_function, optimal_tableau, read_program, tableau_cuts

KNAPSACKS = 30


def knapsack(rows, seed):
    """30 integer columns up to 10. Weights and profits are up to 1,000, and half of each row's total fits."""
    rng = random.Random(seed)
    profits, *weights = ([rng.randint(1, 1000) for _ in range(30)] for _ in range(rows + 1))
    return Program.from_arrays(profits, weights, row_upper=[5 * sum(row) for row in weights], upper=10, maximize=True)


def measure(title, cases):
    """Each case is a callable that gives a program, and the optimum or None."""
    shares, gmi_seconds, trial_seconds = [], 0, 0
    for load, optimum in cases:
        start = time.process_time()
        tableau = optimal_tableau(load())
        optimal_tableau(tableau.program, tableau_cuts(tableau, gmic))
        gmi_seconds += time.process_time() - start
        optimum = compare_cuts(tableau, time_limit=60).optimum if optimum is None else optimum
        start = time.process_time()
        trial = compare_cuts(tableau, {"most violated": most_violated_function}, optimum)
        trial_seconds += time.process_time() - start
        shares.append(trial.gap_closed)
        print(trial, file=sys.stderr)
    means = ", ".join(f"{name} {fmean(share[name] for share in shares):.2%}" for name in shares[0])
    print(f"{len(shares)} {title}: {means}; GMI {gmi_seconds:.1f} s, the trial {trial_seconds:.1f} s", flush=True)


if sys.argv[1:]:
    folder, optima = map(Path, sys.argv[1:])
    lines = map(json.loads, optima.read_text(encoding="utf-8").splitlines())
    measure("files", ((lambda n=line["name"]: read_program(folder / f"{n}.mps.gz"), line["optimum"]) for line in lines))
for rows in (1, 3):
    measure(f"{rows}-row knapsacks", ((lambda m=rows, s=seed: knapsack(m, s), None) for seed in range(KNAPSACKS)))

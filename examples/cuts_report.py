"""A scripted report: what do other functions add to Gomory's cuts on generated knapsacks?"""

import random
from pathlib import Path
from statistics import fmean

import pipeline as cgf
from pipeline.programs import Program, best_of, compare_cuts, most_violated_function, optimal_tableau


def knapsack(rows, seed):
    rng = random.Random(seed)
    profits = [rng.randint(1, 1000) for _ in range(30)]
    weights = [[rng.randint(1, 1000) for _ in profits] for _ in range(rows)]
    capacities = [5 * sum(row) for row in weights]
    return Program.from_arrays(profits, weights, row_upper=capacities, upper=10, maximize=True, name=f"knapsack {seed}")


def k_cuts(f):
    """Gomory's cut for k times the row."""
    return [cgf.multiplicative_homomorphism(cgf.gmic(k * f % 1), k) for k in range(2, 11) if k * f % 1]


separators = {"k-cuts": best_of(k_cuts), "most violated": most_violated_function}
trials = {
    rows: [compare_cuts(optimal_tableau(knapsack(rows, seed)), separators) for seed in range(5)] for rows in (1, 3)
}
means = cgf.table(
    {"rows": rows} | {name: round(fmean(trial.gap_closed[name] for trial in own), 3) for name in own[0].gap_closed}
    for rows, own in trials.items()
)
shown = trials[1][0]

parts = [
    """
    # Other functions against Gomory's

    Each program is a knapsack with 30 integer columns up to 10. We keep the rows of its first optimal tableau, add
    their GMI cuts, and then add the cuts of other functions until none is violated. The table has the share of the gap
    that is closed, as a mean over five programs.
    """,
    means,
    "## One knapsack\n\nThe bound falls round by round, although every cut of a separator comes from the same row.",
    shown,
    "The last function is low at the coefficients of the columns that the relaxation still used.",
    cgf.chart(shown.cuts["most violated"][-1]),
    f"The checker says that {cgf.verify(shown).reason}.",
]

out = Path("out")
out.mkdir(exist_ok=True)
cgf.report(parts, out / "cuts.html")
print(means, out / "cuts.html", sep="\n")

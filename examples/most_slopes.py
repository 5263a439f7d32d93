"""The most slopes of a continuous extreme function with breakpoints in (1/q)Z, for each q, as a report.

python examples/most_slopes.py [LARGEST_Q]
"""

import sys
from fractions import Fraction
from pathlib import Path

import pipeline as cgf

LARGEST = int(sys.argv[1]) if len(sys.argv) > 1 else 25


def champion(q):
    """A function with the most slopes. Reflection turns f into 1 − f, so f ≤ 1/2 is enough."""
    best, most = None, 0
    for numerator in range(1, q // 2 + 1):
        better = cgf.search_extreme_functions(q, Fraction(numerator, q), slopes=most + 1)
        best = max(better, key=cgf.number_of_slopes, default=best)
        most = cgf.number_of_slopes(best)
    print(f"q = {q}: {most} slopes, for f = {best.f}")
    return best


def known_as(h):
    """One way to write the function as a member of the compendium, preferably with few parameters, or else "new"."""
    return str(min(cgf.matching_families(h), key=lambda match: len(match.parameters), default="new"))


champions = {q: champion(q) for q in range(2, LARGEST + 1)}
rows = [
    {"q": q, "most slopes": cgf.number_of_slopes(h), "least f with so many": h.f, "known as": known_as(h)}
    for q, h in champions.items()
]
first_order = {row["most slopes"]: row["q"] for row in reversed(rows)}
record = max(first_order)

parts = [
    rf"""
    # How many slopes can an extreme function have?

    For each $q \le {LARGEST}$ and each $f$, we search all the continuous functions with breakpoints in
    $\frac{{1}}{{q}}\mathbb{{Z}}$ that are extreme for the infinite group. The search is complete, so each entry is a
    maximum. The function that was found is "new" if it matches no family of the compendium.
    """,
    cgf.table(rows),
    "## The first function with each number of slopes",
    cgf.gallery({f"{k} slopes, q = {q}": champions[q] for k, q in sorted(first_order.items())}, title="Records"),
    f"""
    ## Why the last is extreme

    It has {record} slopes, so it needs as many covered components.
    """,
    cgf.chart(cgf.analyze(champions[first_order[record]]).covering),
]

path = Path("out/most_slopes.html")
path.parent.mkdir(exist_ok=True)
cgf.report(parts, path)
print(path)

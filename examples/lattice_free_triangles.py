"""For which points p of a maximal lattice-free triangle is the trivial lifting minimal?

Dey and Wolsey's triangles of types 1 and 2 give an extreme function at every p. For type 3, whose sides have one
lattice point each, it is not symmetric. This script decides each p of a grid, and measures how far symmetry fails.
It writes maps of one lifting of each type to lattice_free_triangles.html.
"""

from collections import Counter
from fractions import Fraction
from itertools import product

from pipeline import analyze, chart, report, verify
from pipeline.two_rows import trivial_lifting

TRIANGLES = {
    "type 1": [(0, 0), (2, 0), (0, 2)],
    "type 2": [("-1/2", 0), ("3/2", 0), ("1/2", 2)],
    "type 3": [("-3/13", "21/13"), ("3/2", "3/4"), ("3/5", 3)],
}


def inner_points(vertices, n=6):
    """The points whose barycentric coordinates are positive multiples of 1/n."""
    for i, j in product(range(1, n), repeat=2):
        if i + j < n:
            yield [sum(w * Fraction(v[k]) for w, v in zip((i, j, n - i - j), vertices)) / n for k in (0, 1)]


parts = ["# Trivial liftings of lattice-free triangles"]
for name, vertices in TRIANGLES.items():
    verdicts = [analyze(trivial_lifting(vertices, point, name)) for point in inner_points(vertices)]
    assert all(map(verify, verdicts))
    counts = ", ".join(f"{count} {status}" for status, count in Counter(v.status for v in verdicts).items())
    errors = [float(verdict.witness.amount) for verdict in verdicts if verdict.witness]
    print(f"{name}: {counts}" + (f"; symmetry fails by {min(errors):.3f} to {max(errors):.3f}" if errors else ""))
    shown = verdicts[len(verdicts) // 2]
    parts += [f"## {name}", shown.reason, chart(shown.function, "polygon"), chart(shown)]
report(parts, "lattice_free_triangles.html")

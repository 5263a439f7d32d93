"""Minimality and extremality by brute force on a grid. It uses nothing of the package but a function's limits.

A rational function with breakpoints in (1/q)Z is extreme iff it has no perturbation with breakpoints in
(1/4q)Z (Basu, Hildebrand and Köppe 2015).
"""

from fractions import Fraction
from itertools import product
from math import lcm

from flint import fmpz_mat


def sign(x):
    return (x > 0) - (x < 0)


DIRECTIONS = {(sign(u), sign(v), sign(u + v)): (u, v) for u, v in product(range(-2, 3), repeat=2)}
CONES = sorted(DIRECTIONS)


def corners(n, cones=CONES):
    """The three (grid point, side) of each subadditivity inequality on the grid 1/n."""
    for i in range(n):
        for j in range(i, n):
            for a, b, c in cones:
                yield (i, a), (j, b), ((i + j) % n, c)


def table(h, n):
    return {(i, side): h.limits(Fraction(i, n))[side] for i in range(n) for side in (0, 1, -1)}


def order(h, f):
    return lcm(*(x.denominator for x in [*h.end_points(), f]))


def is_minimal(h, f):
    n = order(h, f)
    pi = table(h, n)
    return (
        pi[0, 0] == 0
        and all(value >= 0 and value + pi[(f * n - i) % n, -side] == 1 for (i, side), value in pi.items())
        and all(pi[u] + pi[v] >= pi[w] for u, v, w in corners(n))
    )


def status(h, f):
    if not is_minimal(h, f):
        return "not_minimal"
    is_discrete = hasattr(h, "points")
    n = order(h, f) * (1 if is_discrete else 4)
    pi = {key: value for key, value in table(h, n).items() if not (is_discrete and key[1])}
    unit = lcm(*(value.denominator for value in pi.values()))
    levels, column = {key: int(value * unit) for key, value in pi.items()}, {key: k for k, key in enumerate(pi)}
    equations = [[((0, 0), 1)], [((f * n, 0), 1)]]
    for u, v, w in corners(n, [(0, 0, 0)] if is_discrete else CONES):
        if levels[u] + levels[v] == levels[w]:
            equations.append([(u, 1), (v, 1), (w, -1)])
    gram = [[0] * len(pi) for _ in pi]  # AᵀA, which has the rank of A
    for terms in equations:
        for (first, a), (second, b) in product(terms, repeat=2):
            gram[column[first]][column[second]] += a * b
    return "extreme" if fmpz_mat(gram).rank() == len(pi) else "not_extreme"

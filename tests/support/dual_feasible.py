"""Random maximal dual-feasible functions, and their status by brute force on a grid."""

import random
from collections import Counter
from fractions import Fraction

import highspy
from flint import fmpz_mat

from pipeline import dual_feasible
from tests.support.brute_force import CONES, order
from tests.support.strategies import RandomProgram, seeds


def places(n):
    return [(i, side) for i in range(n + 1) for side in (0, 1, -1) if (0, 0) <= (i, side) <= (n, 0)]


def corners(n):
    inside = set(places(n))
    triples = (((i, a), (j, b), (i + j, c)) for i in range(n + 1) for j in range(i, n + 1 - i) for a, b, c in CONES)
    return [triple for triple in triples if inside.issuperset(triple)]


def table(phi, n):
    return {(i, side): phi.limits(Fraction(i, n))[side] for i, side in places(n)}


def is_maximal(phi):
    n = order(phi, Fraction(0))
    values = table(phi, n)
    return (
        values[0, 0] == 0
        and all(value >= 0 and value + values[n - i, -side] == 1 for (i, side), value in values.items())
        and all(values[u] + values[v] <= values[w] for u, v, w in corners(n))
    )


def status(phi):
    if not is_maximal(phi):
        return "not_maximal"
    n = 4 * order(phi, Fraction(0))
    values = table(phi, n)
    rows = [{place: 1} for place, value in values.items() if value in (0, 1)]
    for u, v, w in corners(n):
        if values[u] + values[v] == values[w]:
            rows.append(Counter([u, v]))
            rows[-1][w] -= 1
    matrix = fmpz_mat([[row.get(place, 0) for place in values] for row in rows])
    return "extreme" if (matrix.transpose() * matrix).rank() == len(values) else "not_extreme"


def vertex(q, rng):
    """The maximal function on the grid 1/q that is best for a random objective."""
    keys = places(q)
    program = RandomProgram(keys, rng)
    constrain = program.constrain
    continuity = rng.choice([0, 0.5, 1])
    for i, side in keys:
        constrain([(i, side), (q - i, -side)], [], 1, 1)
        if rng.random() < continuity:
            constrain([(i, side)], [(i, 0)], 0, 0)
    for u, v, w in corners(q):
        constrain([w], [u, v], 0, highspy.kHighsInf)
    found = dict(zip(keys, program.solution()))
    limits = [[found.get((i, side), 0) for side in (0, 1, -1)] for i in range(q + 1)]
    return dual_feasible.from_breakpoints_and_limits([Fraction(i, q) for i in range(q + 1)], limits)


def maximal_function(seed, largest=8):
    rng = random.Random(seed)
    q, count = rng.randint(2, largest), rng.choice([1, 1, 1, 2])
    return sum(vertex(q, rng) for _ in range(count)) / count


maximal_functions = seeds.map(maximal_function)

"""Random minimal functions: vertices of the polytope of those on a grid, and their midpoints."""

import random
from collections import Counter
from fractions import Fraction

import highspy
from hypothesis import strategies as st

import pipeline as cgf
from tests.support import brute_force

CONTINUITIES = ("continuous", "right", "left", "neither")  # on which side of 0 the function is continuous


class RandomProgram:
    """A linear program with a random objective, and a variable in [0, 1] for each key."""

    def __init__(self, keys, rng):
        self.keys, self.solver = keys, highspy.Highs()
        self.solver.setOptionValue("output_flag", False)
        for _ in keys:
            self.solver.addCol(rng.uniform(-1, 1), 0, 1, 0, [], [])

    def constrain(self, plus, minus, low, high):
        row = Counter(map(self.keys.index, plus))
        row.subtract(map(self.keys.index, minus))
        self.solver.addRow(low, high, len(row), list(row), list(row.values()))

    def solution(self):
        self.solver.run()
        return [Fraction(x).limit_denominator(10_000) for x in self.solver.getSolution().col_value]


def vertex(q, f, continuity, rng, tight=()):
    """The minimal function on the grid 1/q that is best for a random objective, with some corners `tight`."""
    keys = [(i, side) for i in range(q) for side in (0, 1, -1)]
    program = RandomProgram(keys, rng)
    constrain = program.constrain
    constrain([(0, 0)], [], 0, 0)
    for i, side in keys:
        constrain([(i, side), ((f - i) % q, -side)], [], 1, 1)
        is_kept = continuity == "continuous" or (i, side) == (0, {"right": 1, "left": -1}.get(continuity))
        if is_kept or (continuity and i and rng.random() < 0.3):
            constrain([(i, side)], [(i, 0)], 0, 0)
    for u, v, w in brute_force.corners(q):
        constrain([u, v], [w], 0, highspy.kHighsInf)
    for u, v, w in tight:
        constrain([u, v], [w], 0, 0)
    values = program.solution()
    limits = [values[3 * (i % q) :][:3] for i in range(q + 1)]
    return cgf.piecewise_function_from_breakpoints_and_limits([Fraction(i, q) for i in range(q + 1)], limits)


def minimal_function(seed, continuities=CONTINUITIES, largest=9):
    rng = random.Random(seed)
    q, continuity = rng.randint(2, largest), rng.choice(continuities)
    f, count = rng.randrange(1, q), rng.choice([1, 1, 2, 3])
    return (sum(vertex(q, f, continuity, rng) for _ in range(count)) / count).set(f=Fraction(f, q))


seeds = st.integers(0, 2**32)


def minimal_functions(continuities=CONTINUITIES, largest=9):
    return seeds.map(lambda seed: minimal_function(seed, continuities, largest))


continuous_functions = minimal_functions(["continuous"], largest=13)
discrete_functions = continuous_functions.map(cgf.restrict_to_finite_group)
symmetric_functions = st.builds(
    cgf.random_piecewise_function, st.integers(2, 7), st.integers(2, 4), st.sampled_from([1, "1/2"]), seed=seeds
)
rough_functions = st.builds(
    cgf.random_piecewise_function, st.integers(2, 7), st.integers(2, 4), st.just("2/3"), st.booleans(), seed=seeds
)
points = st.fractions(-3, 3, max_denominator=24)

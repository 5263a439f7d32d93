"""Minimal functions that are built to have very long orbits."""

import random
from fractions import Fraction as F
from itertools import pairwise

import pipeline as cgf

LOW, HALF = F(1, 3), F(1, 2)


def thirds(f, intervals, points):
    """The symmetric function with given values on some open intervals and points, and else 1/2.

    All values but those at 0 and f lie in [1/3, 2/3], so it is minimal.
    """
    intervals = [*intervals, *(((f - b) % 1, (f - b) % 1 + b - a, 1 - value) for a, b, value in intervals)]
    points = {**points, **{(f - x) % 1: 1 - value for x, value in points.items()}, F(0): F(0), f: F(1)}
    xs = sorted({*points, F(1), *(x for a, b, _ in intervals for x in (a, b))})

    def inside(x):
        return next((value for a, b, value in intervals if a < x < b), HALF)

    levels = [inside((a + b) / 2) for a, b in pairwise(xs)]
    limits = [(points.get(x % 1, inside(x)), levels[i % len(levels)], levels[i - 1]) for i, x in enumerate(xs)]
    return cgf.piecewise_function_from_breakpoints_and_limits(xs, limits).set(f=f)


def step_function(n):
    """A polygon covers an interval of length 3/10n, and two points give the translation by 1/n."""
    f, a = F(3, 5), F(1, 5) - F(1, 10 * n)
    b = a + F(1, 20)
    return thirds(f, [(a, b, LOW)], {f - a - b: LOW, f - a - b + F(1, n): LOW})


def step_function_with_ramps(n):
    """The same moves, but additive only in the limit: right of each of the two points it rises from 1/3 to 1/2."""
    h, f = step_function(n), F(3, 5)
    table = dict(zip(h.breakpoints, h.triples))
    for x in [x for x, triple in table.items() if triple == (LOW, HALF, HALF)]:
        table |= {x: (HALF, LOW, HALF), f - x: (HALF, HALF, 1 - LOW)}
        table |= dict.fromkeys([x + F(1, 4 * n), f - x - F(1, 4 * n)], (HALF, HALF, HALF))
    return cgf.piecewise_function_from_breakpoints_and_limits(*zip(*sorted(table.items()))).set(f=f)


def bhk_with_a_sliver(sliver, deltas):
    """Continuous. A polygon covers only a sliver of a horizontal piece, on which the deltas are translations."""
    a0 = F(13, 60) + 2 * sliver / 3
    slope = 1 / (3 * a0 - F(3, 20))  # makes that piece as high as 1/3
    return cgf.bhk_irrational(f="4/5", d1=F(9, 2) / (slope + 5), d2="1/10", a0=a0, delta=deltas)


def mirrors(seed, n):
    """One or two intervals at the height 1/3, with slivers covered, and points that reflect them into each other.

    Three coordinates at that height are additive iff they add up to f. All lies on the multiples of 1/120n.
    """
    rng, tiny = random.Random(seed), F(1, 120 * n)
    f, stride = F(3, 5), rng.choice([1, 20, 30])  # a long stride leaves gaps, in which components interleave

    def near(x, most=4):
        return x + rng.randint(-most, most) * tiny

    # 3 · 1/5 and 3 · 13/15 are f modulo 1, so these begin with a sliver of a polygon.
    starts = [near(F(1, 5) - 3 * tiny, 2), near(F(13, 15) - 3 * tiny, 2)][: rng.randint(1, 2)]
    spans = [(a, near(a + F(rng.randint(2, 5), 120))) for a in starts]
    points = {}
    for _ in range(rng.choice([1, 1, 2, 3])):
        (a, b), (c, d) = rng.choice(spans), rng.choice(spans)
        total = rng.choice([a + d, b + c, a + c + rng.randint(n, 3 * n) * tiny])
        for _ in range(rng.randint(2, 3)):
            points[(f - total + rng.randint(-3, 3) * stride * tiny) % 1] = LOW
    points = {x: LOW for x in points if (f - x) % 1 not in points and x not in (0, f)}
    return thirds(f, [(a, b, LOW) for a, b in spans], points)


def dense_thirds(seed, n):
    """Only the values 1/3 and 2/3, on a coarse grid whose points are moved and doubled by a few multiples of 1/n."""
    rng = random.Random(seed)
    q = rng.randint(4, 12)
    k = rng.randrange(1, q)
    f, tiny = F(k, q), F(1, 2 * q * n)
    intervals, points = [], {}
    for low, high in ((0, k), (k, q)):  # each of (0, f) and (f, 1) is its own mirror image
        middle = F(low + high, 2 * q)
        coarse = [F(i, 2 * q) for i in range(2 * low + 1, low + high) if rng.random() < 0.4]
        cuts = [F(low, q), *(x + rng.choice([0, 0, -1, 1, 2]) * tiny for x in coarse), middle]
        intervals += [(a, b, rng.choice([LOW, 1 - LOW])) for a, b in pairwise(cuts)]
        for i in range(2 * low + 1, low + high):
            for shift in rng.sample(range(-4, 5), rng.choice([0, 0, 1, 2, 3])):
                points[F(i, 2 * q) + shift * tiny] = rng.choice([LOW, LOW, 1 - LOW])
    return thirds(f, intervals, points)

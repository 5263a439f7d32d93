"""Random piecewise linear functions on a grid."""

import random
from fractions import Fraction

from pipeline import limits
from pipeline.errors import InputError
from pipeline.exact import NumberLike, brief, to_integer, to_number
from pipeline.functions.periodic import PiecewiseLinearFunction


def random_piecewise_function(
    xgrid: int = 10,
    ygrid: int = 10,
    continuous_proba: NumberLike = 1,
    symmetry: bool = True,
    *,
    seed: int | None = None,
) -> PiecewiseLinearFunction:
    """A random function with breakpoints in (1/xgrid)Z, values in (1/ygrid)Z, π(0) = 0 and π(f) = 1.

    Each one-sided limit equals the value with the given probability. With `symmetry`, π(x) + π(f − x) = 1.
    It is rarely subadditive. The same `seed` gives the same function; without one, `random.seed` governs.

    >>> h = random_piecewise_function(5, 5, "1/3", seed=1)
    >>> print(h("1/5") + h(h.f - Fraction(1, 5)))
    1
    """
    q, levels, probability = (to_integer(xgrid, "xgrid"), to_integer(ygrid, "ygrid"), to_number(continuous_proba))
    if min(q, levels) < 2:
        raise InputError("xgrid and ygrid must be at least 2")
    if not 0 <= probability <= 1:
        raise InputError(f"continuous_proba must lie in [0, 1], but is {brief(probability)}")
    limits.require_few_breakpoints(q + 1)
    rng = random.Random(random.getrandbits(64) if seed is None else seed)
    f = rng.randrange(1, q)
    table: dict[tuple[int, int], Fraction] = {}  # by grid point and side: 0 is the value, ±1 the limits

    def draw(i: int, side: int) -> Fraction:
        if side:
            return table[i, 0] if rng.random() < probability else Fraction(rng.randint(0, levels), levels)
        if i in (0, f):
            return Fraction(i == f)
        return Fraction(1, 2) if symmetry and (2 * i - f) % q == 0 else Fraction(rng.randrange(1, levels), levels)

    for side in (0, 1, -1):
        for i in range(q):
            mirror = ((f - i) % q, -side)
            table[i, side] = 1 - table[mirror] if symmetry and mirror in table else draw(i, side)
    triples = [[table[i % q, side] for side in (0, 1, -1)] for i in range(q + 1)]
    return PiecewiseLinearFunction([Fraction(i, q) for i in range(q + 1)], triples, Fraction(f, q)).merged()

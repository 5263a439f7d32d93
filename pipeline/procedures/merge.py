"""The projected sequential merge of Dey and Richard."""

from fractions import Fraction
from itertools import groupby

from pipeline import limits
from pipeline.core.steps import pipeable
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, to_positive_integer
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, piecewise
from pipeline.stages.complex.right_hand_side import required_f


@pipeable
def projected_sequential_merge(g: Function, n: NumberLike = 1) -> PiecewiseLinearFunction:
    """x ↦ (ξ(x) + n·g((n + 1)x − r·ξ(x)))/(n + 1), where r = f/n is its right-hand side and ξ = gmic(r).

    It is minimal if g is, and x − f·g(x) does not decrease.

    >>> from pipeline import gmic
    >>> projected_sequential_merge(gmic("1/2"), 2).end_points()
    [0, 1/4, 2/5, 11/20, 7/10, 17/20, 1]
    """
    if isinstance(g, DiscreteFunction):
        raise InputError("projected_sequential_merge needs a piecewise linear function; interpolate first")
    inner, n = piecewise(g), to_positive_integer(n, "n")
    limits.require_few_breakpoints((n + 1) * len(inner.slopes) + 2)
    f = required_f(inner)
    r = f / n
    # The argument u of g runs straight from (0, 0) to (r, f), and on to (1, n + 1).
    xs: list[Number] = []
    triples = []
    for u, _ in groupby(sorted([f, Fraction(n + 1), *(b + k for k in range(n + 1) for b in inner.breakpoints[:-1])])):
        xi = u / f if u <= f else (n + 1 - u) / (n + 1 - f)
        xs.append((u + r * xi) / (n + 1))
        triples.append([(xi + n * value) / (n + 1) for value in inner.limits(u)])
    return PiecewiseLinearFunction(xs, triples, r).merged()

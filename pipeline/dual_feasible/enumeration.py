"""The list of all extreme dual-feasible functions with breakpoints on a grid."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np

from pipeline import limits
from pipeline.core.steps import Progress
from pipeline.dual_feasible.extremality import extremality_test
from pipeline.dual_feasible.function import DualFeasibleFunction
from pipeline.exact import NumberLike, to_positive_integer
from pipeline.exact.double_description import distinct_rows, exact_product, extreme_rays
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import group_points
from pipeline.functions.piecewise import CONES


def search_extreme_functions(
    q: NumberLike, jumps: bool = False, *, progress: Progress | None = None
) -> Iterator[DualFeasibleFunction]:
    """Every continuous extreme dual-feasible function with breakpoints in (1/q)Z; with `jumps`, the others too.

    Each has been proved extreme by `analyze`. None is missed, since a function that is no vertex of the polytope of the
    maximal functions on this grid is the midpoint of two others. They are sorted by their values and limits.

    >>> [phi.values_at_end_points() for phi in search_extreme_functions(5)]
    [[0, 0, 1/2, 1/2, 1, 1], [0, 1]]
    """
    order = to_positive_integer(q, "the order q")
    limit = limits.ENUMERATION_ORDER_WITH_JUMPS if jumps else limits.ENUMERATION_ORDER
    limits.require_at_most(order, limit, "the order of a complete enumeration" + " with jumps" * jumps)

    def functions() -> Iterator[DualFeasibleFunction]:
        forms = _symmetric_forms(order, jumps)
        rays = extreme_rays(_inequalities(forms), progress)
        tables = exact_product(rays, forms.reshape(-1, forms.shape[-1]).T).reshape(len(rays), order + 1, 3).tolist()
        vertices = sorted([[Fraction(v, table[-1][0]) for v in triple] for triple in table] for table in tables)
        yield from filter(extremality_test, (DualFeasibleFunction(group_points(order), v).merged() for v in vertices))

    return functions()


def _symmetric_forms(q: int, jumps: bool) -> Array:
    """For each grid point and side, the value there as a linear form in coordinates x, where x₀ is half of φ(1).

    φ(0) = φ(0⁺) = 0 and φ(x) + φ(1 − x) = φ(1) are built in. The sides are 0, 1 and −1, and index the array as such.
    """
    sides = (0, 1, -1) if jumps else (0,)
    free = [(i, side) for i, side in product(range(1, q), sides) if (2 * i, side) < (q, 0)]
    forms = np.zeros((q + 1, 3, len(free) + 1), np.int64)
    forms[q, :, 0] = 2
    if q % 2 == 0:
        forms[q // 2, 0, 0] = 1
    for column, (i, side) in enumerate(free, 1):
        forms[i, side, column] = 1
        forms[q - i, -side] = forms[q, 0] - forms[i, side]
    return forms if jumps else forms[:, [0, 0, 0]]


def _inequalities(forms: Array) -> Array:
    """φ ≥ 0, and superadditivity in each cone of the triangle at each grid point. Between those the slack is affine."""
    q = len(forms) - 1
    slacks = [
        forms[x + y, c] - forms[x, a] - forms[y, b]
        for x in range(q + 1)
        for y in range(x, q + 1 - x)
        for a, b, c in CONES
        if (x, a) >= (0, 0) and (y, b) >= (0, 0) and (x + y, c) <= (q, 0)
    ]
    return distinct_rows(np.vstack([forms[:2].reshape(6, -1), *slacks, forms[q, 0]]))[0]

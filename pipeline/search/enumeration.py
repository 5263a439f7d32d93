"""Complete lists: the vertices of the polytope of minimal functions, and those extreme for the infinite group."""

from collections.abc import Iterator
from math import gcd

import numpy as np

from pipeline.batch.many import reporting
from pipeline.core.steps import Progress
from pipeline.errors import UndecidedError
from pipeline.exact import NumberLike, to_positive_integer
from pipeline.exact.double_description import extreme_rays, primitive
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import DiscreteFunction, PiecewiseLinearFunction
from pipeline.search.polytope import (
    Group,
    count_distinct,
    covered_intervals,
    discrete_functions,
    enumerated_group,
    increments,
    interpolations,
    minimal_polytope,
    piecewise_function,
)
from pipeline.stages.analysis import analyze


def extreme_group_functions(
    q: NumberLike, f: NumberLike, *, up_to_automorphism: bool = False, progress: Progress | None = None
) -> Iterator[DiscreteFunction]:
    """Every extreme function of the cyclic group (1/q)Z/Z: the facets of Gomory's master corner polyhedron.

    They are sorted by their common denominator, and then lexicographically by their values. With `up_to_automorphism`,
    only the first is listed of those that differ by an automorphism x ↦ ux that fixes f.

    The result is a lazy iterator. Its first step computes all the vertices, and each record is built on demand.

    >>> for h in extreme_group_functions(5, "4/5"):
    ...     print(h.values_at_end_points())
    [0, 1/4, 1/2, 3/4, 1, 0]
    [0, 2/3, 1/2, 1/3, 1, 0]
    >>> [len(list(extreme_group_functions(12, "1/2", up_to_automorphism=u))) for u in (False, True)]
    [15, 6]
    """
    group = enumerated_group(q, f)

    def functions() -> Iterator[DiscreteFunction]:
        tables = _vertices(group, progress)
        if up_to_automorphism:
            tables = tables[_first_of_its_class(group, tables[:, 0])]
        yield from reporting(discrete_functions(group, tables), progress, "functions", len(tables))

    return functions()


def extreme_interpolations(q: NumberLike, f: NumberLike) -> Iterator[PiecewiseLinearFunction]:
    """The interpolation of each of `extreme_group_functions`, built without the discrete function."""
    group = enumerated_group(q, f)

    def functions() -> Iterator[PiecewiseLinearFunction]:
        yield from interpolations(group, _vertices(group, None))

    return functions()


def search_extreme_functions(
    q: NumberLike, f: NumberLike, slopes: NumberLike = 1, *, jumps: bool = False, progress: Progress | None = None
) -> Iterator[PiecewiseLinearFunction]:
    """Every continuous extreme function of the infinite group with breakpoints in (1/q)Z and at least `slopes` slopes.

    With `jumps`, the discontinuous ones are listed too. Each has been proved extreme by `analyze`. None is missed: a
    function that is not a vertex of the polytope of minimal functions on this grid is the midpoint of two others, and
    so is one with an uncovered interval. They are sorted by their common denominator, and then by their values and
    limits on the grid.

    >>> list(search_extreme_functions(12, "1/3", slopes=4))
    [<PiecewiseLinearFunction: continuous, breakpoints 0, ...>]
    >>> from pipeline import drlm_3_slope_limit
    >>> drlm_3_slope_limit("1/5") in search_extreme_functions(5, "1/5", jumps=True)
    True
    """
    group, least = enumerated_group(q, f, jumps), to_positive_integer(slopes, "the number of slopes")

    def functions() -> Iterator[PiecewiseLinearFunction]:
        tables = _covered_vertices(group, jumps, progress)
        tables = tables[count_distinct(increments(tables)) >= least]
        candidates = (piecewise_function(group, table) for table in tables)
        yield from filter(is_extreme, reporting(candidates, progress, "functions", len(tables)))

    return functions()


def is_extreme(function: PiecewiseLinearFunction) -> bool:
    """Whether `analyze` proves the function extreme. Raises `UndecidedError` if it cannot decide."""
    verdict = analyze(function)
    if verdict.status == "undecided":  # skipping the function could make the list incomplete
        raise UndecidedError(f"the search could not decide {function!r}: {verdict.reason}")
    return verdict.status == "extreme"


def _vertices(group: Group, progress: Progress | None) -> Array:
    q, f = group
    # Multiplying by a unit u maps the polytope for f to that for uf. The order of the inequalities is best for uf = 2.
    unit = min(_units(q), key=lambda u: (u * f % q == 1, u * f % q))
    polytope = minimal_polytope(Group(q, unit * f % q))
    return _in_order(
        group, polytope.tables(extreme_rays(polytope.inequalities, progress))[:, :, unit * np.arange(q) % q]
    )


def _covered_vertices(group: Group, jumps: bool, progress: Progress | None) -> Array:
    polytope = minimal_polytope(group, jumps)

    def is_covered(tight: Array) -> Array:
        return np.asarray(covered_intervals(polytope, tight).all(axis=1))

    return _in_order(group, polytope.tables(extreme_rays(polytope.inequalities, progress, wanted=is_covered)))


def _in_order(group: Group, tables: Array) -> Array:
    """The tables in lowest terms, sorted by denominator and then lexicographically."""
    rows = primitive(tables.reshape(len(tables), -1))
    return rows[np.lexsort([*rows.T[::-1], rows[:, group.f]])].reshape(tables.shape)


def _units(q: int) -> list[int]:
    return [u for u in range(1, q) if gcd(u, q) == 1]


def _first_of_its_class(group: Group, rows: Array) -> Array:
    """For each row of values, whether it is lexicographically first among its images under automorphisms fixing f."""
    q, f = group
    is_first = np.ones(len(rows), bool)
    for unit in _units(q):
        if unit * f % q == f:
            changes = rows[:, unit * np.arange(q) % q] - rows
            is_first &= changes[np.arange(len(rows)), (changes != 0).argmax(axis=1)] >= 0
    return is_first

"""Separators. Each takes a row and a point, and gives a function whose cut the point violates, or None.

They search in floating point. What they give is tested exactly, here and again when it becomes a cut.
"""

import math
from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

import numpy as np

from pipeline.errors import ParameterError
from pipeline.exact.lattice import Array
from pipeline.functions.periodic import Function, PiecewiseLinearFunction, from_table, labelled, piecewise
from pipeline.functions.quantities import limiting_slopes
from pipeline.programs.cuts import TableauRow, congruence_of, cut_coefficients
from pipeline.programs.rounding import NoCut
from pipeline.programs.solver import new_model, status_of
from pipeline.programs.sparse import to_floats
from pipeline.programs.tableau import require_family
from pipeline.stages.complex.validity import obstacle_to_cuts

type Separator = Callable[[TableauRow, Mapping[str, float]], Function | None]

LEAST_VIOLATION = 1e-4  # of a cut with the right-hand side 1
_ZERO = 1e-9
_HEAVIEST, _GRID, _APART = 16, 20, Fraction(1, 500)
_SHARES = (Fraction(1, 2**24), Fraction(1, 2**18), Fraction(1, 2**12))
_VALUE_GRID = 2**40


class _Load:
    """The left side of a row's cut at a point, as a linear function of π.

    It is Σ `amounts`[k] · π(`places`[k]), plus `right` and `left` times the steepness on these sides of 0. The places
    are `numerators` over the `denominator`, and the heaviest come first.
    """

    def __init__(self, row: TableauRow, point: Mapping[str, float]) -> None:
        self.terms, self.values = terms, values = congruence_of(row), row.values_at(point)
        integer, continuous = (np.flatnonzero((values > _ZERO) & (terms.is_integer == b)) for b in (True, False))
        products = to_floats(terms.numerators[continuous], terms.denominator) * values[continuous]
        self.right, self.left = float(products[products > 0].sum()), -float(products[products < 0].sum())
        numerators, place = np.unique(terms.numerators[integer] % terms.denominator, return_inverse=True)
        amounts = np.bincount(place, values[integer])
        order = np.argsort(-amounts, kind="stable")
        self.numerators, self.denominator, self.amounts = numerators[order], terms.denominator, amounts[order]
        self.places = to_floats(self.numerators, self.denominator)

    def __call__(self, pi: PiecewiseLinearFunction) -> float:
        """It is infinite if π jumps on the side of 0 that a continuous term needs, even one that is 0 at the point."""
        if not pi.is_continuous():  # a float cannot tell on which side of a jump a coefficient lies
            try:
                return float(to_floats(*cut_coefficients(pi, self.terms)) @ self.values)
            except NoCut:
                return math.inf
        sides = zip((self.right, self.left), limiting_slopes(pi))
        return float(self.amounts @ pi(self.places)) + sum(amount * abs(float(s)) for amount, s in sides if amount)


def best_of(family: Callable[[Fraction], Iterable[Function | None] | Function | None]) -> Separator:
    """The separator that picks, among the functions that `family` gives for a row's f, the most violated one.

    Functions that give no valid cut for that f are passed over, so a family may range over any parameters. If it raises
    `ParameterError`, those that it has given until then count. If each of the others jumps on a side of 0 that a
    continuous term needs, it gives one of them, so that `compare_cuts` counts the row as lost.

    >>> from pipeline import gmic, gomory_fractional
    >>> from pipeline.programs import Program, optimal_tableau
    >>> [row] = optimal_tableau(Program.from_arrays([5, 3], [[5, 4]], row_upper=12, maximize=True)).rows
    >>> best_of(lambda f: [gomory_fractional(f), gmic(f)])(row, {"x1": 2.2, "x2": 0.25}).name
    'gmic(f=2/5)'
    """
    require_family(family)

    @lru_cache(maxsize=1024)  # each round asks about the same rows
    def members(f: Fraction) -> list[PiecewiseLinearFunction]:
        found = []
        with suppress(ParameterError):
            given = family(f)
            for member in given if isinstance(given, Iterable) else [given]:
                if member is not None:
                    found.append(piecewise(member))
        return found

    def separator(row: TableauRow, point: Mapping[str, float]) -> Function | None:
        load, functions = _Load(row, point), members(row.f)
        ranked = sorted((load(pi), k) for k, pi in enumerate(functions))
        for left_side, k in ranked:
            may_count = left_side < 1 - LEAST_VIOLATION or ranked[-1][0] == math.inf  # the exact test is the dear part
            if may_count and not obstacle_to_cuts(functions[k], row.f):
                return None if 1 - LEAST_VIOLATION <= left_side < math.inf else functions[k]
        return None

    return separator


def most_violated_function(row: TableauRow, point: Mapping[str, float]) -> PiecewiseLinearFunction | None:
    """The continuous minimal function whose cut is most violated at the point, among those with certain breakpoints.

    These are 0, f, the 16 heaviest coefficients at the point, the twentieths, and the mirror image f − x of each, kept
    0.002 apart. A linear program gives the values. Rounded, they are almost never subadditive, so a small share of the
    minimal function that is 1/2 at every breakpoint but 0 and f is mixed in. None means that no cut is violated.

    >>> from pipeline import minimality_test
    >>> from pipeline.programs import Program, optimal_tableau
    >>> [row] = optimal_tableau(Program.from_arrays([5, 3], [[5, 4]], row_upper=12, maximize=True)).rows
    >>> minimality_test(most_violated_function(row, {"x1": 2, "x2": 0.5}))
    True
    """
    f, load = row.f, _Load(row, point)
    if load.right / f + load.left / (1 - f) >= 1 - LEAST_VIOLATION:  # no function is less steep at 0 than gmic
        return None
    one = math.lcm(load.denominator, f.denominator, _GRID)
    heaviest = load.numerators[:_HEAVIEST] * (one // load.denominator)
    xs = _breakpoints(int(f * one), [*heaviest, *range(one // _GRID, one, one // _GRID)], one)
    # The mirror image of breakpoint i is breakpoint top − i, since x ↦ f − x reverses their cyclic order.
    n, top = len(xs), xs.index(int(f * one))
    free = np.array([i for i in range(1, n) if i != top and i < (top - i) % n], int)
    fixed = np.full(n, 0.5)
    fixed[[0, top]] = 0, 1
    # π is the function `fixed` plus an antisymmetric one, with an unknown at each `free` breakpoint.
    basis = np.zeros((n, 1 + len(free)))
    basis[:, 0] = fixed
    basis[free, 1 + np.arange(len(free))], basis[(top - free) % n, 1 + np.arange(len(free))] = 1, -1
    unknowns = _least_left_side(np.array([*(x / one for x in xs), 1]), np.vstack([basis, basis[:1]]), load)
    if unknowns is None:
        return None
    steps = basis[:, 1:] @ np.rint(unknowns * _VALUE_GRID)
    for share in _SHARES:
        values = [Fraction(v) + (1 - share) * Fraction(int(step), _VALUE_GRID) for v, step in zip(fixed, steps)]
        pi = from_table([Fraction(x, one) for x in (*xs, one)], [(v, v, v) for v in (*values, values[0])]).merged()
        if not obstacle_to_cuts(pi, f):
            return labelled(pi, f, "the most violated function") if load(pi) < 1 - LEAST_VIOLATION else None
    return None


def _breakpoints(f: int, candidates: Sequence[int], one: int) -> list[int]:
    """0, f, and each candidate with its mirror image if they keep their distance. All are numerators over `one`."""
    chosen, distance = [0, f, one], math.ceil(one * _APART)
    for x in candidates:
        i, mirror = bisect_left(chosen, x, 1), (f - x) % one
        if min(x - chosen[i - 1], chosen[i] - x) >= distance and not 0 < abs(mirror - x) < distance:
            for point in {x, mirror}:
                insort(chosen, point)
    return chosen[:-1]


def _least_left_side(xs: Array, basis: Array, load: _Load) -> Array | None:
    """The unknowns u of the subadditive function with the values `basis` @ (1, u) at `xs` that has the least load.

    It is None if that load is not below 1. By symmetry, subadditivity is needed only at the pairs of breakpoints.
    HiGHS gets the dual program, which has one row for each unknown, and so a much smaller basis.
    """

    def at(points: Array) -> Array:
        i = np.minimum(xs.searchsorted(points, "right"), len(xs) - 1)
        share = ((points - xs[i - 1]) / (xs[i] - xs[i - 1]))[:, None]
        values: Array = (1 - share) * basis[i - 1] + share * basis[i]
        return values

    costs = load.amounts @ at(load.places) + load.right * basis[1] / xs[1] + load.left * basis[-2] / (1 - xs[-2])
    first, second = (1 + indices for indices in np.triu_indices(len(xs) - 2))
    slacks = basis[first] + basis[second] - at((xs[first] + xs[second]) % 1)
    slacks[np.abs(slacks) < 1e-9] = 0
    count, size = len(slacks), len(costs) - 1
    if not size:
        return np.zeros(0)
    model = new_model(presolve="off", solver="simplex")
    model.addRows(size, costs[1:], costs[1:], 0, [], [], [])
    columns, rows = np.nonzero(slacks[:, 1:])
    starts, entries = columns.searchsorted(np.arange(count)), slacks[columns, rows + 1]
    model.addCols(count, slacks[:, 0], np.zeros(count), np.full(count, math.inf), len(rows), starts, rows, entries)
    if status_of(model) != "kOptimal" or costs[0] - model.getObjectiveValue() >= 1 - LEAST_VIOLATION:
        return None
    return -np.array(model.getSolution().row_dual)

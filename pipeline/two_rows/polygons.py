"""The slacks of a function on polygons at the vertices of ΔP, in integers. The work is independent of denominators.

For a symmetric π, subadditivity says that π(x) + π(y) + π(z) ≥ 1 whenever x + y + z = f. The sum is least at a vertex
of ΔP. There, up to order, x is a vertex of a cell, and either y is one too, or y and z lie on edges that are not
parallel. The points with x = 0 decide symmetry.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pipeline.core.steps import Progress
from pipeline.exact.lattice import Array
from pipeline.limits import require_at_most
from pipeline.two_rows import limits
from pipeline.two_rows.functions import PolygonalFunction
from pipeline.two_rows.geometry import Point, edges, on_torus
from pipeline.two_rows.grid import common_denominator, integer_type, numerators, reported


def _cross(u: Array, v: Array) -> Array:
    product: Array = u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]
    return product


class Scaled:
    """A function in integers: points are multiplied by `period`, and values by `one`. The grid 1/q is integral too."""

    def __init__(self, function: PolygonalFunction, q: int = 1) -> None:
        corners = [x for cell in function.cells for vertex in cell.vertices for x in vertex]
        self.period = common_denominator([*corners, *(function.f or ()), Fraction(1, q)])
        self.dtype = integer_type(16 * self.period**2)
        self.polygons = [self.points(cell.vertices) for cell in function.cells]
        forms = [(a / self.period, b / self.period, c) for a, b, c in (cell.form for cell in function.cells)]
        self._forms, self.one = numerators(forms)

    def points(self, points: tuple[Point, ...]) -> Array:
        """The integer coordinates of some points of the unit square."""
        return numerators(points, self.period)[0].astype(self.dtype)

    def values(self, points: Array) -> Array:
        """The values at a list of integer points."""
        points = (points % self.period).astype(self.dtype)
        cell = np.zeros(len(points), int)
        for k, polygon in enumerate(self.polygons):
            sides = np.concatenate([polygon[1:], polygon[:1]]) - polygon
            cell[(_cross(sides, points[:, None] - polygon) >= 0).all(axis=1)] = k
        forms = self._forms[cell]
        values: Array = (forms[:, :2] * points.astype(object)).sum(axis=1) + forms[:, 2]
        return values


class Excess(NamedTuple):
    """The `amount` by which π(x) + π(y) + π(f − x − y) exceeds 1. For a symmetric function it is Δπ(x, y)."""

    amount: Fraction
    x: Point
    y: Point


class Vertices:
    """The vertices of ΔP, in one group for each vertex x of a cell."""

    def __init__(self, function: PolygonalFunction, f: Point) -> None:
        self.scaled = scaled = Scaled(function)
        period = scaled.period
        sides = {
            tuple(sorted(edge)) for polygon in scaled.polygons for edge in edges(tuple(map(tuple, polygon.tolist())))
        }
        # The right and the upper side of the square repeat the left and the lower.
        kept = sorted((a, b) for a, b in sides if not (a[0] == b[0] == period or a[1] == b[1] == period))
        require_at_most(len(kept), limits.EDGES, "the edges of a function of two rows with more than one direction")
        self.corners = np.array(sorted({(x % period, y % period) for side in sides for x, y in side}), scaled.dtype)
        self.f = scaled.points((f,))[0]
        starts, ends = np.array(kept, scaled.dtype).transpose(1, 0, 2)
        self.starts, self.sides = starts, ends - starts
        self.at_corners, self.at_starts = scaled.values(self.corners), scaled.values(starts)
        self.rises = scaled.values(ends) - self.at_starts
        # Each pair of edges that are not parallel, in the order that makes their determinant positive.
        self.pairs = np.nonzero(_cross(self.sides[:, None], self.sides[None]) > 0)

    def excesses(self, k: int, is_wanted: Callable[[Array], Array]) -> Iterator[Excess]:
        """Those excesses for the corner k that are wanted, judged by their sign. The corner 0 is the origin."""
        period, one = self.scaled.period, self.scaled.one
        x, base = self.corners[k].tolist(), self.at_corners[k] - one
        for amounts, ys, scales in self._candidates((self.f - self.corners[k]) % period):
            amounts = amounts + base * scales
            wanted = is_wanted(amounts)
            for amount, y, scale in zip(amounts[wanted], ys[wanted], scales[wanted]):
                point = on_torus((Fraction(y[0], period * scale), Fraction(y[1], period * scale)))
                yield Excess(Fraction(amount, one * scale), (Fraction(x[0], period), Fraction(x[1], period)), point)

    def _candidates(self, total: Array) -> Iterator[tuple[Array, Array, Array]]:
        """π(y) + π(z) and y at the vertices with y + z = `total` on the torus, each multiplied by the third array."""
        ones = np.ones(len(self.corners), object)
        yield self.at_corners + self.scaled.values(total - self.corners), self.corners.astype(object), ones
        first, second = self.pairs
        u, v = self.sides[first], self.sides[second]
        determinants = _cross(u, v)
        # Solve s·u + t·v = gap for s and t in [0, 1], for each translate of the total that two edges can reach.
        shifts = np.array([(0, 0), (0, 1), (1, 0), (1, 1)], self.scaled.dtype) * self.scaled.period
        gaps = (total + shifts)[:, None] - (self.starts[first] + self.starts[second])
        s, t = _cross(gaps, v), _cross(u, gaps)
        meet = np.nonzero((s >= 0) & (s <= determinants) & (t >= 0) & (t <= determinants))
        s, t, scales = s[meet].astype(object), t[meet].astype(object), determinants[meet[1]].astype(object)
        i, j = first[meet[1]], second[meet[1]]
        sums = scales * (self.at_starts[i] + self.at_starts[j]) + s * self.rises[i] + t * self.rises[j]
        yield sums, scales[:, None] * self.starts[i].astype(object) + s[:, None] * self.sides[i].astype(object), scales

    def all_excesses(self, is_wanted: Callable[[Array], Array], progress: Progress | None = None) -> Iterator[Excess]:
        """The wanted excesses at all vertices."""
        for k in reported(len(self.corners), "vertices", progress):
            yield from self.excesses(k, is_wanted)

"""The fourth stage for two rows: the vertex system, and the even and the odd edge system.

Every equation says ρ(a) + ρ(b) = ρ(c) for three points. In the vertex system they are the tight pairs of the grid q,
with their sums. In the edge systems they are points of the grid 3q. There ρ is 0 on the grid q, has an unknown at one
third of each edge, and has σ times that value at two thirds, where σ is 1 for the even system and −1 for the odd.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, repeat
from random import Random
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
lazy import sympy

from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, required, sequence
from pipeline.core.steps import Progress
from pipeline.core.trust import StageResult, audited, edit_note, made
from pipeline.errors import InputError
from pipeline.exact import show
from pipeline.exact.lattice import Array
from pipeline.exact.linear import Elimination
from pipeline.two_rows.complex import Complex, tight_matrix
from pipeline.two_rows.covering import Covering, corners_by_class, edge_numbers, zero_edges
from pipeline.two_rows.faces import AdditiveFaces, placements
from pipeline.two_rows.functions import TwoRowFunction
from pipeline.two_rows.geometry import Point
from pipeline.two_rows.grid import compact, coordinates, numbered


class LinearSystem(Record):
    """Homogeneous `equations` for the values of a perturbation at the points in `unknowns`.

    An equation is a list of pairs (position of an unknown, coefficient). The equations are independent.
    `solution` is a nonzero solution in integers, or () if there is none.

    >>> system = LinearSystem(unknowns=[("1/2", 0), (0, "1/2")], equations=[[(0, 2), (1, -1)]], solution=[1, 2])
    >>> system.to_sympy(), system.matrix.shape, system.nullity
    ([Eq(-rho(0, 1/2) + 2*rho(1/2, 0), 0)], (1, 2), 1)
    """

    unknowns: tuple[Point, ...] = sequence()
    equations: tuple[tuple[tuple[int, int], ...], ...] = sequence()
    solution: tuple[int, ...] = sequence()

    def _require(self) -> None:
        if not all(0 <= k < len(self.unknowns) for equation in self.equations for k, _ in equation):
            raise InputError("an equation names an unknown that the system does not have")
        elimination = Elimination(len(self.unknowns))
        if not all(elimination.add((k, fmpq(c)) for k, c in terms) for terms in self.equations):
            raise InputError("the equations of a system must be independent")
        if (rho := self.solution) and (
            len(rho) != len(self.unknowns)
            or not any(rho)
            or any(sum(c * rho[k] for k, c in terms) for terms in self.equations)
        ):
            raise InputError("the solution of a system must have a value for each unknown, be nonzero, and solve it")

    @property
    def nullity(self) -> int:
        """The dimension of the solutions of these equations."""
        return len(self.unknowns) - len(self.equations)

    @property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        """A SymPy symbol for each unknown."""
        return tuple(sympy.Symbol(f"rho({show(x)}, {show(y)})", real=True) for x, y in self.unknowns)

    @property
    def matrix(self) -> sympy.ImmutableSparseMatrix:
        """The coefficients, with a row for each equation and a column for each unknown."""
        entries = {(row, k): coefficient for row, terms in enumerate(self.equations) for k, coefficient in terms}
        return sympy.ImmutableSparseMatrix(len(self.equations), len(self.unknowns), entries)

    def to_sympy(self) -> list[sympy.Eq]:
        """The equations, in the `symbols`."""
        symbols = self.symbols
        return [sympy.Eq(sympy.Add(*(c * symbols[k] for k, c in terms)), 0, evaluate=False) for terms in self.equations]

    def __repr__(self) -> str:
        return f"<LinearSystem: {counted(len(self.equations), 'equation')} in {counted(len(self.unknowns), 'unknown')}>"


class SymbolicSystem(StageResult):
    """The `vertex` system, and the `even` and the `odd` edge system. They are empty unless a grid function is minimal.

    >>> from pipeline import analyze
    >>> from pipeline.two_rows import from_grid_values
    >>> analyze(from_grid_values([[0, 0], [1, 1]], f=("1/2", 0))).system.vertex
    <LinearSystem: 2 equations in 2 unknowns>
    """

    covering: Covering = required()
    vertex: LinearSystem = required()
    even: LinearSystem = required()
    odd: LinearSystem = required()

    @property
    def faces(self) -> AdditiveFaces:
        """The result of the second stage."""
        return self.covering.faces

    @property
    def complex(self) -> Complex:
        """The result of the first stage."""
        return self.covering.complex

    @property
    def function(self) -> TwoRowFunction:
        """The function that the systems belong to."""
        return self.covering.function

    def __repr__(self) -> str:
        sizes = (f"{name} {len(s.equations):,} × {len(s.unknowns):,}" for name, s in systems_of(self).items())
        return f"<SymbolicSystem of two rows: {', '.join(sizes)}{edit_note(self)}>"


def systems_of(system: SymbolicSystem) -> dict[str, LinearSystem]:
    """The three systems by name."""
    return {"vertex": system.vertex, "even": system.even, "odd": system.odd}


class Layout(NamedTuple):
    """How the unknowns give ρ on a grid: at the point p it is `factor`[p] times the unknown `position`[p]."""

    order: int
    points: Array  # the number of the point of each unknown
    position: Array
    factor: Array

    def values(self, solution: Any) -> Array:
        """ρ at each point of the grid, for integer values of the unknowns."""
        values: Array = np.array([*solution, 0], object)[self.position] * self.factor.astype(object)
        return values


def _layout(order: int, points: Array) -> Layout:
    position, factor = np.full(order**2, -1, np.int32), np.zeros(order**2, np.int8)
    position[points], factor[points] = np.arange(len(points)), 1
    return Layout(order, points, position, factor)


def vertex_layout(q: int, f: Point) -> Layout:
    """An unknown at each point of the grid but 0 and f."""
    return _layout(q, np.setdiff1d(np.arange(1, q * q), [int(f[0] * q) * q + int(f[1] * q)]))


def edge_layout(covering: Covering, q: int, sigma: int) -> Layout:
    """An unknown at one third of each edge that is not known to be 0."""
    squares = coordinates(np.arange(q * q), q)[:, None]
    starts, ends = (squares + np.array(end) for end in ([(0, 0), (0, 0), (1, 0)], [(0, 1), (1, 0), (0, 1)]))
    is_open = ~np.isin(edge_numbers(starts, ends, q), zero_edges(covering))
    layout = _layout(3 * q, numbered(2 * starts + ends, 3 * q)[is_open])
    far = numbered(starts + 2 * ends, 3 * q)[is_open]
    layout.position[far], layout.factor[far] = np.arange(len(far)), sigma
    return layout


def _sums(xs: Array, ys: Array, order: int) -> Array:
    return np.stack([numbered(t, order) for t in (xs, ys, xs + ys)]).astype(np.int32)


def _edge_equations(covering: Covering, q: int) -> Iterator[Array]:
    """The points a, b and c of the equations, as three rows. Those at two thirds would be σ times these."""
    for shape, xs, ys in placements(covering.faces, "two_edges", "three_edges"):
        third = (2 * shape.vertices[0] + shape.vertices[1]).astype(np.int32)
        yield _sums(3 * xs + third[:2], 3 * ys + third[2:], 3 * q)
    for group, corners in corners_by_class(covering, q):
        # If λᵢ is not in the support, then ρ on the edge λᵢ = 0 is the sum of its values on the other two edges.
        for i in set(range(3)) - set(group.support) if group.support else ():
            u, v, w = corners[:, i], corners[:, i - 1], corners[:, i - 2]
            yield numbered(np.stack([v + 2 * u, 2 * w + u, v + 2 * w]), 3 * q).astype(np.int32)


def _integer_solution(elimination: Elimination, free: Iterator[int]) -> list[int]:
    values = elimination.solution(map(fmpq, free), fmpq(0))
    scale = math.lcm(*{int(value.q) for value in values})
    return [int(value * scale) for value in values]


def _independent(layout: Layout, triples: Array) -> LinearSystem:
    """Choose independent equations, until a random solution of those and the simplest one satisfy all the others.

    A round adds at most one violated equation for each last unknown, in order, which keeps the elimination sparse.
    """
    elimination, chosen, random = Elimination(len(layout.points)), [], Random(0)

    def violated(solution: list[int]) -> Array:
        rho = compact(layout.values(solution))
        return triples[:, rho[triples[0]] + rho[triples[1]] != rho[triples[2]]]

    solution: list[int] = []
    while elimination.freedom:
        failing = violated(_integer_solution(elimination, (random.getrandbits(32) for _ in repeat(None))))
        if not failing.size:
            solution = _integer_solution(elimination, chain([1], repeat(0)))
            if not (failing := violated(solution)).size:
                break
        _, firsts = np.unique(layout.position[failing].max(axis=0), return_index=True)
        points = failing[:, firsts[:: max(1, len(firsts) // (2 * elimination.freedom))]].T
        for positions, factors in zip(layout.position[points].tolist(), (layout.factor[points] * (1, 1, -1)).tolist()):
            sums = {k: sum(c for other, c in zip(positions, factors) if other == k) for k in sorted(positions)}
            terms = tuple((k, c) for k, c in sums.items() if c)
            if elimination.add((k, fmpq(c)) for k, c in terms):
                chosen.append(terms)
    axis = [Fraction(k, layout.order) for k in range(layout.order)]
    unknowns = tuple((axis[i], axis[j]) for i, j in coordinates(layout.points, layout.order).tolist())
    nonzero = tuple(solution) if elimination.freedom else ()
    return assemble(LinearSystem, unknowns=unknowns, equations=tuple(chosen), solution=nonzero)


def build_symbolic_system(covering: Covering, *, progress: Progress | None = None) -> SymbolicSystem:
    """Set up the three systems, each as independent equations."""
    covering = audited(covering)
    grid, empty = covering.complex.grid, LinearSystem()
    vertex = even = odd = empty
    if grid and grid.f and covering.complex.is_minimal:
        q = grid.q
        pairs = np.divmod(np.flatnonzero(np.triu(tight_matrix(covering.complex))).astype(np.int32), q * q)
        vertex = _independent(vertex_layout(q, grid.f), _sums(coordinates(pairs[0], q), coordinates(pairs[1], q), q))
        layouts = [edge_layout(covering, q, sigma) for sigma in (1, -1)]
        if len(layouts[0].points):
            has_unknown = layouts[0].position >= 0
            triples = np.hstack([part[:, has_unknown[part].any(axis=0)] for part in _edge_equations(covering, q)])
            even, odd = (_independent(layout, triples) for layout in layouts)
    if progress:
        progress("equations", 1, 1)
    return made(SymbolicSystem, covering=covering, vertex=vertex, even=even, odd=odd)

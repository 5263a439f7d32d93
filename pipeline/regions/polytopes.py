"""Decomposition of a box in any number of parameters into polytopes, until each lies in a proved cell.

A polytope is cut only by hyperplanes, exactly, by the double description method. A condition of higher degree has to
hold on all of it, which its Bernstein coefficients can show. If they do not, the polytope is left as `CURVED`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from heapq import heappop, heappush
from itertools import combinations, count, product
from operator import or_
from random import Random
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_mat, fmpq_mpoly_ctx, fmpq_poly

from pipeline.exact import Number
from pipeline.exact.algebraic import in_field
from pipeline.regions.implication import ConditionSolver
from pipeline.regions.polynomials import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Box,
    Conditions,
    OverBudget,
    Point,
    Polynomial,
    Ring,
    Signs,
    both,
    point_at,
    sign_of,
    within,
)
from pipeline.regions.proving import OUT_OF_BUDGET, PIECES_PER_UNIT_OF_WORK, Label, Prover
from pipeline.regions.traced import Formulas, Trace

CURVED = Label("undecided", "a wall is not a hyperplane")
MOST_PARAMETERS = 10  # a box has 2ⁿ vertices
_MOST_BISECTIONS = 24
_MOST_SIMPLICES = 500
_MOST_COEFFICIENTS = 5_000
_LARGEST_WEIGHT = 2**12
_LARGEST_SMALL_DENOMINATOR = 48

type _Vertices = tuple[Point, ...]


class Polytope:
    """The nonempty set where some linear `conditions` hold. `vertices` are those of its closure.

    No condition is p ≠ 0, so the set is convex. A strict one leaves out a face.
    """

    def __init__(self, conditions: Conditions, vertices: _Vertices) -> None:
        self.conditions, self.vertices = conditions, vertices

    def signs(self, polynomial: Polynomial) -> Signs:
        """The signs of a polynomial at the vertices."""
        return reduce(or_, (vertex.sign(polynomial) for vertex in self.vertices))

    def meets_face(self, vertices: Sequence[Point]) -> bool:
        """Whether the set contains the relative interior of the convex hull of some points of its closure."""
        strict = (p for p, signs in self.conditions.items() if not signs & ZERO)
        return not any(all(vertex.sign(p) == ZERO for vertex in vertices) for p in strict)

    def facets(self, face: _Vertices) -> list[_Vertices]:
        """The facets of a face of the closure, which are its maximal proper faces. Each is given by its vertices."""
        faces = dict.fromkeys(tuple(v for v in face if v.sign(p) == ZERO) for p in self.conditions)
        proper = {own: set(own) for own in faces if 0 < len(own) < len(face)}
        return [own for own, held in proper.items() if not any(held < other for other in proper.values())]

    def simplices(self, face: _Vertices) -> Iterator[_Vertices]:
        """A triangulation of a face: the cones from its first vertex over the facets that do not contain it."""
        if len(face) == 1:
            yield face
        for facet in self.facets(face):
            if face[0] not in facet:
                yield from ((face[0], *simplex) for simplex in self.simplices(facet))


def is_linear(conditions: Conditions) -> bool:
    """Whether the walls of some conditions are hyperplanes."""
    return all(polynomial.degree == 1 for polynomial in conditions)


class Size(NamedTuple):
    """The dimension of a polytope, and a floating-point measure of its extent. It only orders the work."""

    dimension: int
    extent: float


class Space:
    """Operations on the polytopes of one computation. Each vertex is made once, so that its signs are cached."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.random, self._formulas = ring, Random(0), Formulas(ring)
        self._vertex = cache(lambda numbers: point_at(ring, numbers))
        self._solver = ConditionSolver(ring)

    def boxed(self, box: Box) -> Polytope:
        """An open box."""
        return Polytope(within(self.ring, box), tuple(map(self._vertex, product(*box))))

    def size(self, polytope: Polytope) -> Size:
        corners = np.array([[x.estimate for x in vertex.coordinates] for vertex in polytope.vertices])
        spreads = np.linalg.svd(corners - corners.mean(axis=0), compute_uv=False) / len(corners) ** 0.5
        dimension, face = 0, polytope.vertices
        while len(face) > 1:
            dimension, face = dimension + 1, polytope.facets(face)[0]
        return Size(dimension, float(spreads[:dimension].prod()))

    def sample(self, polytope: Polytope, simplest: bool = False) -> Point:
        """A point of a polytope: a generic one, or with `simplest` one with small denominators."""
        weights = [1 if simplest else self.random.randint(1, _LARGEST_WEIGHT) for _ in polytope.vertices]
        columns = zip(*(vertex.numbers for vertex in polytope.vertices))
        centre = [sum((w * x for w, x in zip(weights, column)), Fraction(0)) / sum(weights) for column in columns]
        for q in range(1, _LARGEST_SMALL_DENOMINATOR + 1) if simplest else ():
            near = point_at(self.ring, [Fraction(math.floor(x * q + Fraction(1, 2)), q) for x in centre])
            if not near.failing(polytope.conditions):
                return near
        return point_at(self.ring, centre)

    def cut(self, polytope: Polytope, wall: Polynomial, signs: Signs) -> list[Polytope]:
        """The part of a polytope where a linear polynomial has one of these signs, as at most two polytopes."""
        present = polytope.signs(wall)
        if present & NONZERO == NONZERO:
            present = ANY
        if not present & ~signs:
            return [polytope]
        if not present & signs:
            return []
        if signs == NONZERO:
            return self.cut(polytope, wall, NEGATIVE) + self.cut(polytope, wall, POSITIVE)
        kept = [vertex for vertex in polytope.vertices if vertex.sign(wall) & (signs | ZERO)]
        kept += self._crossings(polytope, wall) if present == ANY else ()
        part = Polytope(both(polytope.conditions, {wall: signs}), tuple(kept))
        if not part.meets_face(kept):
            return []
        part.conditions = {p: own for p, own in part.conditions.items() if part.signs(p) & ZERO}
        return [part]

    def _crossings(self, polytope: Polytope, wall: Polynomial) -> Iterator[Point]:
        """The points where a hyperplane crosses edges. Two vertices span an edge if no third is on their walls."""
        tight = {v: {p for p in polytope.conditions if v.sign(p) == ZERO} for v in polytope.vertices}
        below, above = ([v for v in tight if v.sign(wall) == sign] for sign in (NEGATIVE, POSITIVE))
        for u, v in product(below, above):
            shared = tight[u] & tight[v]
            if len(shared) >= self.ring.count - 1 and sum(shared <= walls for walls in tight.values()) == 2:
                a, b = u.value(wall.expanded), v.value(wall.expanded)
                yield self._between(u, v, a / (a - b))

    def _between(self, u: Point, v: Point, share: Number) -> Point:
        return self._vertex(tuple(x + share * (y - x) for x, y in zip(u.numbers, v.numbers)))

    def split(self, polytope: Polytope, conditions: Conditions) -> tuple[list[Polytope], list[Polytope]]:
        """The parts of a polytope where some linear conditions hold, and the parts where they do not."""
        inside = self.restricted(polytope, conditions)
        if not inside:
            return [], [polytope]
        # Cutting along the facets first makes the other conditions redundant, and so leaves few parts.
        corners = [vertex for part in inside for vertex in part.vertices]
        touching = {p: sum(vertex.sign(p) == ZERO for vertex in corners) for p in conditions}
        left, outside = [polytope], []
        for wall in sorted(conditions, key=lambda p: -touching[p]):
            if others := [other for part in left for other in self.cut(part, wall, ANY ^ conditions[wall])]:
                outside += others
                left = [other for part in left for other in self.cut(part, wall, conditions[wall])]
        return left, outside

    def restricted(self, polytope: Polytope, conditions: Conditions) -> list[Polytope]:
        """The parts of a polytope where some linear conditions hold."""
        if any(polytope.signs(p) in (NEGATIVE & ~signs, POSITIVE & ~signs) for p, signs in conditions.items()):
            return []
        parts = [polytope]
        for wall, signs in conditions.items():
            parts = [other for part in parts for other in self.cut(part, wall, signs)]
        return parts

    def is_within(self, box: Box, conditions: Conditions, others: Conditions) -> bool:
        """Whether some linear conditions imply others, given that points in the box satisfy both.

        The sets are convex but for hyperplanes, so it suffices to test this in a slightly larger box.
        """
        parts = self.restricted(self.boxed([(low - 1, high + 1) for low, high in box]), conditions)
        return not any(self.split(part, others)[1] for part in parts)

    def irredundant(self, box: Box, conditions: Conditions) -> Conditions:
        """Linear conditions for the same nonempty subset of a box, of which none follows from the others."""
        kept = dict(conditions)
        for wall in sorted(conditions, key=lambda p: (conditions[p] != ZERO, p.complexity), reverse=True):
            others = {p: signs for p, signs in kept.items() if p is not wall}
            if self.is_within(box, others, {wall: kept[wall]}):
                kept = others
        return kept

    def subtract(self, whole: Polytope, cells: Sequence[Conditions]) -> Iterator[tuple[Polytope, int | None]]:
        """Polytopes that partition one, each with the index of a cell that is shown to contain it, or None."""
        pending = [whole]
        while pending:
            point = self.sample(polytope := pending.pop())
            index = next((k for k, cell in enumerate(cells) if not point.failing(cell)), None)
            if index is None:
                yield polytope, None
                continue
            part, holds, rest = self.cut_around(polytope, point, cells[index])
            pending += rest
            yield part, index if holds else None

    def cut_around(
        self, polytope: Polytope, point: Point, conditions: Conditions
    ) -> tuple[Polytope, bool, list[Polytope]]:
        """Cut a polytope along the linear ones of some conditions that hold at a point of it.

        The results are the part around the point, whether all the conditions are shown to hold there, and the rest.
        """
        conditions = self._on_the_hull(polytope, point, conditions)
        curved = {p: signs for p, signs in conditions.items() if p.degree > 1}
        linear = {p: point.sign(p) if signs == NONZERO else signs for p, signs in conditions.items() if p not in curved}
        [part], rest = self.split(polytope, linear)
        for polynomial, signs in curved.items():
            excess = self._possible_signs(part, polynomial) & ~signs
            if excess == ZERO:  # it may vanish on the boundary, which is then treated by itself
                weak = {p: point.sign(p) for p, own in part.conditions.items() if own & ZERO}
                [part], faces = self.split(part, weak)
                rest, excess = rest + faces, self._possible_signs(part, polynomial) & ~signs
            if excess and not self._is_implied(part, polynomial, signs):
                return part, False, rest
        return part, True, rest

    def _is_implied(self, polytope: Polytope, polynomial: Polynomial, signs: Signs) -> bool:
        if polytope.signs(polynomial) & NONZERO & ~signs or polytope.signs(polynomial) & NONZERO == NONZERO:
            return False
        self._solver.allowance = 8
        return self._solver.implies(polytope.conditions, {polynomial: signs})

    def _on_the_hull(self, polytope: Polytope, point: Point, conditions: Conditions) -> Conditions:
        """Conditions that hold at the point, and imply these on the affine hull of the polytope.

        There a polynomial of higher degree may have linear factors.
        """
        ring, equations = self.ring, [p for p in polytope.conditions if p.is_rational and polytope.signs(p) == ZERO]
        if not equations:
            return conditions
        images = eliminating(ring, equations)
        trace = Trace(self._formulas, point)
        for polynomial, signs in conditions.items():
            if polynomial.degree > 1:
                trace.decide(self._formulas.quotient(polynomial.expanded.compose(*images)), signs)
        return both({p: signs for p, signs in conditions.items() if p.degree == 1}, trace.conditions)

    def _possible_signs(self, polytope: Polytope, polynomial: Polynomial) -> Signs:
        """A set of signs that includes all those of a polynomial on a polytope.

        On a simplex, write the polynomial as a homogeneous one in the barycentric coordinates. If no two coefficients
        have opposite signs, then it has their sign, except on the faces where all its terms vanish. A simplex where
        that fails is bisected a few times.
        """
        is_small = math.comb(polynomial.degree + self.ring.count, self.ring.count) <= _MOST_COEFFICIENTS
        if not is_small or polytope.signs(polynomial) & NONZERO == NONZERO:
            return ANY
        found, bisections = 0, 0
        pending = [simplex for simplex, _ in zip(polytope.simplices(polytope.vertices), range(_MOST_SIMPLICES + 1))]
        if len(pending) > _MOST_SIMPLICES:
            return ANY
        for simplex in pending:
            terms = _barycentric(polynomial, simplex)
            signs = reduce(or_, map(sign_of, terms.values()), 0)
            if signs != NONZERO:
                found |= signs | ZERO * any(map(polytope.meets_face, _faces_without_terms(simplex, terms)))
                continue
            if (bisections := bisections + 1) > _MOST_BISECTIONS:
                return ANY
            u, v = max(combinations(simplex, 2), key=_length)
            middle = self._between(u, v, Fraction(1, 2))
            pending += [tuple(middle if vertex is end else vertex for vertex in simplex) for end in (u, v)]
        return ANY if found & NONZERO == NONZERO else found


def _length(edge: tuple[Point, Point]) -> float:
    return math.dist(*([x.estimate for x in vertex.coordinates] for vertex in edge))


def _barycentric(polynomial: Polynomial, simplex: _Vertices) -> dict[tuple[int, ...], Any]:
    """The nonzero terms of a polynomial, written as a homogeneous one in the barycentric coordinates of a simplex."""
    ring, context = polynomial.ring, fmpq_mpoly_ctx.get(("w", len(simplex) + 1), "lex")
    *weights, theta = context.gens()
    total, zero = sum(weights), 0 * theta

    def constant(x: Number) -> Any:
        return ring.constant(x).compose(*[zero] * ring.count, theta, zero, ctx=context)

    xs = [sum(w * constant(x) for w, x in zip(weights, column)) for column in zip(*(v.numbers for v in simplex))]
    terms = (
        math.prod((x**k for x, k in zip(xs, powers)), start=constant(c) * total ** (polynomial.degree - sum(powers)))
        for powers, c in ring.terms(polynomial.expanded).items()
    )
    elements: dict[tuple[int, ...], Any] = {}
    for (*powers, k), c in sum(terms, zero).terms():
        elements[tuple(powers)] = elements.get(tuple(powers), 0) + fmpq_poly([0] * int(k) + [c])
    coefficients = {powers: in_field(ring.field, element % ring.field.modulus) for powers, element in elements.items()}
    return {powers: c for powers, c in coefficients.items() if c != 0}


def _faces_without_terms(simplex: _Vertices, terms: Iterable[tuple[int, ...]]) -> Iterator[list[Point]]:
    """The faces of a simplex on which each of these monomials in the barycentric coordinates vanishes."""
    supports = {frozenset(k for k, power in enumerate(powers) if power) for powers in terms}
    zeros = [k for k in range(len(simplex)) if frozenset([k]) not in supports]
    for size in range(1, len(zeros) + 1):
        for face in combinations(zeros, size):
            if not any(support.issubset(face) for support in supports):
                yield [simplex[k] for k in face]


def eliminating(ring: Ring, equations: Sequence[Polynomial]) -> list[Any]:
    """What to substitute for each variable of the ring, to solve linear equations for their last parameters.

    The equations must have rational coefficients and a common solution.
    """
    images = list(ring.context.gens())
    columns = [*reversed(ring.variables), ring.constant(1)]
    reduced, rank = fmpq_mat([[p.expanded[column.monoms()[0]] for column in columns] for p in equations]).rref()
    for row in reduced.tolist()[:rank]:
        pivot = next(k for k, entry in enumerate(row) if entry)
        images[ring.count - 1 - pivot] = columns[pivot] - sum(entry * x for entry, x in zip(row, columns))
    return images


def decompose_polytopes(
    prover: Prover, space: Space, polytopes: Iterable[Polytope], budget: int, report: Callable[[float], None]
) -> list[tuple[Polytope, Label]]:
    """Label every point of some polytopes with its status. `report` receives the share of the budget that is spent.

    Polytopes of higher dimension are treated first, since their cells often contain their faces, and among those the
    largest.
    """
    ring, start, tiebreakers = space.ring, space.ring.work, count()
    ring.allow(budget)
    pending: list[tuple[int, float, int, Polytope]] = []
    labelled: list[tuple[Polytope, Label]] = []

    def push(parts: Iterable[Polytope]) -> None:
        for part in parts:
            dimension, extent = space.size(part)
            heappush(pending, (-dimension, -extent, next(tiebreakers), part))

    push(polytopes)
    while pending:
        *_, polytope = heappop(pending)
        try:
            proof = prover.known(point := space.sample(polytope))
            if len(labelled) >= PIECES_PER_UNIT_OF_WORK * budget or not (proof or ring.has_budget):
                raise OverBudget
            proof = proof or prover.prove(point)
            part, holds, rest = space.cut_around(polytope, point, proof.conditions)
        except OverBudget:
            labelled.append((polytope, OUT_OF_BUDGET))
            continue
        label = proof.label if holds else CURVED
        if not holds:  # the decomposition cannot become complete, so little more is spent on it
            ring.budget = min(ring.budget, ring.work + budget // 4)
        if label.status == "undecided" and len(part.vertices) == 1:
            label = label if (status := prover.status_of(point)) == "undecided" else Label(status)
        labelled.append((part, label))
        push(rest)
        report(min((ring.work - start) / budget, 1))
    return labelled

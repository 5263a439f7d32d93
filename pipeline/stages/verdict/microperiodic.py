"""Perturbations that are invariant under a dense group (Köppe and Zhou, Equivariant perturbation VI).

They exist only if π jumps on both sides of 0, since otherwise every perturbation is continuous on each piece.

Where the moves have dense orbits, we give one orbit the value +1 and its mirror image the value −1. That function is
nowhere continuous there, but it is additive along every move. A finite test at the corners then shows whether it is
effective.

In the common coordinate of an `Orbit`, the orbit of a point is a coset of the group T that the translations generate.
Each interval has its own `Pattern` of cosets and values. A translation maps a coset to one of the same value, and a
reflection maps it to one of the opposite value.

With T = Z/100 + Z√2/100 on (a, b), and x ↦ f − x, π̃ is 1 on a + T there, and −1 on f − a + T in (f − b, f − a).
"""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import chain, count, groupby, pairwise, takewhile

import numpy as np

from pipeline.errors import InputError, excerpt
from pipeline.exact import Number
from pipeline.exact.lattice import Array, lattice_of
from pipeline.exact.linear import group_basis, in_group
from pipeline.functions.periodic import Function, PiecewiseLinearFunction, piecewise, refined
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face_indices import CONES
from pipeline.stages.complex.scaled import Scaled, integer_type
from pipeline.stages.complex.vertices import blocks, slacks
from pipeline.stages.components.covered import CoveredSet
from pipeline.stages.components.move_graph import Orbit, orbits
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.components.record import Covering, is_strip_lemma
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation

# The cosets of one special interval, as (representative, value).
type Pattern = tuple[tuple[Number, Number], ...]


def microperiodic_candidates(covering: Covering) -> Iterator[MicroperiodicPerturbation]:
    """Two candidates for each dense orbit of intervals that only the strip lemma covers, or that are uncovered."""
    proved = [i for step in takewhile(lambda step: not is_strip_lemma(step), covering.steps) for i in step.intervals]
    line = CodedLine(covering.complex, [x for interval in proved for x in interval])
    covered = CoveredSet(line, joins_touching=False)
    for span in line.spans(proved):
        covered.add(*span)
    for orbit in orbits(covering.faces, line, covered.gaps()):
        if orbit.is_invariant and orbit.period(line) is None:
            generators = group_basis(list(map(line.number, orbit.translations)))
            start = line.number(min(orbit.arrows)[0])
            # The second coset is off the lattice, so it avoids every vertex and its own mirror image.
            for representative in (start, start + Fraction(1, 3 * line.lattice.denominator)):
                yield _on_coset(line, orbit, generators, representative)


def _on_coset(
    line: CodedLine, orbit: Orbit, generators: tuple[Number, ...], start: Number
) -> MicroperiodicPerturbation:
    """The perturbation that is 1 on the coset of `start` and −1 on its mirror image, in the common coordinate."""
    cosets = [(start, Fraction(1))]
    if orbit.reflection is not None:
        cosets.append((line.number(orbit.reflection) - start, Fraction(-1)))
    pieces = [
        (line.interval(span), tuple((sign * (r - line.number(offset)), sign * value) for r, value in cosets))
        for span, (sign, offset) in sorted(orbit.embeddings.items())
    ]
    return MicroperiodicPerturbation(generators=generators, pieces=pieces)


def find_epsilon_for_crazy_perturbation(fn: Function, cp: MicroperiodicPerturbation) -> Number:
    """An ε > 0 that leaves π ± ε · cp minimal, for a minimal π; or 0 if this finite test proves none.

    Where Δπ is 0 at a corner, the patterns must cancel on the whole adjoining face. Elsewhere Δπ is at
    least some m, and the perturbation changes it by at most some M. Then ε = m/M.

    >>> from pipeline import *
    >>> pi = kzh_minimal_has_only_crazy_perturbation_1()
    >>> print(find_epsilon_for_crazy_perturbation(pi, kzh_minimal_has_only_crazy_perturbation_1_perturbation()))
    19/47996
    """
    if not isinstance(cp, MicroperiodicPerturbation):
        raise InputError(f"expected a MicroperiodicPerturbation, not {excerpt(cp)}")
    function = piecewise(fn)
    points = sorted([*function.breakpoints, *(x for interval in cp.support for x in interval)])
    function = refined(function, [x for x, _ in groupby(points)])
    scaled = Scaled(function)
    test, least = _CornerTest(function, scaled, cp), 4 * scaled.largest
    for block in blocks(scaled, False, lambda: least):  # noqa: B023 - the bound must follow `least`
        rows, slack = slacks(scaled, block)
        if (slack < 0).any():
            raise InputError("the function is not subadditive, so it has no effective perturbation")
        tight = slack == 0
        least = int(slack[~tight].min(initial=least))
        if not test.cancels_at(rows, tight):
            return Fraction(0)
    change = _greatest_change(cp)
    return scaled.values.decode(least) / change if change else Fraction(1)


def _greatest_change(perturbation: MicroperiodicPerturbation) -> Number | int:
    """The greatest |Δπ̃| that the values allow, on any three intervals in which x, y and x + y can lie together."""
    zero = Fraction(0)
    extremes = {
        interval: (min(values), max(values))
        for interval, cosets in perturbation.pieces
        for values in [[zero, *(value for _, value in cosets)]]
    }
    ends = sorted({zero, Fraction(1), *chain(*extremes)})
    ranges = sorted({(zero, zero), *extremes.values()})
    kinds = np.array([ranges.index(extremes.get(interval, (zero, zero))) for interval in pairwise(ends)] * 2)
    codes = lattice_of(ends).encode(ends)
    xs: Array = np.array(codes + [x + codes[-1] for x in codes[1:]], integer_type(codes[-1]))
    found = set[tuple[int, int, int]]()
    for k in range(len(ranges)):
        before = np.append(0, np.cumsum(kinds == k))  # the number of intervals of this kind left of each end
        for i, (low, high) in enumerate(pairwise(codes)):
            first = xs.searchsorted(xs[: len(codes) - 1] + low, "right") - 1
            meets = before[xs.searchsorted(xs[1 : len(codes)] + high)] > before[first]
            found.update((int(kinds[i]), j, k) for j in set(kinds[: len(meets)][meets].tolist()))
    triples = ([ranges[k] for k in kind] for kind in found)
    return max(max(a[1] + b[1] - c[0], c[1] - a[0] - b[0]) for a, b, c in triples)


class _CornerTest:
    """Tests whether a microperiodic perturbation is additive on the faces at a tight vertex."""

    def __init__(
        self, function: PiecewiseLinearFunction, scaled: Scaled, perturbation: MicroperiodicPerturbation
    ) -> None:
        self.perturbation, self.xs = perturbation, scaled.xs.tolist()
        self.in_group = cache(partial(in_group, generators=perturbation.generators))
        self.interval = face_indices.face_closures(function.breakpoints)
        # For each face of P, the pattern of the special interval that contains it.
        self.patterns: list[Pattern] = [()] * (2 * len(function.slopes))
        for (a, b), cosets in perturbation.pieces:
            low, high = (2 * bisect_left(function.breakpoints, x) for x in (a, b))
            self.patterns[low + 1 : high] = [cosets] * (high - low - 1)
        self._is_special = np.array(list(map(bool, self.patterns)))
        # Faces have the same shape if they are equally long, and have the same pattern from their left ends.
        numbers: dict[object, int] = {}
        shapes = (
            (b - a, *((r - a, value) for r, value in pattern)) if pattern else ()
            for pattern, (a, b) in zip(self.patterns, map(self.interval, count()))
        )
        self._shapes = [numbers.setdefault(shape, len(numbers)) for shape in shapes]
        self._passed: set[object] = set()

    def cancels_at(self, rows: Array, tight: Array) -> bool:
        """Whether Δπ̃ is 0 on each face that a tight cone enters. Corners that look alike are tested once."""
        index, cones = np.broadcast_to(tight, (len(rows), len(CONES))).nonzero()
        entered = (rows[index] + (~rows[index] & 1) * np.array(CONES)[cones]) % len(self.patterns)
        special, xs = self._is_special[entered].any(axis=1), self.xs
        for row, cone, faces in zip(*(column[special].tolist() for column in (rows[index], cones, entered))):
            # At most one point is inside a piece, and this is its distance from the left end, up to its sign.
            distance = xs[row[0] >> 1] + xs[row[1] >> 1] - xs[row[2] >> 1]
            look = (cone, distance, *(k & 1 for k in row), *(self._shapes[k] for k in faces))
            if look not in self._passed and not self._cancels(row, CONES[cone], faces):
                return False
            self._passed.add(look)
        return True

    def _cancels(self, row: list[int], cone: tuple[int, int, int], entered: list[int]) -> bool:
        x, y = face_indices.point_at(self.interval, row)
        at = self.perturbation
        if cone == CONES[0]:
            return at(x) + at(y) == at(x + y)
        if all(cone):
            return False
        points = [point % 1 or Fraction(side < 0) for point, side in zip((x, y, x + y), cone)]
        fixed = cone.index(0)
        u, v = (k for k in range(3) if k != fixed)
        sign = -1 if fixed == 2 else 1
        moved = tuple((points[v] + sign * (r - points[u]), sign * value) for r, value in self.patterns[entered[u]])
        return at(points[fixed]) == 0 and self._same(moved, self.patterns[entered[v]])

    def _same(self, first: Pattern, second: Pattern) -> bool:
        def value(pattern: Pattern, x: Number) -> Number | int:
            return next((v for r, v in pattern if self.in_group(x - r)), 0)

        return all(value(first, r) == value(second, r) for r, _ in first + second)

"""Whether conditions are contradictory, or imply others. With three or more parameters, "no" may mean "not shown"."""

from collections.abc import Iterable
from itertools import accumulate
from operator import and_

from pipeline.regions.contradictions import Contradictions
from pipeline.regions.pieces import Piece, Plane
from pipeline.regions.polynomials import (
    ANY,
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Conditions,
    Point,
    Polynomial,
    Ring,
    both,
)
from pipeline.regions.samples import Literal, Samples

_SEARCHES = 2_000


class Logic:
    """Answers about conditions, which it keeps. Its sample `points` lie where the `ambient` conditions hold."""

    def __init__(self, ring: Ring, points: Iterable[Point] = (), ambient: Conditions | None = None) -> None:
        self.ring, self.plane, self.samples, self.ambient = ring, Plane(ring), Samples(), ambient or {}
        for point in points:
            self.samples.add(point)
        self._contradictions = Contradictions(ring)
        self._answers: dict[frozenset[Literal], bool] = {}
        self._found: dict[tuple[Literal, ...], list[Piece]] = {}
        self.allowance = _SEARCHES  # how many more certificates may be looked for

    def is_empty(self, conditions: Conditions) -> bool:
        """True only if no real point meets the conditions. With up to two parameters, also the converse."""
        if self.samples.satisfying(conditions.items()):
            return False
        if not all(conditions.values()):
            return True
        if self.ring.count <= 2:
            return not self._pieces(tuple(conditions.items()))
        return self._is_refuted(self._core(conditions)) or self._is_refuted(conditions)

    def _pieces(self, literals: tuple[Literal, ...]) -> list[Piece]:
        """The pieces of the plane where conditions hold. Questions often differ only in their last condition."""
        if literals not in self._found:
            known = literals[:-1] in self._found
            wholes, conditions = (self._found[literals[:-1]], literals[-1:]) if known else ([Piece()], literals)
            parts = (part for whole in wholes for part in self.plane.split(whole, dict(conditions)))
            self._found[literals] = [part for part, _, holds in parts if holds]
        return self._found[literals]

    def _core(self, conditions: Conditions) -> Conditions:
        """A few of the conditions that no sample meets either. Such a core is quicker to refute, and comes up again."""
        core = {p: signs for p, signs in conditions.items() if p in self.ambient}
        others = sorted(conditions.keys() - core.keys(), key=lambda polynomial: polynomial.complexity)
        sets = {p: self.samples.satisfying([(p, conditions[p])]) for p in others}
        left = self.samples.satisfying(core.items())
        while left:
            needed = next(
                p for p, rest in zip(others, accumulate(map(sets.__getitem__, others), and_)) if not rest & left
            )
            core[needed], left = conditions[needed], left & sets[needed]
        return core

    def _is_refuted(self, conditions: Conditions) -> bool:
        key = frozenset(conditions.items())
        if key not in self._answers and self.allowance > 0:
            unsigned = [p for p, signs in reversed(conditions.items()) if signs == NONZERO][:1]
            self._answers[key] = self._has_certificate(conditions) or any(
                all(self._has_certificate(conditions | {p: sign}) for sign in (NEGATIVE, POSITIVE)) for p in unsigned
            )
        return self._answers.get(key, False)

    def _has_certificate(self, conditions: Conditions) -> bool:
        self.allowance -= 1
        return self._contradictions.has_certificate(conditions)

    def implies(self, premises: Conditions, conclusions: Conditions) -> bool:
        """True only if the conclusions hold wherever the premises do."""
        if self.ring.count <= 2 and self.is_empty(premises):  # which also finds their pieces, once for all
            return True
        return all(self.is_empty(both(premises, {p: ANY ^ signs})) for p, signs in conclusions.items())

    def essential(self, conditions: Conditions) -> Conditions:
        """The same set, without the conditions that the others can be shown to imply."""

        def without(polynomial: Polynomial, given: Conditions) -> Conditions:
            return {other: signs for other, signs in given.items() if other is not polynomial}

        def is_witnessed(p: Polynomial) -> bool:
            return bool(self.samples.satisfying([(p, ANY ^ conditions[p]), *without(p, conditions).items()]))

        order = sorted(conditions, key=lambda p: (conditions[p] != ZERO, p.complexity))
        kept = {p: conditions[p] for p in order if p in self.ambient or is_witnessed(p)}
        for polynomial in order:
            if not self.implies(kept, {polynomial: conditions[polynomial]}):
                kept[polynomial] = conditions[polynomial]
        for polynomial in reversed(order) if self.allowance > 0 else ():
            if polynomial in kept and self.implies(without(polynomial, kept), {polynomial: kept[polynomial]}):
                del kept[polynomial]
        return kept

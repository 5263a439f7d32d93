"""Whether conditions are contradictory, or imply others. With three or more parameters, "no" may mean "not shown"."""

from collections.abc import Iterable
from itertools import islice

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


class Logic:
    """Answers about conditions. It keeps the contradictions that it has found, and points that refute others."""

    def __init__(self, ring: Ring, points: Iterable[Point] = ()) -> None:
        self.ring, self.plane, self.samples = ring, Plane(ring), Samples()
        self._search, self.searches = Contradictions(ring), 0
        for point in points:
            self.samples.add(point)
        self._contradictions: dict[Polynomial, list[tuple[Literal, ...]]] = {}  # under their hardest polynomial
        self._unrefuted: set[frozenset[Literal]] = set()

    def is_empty(self, conditions: Conditions) -> bool:
        """True only if no real point meets the conditions. With up to two parameters, also the converse."""
        if self.samples.satisfying(conditions.items()):
            return False
        known = (literals for p in conditions for literals in self._contradictions.get(p, ()))
        if not all(conditions.values()) or any(all(not conditions.get(p, ANY) & ~s for p, s in c) for c in known):
            return True
        if self.ring.count <= 2:
            return not any(holds for _, _, holds in self.plane.split(Piece(), conditions))
        return self._is_contradictory(conditions) or any(
            all(self._is_contradictory(conditions | {p: sign}) for sign in (NEGATIVE, POSITIVE))
            for p in islice((p for p, signs in reversed(conditions.items()) if signs == NONZERO), 2)
        )

    def implies(self, premises: Conditions, conclusions: Conditions) -> bool:
        """True only if the conclusions hold wherever the premises do."""
        return all(self.is_empty(both(premises, {p: ANY ^ signs})) for p, signs in conclusions.items())

    def essential(self, conditions: Conditions) -> Conditions:
        """The same set, without the conditions that the others can be shown to imply."""

        def without(polynomial: Polynomial, given: Conditions) -> Conditions:
            return {other: signs for other, signs in given.items() if other is not polynomial}

        def is_witnessed(p: Polynomial) -> bool:
            return bool(self.samples.satisfying([(p, ANY ^ conditions[p]), *without(p, conditions).items()]))

        order = sorted(conditions, key=lambda p: (conditions[p] != ZERO, p.complexity))
        kept = {polynomial: conditions[polynomial] for polynomial in order if is_witnessed(polynomial)}
        for polynomial in order:
            if not self.implies(kept, {polynomial: conditions[polynomial]}):
                kept[polynomial] = conditions[polynomial]
        for polynomial in reversed(order):
            if polynomial in kept and self.implies(without(polynomial, kept), {polynomial: kept[polynomial]}):
                del kept[polynomial]
        return kept

    def _is_contradictory(self, conditions: Conditions) -> bool:
        key = frozenset(conditions.items())
        if key in self._unrefuted:
            return False
        self.searches += 1
        if causes := self._search.among(conditions):
            self._contradictions.setdefault(max((p for p, _ in causes), key=lambda p: p.complexity), []).append(causes)
        else:
            self._unrefuted.add(key)
        return bool(causes)

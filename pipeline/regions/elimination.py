"""Solving polynomial equations that arrive one at a time, by factoring and by resultants.

A `Chain` is a triangular system: each of its polynomials determines one variable from those that come later or are
free. An equation splits a chain into several, one for each factor. No solution is lost, but a resultant of nonlinear
polynomials can add false ones, so the caller has to confirm each point.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from pipeline.errors import LimitError
from pipeline.exact import Number
from pipeline.regions.polynomials import Expanded, Ring, coefficients_in, zeros
from pipeline.regions.reals import Real, between, to_real


class Chain(NamedTuple):
    """The points where the polynomial of each of the `links` is 0, and none of the `nonzero` ones is.

    A link is a variable with a polynomial in which no variable of an earlier link occurs.
    """

    ring: Ring
    links: tuple[tuple[int, Expanded], ...] = ()
    nonzero: tuple[Expanded, ...] = ()

    @property
    def free(self) -> list[int]:
        """The variables that no link determines."""
        return sorted(set(range(self.ring.count)) - {k for k, _ in self.links})

    @property
    def is_linear(self) -> bool:
        """Whether each link has the degree 1 in its variable, so that resultants add no false solutions."""
        return all(link.degrees()[k] == 1 for k, link in self.links)

    def reduced(self, polynomial: Expanded) -> Expanded:
        """A polynomial in the free variables that is 0 at each point of the chain where this one is."""
        for k, link in self.links:
            if polynomial.degrees()[k] > 0:
                polynomial = polynomial.resultant(link, k)
        return polynomial % self.ring.modulus

    def _factors(self, reduced: Expanded) -> list[Expanded]:
        """The factors that can be 0."""
        factors = [factor for factor, _ in reduced.factor()[1]]
        if self.ring.field.degree > 1:
            factors = list(map(self._cancelled, factors))
        return [p for p in factors if any(p.degrees()[: self.ring.count]) and p not in self.nonzero]

    def _cancelled(self, polynomial: Expanded) -> Expanded:
        """The polynomial made monic over the number field, where it may have nonzero factors that FLINT cannot see."""
        ring = self.ring
        for divisor in self.nonzero:
            while (division := divmod(polynomial, divisor))[1] % ring.modulus == 0:
                polynomial = division[0] % ring.modulus
        terms = ring.terms(polynomial)
        return polynomial * ring.constant(1 / terms[max(terms)]) % ring.modulus

    def excluding(self, polynomials: Iterable[Expanded]) -> Chain | None:
        """The part where none of the polynomials is 0, or a larger one. It is None only if that part is empty."""
        if not self.is_linear:
            return self  # a resultant would also exclude the points whose conjugates are zeros
        for polynomial in polynomials:
            if (reduced := self.reduced(polynomial)).is_zero():
                return None
            self = self._replace(nonzero=(*self.nonzero, *self._factors(reduced)))
        return self

    def solving(self, *equations: Expanded) -> Iterator[Chain]:
        """Chains that together contain all points of this one where the polynomials are 0."""
        if not equations:
            yield self
        elif (reduced := self.reduced(equations[0])).is_zero():
            yield from self.solving(*equations[1:])
        else:
            for factor in self._factors(reduced):
                for chain in self._linked(factor):
                    yield from chain.solving(*equations[1:])

    def _linked(self, factor: Expanded) -> Iterator[Chain]:
        """Solve for the variable of the least degree. Where its leading coefficient is 0, solve for another."""
        degrees = factor.degrees()
        leads = {k: coefficients_in(factor, k)[-1] for k in range(self.ring.count) if degrees[k]}
        k = min(leads, key=lambda k: (degrees[k], leads[k].total_degree(), -k))
        linked = Chain(self.ring, (*self.links, (k, factor))).excluding([*self.nonzero, leads[k]])
        if linked:
            yield linked
        yield from self.solving(leads[k], factor - leads[k] * self.ring.variables[k] ** degrees[k])

    def contains(self, other: Chain) -> bool:
        """Whether the equations of this chain are known to hold on all of the other."""
        return other.is_linear and all(other.reduced(link).is_zero() for _, link in self.links)

    def points(self, preferred: Sequence[Number], walls: Iterable[Expanded]) -> Iterator[list[Number]]:
        """Points of the chain. Each free variable takes its preferred value, then one between each two walls."""
        reduced = [self.reduced(wall) for wall in walls] if self.free else []
        order = [*((k, None) for k in self.free), *reversed(self.links)]

        def extended(known: dict[int, Number]) -> Iterator[list[Number]]:
            if len(known) == len(order):
                yield [known[k] for k in sorted(known)]
                return
            k, link = order[len(known)]
            for x in self._samples(k, preferred[k], reduced, known) if link is None else self._solved(k, link, known):
                yield from extended(known | {k: x})

        return extended({})

    def _value(self, polynomial: Expanded, known: Mapping[int, Number]) -> Number:
        terms = self.ring.terms(polynomial).items()
        return sum((math.prod((known[k] ** n for k, n in enumerate(ns) if n), start=c) for ns, c in terms), Fraction(0))

    def _samples(self, k: int, first: Number, walls: list[Expanded], known: Mapping[int, Number]) -> Iterator[Number]:
        yield first
        unknown = [i for i in self.free if i > k]
        own = (wall for wall in walls if not any(wall.degrees()[i] > 0 for i in unknown))
        roots = sorted({root for wall in own for root in self._roots(k, wall, known)})
        yield from (between(low, high, None).number() for low, high in pairwise([None, *roots, None]))

    def _solved(self, k: int, link: Expanded, known: Mapping[int, Number]) -> Iterator[Number]:
        if link.degrees()[k] > 1:
            for root in self._roots(k, link, known):
                with suppress(LimitError):
                    yield root.number()
        elif lead := self._value(link.derivative(k), known):
            yield -self._value(link.subs({k: 0}), known) / lead

    def _roots(self, k: int, polynomial: Expanded, known: Mapping[int, Number]) -> list[Real]:
        """The real roots in one variable, for the known values of the others and for their conjugates."""
        ring = self.ring
        minimal = {i: ring.minimal_polynomial(to_real(x), i).expanded for i, x in known.items()}
        for i, equation in (minimal | {ring.count: ring.modulus}).items():
            if polynomial.degrees()[i] > 0:
                polynomial = polynomial.resultant(equation, i)
        return zeros(polynomial, k)

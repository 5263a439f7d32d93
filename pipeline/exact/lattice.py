"""Codes for exact numbers: plain integers that add and compare as the numbers do.

The inner loops only add, subtract and compare, so they can run on such codes whatever the numbers are. A *lattice* is a
finitely generated additive group of real numbers. In a rational lattice, the code of a number is its numerator over the
common denominator:

>>> lattice = lattice_of([Fraction(1, 4), Fraction(1, 6)])
>>> lattice.encode([Fraction(1, 4), Fraction(1, 6), Fraction(1)]), lattice.decode(3 + 2)
([3, 2, 12], Fraction(5, 12))

Invariant: code(a + b) = code(a) + code(b), and a < b iff code(a) < code(b). Codes of different lattices do not mix.
For irrational numbers this holds for sums of as many terms as the `headroom` of `lattice_of` allows.
"""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import count
from typing import Any, NamedTuple

import numpy as np
lazy import flint

from pipeline.exact.algebraic import Algebraic, Number, in_field, parts
from pipeline.exact.field import NumberField, Polynomial, compositum, substitute

type Code = int
type Array = np.ndarray[Any, Any]  # usually of codes, as 64-bit integers or as Python's integers


class Reduction(NamedTuple):
    """A reduction modulo a prime.

    `residue` maps the code of x to the image of denominator · x under a ring homomorphism onto the integers modulo
    `prime`.
    """

    prime: int
    residue: Callable[[Code], int]


_ANY_PRIME = 562_950_941_075_639
_ANY_REDUCTION = Reduction(_ANY_PRIME, _ANY_PRIME.__rmod__)


class Lattice:
    """The multiples of 1/denominator, each coded as its numerator. `one` is the code of 1."""

    is_rational = True

    def __init__(self, denominator: int) -> None:
        self.denominator = self.one = denominator
        self.width = denominator.bit_length() + 8  # enough bits for a coordinate of any number near [0, 2]

    def encode(self, numbers: Iterable[Any]) -> list[Code]:
        """The codes of numbers that lie in the lattice. It is not checked that they do."""
        denominator = self.denominator
        return [top * (denominator // bottom) for x in numbers for top, bottom in [x.as_integer_ratio()]]

    def decode(self, code: Code) -> Number:
        return Fraction(code, self.denominator)

    def units(self) -> list[Number]:
        """A basis of the lattice."""
        return [Fraction(1, self.denominator)]

    def coordinates(self, code: Any) -> list[Any]:
        """The integer coordinates, on `units`, of a code or of an array of codes."""
        return [code]

    def reduction(self, codes: Sequence[Code], largest: int | None = None) -> Reduction:
        """A reduction modulo a prime between 2⁴⁹ and 2⁵⁰, under which none of these nonzero codes vanishes.

        The prime depends on the codes, so that no input can be built to suit a fixed prime. If `largest` bounds every
        integer that must not vanish, and is below 2⁴⁹, then any such prime will do.
        """
        if self.is_rational and largest is not None and largest < 2**49:
            return _ANY_REDUCTION
        start = 2**49 + hash((self.denominator, *codes)) % 2**48 | 1
        reductions = (self._reduction_by(p) for p in count(start, 2) if flint.fmpz(p).is_prime())
        return next(found for found in reductions if found and all(map(found.residue, codes)))

    def _reduction_by(self, prime: int) -> Reduction | None:
        return Reduction(prime, prime.__rmod__)

    def common_measure(self, a: Code, b: Code) -> Code | None:
        """The greatest common divisor of two codes, or None if their numbers have an irrational ratio."""
        # The coding is linear, so the ratio is rational iff the coordinates are in the ratio of the codes.
        parallel = all(s * b == t * a for s, t in zip(self.coordinates(a), self.coordinates(b)))
        return math.gcd(a, b) if parallel else None


class AlgebraicLattice(Lattice):
    """The numbers Σ aₖθᵏ/denominator, with integers |aₖ| < 2^(width − 1).

    The code holds the aₖ in its low bits, and a fixed-point value of Σ aₖθᵏ above them. Both parts are
    linear in the aₖ, so codes add exactly. They also compare exactly: a nonzero algebraic integer has a
    norm of at least 1, so it is at least 1/M^(degree − 1) where M bounds its conjugates, and the
    fixed-point value is precise enough to show that with 64 bits to spare.
    """

    is_rational = False

    def __init__(self, field: NumberField, numbers: list[Number], headroom: int) -> None:
        self.field = field
        elements = [self.element(x) for x in numbers]
        self.denominator = math.lcm(*(int(element.denom()) for element in elements))
        height = max((element * self.denominator).numer().height_bits() for element in elements)
        self.width = max(height, self.denominator.bit_length()) + headroom
        degree = field.degree
        root_bits = (1 + max(map(abs, field.theta.coefficients))).bit_length()  # Cauchy's bound
        conjugate_bits = self.width + degree.bit_length() + (degree - 1) * root_bits
        precision = 64 * (degree * conjugate_bits // 64 + 3)
        self._codes = [
            (power << degree * self.width) + (1 << k * self.width) for k, power in enumerate(field.powers(precision))
        ]
        self._bias = sum(1 << (k + 1) * self.width - 1 for k in range(degree))
        self.one = self.denominator * self._codes[0]

    def element(self, x: Number) -> Polynomial:
        """A number as a polynomial in the θ of this lattice's field."""
        if not isinstance(x, Algebraic):
            return flint.fmpq_poly([flint.fmpq(x.numerator, x.denominator)])
        field, element = parts(x)
        if field is self.field:
            return element
        return substitute(element, compositum(self.field, field)[2], self.field)

    def encode(self, numbers: Iterable[Any]) -> list[Code]:
        vectors = ((self.element(x) * self.denominator).numer().coeffs() for x in numbers)
        return [sum(int(a) * code for a, code in zip(vector, self._codes)) for vector in vectors]

    def decode(self, code: Code) -> Number:
        return in_field(self.field, flint.fmpq_poly(self.coordinates(code), self.denominator))

    def units(self) -> list[Number]:
        return [self.decode(code) for code in self._codes]

    def coordinates(self, code: Any) -> list[Any]:
        biased, mask, half = code + self._bias, (1 << self.width) - 1, 1 << self.width - 1
        return [((biased >> k * self.width) & mask) - half for k in range(self.field.degree)]

    def _reduction_by(self, prime: int) -> Reduction | None:
        """θ goes to a root of its polynomial, if that has one modulo the prime."""
        roots = flint.nmod_poly(list(self.field.theta.coefficients), prime).roots()
        if not roots:
            return None
        theta = min(int(root) for root, _ in roots)
        powers = [pow(theta, k, prime) for k in range(self.field.degree)]
        return Reduction(prime, lambda code: sum(map(operator.mul, self.coordinates(code), powers)) % prime)


def identities(numbers: Iterable[Number]) -> list[object]:
    """Keys for a dictionary that are equal exactly if the numbers are. A `Fraction` is slow to hash and compare."""
    given = list(numbers)
    if not set(map(type, given)) <= {Fraction, Algebraic}:  # a formula in parameters may equal a fraction
        return list(given)
    return [x.as_integer_ratio() if type(x) is Fraction else x for x in given]


def lattice_of(numbers: list[Any], headroom: int = 128) -> Lattice:
    """A lattice that contains 1 and the numbers. Its codes are valid for sums of up to 2^(headroom − 2) of them."""
    try:
        return Lattice(math.lcm(*{x.denominator for x in numbers}))
    except AttributeError:  # some number is irrational
        fields = list(dict.fromkeys(parts(x)[0] for x in numbers if isinstance(x, Algebraic)))
    fields.sort(key=lambda field: -field.degree)
    return AlgebraicLattice(reduce(lambda a, b: compositum(a, b)[0], fields), numbers, headroom)

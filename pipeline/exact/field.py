"""Real number fields Q(θ), on FLINT's polynomials and certified root enclosures.

A field grows by adjoining one generator at a time. Arithmetic happens in the power basis of one
primitive algebraic integer θ. A second basis, of products of the generators, serves for printing.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import count
from typing import Any, NamedTuple

lazy import flint

from pipeline import limits

type Polynomial = Any  # flint.fmpq_poly, or fmpz_poly where it says so
type Ball = Any  # flint.arb
# A product of powers. A base is a prime, or the text of an irrational number.
type Monomial = tuple[tuple[int | str, Fraction], ...]


class RealRoot(NamedTuple):
    """An algebraic integer: a real root, counted from the left, of a monic irreducible polynomial."""

    coefficients: tuple[int, ...]
    position: int

    def ball(self) -> Ball:
        """An interval that encloses the root, at FLINT's current working precision."""
        return real_roots(flint.fmpz_poly(list(self.coefficients)))[self.position]


class Generator(NamedTuple):
    """A number that is adjoined to a field. It prints as `monomial`, and its value is `root` / `scale`."""

    monomial: Monomial
    root: RealRoot
    scale: int


def precisions() -> Iterator[int]:
    """The numbers of bits 64, 128, 256, …, at which to try a computation until its result is certain."""
    return (64 << doublings for doublings in count())


def real_roots(polynomial: Polynomial) -> list[Ball]:
    """Certified enclosures of the real roots of an integer polynomial, from left to right."""
    return [root.real for root, _ in polynomial.complex_roots() if root.imag.is_zero()]


def isolate(polynomial: Polynomial, enclose: Callable[[], Ball]) -> RealRoot:
    """Identify the root of a monic integer polynomial that `enclose` approximates at any working precision."""
    factors = [factor for factor, _ in polynomial.factor()[1]]
    for bits in precisions():
        with flint.ctx.workprec(bits):
            target = enclose()
            found = [
                RealRoot(tuple(map(int, factor.coeffs())), position)
                for factor in factors
                if factor(target).contains(0)
                for position, root in enumerate(real_roots(factor))
                if root.overlaps(target)
            ]
        if len(found) == 1:
            return found[0]
    raise AssertionError("precisions() does not end")


def columns(polynomials: list[Polynomial], degree: int) -> Any:
    """The matrix with the coefficients of each polynomial in a column."""
    return flint.fmpq_mat([[polynomial[k] for polynomial in polynomials] for k in range(degree)])


class NumberField:
    """The real number field Q(θ). Create one only by `adjoin`, so that the same generators give the same θ."""

    def __init__(self, generators: tuple[Generator, ...], theta: RealRoot, basis: dict[Monomial, Polynomial]) -> None:
        self.generators = generators
        self.theta = theta
        self._basis = basis
        self.degree = len(theta.coefficients) - 1
        self._powers: dict[int, list[int]] = {}

    @cached_property
    def basis(self) -> dict[Monomial, Polynomial]:
        """Each product of the printable basis, as a polynomial in θ."""
        return self._basis or {(): flint.fmpq_poly([1])}

    @cached_property
    def modulus(self) -> Polynomial:
        """The minimal polynomial of θ."""
        return flint.fmpq_poly(list(self.theta.coefficients))

    @cached_property
    def _to_basis(self) -> Any:
        return columns(list(self.basis.values()), self.degree).inv()

    def __reduce__(self) -> tuple[Any, ...]:
        return generated_by, (self.generators,)

    def powers(self, bits: int) -> list[int]:
        """Integers within 2 of θ^k · 2^bits, for k below the degree."""
        working = bits + 64
        while bits not in self._powers:
            with flint.ctx.workprec(working):
                theta = self.theta.ball()
                balls = [theta**k * 2**bits for k in range(self.degree)]
                if all(ball.rad() < 1 for ball in balls):
                    parts = [map(int, ball.mid().man_exp()) for ball in balls]
                    self._powers[bits] = [m << e if e >= 0 else m >> -e for m, e in parts]
            working *= 2
        return self._powers[bits]

    def terms(self, element: Polynomial) -> list[tuple[Monomial, Fraction]]:
        """An element as a rational combination of the printable basis."""
        entries = (self._to_basis * columns([element], self.degree)).entries()
        return [(m, Fraction(int(c.p), int(c.q))) for m, c in zip(self.basis, entries) if c]


RATIONALS = NumberField((), RealRoot((0, 1), 0), {})  # creating it does not load FLINT


def generated_by(generators: tuple[Generator, ...]) -> NumberField:
    """The field with these generators. Saved pickles name this function, as they do `Generator` and `RealRoot`."""
    return reduce(lambda field, generator: adjoin(field, generator)[0], generators, RATIONALS)


def substitute(element: Polynomial, theta: Polynomial, field: NumberField) -> Polynomial:
    """The image in `field` of an element of a subfield, given the image of that subfield's θ."""
    image = flint.fmpq_poly([])
    for coefficient in reversed(element.coeffs()):
        image = (image * theta + coefficient) % field.modulus
    return image


@lru_cache(maxsize=4096)
def adjoin(field: NumberField, generator: Generator) -> tuple[NumberField, Polynomial, Polynomial]:
    """The field with one more generator, followed by the old θ and the generator as elements of it."""
    identity = flint.fmpq_poly([0, 1])
    if generator.monomial in field.basis:
        return field, identity, field.basis[generator.monomial]
    primitive, theta, root = _primitive_element(field.theta, generator.root)
    modulus, degree = flint.fmpq_poly(list(primitive.coefficients)), len(primitive.coefficients) - 1
    value = root / generator.scale
    if degree == field.degree:
        old_basis = columns([theta**k % modulus for k in range(degree)], degree)
        return field, identity, flint.fmpq_poly(old_basis.solve(columns([value], degree)).entries())
    basis = {}
    for power in range(degree // field.degree):
        for old, element in field.basis.items():
            monomial, whole = _product(old, generator.monomial, power)
            basis[monomial] = element(theta) * value**power % modulus / whole
    return NumberField((*field.generators, generator), primitive, basis), theta, value


@lru_cache(maxsize=4096)
def compositum(first: NumberField, second: NumberField) -> tuple[NumberField, Polynomial, Polynomial]:
    """The smallest field that contains both fields, followed by the θ of each as an element of it."""
    field, theta = first, flint.fmpq_poly([0, 1])
    for generator in second.generators:
        field, image, _ = adjoin(field, generator)
        theta = substitute(theta, image, field)
    # Build `second` again, one generator at a time, to get a basis of it and the images of that basis in `field`.
    part, images = RATIONALS, [flint.fmpq_poly([1])]
    elements = [flint.fmpq_poly([1])]
    for generator in second.generators:
        part, moved, value = adjoin(part, generator)
        image, powers = adjoin(field, generator)[2], range(part.degree // len(elements))
        elements = [e(moved) * value**k % part.modulus for k in powers for e in elements]
        images = [e * image**k % field.modulus for k in powers for e in images]
    weights = columns(elements, second.degree).solve(columns([flint.fmpq_poly([0, 1])], second.degree))
    return field, theta, sum(w * e for w, e in zip(weights.entries(), images))


def _primitive_element(a: RealRoot, b: RealRoot) -> tuple[RealRoot, Polynomial, Polynomial]:
    """A primitive element γ = a + c·b of Q(a, b), followed by a and b as polynomials in γ."""
    p, q = a.coefficients, b.coefficients
    d, e = len(p) - 1, len(q) - 1
    if d == 1:
        limits.require_at_most(e, limits.FIELD_DEGREE, "the degree of a number field")
        return b, flint.fmpq_poly([]), flint.fmpq_poly([0, 1]) % flint.fmpq_poly(list(q))
    for c in count(1):
        # Multiplication by γ in Q[a, b]/(p, q), on the basis a^i·b^j at position i·e + j.
        gamma = flint.fmpz_mat(d * e, d * e)
        for i in range(d):
            for j in range(e):
                for k, entry in [(i + 1, 1)] if i + 1 < d else [(k, -p[k]) for k in range(d)]:
                    gamma[k * e + j, i * e + j] += entry
                for k, entry in [(j + 1, 1)] if j + 1 < e else [(k, -q[k]) for k in range(e)]:
                    gamma[i * e + k, i * e + j] += c * entry
        characteristic = gamma.charpoly()
        if characteristic.gcd(characteristic.derivative()).degree() == 0:
            break
    root = isolate(characteristic, lambda: a.ball() + c * b.ball())
    limits.require_at_most(len(root.coefficients) - 1, limits.FIELD_DEGREE, "the degree of a number field")
    powers = [flint.fmpz_mat(d * e, 1, [int(k == 0) for k in range(d * e)])]
    while len(powers) < d * e:
        powers.append(gamma * powers[-1])
    wanted = flint.fmpq_mat(d * e, 1, [int(k == e) for k in range(d * e)])
    modulus = flint.fmpq_poly(list(root.coefficients))
    first = flint.fmpq_poly(flint.fmpq_mat([v.entries() for v in powers]).transpose().solve(wanted).entries()) % modulus
    return root, first, (flint.fmpq_poly([0, 1]) - first) * flint.fmpq(1, c) % modulus


def _product(first: Monomial, second: Monomial, power: int) -> tuple[Monomial, int]:
    """first · second^power, split into a monomial in which primes have exponents below 1, and an integer factor."""
    exponents, whole = dict(first), 1
    for base, exponent in second:
        total = exponents.get(base, 0) + exponent * power
        if isinstance(base, int):
            whole *= base ** (total // 1)
            total %= 1
        exponents[base] = total
    factors = [(base, exponent) for base, exponent in exponents.items() if exponent]
    return tuple(sorted(factors, key=lambda factor: (isinstance(factor[0], str), factor[0]))), whole

"""Solving the inequalities of cells, so that they read like a theorem.

With one parameter the answer is a list of intervals and points. With more, a cell that is a point is given by its
coordinates, one on a curve or a plane by its equations, and a condition that is linear in a parameter is solved for it.
Each step is an equivalence. Where one cannot be proved, or would cost too much, the inequalities stay as they are.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, partial
from itertools import groupby, pairwise

from pipeline.errors import InputError, LimitError
from pipeline.exact import Algebraic, Number, show, sqrt
from pipeline.exact.algebraic import parts
from pipeline.exact.printing import format_polynomial
from pipeline.regions.expressions import RELATIONS, parse, quotient_text, relation_text, relation_texts
from pipeline.regions.implication import ConditionSolver
from pipeline.regions.inequalities import parse_conditions
from pipeline.regions.plane import Piece
from pipeline.regions.polynomials import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Conditions,
    Expanded,
    LargerField,
    OverBudget,
    Point,
    Polynomial,
    Ring,
    Signs,
    both,
    coefficients_in,
    opposite,
    over_smallest_field,
    sign_of,
    zeros,
)
from pipeline.regions.polytopes import eliminating
from pipeline.regions.reals import Real, between
from pipeline.regions.traced import Formulas

# A conjunction of relations, each as text that `parse` reads.
type Clause = tuple[str, ...]
_BUDGET = 20
_MOST_CONDITIONS = 40
_LARGEST_DISCRIMINANT = 10**24  # its square factors have to be found


@lru_cache(maxsize=1024)
def solved(names: tuple[str, ...], cells: tuple[Clause, ...], radicals: tuple[str, ...] = ()) -> tuple[Clause, ...]:
    """Clauses whose union is that of the cells, in solved form. Numbers are written with the `radicals` if possible.

    >>> solved(("f", "x"), (("0 < f", "f < 1", "x < f*x + f"),))
    (('0 < f', 'f < 1', 'x < f/(1 - f)'),)
    >>> solved(("x",), (("x**2 <= 2", "0 < x"),))
    (('0 < x', 'x <= sqrt(2)'),)
    """

    def task(ring: Ring) -> tuple[Clause, ...]:
        ring.allow(_BUDGET)
        for radical in radicals:  # this makes the field of the ring contain it
            ring.constant(parse(radical)({}))
        parsed = [parse_conditions(cell, Formulas(ring)) for cell in cells]
        if ring.count == 1:
            return tuple(_on_the_line(ring, parsed))
        solve = _in_the_plane if ring.count == 2 else _in_space
        return tuple(clause for conditions in parsed if all(conditions.values()) for clause in solve(ring, conditions))

    if not names or (len(names) > 1 and max(map(len, cells), default=0) > _MOST_CONDITIONS):
        return cells
    try:
        return over_smallest_field(names, task) or cells
    except InputError, OverBudget:  # only a cell that was written by hand is no list of irreducible polynomials
        return cells


def _on_the_line(ring: Ring, cells: Sequence[Conditions]) -> Iterator[Clause]:
    polynomials = {p for conditions in cells for p in conditions}
    cuts = {x for p in polynomials for wall in p.walls for x in zeros(wall.expanded, 0)}

    def holds(x: Real) -> bool:
        point = Point(ring, [x])
        return any(not point.failing(conditions) for conditions in cells)

    return _intervals(ring, 0, cuts, holds)


def _real_text(ring: Ring, x: Real) -> str:
    """A number in the radicals of the ring's field, or else with a square root, or else by its minimal polynomial."""
    with suppress(LargerField, LimitError):
        return _number_text(sum(ring.terms(ring.constant(x.number())).values(), Fraction(0)))
    if len(x.coefficients) == 3:
        c, b, a = x.coefficients
        if b * b - 4 * a * c <= _LARGEST_DISCRIMINANT:
            return _number_text((sqrt(b * b - 4 * a * c) * (1 if x.position else -1) - b) / (2 * a))
    return f"CRootOf({format_polynomial(list(x.coefficients))}, {x.position})"


def _number_text(x: Number) -> str:
    """A number with its terms over one denominator, such as (10 + sqrt(2))/40."""
    if not isinstance(x, Algebraic):
        return show(x)
    field, element = parts(x)
    denominators = [coefficient.denominator for _, coefficient in field.terms(element)]
    common = math.lcm(*denominators)
    return f"({show(x * common)})/{show(common)}" if len(denominators) > 1 and common > 1 else show(x)


def _intervals(ring: Ring, k: int, cuts: Iterable[Real], holds: Callable[[Real], bool]) -> Iterator[Clause]:
    """The maximal intervals and the points of parameter k where a property holds that changes only at the cuts."""
    name, text = ring.names[k], partial(_real_text, ring)
    atoms: list[tuple[Real | None, Real | None, bool]] = []  # open intervals and, between them, points
    for low, high in pairwise([None, *sorted(set(cuts)), None]):
        atoms += [(low, high, holds(between(low, high, None))), *([(high, high, holds(high))] if high else [])]
    for is_inside, group in groupby(atoms, key=lambda atom: atom[2]):
        run = list(group)
        (low, after, _), (before, high, _) = run[0], run[-1]
        if is_inside and low and low == high:
            yield (f"{name} == {text(low)}",)
        elif is_inside:
            lower = [f"{text(low)} {'<=' if low == after else '<'} {name}"] if low else []
            yield (*lower, *([f"{name} {'<=' if before == high else '<'} {text(high)}"] if high else []))


def _in_the_plane(ring: Ring, conditions: Conditions) -> Iterator[Clause]:
    solver = ConditionSolver(ring)
    plane = solver.plane
    pieces = [(piece, point) for piece, point, holds in plane.split(Piece(), conditions) if holds]
    if any(plane.dimension(piece) == 2 for piece, _ in pieces):
        yield _isolated(solver, conditions)
        return
    # A piece with no area lies on a wall of the conditions, since they would otherwise hold all around it.
    arcs = (point for piece, point in pieces if plane.dimension(piece))
    curves = dict.fromkeys(next(p for p in conditions if point.sign(p) == ZERO) for point in arcs)
    for curve in curves:
        yield from _on_a_curve(solver, curve, conditions | {curve: ZERO})
    for point in sorted((point for _, point in pieces), key=lambda point: point.coordinates):
        if all(point.sign(curve) != ZERO for curve in curves):
            yield tuple(f"{name} == {_real_text(ring, x)}" for name, x in zip(ring.names, point.coordinates))


def _on_a_curve(solver: ConditionSolver, curve: Polynomial, conditions: Conditions) -> Iterator[Clause]:
    """The equation of a curve, with intervals of the other parameter if it can be solved for one."""
    ring, plane = solver.ring, solver.plane
    pieces = [piece for piece, _, holds in plane.split(Piece(), conditions) if holds]
    if curve.degree == 1 and not curve.degrees[1]:
        x = pieces[0].left
        assert x is not None
        cuts = [plane.height(bound, x) for piece in pieces for bound in (piece.lower, piece.upper) if bound]
        spans = _intervals(ring, 1, cuts, lambda y: not Point(ring, [x, y]).failing(conditions))
        return ((*span, relation_text(curve, ZERO)) for span in spans)
    if curve.degrees[1] == 1 and solver.implies(conditions, dict.fromkeys(ring.factors(_lead(curve, 1)), NONZERO)):
        cuts = [x for piece in pieces for x in (piece.left, piece.right) if x]
        spans = _intervals(ring, 0, cuts, lambda x: any(_is_over(piece, x) for piece in pieces))
        return ((*span, _for_parameter(curve, 1, ZERO)) for span in spans)
    return iter([_isolated(solver, solver.irredundant(conditions))])


def _is_over(piece: Piece, x: Real) -> bool:
    if piece.is_vertical:
        return piece.left == x
    return (piece.left is None or piece.left < x) and (piece.right is None or x < piece.right)


def _in_space(ring: Ring, conditions: Conditions) -> Iterator[Clause]:
    """Linear equations, stated or implied, are solved and substituted. What remains has fewer parameters."""
    solver = ConditionSolver(ring)
    flat = [p for p, signs in conditions.items() if signs & ZERO and solver.implies(conditions, {p: ZERO})]
    conditions = conditions | dict.fromkeys(flat, ZERO)
    equations = [p for p in flat if p.degree == 1 and p.is_rational]
    if not equations:
        yield _isolated(solver, conditions)
        return
    images, one = eliminating(ring, equations), ring.constant(1)
    free = [name for name, x, image in zip(ring.names, ring.variables, images) if x == image]
    fixed = [f"{name} == {quotient_text(ring, x, one)}" for name, x in zip(ring.names, images) if name not in free]
    rest: Conditions = {}
    for polynomial, signs in conditions.items():
        image = polynomial.expanded.compose(*images) % ring.modulus
        if not any(map(any, terms := ring.terms(image))):
            if not sign_of(sum(terms.values())) & signs:
                return  # the cell is empty
            continue
        on_factors = _on_factors(solver, conditions, image, signs)
        if on_factors is None:
            yield _isolated(solver, conditions)
            return
        rest = both(rest, on_factors)
    if all(rest.values()):
        for clause in solved(tuple(free), (relation_texts(solver.irredundant(rest)),)):
            yield (*clause, *fixed)


def _on_factors(solver: ConditionSolver, cell: Conditions, product: Expanded, signs: Signs) -> Conditions | None:
    """Conditions on its factors that hold in a cell where a product has these signs, and that imply those signs.

    The result is None if two factors, or one with an even exponent, are not shown to keep their sign in the cell.
    """
    unit, factors = solver.ring.factored(product)
    known: Conditions = {}
    for factor, power in factors if len(factors) > 1 else ():
        if factor.is_constant:
            return None
        if own := _sign_on(solver, cell, factor):
            known[factor] = own
            unit = opposite(unit) if own == NEGATIVE and power % 2 else unit
    match [(factor, power % 2) for factor, power in factors if factor not in known]:
        case [] if unit & signs:
            return known
        case [(factor, 1)]:
            return known | {factor: signs if unit == POSITIVE else opposite(signs)}
    return None


def _sign_on(solver: ConditionSolver, conditions: Conditions, polynomial: Polynomial) -> Signs | None:
    """The sign of a polynomial, if the conditions are shown to imply that it is positive or that it is negative."""
    return next((sign for sign in (POSITIVE, NEGATIVE) if solver.implies(conditions, {polynomial: sign})), None)


def _lead(polynomial: Polynomial, k: int) -> Expanded:
    return coefficients_in(polynomial.expanded, k)[-1]


def _for_parameter(polynomial: Polynomial, k: int, signs: int) -> str:
    """The relation that gives these signs to x − r, where r is the root of a polynomial that is linear in x."""
    ring, lead = polynomial.ring, _lead(polynomial, k)
    name, root = ring.names[k], quotient_text(ring, lead * ring.variables[k] - polynomial.expanded, lead)
    if signs & POSITIVE and signs != NONZERO:
        return f"{root} {RELATIONS[opposite(signs)]} {name}"
    return f"{name} {RELATIONS[signs]} {root}"


def _isolated(solver: ConditionSolver, conditions: Conditions) -> Clause:
    """The conditions, each of higher degree solved for a parameter where that is possible."""
    linear = {p: signs for p, signs in conditions.items() if p.degree == 1}
    others = []
    for polynomial in sorted(conditions.keys() - linear.keys(), key=lambda p: p.complexity):
        text, linear = _isolated_one(solver, polynomial, conditions, linear)
        others.append(text)
    return (*relation_texts(linear), *others)


def _isolated_one(
    solver: ConditionSolver, polynomial: Polynomial, conditions: Conditions, linear: Conditions
) -> tuple[str, Conditions]:
    """One condition, solved for its last parameter whose coefficient has a known sign, and the linear conditions.

    The sign must follow from the linear conditions, since those stay as they are. If it follows only from all the
    conditions, it is added to the linear ones.
    """
    ring = solver.ring
    for k in reversed([k for k in range(ring.count) if polynomial.degrees[k] == 1]):
        sign, factors = ring.factored(_lead(polynomial, k))
        stated = dict(linear)
        for factor, power in factors:
            own = _sign_on(solver, conditions if factor.degree == 1 else linear, factor)
            if own is None or factor.is_constant:
                break
            if not solver.implies(stated, {factor: own}):
                stated[factor] = own
            sign = opposite(sign) if own == NEGATIVE and power % 2 else sign
        else:
            signs = conditions[polynomial]
            return _for_parameter(polynomial, k, signs if sign == POSITIVE else opposite(signs)), stated
    return relation_text(polynomial, conditions[polynomial]), linear

"""Reading the inequalities of a saved cell as sign conditions on polynomials."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from pipeline.errors import InputError, excerpt
from pipeline.regions.expressions import RELATION, RELATIONS, parse
from pipeline.regions.polynomials import POSITIVE, Conditions, Signs, both, opposite, point_at
from pipeline.regions.traced import Formula, Formulas, Trace


def parse_conditions(inequalities: Iterable[str], formulas: Formulas) -> Conditions:
    """The sign conditions that some inequalities state. Each must be about one irreducible polynomial."""
    ring = formulas.ring
    conditions: Conditions = {}
    trace = Trace(formulas, point_at(ring, [Fraction(0)] * ring.count))
    values = dict(zip(ring.names, trace.parameters()))
    for text in inequalities:
        difference, signs = parse_inequality(text, values, trace)
        unit, factors = ring.factored(difference.numerator)
        if [power for _, power in factors] != [1] or factors[0][0].is_constant:
            raise InputError(f"{excerpt(text)} is not the sign of one irreducible polynomial in the parameters")
        conditions = both(conditions, {factors[0][0]: signs if unit == POSITIVE else opposite(signs)})
    return conditions


def parse_inequality(inequality: str, values: Mapping[str, Any], trace: Trace) -> tuple[Formula, Signs]:
    """The difference of the two sides of an inequality, and the signs that the inequality allows it to have."""
    left, relation, right = RELATION.fullmatch(inequality).groups()  # type: ignore[union-attr]
    with suppress(ZeroDivisionError):
        difference = trace.adopt(parse(left)(values) - parse(right)(values))
        if not trace.conditions:  # a quotient, a floor or a case distinction would have recorded one
            return difference.formula, next(signs for signs, sign in RELATIONS.items() if sign == relation)
    raise InputError(f"{excerpt(inequality)} does not compare polynomials")

"""Polynomials and conditions as text that a person would write, and that `expressions` reads back."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from pipeline.exact import Number, show
from pipeline.regions.polynomials import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Conditions,
    Expanded,
    Polynomial,
    Ring,
    Signs,
    opposite,
)

RELATIONS = {NEGATIVE: "<", NEGATIVE | ZERO: "<=", ZERO: "==", NONZERO: "!="}
_Terms = Mapping[tuple[int, ...], Number]


def _sum_text(names: Sequence[str], terms: _Terms) -> str:
    text = ""
    for powers, coefficient in sorted(terms.items(), key=lambda term: term[1] < 0):
        factors = [name if k == 1 else f"{name}**{k}" for name, k in zip(names, powers) if k]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, _operand(show(abs(coefficient))))
        text += ((" - " if coefficient < 0 else " + ") if text else "-" * (coefficient < 0)) + "*".join(factors)
    return text or "0"


def _operand(text: str) -> str:
    return f"({text})" if " " in text else text


def _fraction_text(names: Sequence[str], above: _Terms, below: _Terms) -> str:
    coefficients = [*above.values(), *below.values()]
    scale = math.lcm(*(c.denominator for c in coefficients if isinstance(c, Fraction)))
    scale *= (
        -1
        if all(c < 0 for c in below.values()) or (above and all(c < 0 for c in above.values()) and len(below) > 1)
        else 1
    )
    top, bottom = (_sum_text(names, {key: c * scale for key, c in part.items()}) for part in (above, below))
    return (
        top if bottom == "1" else f"{_operand(top)}/{bottom if bottom.isalnum() or bottom in names else f'({bottom})'}"
    )


def quotient_text(ring: Ring, numerator: Expanded, denominator: Expanded) -> str:
    return _fraction_text(ring.names, ring.terms(numerator), ring.terms(denominator))


def relation_text(polynomial: Polynomial, signs: Signs) -> str:
    """Solved for the last parameter that allows it; or else with no minus sign on either side."""
    names, terms = polynomial.ring.names, polynomial.ring.terms(polynomial.expanded)
    alone = [key for key in terms if sum(key) == 1 and sum(other[key.index(1)] for other in terms) == 1]
    if alone and max(map(sum, terms)) == 1:
        key = min(alone)
        rest = {other: -c / terms[key] for other, c in terms.items() if other != key}
        left, right = names[key.index(1)], _fraction_text(names, rest, {(0,) * len(names): Fraction(1)})
        signs = signs if terms[key] > 0 else opposite(signs)
    else:
        left, right = (_sum_text(names, {key: abs(c) for key, c in terms.items() if c * s > 0}) for s in (1, -1))
    if signs & POSITIVE and signs != NONZERO:
        left, right, signs = right, left, opposite(signs)
    return f"{left} {RELATIONS[signs]} {right}"


def relation_texts(conditions: Conditions) -> tuple[str, ...]:
    return tuple(relation_text(p, conditions[p]) for p in sorted(conditions, key=lambda p: p.complexity))


def chained(relations: Sequence[str]) -> str:
    """Relations for reading: 0 < f < bkpt ≤ (f + 1)/4."""
    chains: list[list[str]] = []
    others = []
    for relation in relations:
        sign = next((sign for sign in ("<", "<=") if f" {sign} " in relation), None)
        if sign is None:
            others.append(relation)
            continue
        chain = list(relation.partition(f" {sign} "))
        if before := next((c for c in chains if c[-1] == chain[0] and chain[0].isidentifier()), None):
            chains.remove(before)
            chain = before + chain[1:]
        if after := next((c for c in chains if c[0] == chain[-1] and chain[-1].isidentifier()), None):
            chains.remove(after)
            chain += after[1:]
        chains.append(chain)
    text = ", ".join([*map("".join, chains), *others]) or "always"
    return text.replace("<=", "≤").replace("==", "=").replace("!=", "≠").replace("**", "^").replace("*", "·")

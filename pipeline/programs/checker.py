"""Checks saved cuts against their program. It calls no solver, and shares no code with what made them.

A document lists `rows` and `cuts`. A cut cites one row, and a row may cite earlier cuts. The *variables* are the
columns, then the activities of the constraints, and then those of the cuts that the row cites.

Lemma. Let π have period 1 and be subadditive, with π(0) = 0 and π(f) = 1. Let Σ aₖyₖ ≡ f modulo 1 with all yₖ ≥ 0. Then
Σ cₖyₖ ≥ 1, where cₖ ≥ π(aₖ) if yₖ is an integer. Otherwise cₖ ≥ s·aₖ, where π is continuous with the slope s on the
side of 0 that aₖ is on.

Proof. 1 = π(Σ aₖyₖ) ≤ Σ π(aₖyₖ). For an integer y, π(ay) ≤ y·π(a). For any y, π(ay) ≤ n·π(ay/n) = s·ay if n is large.

Lemma. g·x ≥ h implies c·x ≥ d, if d is at most h plus the minimum of (c − g)·x within the bounds of the columns.

For speed, the entries of a row or a cut are integers over a common denominator.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pipeline.checker.function import Function, read_function
from pipeline.checker.minimality import ArrayFunction, check_slacks
from pipeline.checker.rejection import Progress, Rejected, check, check_each, checking, silent
from pipeline.exact import Algebraic, Number
from pipeline.exact.lattice import Array
from pipeline.exact.nodes import Node

type _Rational = int | Fraction


class _Variable(NamedTuple):
    """A variable within its bounds. It equals Σ `numerators`[k] · x[`columns`[k]] / `denominator`."""

    lower: _Rational | None
    upper: _Rational | None
    is_integer: bool
    columns: Array
    numerators: Array
    denominator: int


class _Row(NamedTuple):
    """Σ aₖyₖ ≡ f. A term (v, sign, bound, is_integer, p) has y = sign · (v − bound) ≥ 0, and a = p/`denominator`."""

    terms: list[tuple[_Variable, int, _Rational, bool, int]]
    denominator: int
    f: Fraction


def verify_cut(document: Node, progress: Progress) -> str:
    """Check the document of a cut, and return the sentence that this proves."""
    count = check_cuts(document, progress)
    with checking("the claim"):
        check(0 <= document["cut"].integer() < count, "it cites a cut that does not exist")
    return "the cut holds at every feasible point of the program"


def verify_trial(document: Node, progress: Progress) -> str:
    """Check the document of a trial, and return the sentence that this proves."""
    count = check_cuts(document, progress)
    with checking("the runs"):
        for run in document["runs"]:
            for each in run["rounds"]:
                _indices(each["cuts"], count, distinct=False)
    return (
        f"every cut ({count:,} in all) holds at every feasible point of the program; "
        "the bounds and the optimum are floating-point measurements, and are not checked"
    )


def check_cuts(document: Node, progress: Progress) -> int:
    """Check every cut of a document, in order, and return their number."""
    with checking("the program"):
        variables, n = _read_program(document["program"])
    with checking("the derivation"):
        rows, cuts = list(document["rows"]), list(document["cuts"])
    proved: list[_Variable] = []
    congruences: dict[int, _Row] = {}

    def check_cut(cut: Node) -> None:
        k = cut["row"].integer()
        check(0 <= k < len(rows), "it cites a row that does not exist")
        if k not in congruences:
            with checking("its row"):
                earlier = [proved[i] for i in _indices(rows[k]["cuts"], len(proved), distinct=False)]
                congruences[k] = _congruence(rows[k], [*variables, *earlier], n)
        row = congruences[k]
        with checking("its function"):
            coefficient, unit = _coefficient_rule(read_function(cut["function"]), row)
        scale = _rational(cut["scale"])
        check(scale > 0, "its scale is not positive")
        # The exact cut is Σ weight · (variable − bound) ≥ unit, and in the columns it is exact · x ≥ rhs.
        weights = [(sign * coefficient(p, is_integer), v) for v, sign, _, is_integer, p in row.terms]
        exact, factor = _in_columns(weights, n)
        rhs = factor * (unit + sum(weight * term[2] for (weight, _), term in zip(weights, row.terms)))

        columns, floats = _indices(cut["columns"], n), list(map(_float, cut["coefficients"]))
        check(len(columns) == len(floats), "its columns and its coefficients differ in number")
        claimed = Fraction(*_float(cut["rhs"]))
        rounded = _sum_of(columns, floats, claimed, None, is_integer=False)
        # Bring the exact cut, times the scale, and the rounded one to one denominator.
        up, down = scale.numerator * rounded.denominator, scale.denominator * unit * factor
        excesses, rhs = exact * up, rhs * up
        excesses[columns] -= rounded.numerators * down
        for column, excess in zip(variables, excesses):
            if excess:
                if (bound := column.upper if excess > 0 else column.lower) is None:
                    raise Rejected("a coefficient is rounded toward a side where its column has no bound")
                rhs -= excess * bound
        check(claimed * rounded.denominator * down <= rhs, "its right-hand side is more than the derivation gives")
        proved.append(rounded)

    return len(check_each("cut", cuts, check_cut, progress))


def _exact(x: Number) -> _Rational:
    if isinstance(x, Algebraic):
        raise Rejected("the number {} is not rational", x)
    return x.numerator if x.denominator == 1 else x


def _rational(node: Node) -> _Rational:
    return _exact(node.number())


def _over_one_denominator(ratios: Sequence[tuple[int, int]]) -> tuple[list[int], int]:
    denominator = math.lcm(*{q for _, q in ratios})
    return [p * (denominator // q) for p, q in ratios], denominator


def _float(node: Node) -> tuple[int, int]:
    """The numerator and the denominator of the float that some text is read as."""
    try:
        return float(node.text()).as_integer_ratio()
    except ValueError, OverflowError:
        raise node.damaged("should be a finite float, as text") from None


def _indices(node: Node, count: int, distinct: bool = True) -> list[int]:
    indices = node.typed(list, "a list")
    if not all(type(i) is int and 0 <= i < count for i in indices) or (distinct and len(set(indices)) < len(indices)):
        raise node.damaged(f"should hold {'distinct ' * distinct}indices below {count}")
    return indices


def _sum_of(
    columns: list[int],
    ratios: Sequence[tuple[int, int]],
    lower: _Rational | None,
    upper: _Rational | None,
    is_integer: bool,
) -> _Variable:
    numerators, denominator = _over_one_denominator(ratios)
    return _Variable(lower, upper, is_integer, np.array(columns, int), np.array(numerators, object), denominator)


def _read_program(program: Node) -> tuple[list[_Variable], int]:
    """The columns and the activities of the constraints, and the number of columns."""

    def bounds(node: Node) -> tuple[_Rational | None, _Rational | None]:
        return node.optional("lower", _rational), node.optional("upper", _rational)

    names = [column["name"].text() for column in program["columns"]]
    check(len(set(names)) == len(names), "two columns have one name")
    variables = [
        _sum_of([j], [(1, 1)], *bounds(column), column["is_integer"].typed(bool, "true or false"))
        for j, column in enumerate(program["columns"])
    ]
    for constraint in program["constraints"]:
        columns, entries = _indices(constraint["columns"], len(names)), constraint["coefficients"].numbers()
        check(len(columns) == len(entries), "the columns and the coefficients of a constraint differ in number")
        is_integer = all(variables[j].is_integer and a % 1 == 0 for j, a in zip(columns, entries))
        ratios = [a.as_integer_ratio() for a in map(_exact, entries)]
        variables.append(_sum_of(columns, ratios, *bounds(constraint), is_integer))
    return variables, len(names)


def _in_columns(terms: Sequence[tuple[int, _Variable]], n: int) -> tuple[Array, int]:
    """The coefficient of each column in Σ weight · variable, as numerators and their denominator."""
    total, denominator = np.zeros(n, object), math.lcm(*{variable.denominator for _, variable in terms})
    for weight, (_, _, _, columns, numerators, own) in terms:
        if len(columns) == 1:  # the same sum, without the cost of an array
            total[columns[0]] += weight * (denominator // own) * numerators[0]
        else:
            total[columns] += weight * (denominator // own) * numerators
    return total, denominator


def _congruence(row: Node, variables: Sequence[_Variable], n: int) -> _Row:
    """Derive a row from the identity Σ λᵢ · (the sum in constraint i − its activity) = 0."""
    activities = [n + i for i in _indices(row["constraints"], len(variables) - n)]
    weights, unit = _over_one_denominator([_rational(weight).as_integer_ratio() for weight in row["multipliers"]])
    check(len(activities) == len(weights), "its constraints and its multipliers differ in number")
    at_upper = set(_indices(row["at_upper"], len(variables)))
    columns, factor = _in_columns([(weight, variables[v]) for weight, v in zip(weights, activities)], n)
    terms, denominator = [], unit * factor
    rhs: _Rational = 0
    for v, p in [*enumerate(columns), *zip(activities, (-weight * factor for weight in weights))]:
        variable = variables[v]
        if not p or (variable.is_integer and p % denominator == 0):
            continue
        sign, bound = (-1, variable.upper) if v in at_upper else (1, variable.lower)
        if bound is None:
            raise Rejected("a variable is measured from an infinite bound")
        rhs -= p * bound
        if variable.lower != variable.upper:
            terms.append((variable, sign, bound, variable.is_integer and bound.denominator == 1, sign * p))
    return _Row(terms, denominator, Fraction(rhs, denominator) % 1)


def _coefficient_rule(pi: Function, row: _Row) -> tuple[Callable[[int, bool], int], int]:
    """Check the hypotheses of the lemma on π. Give the map from a term's p and is_integer to unit · cₖ, and the unit.

    If π has irrational data, the format takes each cₖ to be rounded up to a multiple of 2⁻⁶⁴.
    """
    check(pi.table[0][0] == 0, "the value at 0 is not 0")
    check(pi.limits(row.f)[0] == 1, "the value at f = {} is not 1", row.f)
    table, q = ArrayFunction(pi), row.denominator
    check_slacks(pi, table, table.vertices(table.xs, silent, sums_too=True))
    for side in {1 if p > 0 else -1 for *_, is_integer, p in row.terms if not is_integer}:
        check(pi.table[0][side] == 0, "it jumps at 0 on the side of a continuous term")

    def rounded_up(p: int, is_integer: bool) -> int:
        a = Fraction(p, q)
        return math.ceil(2**64 * (pi.limits(a)[0] if is_integer else pi.slopes[0 if p > 0 else -1] * a))

    if any(isinstance(x, Algebraic) for numbers in (pi.xs, *pi.table) for x in numbers):
        return rounded_up, 2**64
    pieces = zip((limits[0] for limits in pi.table), pi.intercepts, pi.slopes)
    codes, unit = _over_one_denominator([_exact(x).as_integer_ratio() for piece in pieces for x in piece])
    values, intercepts, slopes = [q * code for code in codes[::3]], [q * code for code in codes[1::3]], codes[2::3]
    starts = [math.ceil(x * q) for x in pi.xs]  # the least p in each piece
    breakpoints = {start: value for start, value, x in zip(starts, values, pi.xs) if start == x * q}

    def exactly(p: int, is_integer: bool) -> int:
        if not is_integer:
            return slopes[0 if p > 0 else -1] * p
        p %= q
        i = bisect_right(starts, p) - 1
        return breakpoints[p] if p in breakpoints else slopes[i] * p + intercepts[i]

    return exactly, unit * q

"""Checks saved cuts against their program. It calls no solver, and shares no code with what made them.

A document lists `rows` and `cuts`. A cut cites one row, and a row may cite earlier cuts. The *variables* are the
columns, then the activities of the constraints, and then those of the cuts that the row cites.

Lemma. Let π have period 1 and be subadditive, with π(0) = 0 and π(f) = 1. Let Σ aₖyₖ ≡ f modulo 1 with all yₖ ≥ 0. Then
Σ cₖyₖ ≥ 1, where cₖ ≥ π(aₖ) if yₖ is an integer. Otherwise cₖ ≥ s·aₖ, where π is continuous with the slope s on the
side of 0 that aₖ is on.

Proof. 1 = π(Σ aₖyₖ) ≤ Σ π(aₖyₖ). For an integer y, π(ay) ≤ y·π(a). For any y, π(ay) ≤ n·π(ay/n) = s·ay if n is large.

Lemma. g·x ≥ h implies c·x ≥ d, if d is at most h plus the minimum of (c − g)·x within the bounds of the columns.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq

from pipeline.checker.function import Function, read_function
from pipeline.checker.minimality import ArrayFunction, check_slacks
from pipeline.checker.rejection import Progress, check, check_each, checking, silent
from pipeline.exact import Algebraic, Number
from pipeline.exact.lattice import Array
from pipeline.exact.nodes import Node


class _Variable(NamedTuple):
    """A variable within its bounds. It equals Σ `numerators`[k] · x[`columns`[k]] / `denominator`."""

    lower: fmpq | None
    upper: fmpq | None
    is_integer: bool
    columns: Array
    numerators: Array
    denominator: int


class _Term(NamedTuple):
    """`coefficient` · y, where y = `sign` · (`variable` − `bound`) ≥ 0."""

    variable: _Variable
    sign: int
    bound: fmpq
    is_integer: bool
    coefficient: fmpq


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
    congruences: dict[int, tuple[list[_Term], fmpq]] = {}

    def check_cut(cut: Node) -> None:
        k = cut["row"].integer()
        check(0 <= k < len(rows), "it cites a row that does not exist")
        if k not in congruences:
            with checking("its row"):
                earlier = [proved[i] for i in _indices(rows[k]["cuts"], len(proved), distinct=False)]
                congruences[k] = _congruence(rows[k], [*variables, *earlier], n)
        terms, f = congruences[k]
        with checking("its function"):
            coefficient = _coefficient_rule(read_function(cut["function"]), f)
        scale = _rational(cut["scale"])
        check(scale > 0, "its scale is not positive")
        signed = {1: scale, -1: -scale}
        weights = [(t, signed[t.sign] * coefficient(t.coefficient, t.is_integer)) for t in terms]
        exact = _in_columns(((weight, t.variable) for t, weight in weights), n)
        rhs = scale + sum(weight * t.bound for t, weight in weights if t.bound)

        columns, floats = _indices(cut["columns"], n), list(map(_float, cut["coefficients"]))
        check(len(columns) == len(floats), "its columns and its coefficients differ in number")
        for j, c in zip(columns, floats):
            exact[j] -= fmpq(*c)
        for column, excess in zip(variables, exact):
            if excess:
                bound = column.upper if excess > 0 else column.lower
                check(bound is not None, "a coefficient is rounded toward a side where its column has no bound")
                rhs -= excess * bound
        claimed = fmpq(*_float(cut["rhs"]))
        check(claimed <= rhs, "its right-hand side is more than the derivation gives")
        proved.append(_sum_of(columns, floats, claimed, None, is_integer=False))

    return len(check_each("cut", cuts, check_cut, progress))


def _exact(x: Number | float) -> fmpq:
    check(not isinstance(x, Algebraic), "the number {} is not rational", x)
    assert not isinstance(x, Algebraic)
    return fmpq(*x.as_integer_ratio())


def _fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def _rational(node: Node) -> fmpq:
    return _exact(node.number())


def _float(node: Node) -> tuple[int, int]:
    """The numerator and the denominator of the float that some text is read as."""
    try:
        return float(node.text()).as_integer_ratio()
    except (ValueError, OverflowError):
        raise node.damaged("should be a finite float, as text") from None


def _indices(node: Node, count: int, distinct: bool = True) -> list[int]:
    indices = node.typed(list, "a list")
    if not all(type(i) is int and 0 <= i < count for i in indices) or (distinct and len(set(indices)) < len(indices)):
        raise node.damaged(f"should hold {'distinct ' * distinct}indices below {count}")
    return indices


def _sum_of(
    columns: list[int], ratios: Sequence[tuple[int, int]], lower: fmpq | None, upper: fmpq | None, is_integer: bool
) -> _Variable:
    denominator = math.lcm(*{q for _, q in ratios})
    numerators = np.array([p * (denominator // q) for p, q in ratios], object)
    return _Variable(lower, upper, is_integer, np.array(columns, int), numerators, denominator)


def _read_program(program: Node) -> tuple[list[_Variable], int]:
    """The columns and the activities of the constraints, and the number of columns."""

    def bounds(node: Node) -> tuple[fmpq | None, fmpq | None]:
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
        ratios = [(int(a.p), int(a.q)) for a in map(_exact, entries)]
        variables.append(_sum_of(columns, ratios, *bounds(constraint), is_integer))
    return variables, len(names)


def _in_columns(terms: Iterable[tuple[fmpq, _Variable]], n: int) -> list[fmpq]:
    """The coefficient of each column in Σ weight · variable. Sums of several columns are added up in integers."""
    total, sums = [fmpq()] * n, []
    for weight, variable in terms:
        if len(variable.columns) == 1:
            is_one = variable.numerators[0] == variable.denominator
            total[variable.columns[0]] += weight if is_one else weight * variable.numerators[0] / variable.denominator
        elif weight:
            sums.append((weight / variable.denominator, variable))
    denominator, numerators = math.lcm(*(int(weight.q) for weight, _ in sums)), np.zeros(n, object)
    for weight, variable in sums:
        numerators[variable.columns] += int((weight * denominator).p) * variable.numerators
    unit = fmpq(1, denominator)
    return [a + unit * p if p else a for a, p in zip(total, numerators)]


def _congruence(row: Node, variables: Sequence[_Variable], n: int) -> tuple[list[_Term], fmpq]:
    """The terms and the f of Σ aₖyₖ ≡ f, from the identity Σ λᵢ · (the sum in constraint i − its activity) = 0."""
    activities = [n + i for i in _indices(row["constraints"], len(variables) - n)]
    multipliers = list(map(_rational, row["multipliers"]))
    check(len(activities) == len(multipliers), "its constraints and its multipliers differ in number")
    at_upper = set(_indices(row["at_upper"], len(variables)))
    columns = _in_columns(zip(multipliers, (variables[v] for v in activities)), n)
    terms, rhs = [], fmpq()
    for v, a in [*enumerate(columns), *zip(activities, (-weight for weight in multipliers))]:
        variable = variables[v]
        if not a or (variable.is_integer and a.q == 1):
            continue
        sign, bound = (-1, variable.upper) if v in at_upper else (1, variable.lower)
        check(bound is not None, "a variable is measured from an infinite bound")
        assert bound is not None
        if bound:
            rhs -= a * bound
        if variable.lower != variable.upper:
            terms.append(_Term(variable, sign, bound, variable.is_integer and bound.q == 1, sign * a))
    return terms, rhs - rhs.floor()


def _coefficient_rule(pi: Function, f: fmpq) -> Callable[[fmpq, bool], fmpq]:
    """Check the hypotheses of the lemma on π, and give the map from aₖ, and whether yₖ is an integer, to cₖ.

    If π has irrational data, the format takes each cₖ to be rounded up to a multiple of 2⁻⁶⁴.
    """
    check(pi.table[0][0] == 0, "the value at 0 is not 0")
    check(pi.limits(_fraction(f))[0] == 1, "the value at f = {} is not 1", _fraction(f))
    table = ArrayFunction(pi)
    check_slacks(pi, table, table.vertices(table.xs, silent, sums_too=True))

    def slope(a: fmpq) -> Number:
        check(pi.table[0][1 if a > 0 else -1] == 0, "its function jumps at 0 on the side of a continuous term")
        return pi.slopes[0 if a > 0 else -1]

    def rounded_up(a: fmpq, is_integer: bool) -> fmpq:
        value = pi.limits(_fraction(a))[0] if is_integer else slope(a) * _fraction(a)
        return fmpq(math.ceil(value * 2**64), 2**64)

    if any(isinstance(x, Algebraic) for numbers in (pi.xs, *pi.table) for x in numbers):
        return rounded_up
    xs, values, slopes, intercepts = (
        list(map(_exact, numbers)) for numbers in (pi.xs, [row[0] for row in pi.table], pi.slopes, pi.intercepts)
    )

    def exactly(a: fmpq, is_integer: bool) -> fmpq:
        if not is_integer:
            return _exact(slope(a)) * a
        a -= a.floor()
        i = bisect_right(xs, a) - 1
        return values[i] if a == xs[i] else slopes[i] * a + intercepts[i]

    return exactly

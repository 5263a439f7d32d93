"""`Program`, a mixed-integer linear program with rational data, and its columns and constraints."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from numbers import Rational, Real
from typing import Any, Self

import numpy as np
from pyrsistent import field

from pipeline import limits
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record, counted, optional, required, sequence
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import NumberLike, to_list, to_number
from pipeline.programs.sparse import Variables, Vector

type Bound = Fraction | None
# Fortran writes the exponent with a D.
_SIGNED_DECIMAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_INFINITE = 10**20  # solvers take a bound of this size for none


class Derived:
    """Adds a `__dict__` to a record, in which `cached_property` keeps what follows from its fields."""

    __slots__ = ("__dict__",)


class Column(Record):
    """A variable of a program, with its `cost` in the objective. A bound of None is infinite."""

    name: str = required()
    cost: Fraction = field(initial=Fraction(0))
    lower: Bound = field(initial=Fraction(0))
    upper: Bound = optional()
    is_integer: bool = field(initial=False)


class Constraint(Record):
    """`lower` ≤ Σ aⱼxⱼ ≤ `upper`, where `entries` holds the pairs (j, aⱼ). The sum is called its *activity*."""

    name: str = required()
    entries: tuple[tuple[int, Fraction], ...] = sequence()
    lower: Bound = optional()
    upper: Bound = optional()


class Program(Record, Derived):
    """Minimize or maximize `offset` + Σ costⱼ·xⱼ over the `columns`, subject to the `constraints`. All data are exact.

    >>> Program.from_arrays([5, 4], [[6, 4], [1, 2]], row_upper=[24, 6], maximize=True)
    <Program: maximize over 2 columns (2 integer), with 2 constraints>
    """

    columns: tuple[Column, ...] = sequence()
    constraints: tuple[Constraint, ...] = sequence()
    maximize: bool = field(initial=False)
    offset: Fraction = field(initial=Fraction(0))
    name: str | None = optional()

    def _require(self) -> None:
        for noun, parts in (("columns", self.columns), ("constraints", self.constraints)):
            for name, times in Counter(part.name for part in parts).items():
                if times > 1:
                    raise InputError(f"{times} {noun} have the name {excerpt(name)}")
        numbers = [self.offset, *(x for c in self.columns for x in (c.cost, c.lower, c.upper))]
        for constraint in self.constraints:
            indices = {j for j, _ in constraint.entries if 0 <= j < len(self.columns)}
            if len(indices) < len(constraint.entries):
                raise InputError(f"the constraint {excerpt(constraint.name)} repeats a column, or has an unknown one")
            numbers += constraint.lower, constraint.upper, *(a for _, a in constraint.entries)
        if not all(x is None or type(x) is Fraction for x in numbers):
            raise InputError("the numbers of a program must be rational")

    @classmethod
    def from_arrays(
        cls,
        costs: Iterable[NumberLike],
        matrix: Any,
        *,
        row_lower: Any = None,
        row_upper: Any = None,
        lower: Any = 0,
        upper: Any = None,
        integer: Any = True,
        maximize: bool = False,
        names: Iterable[str] | None = None,
        name: str | None = None,
    ) -> Self:
        """The program with the objective `costs`·x, `row_lower` ≤ `matrix`·x ≤ `row_upper` and `lower` ≤ x ≤ `upper`.

        Each bound, and the flag `integer`, is a list or one value for all. None and ±inf are no bound. A float stands
        for the decimal that it prints as, just as in a file. The columns are x1, x2, …, unless `names` are given.
        """
        with blaming("the costs"):
            objective = list(map(rational, to_list(costs, "they")))
        rows = to_list(matrix.toarray() if hasattr(matrix, "toarray") else matrix, "the matrix")
        n, m = len(objective), len(rows)
        labels = [f"x{j + 1}" for j in range(n)] if names is None else _each(to_list(names, "names"), n, "names")
        flags = _each(integer, n, "integer")
        if not all(flag in (0, 1) for flag in flags):
            raise InputError("integer takes True or False for each column, and not the indices of columns")
        columns = [
            Column(name=label, cost=cost, lower=low, upper=high, is_integer=bool(flag))
            for label, cost, low, high, flag in zip(
                labels, objective, _bounds(lower, n, "lower", -1), _bounds(upper, n, "upper", 1), flags
            )
        ]
        constraints = []
        sides = zip(_bounds(row_lower, m, "row_lower", -1), _bounds(row_upper, m, "row_upper", 1))
        for i, (row, (low, high)) in enumerate(zip(rows, sides), 1):
            with blaming(f"row {i} of the matrix"):
                entries = tuple((j, a) for j, a in enumerate(map(rational, _each(to_list(row, "it"), n, "it"))) if a)
            constraints.append(assemble(Constraint, name=f"c{i}", entries=entries, lower=low, upper=high))
        return cls(columns=columns, constraints=constraints, maximize=maximize, name=name)

    @cached_property
    def positions(self) -> Mapping[str, int]:
        """The index of each column, by its name."""
        return frozendict({column.name: j for j, column in enumerate(self.columns)})

    @cached_property
    def variables(self) -> Variables:
        """The columns and then the activities, in the form that exact arithmetic works on."""
        is_integer = np.array([column.is_integer for column in self.columns], bool)
        vectors = [Vector.of(constraint.entries) for constraint in self.constraints]
        return Variables.of(
            [(part.lower, part.upper) for parts in (self.columns, self.constraints) for part in parts],
            [*is_integer, *(v.denominator == 1 and bool(is_integer[v.indices].all()) for v in vectors)],
            vectors,
        )

    @cached_property
    def _text(self) -> str:
        # Each cut holds its program, so comparing and hashing two of them must not walk the matrix every time.
        parts = [fields_of(part) for part in (*self.columns, *self.constraints)]
        return repr((self.name, self.maximize, self.offset, parts))

    def __eq__(self, other: object) -> bool:
        return (self is other or self._text == other._text) if isinstance(other, Program) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._text)

    def __repr__(self) -> str:
        name = f" {excerpt(self.name)}" if self.name else ""
        columns = f"{counted(len(self.columns), 'column')} ({sum(c.is_integer for c in self.columns):,} integer)"
        sense = "maximize" if self.maximize else "minimize"
        return f"<Program{name}: {sense} over {columns}, with {counted(len(self.constraints), 'constraint')}>"


def require_program(program: object) -> Program:
    """The argument, or an `InputError` if it is no `Program`."""
    if not isinstance(program, Program):
        raise InputError(f"expected a Program, as read_program gives it, and not {excerpt(program)}")
    return program


def decimal(text: str) -> Fraction:
    """The number that a decimal spells, with all its digits. Unlike `to_number`, it guesses no simple fraction."""
    if not _SIGNED_DECIMAL.fullmatch(text):
        raise InputError(f"{excerpt(text)} is not a number")
    limits.require_at_most(len(text), limits.DIGITS, "the digits of a number")
    digits, _, exponent = text.lower().replace("d", "e").partition("e")
    limits.require_at_most(abs(int(exponent or 0)), limits.DIGITS, "the exponent of a number in a program")
    return Fraction(f"{digits}e{exponent or 0}")


def rational(x: NumberLike) -> Fraction:
    """The exact value of an entry of a program. A float stands for the decimal that it prints as."""
    if isinstance(x, Real) and not isinstance(x, Rational):
        return decimal(str(x))
    number = decimal(str(x)) if _SIGNED_DECIMAL.fullmatch(str(x)) else to_number(x)
    if not isinstance(number, Fraction):
        raise InputError(f"{excerpt(x)} is not rational")
    return number


def bound(x: NumberLike, side: int) -> Bound:
    """A lower bound for the side −1, and an upper one for 1. It is None from 10²⁰ on, and at infinity."""
    text = str(x).lower()
    if x is None or text.lstrip("+-") in ("inf", "infinity"):
        if x is not None and text.startswith("-") != (side < 0):
            raise InputError(f"{'a lower' if side < 0 else 'an upper'} bound cannot be {-side * math.inf}")
        return None
    number = rational(x)
    return None if side * number >= _INFINITE else number


def _each(given: Any, count: int, what: str) -> list[Any]:
    """A list of `count` entries, from such a list or from one value for all."""
    entries = to_list(given, what) if isinstance(given, Iterable) and not isinstance(given, str) else [given] * count
    if len(entries) != count:
        raise InputError(f"{what} has {counted(len(entries), 'entry', 'entries')}, but needs {count:,}")
    return entries


def _bounds(given: Any, count: int, what: str, side: int) -> list[Bound]:
    entries = _each(given, count, what)
    with blaming(what):
        return [bound(x, side) for x in entries]

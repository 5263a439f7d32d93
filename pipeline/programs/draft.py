"""What the two file formats share: a program while it is being read, and exact decimals for writing one."""

import math
from decimal import Context, Decimal, Inexact
from fractions import Fraction

from pipeline.core.pclass import assemble
from pipeline.errors import InputError
from pipeline.exact import brief
from pipeline.programs.program import Bound, Column, Constraint, Program

_ZERO = Fraction(0)


class Draft:
    """The parts of a program that a reader has found so far. Columns are known by their index."""

    def __init__(self) -> None:
        self.name: str | None = None
        self.maximize, self.offset = False, _ZERO
        self.positions: dict[str, int] = {}
        self.costs: dict[int, Fraction] = {}
        self.lower: dict[int, Bound] = {}
        self.upper: dict[int, Bound] = {}
        self.integers: set[int] = set()
        self.constraints: list[Constraint] = []

    def column(self, name: str) -> int:
        """The index of a column, which is added if it is new."""
        return self.positions.setdefault(name, len(self.positions))

    def add_constraint(self, name: str, entries: dict[int, Fraction], lower: Bound, upper: Bound) -> None:
        nonzero = tuple((j, entries[j]) for j in sorted(entries) if entries[j])
        self.constraints.append(assemble(Constraint, name=name, entries=nonzero, lower=lower, upper=upper))

    def program(self) -> Program:
        columns = [
            assemble(
                Column,
                name=name,
                cost=self.costs.get(j, _ZERO),
                lower=self.lower.get(j, _ZERO),
                upper=self.upper.get(j),
                is_integer=j in self.integers,
            )
            for name, j in self.positions.items()
        ]
        return Program(
            name=self.name, maximize=self.maximize, offset=self.offset, columns=columns, constraints=self.constraints
        )


def unsupported(feature: str) -> InputError:
    """The error for a feature, named in the plural, that a mixed-integer linear program does not have."""
    return InputError(f"{feature} are not supported; the program must be a mixed-integer linear one")


def decimal_text(x: Fraction) -> str:
    """The decimal that equals x, with all its digits. That of a float is read as the same float by any solver."""
    context = Context(prec=x.numerator.bit_length() + x.denominator.bit_length() + 1, traps=[Inexact])
    try:
        return str(context.divide(Decimal(x.numerator), Decimal(x.denominator)))
    except Inexact:
        raise InputError(f"a file cannot hold the cost or bound {brief(x)}, which is no finite decimal") from None


def in_decimals(constraint: Constraint) -> Constraint:
    """The constraint, times the least positive integer that makes all its numbers finite decimals."""
    numbers = [constraint.lower or 0, constraint.upper or 0, *(a for _, a in constraint.entries)]
    denominator = math.lcm(*(x.denominator for x in numbers))
    factor = denominator // math.gcd(denominator, 10 ** denominator.bit_length())
    if factor == 1:
        return constraint
    lower, upper = (None if x is None else factor * x for x in (constraint.lower, constraint.upper))
    return constraint.set(entries=[(j, factor * a) for j, a in constraint.entries], lower=lower, upper=upper)

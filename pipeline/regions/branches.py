"""The branches of a family: the formulas for the breakpoints and limits of its members, found by tracing.

A family has several branches if it has an integer or a list among its parameters, or if it rounds a number. They are
found by a walk from the default member. A step changes an integer by 1, adds or drops the last entry of a list, or
moves one real parameter across the nearest wall of its cell.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from random import Random
from typing import Any

from pipeline.compendium.definition import Family, kinds_of_parameters, unnamed_member
from pipeline.errors import InputError, LimitError
from pipeline.exact import Number
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.regions.polynomials import ZERO, Expanded, Ring, over_smallest_field, point_at, zeros
from pipeline.regions.reals import between, gap, to_real
from pipeline.regions.traced import Formula, Formulas, Trace

type Arguments = dict[str, Any]
# For a parameter whose default is None, the walk starts at the first of these values that is in the domain.
_WITHOUT_DEFAULT = (Fraction(1, 100), Fraction(10))
_HALVINGS = 16  # a new entry of a list is the last one, halved at most so often


def member_or_none(family: Family[Any], arguments: Arguments) -> PiecewiseLinearFunction | None:
    """The member without redundant breakpoints, or None if the family has no piecewise linear member there."""
    with suppress(InputError, LimitError):
        member = unnamed_member(family, arguments)
        return member.merged() if isinstance(member, PiecewiseLinearFunction) else None
    return None


class Branch:
    """The formulas that a family follows near the `member` with these `arguments`. It is traced on first use.

    The variables of the formulas are the real parameters and the entries of the lists. `owners` has the parameter that
    each belongs to, and `values` its value here.
    """

    def __init__(self, family: Family[Any], arguments: Arguments, member: PiecewiseLinearFunction) -> None:
        self.family, self.arguments, self.member = family, arguments, member
        self.pieces, self.slopes = len(member.slopes), len(set(member.slopes))
        entries = [
            (name, x)
            for name, value in arguments.items()
            if not isinstance(value, int)
            for x in (value if isinstance(value, tuple) else [value])
        ]
        self.owners, self.values = [name for name, _ in entries], [x for _, x in entries]
        self.layout = (*self.owners, *(value for value in arguments.values() if isinstance(value, int)))

    def arguments_at(self, values: Sequence[Any]) -> Arguments:
        """The arguments of the family for these values of the variables."""
        rest = iter(values)
        return {
            name: own if isinstance(own, int) else tuple(next(rest) for _ in own) if type(own) is tuple else next(rest)
            for name, own in self.arguments.items()
        }

    @cached_property
    def _traced(self) -> tuple[Trace, list[tuple[Formula, ...]]]:
        def task(ring: Ring) -> tuple[Trace, list[tuple[Formula, ...]]]:
            trace = Trace(Formulas(ring), point_at(ring, self.values))
            member = unnamed_member(self.family, self.arguments_at(trace.parameters())).merged()
            rows = zip(member.end_points(), member.limits_at_end_points())
            return trace, [tuple(trace.adopt(x).formula for x in (point, *limits[1:])) for point, limits in rows]

        return over_smallest_field([f"p{k}" for k in range(len(self.values))], task)

    @property
    def ring(self) -> Ring:
        """The ring of the formulas. Its field has the family's irrational constants."""
        return self._traced[0].formulas.ring

    @property
    def nodes(self) -> list[tuple[Formula, ...]]:
        """For each breakpoint, the formulas of the point, of the right limit and of the left limit."""
        return self._traced[1]

    @cached_property
    def walls(self) -> list[Expanded]:
        """Polynomials over the rationals that are 0 wherever one is whose sign the family has tested."""
        return [wall.expanded for polynomial in self._traced[0].conditions for wall in polynomial.walls]

    @property
    def equations(self) -> list[Expanded]:
        """The walls on which the family requires its parameters to lie."""
        return [polynomial.expanded for polynomial, signs in self._traced[0].conditions.items() if signs == ZERO]

    @cached_property
    def has_idle_entry(self) -> bool:
        """Whether an entry of a list has no effect, so that a shorter list gives the same members."""
        used = [part for node in self.nodes for formula in node for part in (formula.numerator, formula.denominator)]
        used += self.equations
        entries = (k for k, name in enumerate(self.owners) if isinstance(self.arguments[name], tuple))
        return any(all(part.degrees()[k] <= 0 for part in used) for k in entries)

    def describes(self, other: Branch) -> bool:
        """Whether these formulas give the breakpoints of the other's member."""
        if (self.layout, self.pieces) != (other.layout, other.pieces):
            return False
        value, xs = point_at(self.ring, other.values).value, other.member.breakpoints
        return all(value(x.numerator) == value(x.denominator) * own for (x, *_), own in zip(self.nodes, xs))

    @cached_property
    def neighbours(self) -> list[Branch]:
        """The members that are one step away. Some may belong to this same branch."""
        steps = list(map(self.arguments_at, self._across_walls()))
        found = []
        for name, value in self.arguments.items():
            if type(value) is int:
                steps += [self.arguments | {name: value + change} for change in (-1, 1)]
            elif isinstance(value, tuple):
                steps.append(self.arguments | {name: value[:-1]})
                last = value[-1] if value else Fraction(1)
                entries = (_near(last / 2**k) for k in range(1, _HALVINGS))
                longer = (_branch(self.family, self.arguments | {name: (*value, x)}) for x in entries)
                found.append(next((b for b in longer if b and b.pieces > self.pieces), None))
        return list(filter(None, [*found, *(_branch(self.family, step) for step in steps)]))

    def _across_walls(self) -> Iterator[list[Number]]:
        for k, x in enumerate(self.values):
            others = {i: to_real(y).rational for i, y in enumerate(self.values) if i != k}
            roots = [root for wall in self.walls if wall.degrees()[k] > 0 for root in zeros(wall.subs(others), k)]
            here = to_real(x)
            below, above = [root for root in roots if root < here], [root for root in roots if here < root]
            ends = [gap(max(below), here)[0]] if below else []
            for wall in ends + ([gap(here, min(above))[1]] if above else []):
                beyond = sorted([wall + (wall - x) / 64, wall + (wall - x) / 32])
                yield [*self.values[:k], _generic(*beyond), *self.values[k + 1 :]]


def _generic(low: Number, high: Number) -> Number:
    return between(to_real(low), to_real(high), Random(str(low))).number()


def _near(x: Number) -> Number:
    """A generic rational number just below x."""
    top = Fraction(math.floor(x * 2**40), 2**40)
    return _generic(top - (abs(top) or 1) / Fraction(256), top)


def _branch(family: Family[Any], arguments: Arguments) -> Branch | None:
    member = member_or_none(family, arguments)
    return None if member is None else Branch(family, arguments, member)


@lru_cache(maxsize=256)
def _default_branch(family: Family[Any]) -> Branch | None:
    """The branch at a generic point near the default, since the default itself may lie on a wall."""
    kinds = kinds_of_parameters(family)
    defaults = {name: x for name, x in family.parameters.items() if kinds[name] != "flag"}
    starts = ({name: start if x is None else x for name, x in defaults.items()} for start in _WITHOUT_DEFAULT)
    branch = next(filter(None, (_branch(family, arguments) for arguments in starts)), None)
    for k, x in enumerate(branch.values if branch else ()):
        assert branch
        moved = [[*branch.values[:k], y, *branch.values[k + 1 :]] for y in (_near(x), 2 * x - _near(x))]
        branch = next(filter(None, (_branch(family, branch.arguments_at(values)) for values in moved)), branch)
    return branch


def branches_for(family: Family[Any], function: PiecewiseLinearFunction) -> list[Branch]:
    """The branches that have enough pieces and slopes to give this function, which has no redundant breakpoints.

    The walk passes no branch with more pieces than both the function and the default member. Nor does it add pieces
    in vain: where the jumps are wrong, or where the step adds slopes that are not lacking, or none that are.
    """
    first = _default_branch(family)
    if first is None or not first.arguments:
        return [first] if first else []
    pieces, slopes, is_continuous = len(function.slopes), len(set(function.slopes)), function.is_continuous()
    if first.member.is_continuous() and not is_continuous:
        return []
    found: list[Branch] = []
    queue = [first]
    for branch in queue:
        if any(known.describes(branch) for known in found) or branch.has_idle_entry:
            continue
        found.append(branch)
        for step in branch.neighbours:
            is_vain = step.member.is_continuous() != is_continuous or (step.slopes > branch.slopes) != (
                branch.slopes < slopes
            )
            if step.pieces <= branch.pieces or (step.pieces <= max(pieces, first.pieces) and not is_vain):
                queue.append(step)
    return [branch for branch in found if branch.pieces >= pieces and branch.slopes >= slopes]

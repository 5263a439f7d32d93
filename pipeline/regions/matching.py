"""`matching_families`: the ways in which a function is a member of the compendium.

The pieces of each traced branch of a family are laid along those of the function, from left to right. A piece either
has the length 0, or lies on the line of the function's current piece. Each choice gives polynomial equations in the
parameters. A solution counts only if the family, called with it, returns the function.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from pyrsistent import pmap
from pyrsistent.typing import PMap

from pipeline.compendium.catalog import LISTINGS, look_up
from pipeline.compendium.definition import Family
from pipeline.core.record import Record, required, sequence
from pipeline.core.steps import pipeable
from pipeline.core.table import Row
from pipeline.errors import InputError
from pipeline.exact import Number, brief
from pipeline.functions.periodic import Function, PiecewiseLinearFunction, require_function
from pipeline.procedures.transformations import automorphism, multiplicative_homomorphism
from pipeline.regions.branches import Arguments, Branch, branches_for, member_or_none
from pipeline.regions.elimination import Chain
from pipeline.regions.polynomials import Expanded, Ring, over_smallest_field
from pipeline.regions.traced import Formula

# The ways in which pieces can vanish or merge grow exponentially. Only a branch with few pieces may lose any number.
_FEW_PIECES, _MOST_LOST_PIECES = 10, 4
_MOST_TRIALS = 100  # points that are tried in one range of solutions, to find one in the family's domain


class FamilyMatch(Record):
    """A function written as `multiplicative_homomorphism(family(**parameters), factor)`.

    `name` is that of the family. If a whole range of parameters gives the same function, then `parameters` is one point
    of it, and `free` names those that can vary. Others may have to change with them.
    """

    name: str = required()
    parameters: PMap[str, int | Number | tuple[Number, ...]] = required()
    factor: int = required()
    free: tuple[str, ...] = sequence()

    def _require(self) -> None:
        self.family.require_parameters([*self.parameters, *self.free])
        if self.factor == 0:
            raise InputError("the factor must not be 0")

    @property
    def family(self) -> Family[Any]:
        return look_up(self.name)

    def __str__(self) -> str:
        def text(value: Any) -> str:
            return f"[{', '.join(map(brief, value))}]" if isinstance(value, tuple) else brief(value)

        given = [f"{name}={text(self.parameters[name])}" for name in self.family.parameters if name in self.parameters]
        factor = f", factor {self.factor}" if self.factor != 1 else ""
        return f"{self.name}({', '.join(given)}){factor}" + (f", free: {', '.join(self.free)}" if self.free else "")

    def __repr__(self) -> str:
        return f"<FamilyMatch {self}>"


def match_table(match: FamilyMatch) -> Iterator[Row]:
    """One row, with the family, the factor, the match in full, and the family's source."""
    yield {"family": match.name, "factor": match.factor, "match": str(match), "source": match.family.source}


@pipeable
def matching_families(function: Function) -> tuple[FamilyMatch, ...]:
    """Each way to write a function as `multiplicative_homomorphism(family(**parameters), factor)`, factor ≠ 0.

    All piecewise linear families of the compendium are searched. The parameters are solved for, and each match is
    confirmed by equality. The matches are sorted by the size of the factor, the positive one first, and then by name.

    >>> from pipeline import mlr_cpl3_b_3_slope
    >>> matching_families(mlr_cpl3_b_3_slope("3/26", "1/13"))[0]
    <FamilyMatch drlm_backward_3_slope(f=3/26, bkpt=7/26)>
    """
    function = require_function(function)
    if not isinstance(function, PiecewiseLinearFunction):
        raise InputError("the families of the compendium are piecewise linear; use interpolate_to_infinite_group")
    families = sorted((family for listing in LISTINGS.values() for family in listing), key=lambda family: family.name)
    return tuple(
        FamilyMatch(name=family.name, parameters=pmap(arguments), factor=factor, free=free)
        for factor, member in _preimages(function.merged())
        for family in families
        for arguments, free in _solutions(family, member)
    )


def _preimages(function: PiecewiseLinearFunction) -> Iterator[tuple[int, Any]]:
    """Each factor, with the function whose multiplicative homomorphism by that factor is the given one."""
    for k in range(1, len(function.breakpoints)):
        if function.limits(Fraction(1, k)) == function.limits(0):
            xs = [*(x for x in function.breakpoints if k * x < 1), Fraction(1, k)]
            period = PiecewiseLinearFunction([k * x for x in xs], map(function.limits, xs)).merged()
            if multiplicative_homomorphism(period, k) == function:
                yield from ((k, period), (-k, automorphism(period)))


def _solutions(family: Family[Any], function: PiecewiseLinearFunction) -> Iterator[tuple[Arguments, tuple[str, ...]]]:
    """Arguments with which the family returns the function, each with the names of those that are free."""
    # A sequence of functions has its limit at the default None, which no formula describes.
    if set(family.parameters.values()) == {None} and member_or_none(family, {}) == function:
        yield {}, ()
    seen = []
    for branch in branches_for(family, function):
        if not branch.values:
            yield from [(branch.arguments, ())] if branch.member == function else []
            continue
        if branch.pieces > max(_FEW_PIECES, len(function.slopes) + _MOST_LOST_PIECES):
            continue
        chains = over_smallest_field(branch.ring.names, partial(_chains, branch, function))
        ranges: list[Chain] = []
        for chain in sorted(chains, key=lambda chain: len(chain.links)):
            if any(known.contains(chain) for known in ranges):
                continue
            for point in islice(chain.points(_preferred(branch), branch.walls), _MOST_TRIALS):
                arguments = branch.arguments_at(point)
                if member_or_none(family, arguments) != function:
                    continue
                if arguments not in seen:
                    seen.append(arguments)
                    yield arguments, tuple(dict.fromkeys(branch.owners[k] for k in chain.free))
                if chain.free:
                    ranges.append(chain)
                    break


def _preferred(branch: Branch) -> list[Number]:
    """The value to try first for each variable that is free: its default, or a simple number near the branch's own."""
    defaults = branch.family.parameters
    return [
        defaults[name] if isinstance(defaults[name], Fraction) else Fraction(x).limit_denominator(1000)
        for name, x in zip(branch.owners, branch.values)
    ]


def _chains(branch: Branch, function: PiecewiseLinearFunction, ring: Ring) -> list[Chain]:
    """Systems of equations whose solutions include all parameters for which the branch's formulas give the function."""
    xs = list(map(ring.constant, function.breakpoints))
    lines = [
        (ring.constant(slope), ring.constant(limits[1] - slope * x))
        for x, limits, slope in zip(function.breakpoints, function.triples, function.slopes)
    ]

    def in_ring(polynomial: Expanded) -> Expanded:
        """A polynomial of the branch, whose constants may be written in the generator of a smaller field."""
        if polynomial.degrees()[ring.count] <= 0:
            return polynomial
        terms = branch.ring.terms(polynomial).items()
        return sum(math.prod(map(pow, ring.variables, powers), start=ring.constant(c)) for powers, c in terms)

    nodes = [[Formula(ring, in_ring(x.numerator), in_ring(x.denominator)) for x in node] for node in branch.nodes]

    def on_line(x: Formula, y: Formula, j: int) -> Expanded:
        slope, intercept = lines[j]
        return y.numerator * x.denominator - (slope * x.numerator + intercept * x.denominator) * y.denominator

    def extended(chain: Chain, i: int, j: int) -> Iterator[tuple[Chain, int]]:
        """Each way to lay piece i of the branch along piece j of the function, with the next j."""
        (a, start, _), (b, _, end) = nodes[i : i + 2]
        length = b.numerator * a.denominator - a.numerator * b.denominator
        has_spare = branch.pieces - i > len(lines) - j
        if has_spare:
            yield from ((part, j) for part in chain.solving(length))
        if j < len(lines) and (proper := chain.excluding([length])):
            rest = xs[j + 1] * b.denominator - b.numerator
            on_it = on_line(a, start, j), on_line(b, end, j)
            yield from ((part, j + 1) for part in proper.solving(rest, *on_it))
            if has_spare and (shorter := proper.excluding([rest])):
                yield from ((part, j) for part in shorter.solving(*on_it))

    start = Chain(ring).excluding(formula.denominator for node in nodes for formula in node)
    states = [(chain, 0) for chain in start.solving(*map(in_ring, branch.equations))] if start else []
    for i in range(branch.pieces):
        states = [state for chain, j in states for state in extended(chain, i, j)]
    return [chain for chain, j in states if j == len(lines)]

"""The slopes and jumps that describe a piecewise linear perturbation."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from pipeline.records.function import PiecewiseLinearFunction
from pipeline.records.pclass import assemble
from pipeline.records.system import SymbolicPerturbation, Unknown


def symbolic_perturbation(
    function: PiecewiseLinearFunction, components: Sequence[Iterable[Any]], any_jumps: bool = False
) -> SymbolicPerturbation:
    """A slope for each component, then the jumps from left to right.

    If π is continuous on a side of 0, then π̃ jumps only where π does, and on the same side (Dey, Richard,
    Li and Miller). Otherwise it may jump on both sides of every point that is not inside a component.
    """
    if any_jumps or function.is_two_sided_discontinuous():
        points = sorted({x for component in components for interval in component for x in interval})
        jumps = [(x, side) for x in points for side in (-1, 1)]
    else:
        sides = zip(function.breakpoints, function.triples)
        jumps = [(x, side) for x, t in sides for side in (-1, 1) if t[side] is not t[0] and t[side] != t[0]]
    jumps = [jump for jump in jumps if jump not in ((Fraction(0), -1), (Fraction(1), 1))]
    unknowns = [
        assemble(Unknown, name=f"s{k}", intervals=tuple(component), point=None, side=None)
        for k, component in enumerate(components, 1)
    ]
    unknowns += [
        assemble(Unknown, name=f"d{k}", intervals=(), point=x, side=side) for k, (x, side) in enumerate(jumps, 1)
    ]
    return assemble(SymbolicPerturbation, unknowns=tuple(unknowns))

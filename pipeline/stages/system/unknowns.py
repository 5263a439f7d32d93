"""The slopes and jumps that describe a piecewise linear perturbation."""

from collections.abc import Iterable, Sequence
from typing import Any

from pipeline.core.pclass import assemble
from pipeline.exact.lattice import lattice_of
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.records.system import SymbolicPerturbation, Unknown


def symbolic_perturbation(
    function: PiecewiseLinearFunction, components: Sequence[Iterable[Any]], any_jumps: bool = False
) -> SymbolicPerturbation:
    """A slope for each component, then the jumps from left to right.

    If π is continuous on a side of 0, then π̃ jumps only where π does, and on the same side (Dey, Richard,
    Li and Miller). Otherwise it may jump on both sides of every point that is not inside a component.
    """
    if any_jumps or function.is_two_sided_discontinuous():
        ends = [x for component in components for interval in component for x in interval]
        by_code = dict(zip(lattice_of(ends).encode(ends), ends))
        jumps = [(by_code[code], side) for code in sorted(by_code) for side in (-1, 1)]
    else:
        sides = zip(function.breakpoints, () if function.is_continuous() else function.triples)
        jumps = [(x, side) for x, t in sides for side in (-1, 1) if t[side] is not t[0] and t[side] != t[0]]
    # Left of 0 and right of 1 are counted at the other end.
    if jumps and jumps[0] == (0, -1):
        del jumps[0]
    if jumps and jumps[-1] == (1, 1):
        del jumps[-1]
    unknowns = [
        assemble(Unknown, name=f"s{k}", intervals=tuple(component), point=None, side=None)
        for k, component in enumerate(components, 1)
    ]
    unknowns += [
        assemble(Unknown, name=f"d{k}", intervals=(), point=x, side=side) for k, (x, side) in enumerate(jumps, 1)
    ]
    return assemble(SymbolicPerturbation, unknowns=tuple(unknowns))

"""Stage 4: build the symbolic perturbation g and its linear equations."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from pipeline.records import cells
from pipeline.records.cells import CONES, Array
from pipeline.records.complex import Complex
from pipeline.records.components import Covering
from pipeline.records.function import PiecewiseLinearFunction, refined
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem, Unknown
from pipeline.stages._arrows import Line
from pipeline.stages._equations import Basis, Corner
from pipeline.stages._scaled import Scaled
from pipeline.stages._vertices import scan
from pipeline.stages.piping import expect

_SMALL_INTEGERS = {k: Fraction(k) for k in (-1, 0, 1, 2)}  # what a jump can count for in π̃(x) + π̃(y) − π̃(x + y)


def build_symbolic_system(covering: Covering) -> SymbolicSystem:
    """The unknown slopes and jumps of a perturbation π̃, and the equations that they must satisfy.

    These are π̃(f) = π̃(1) = 0, and Δπ̃ = 0 wherever Δπ = 0, limits included; an independent set that
    implies the rest is kept. An uncovered component gets one slope too, which leaves out its other
    perturbations; `solve` looks for those.

    >>> from pipeline import analyze, hildebrand_discont_3_slope_1
    >>> build_symbolic_system(analyze(hildebrand_discont_3_slope_1()).covering)
    <SymbolicSystem: 7 equations in 7 unknowns>
    """
    complex = expect(covering, Covering).complex
    if complex.f is None or not complex.is_minimal:
        return SymbolicSystem._trusted(covering=covering, g=SymbolicPerturbation._trusted(unknowns=()), equations=())
    components = covering.components + covering.uncovered_components
    return system_of(covering, symbolic_perturbation(complex.piecewise, components), tight_corners)


def system_of(
    covering: Covering,
    g: SymbolicPerturbation,
    corners: Callable[[Complex, Line, list[tuple[int, int]]], Iterator[Corner]],
) -> SymbolicSystem:
    """π̃(f) = π̃(1) = 0, and Δπ̃ = 0 at the given corners."""
    complex, components = (covering.complex, [unknown.intervals for unknown in g.unknowns if unknown.point is None])
    line = Line(complex, [x for component in components for interval in component for x in interval])
    encode, slopes = line.lattice.encode, len(components)
    jumps = [(encode([jump.point])[0], jump.side or 0) for jump in g.unknowns[slopes:]]
    basis = Basis(line.lattice, [line.spans(component) for component in components], jumps)
    anchors: list[Corner] = [(encode([complex.f])[0], None, CONES[0]), (line.one, None, CONES[0])]
    equations = tuple(
        Equation._trusted(
            x=line.number(x),
            y=None if y is None else line.number(y),
            cone=cone,
            coefficients=(*map(line.number, row[:slopes]), *map(_SMALL_INTEGERS.__getitem__, row[slopes:])),
        )
        for (x, y, cone), row in basis.independent(anchors, corners(complex, line, jumps))
    )
    return SymbolicSystem._trusted(covering=covering, g=g, equations=equations)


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
        Unknown._trusted(name=f"s{k}", intervals=tuple(component), point=None, side=None)
        for k, component in enumerate(components, 1)
    ]
    unknowns += [
        Unknown._trusted(name=f"d{k}", intervals=(), point=x, side=side) for k, (x, side) in enumerate(jumps, 1)
    ]
    return SymbolicPerturbation._trusted(unknowns=tuple(unknowns))


def tight_corners(complex: Complex, line: Line, jumps: list[tuple[int, int]]) -> Iterator[Corner]:
    """The tight corners of a complex that has every jump of π̃ on its lines.

    A mere change of slope of π̃ needs no line: the components keep Δπ̃ constant along each additive face.
    The mirror images that the first stage leaves out follow from the equations on x + y = f.
    """
    xs = sorted({*line.xs, *(point for point, _ in jumps)})
    rows: Array = cells.unpack(complex._tight, 4)
    if len(xs) > len(line.xs):
        rows = scan(Scaled(refined(complex.piecewise, list(map(line.number, xs)))), mirrored=False)[0]
    xs += [x + line.one for x in xs[1:]]
    for start in range(0, len(rows), 1024):
        for i, j, k, mask in rows[start : start + 1024].tolist():
            x = xs[i >> 1]
            y = xs[k >> 1] - x if j & 1 else xs[j >> 1]
            if jumps:
                yield from ((x, y, cone) for bit, cone in enumerate(CONES) if mask >> bit & 1)
            else:
                yield x, y, CONES[0]

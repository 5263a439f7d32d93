"""Stage 4: build the symbolic perturbation g and its linear equations."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from pipeline.records.additive_faces import is_partial
from pipeline.records.cells import CONES
from pipeline.records.complex import Complex
from pipeline.records.components import Covering
from pipeline.records.pclass import assemble
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem
from pipeline.stages.components.moves import Line
from pipeline.stages.piping import expect
from pipeline.stages.system.chosen import chosen_corners
from pipeline.stages.system.corners import tight_corners
from pipeline.stages.system.equations import Basis, Corner
from pipeline.stages.system.unknowns import symbolic_perturbation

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
    covering = expect(covering, Covering)
    complex = covering.complex
    if complex.f is None or not complex.is_minimal:
        return assemble(SymbolicSystem, covering=covering, g=assemble(SymbolicPerturbation, unknowns=()), equations=())
    components = covering.components + covering.uncovered_components
    corners = partial(chosen_corners, covering.faces) if is_partial(covering.faces) else tight_corners
    return system_of(covering, symbolic_perturbation(complex.piecewise, components), corners)


def system_of(
    covering: Covering,
    g: SymbolicPerturbation,
    corners: Callable[[Complex, Line, list[tuple[int, int]]], Iterator[Corner]],
) -> SymbolicSystem:
    """π̃(f) = π̃(1) = 0, and Δπ̃ = 0 at the given corners."""
    complex, components = (covering.complex, [unknown.intervals for unknown in g.unknowns if unknown.point is None])
    line = Line(complex, [x for component in components for interval in component for x in interval])
    encode, slopes = line.lattice.encode, len(components)
    jumps: list[tuple[int, int]] = [(encode([jump.point])[0], jump.side or 0) for jump in g.unknowns[slopes:]]
    basis = Basis(line.lattice, [line.spans(component) for component in components], jumps)
    anchors: list[Corner] = [(encode([complex.f])[0], None, CONES[0]), (line.one, None, CONES[0])]
    equations = tuple(
        assemble(
            Equation,
            x=line.number(x),
            y=None if y is None else line.number(y),
            cone=cone,
            coefficients=(*map(line.number, row[:slopes]), *map(_SMALL_INTEGERS.__getitem__, row[slopes:])),
        )
        for (x, y, cone), row in basis.independent(anchors, corners(complex, line, jumps))
    )
    return assemble(SymbolicSystem, covering=covering, g=g, equations=equations)

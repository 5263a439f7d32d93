"""Stage 4: build the symbolic perturbation g and its linear equations.

An effective perturbation π̃ is affine on each component, with one slope, and jumps only at known points. So
π̃(x) = g(x) · (slopes, jumps), where g(x) holds the length of each component left of x, and a 1 for each jump that x
has passed (`unknowns`). It must vanish at f and at 1, and be additive wherever π is. Since Δπ̃ is affine on each face,
that is one linear equation for each tight corner (`corners`). They may be millions, in far fewer unknowns, and only an
independent set that implies the rest is kept (`equations`).
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from pipeline.core.pclass import assemble
from pipeline.core.steps import Progress, pipeable
from pipeline.records.components import Covering
from pipeline.records.layout import Corner, Jump
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem, anchors_of, equation_of, layout_of
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.moves import Line
from pipeline.stages.faces.record import is_partial
from pipeline.stages.order import expect
from pipeline.stages.system.chosen import chosen_corners
from pipeline.stages.system.corners import in_batches, tight_batches
from pipeline.stages.system.creeping import orbit_system
from pipeline.stages.system.equations import independent
from pipeline.stages.system.unknowns import symbolic_perturbation

Corners: TypeAlias = Callable[[Complex, Line, list[Jump]], Iterator[Corner]]


@pipeable
def build_symbolic_system(covering: Covering, *, progress: Progress | None = None) -> SymbolicSystem:
    """The unknown slopes and jumps of a perturbation π̃, and the equations that they must satisfy.

    These are π̃(f) = π̃(1) = 0, and Δπ̃ = 0 wherever Δπ = 0, limits included; an independent set that
    implies the rest is kept. An uncovered component gets one slope too, which leaves out its other
    perturbations; `solve` looks for those. `progress(what, done, total)` is called now and then.

    >>> from pipeline import analyze, hildebrand_discont_3_slope_1
    >>> build_symbolic_system(analyze(hildebrand_discont_3_slope_1()).covering)
    <SymbolicSystem: 7 equations in 7 unknowns>
    """
    covering = expect(covering, Covering)
    complex = covering.complex
    if complex.f is None or not complex.is_minimal:
        return assemble(SymbolicSystem, covering=covering, g=assemble(SymbolicPerturbation, unknowns=()), equations=())
    if covering.has_orbits:
        return orbit_system(covering, progress)
    components = covering.components + covering.uncovered_components
    corners = partial(chosen_corners, covering.faces) if is_partial(covering.faces) else None
    g = symbolic_perturbation(complex.piecewise, components)
    if covering.uncovered_components:
        # A zigzag usually decides, and needs no equation. So these are chosen when they are first read.
        return assemble(SymbolicSystem, covering=covering, g=g, equations=partial(_equations, complex, g, corners))
    return system_of(covering, g, corners, progress)


def system_of(
    covering: Covering, g: SymbolicPerturbation, corners: Corners | None = None, progress: Progress | None = None
) -> SymbolicSystem:
    """π̃(f) = π̃(1) = 0, and Δπ̃ = 0 at the given corners, or else at all that are tight."""
    return assemble(
        SymbolicSystem, covering=covering, g=g, equations=_equations(covering.complex, g, corners, progress)
    )


def _equations(
    complex: Complex, g: SymbolicPerturbation, corners: Corners | None, progress: Progress | None = None
) -> tuple[Equation, ...]:
    lows = [low for unknown in g.unknowns for low, _ in unknown.intervals]
    line = Line(complex, lows if len(lows) > len(complex.piecewise.slopes) else ())  # else they are the breakpoints
    layout = layout_of(g, line.lattice)
    anchors = [Corner(line.lattice.encode([x])[0], None, cone) for x, cone in anchors_of(complex)]
    if corners is None:
        batches = tight_batches(complex, line, layout.jumps, progress)
    else:
        batches = in_batches(corners(complex, line, layout.jumps), line)
    equations = tuple([equation_of(layout, corner, line.number) for corner in independent(layout, anchors, batches)])
    if progress:
        progress("equations", 1, 1)
    return equations

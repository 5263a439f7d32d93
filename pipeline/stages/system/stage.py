"""The fourth stage, `build_symbolic_system`, and the audit of a system. The package's docstring explains the method."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from pipeline.core.pclass import assemble
from pipeline.core.steps import Progress, pipeable
from pipeline.core.trust import Standing, made, with_standing
from pipeline.errors import InputError
from pipeline.exact.lattice import lattice_of
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.components.record import Covering
from pipeline.stages.faces.record import is_partial
from pipeline.stages.order import dispatched, expect
from pipeline.stages.system.corners import chosen_corners, in_batches, tight_batches
from pipeline.stages.system.counted import orbit_system
from pipeline.stages.system.equations import independent
from pipeline.stages.system.layout import Corner, Jump
from pipeline.stages.system.record import (
    Equation,
    SymbolicPerturbation,
    SymbolicSystem,
    Unknown,
    anchors_of,
    equation_of,
    layout_of,
)

type Corners = Callable[[Complex, CodedLine, list[Jump]], Iterator[Corner]]


@pipeable
@dispatched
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
        return made(SymbolicSystem, covering=covering, g=assemble(SymbolicPerturbation, unknowns=()), equations=())
    if covering.has_orbits:
        return orbit_system(covering, progress)
    components = covering.components + covering.uncovered_components
    corners = partial(chosen_corners, covering.faces) if is_partial(covering.faces) else None
    g = symbolic_perturbation(complex.piecewise, components)
    if covering.uncovered_components:
        # A zigzag usually decides, and needs no equation. So these are chosen when they are first read.
        return made(SymbolicSystem, covering=covering, g=g, equations=partial(_equations, complex, g, corners))
    return system_of(covering, g, corners, progress)


def system_of(
    covering: Covering, g: SymbolicPerturbation, corners: Corners | None = None, progress: Progress | None = None
) -> SymbolicSystem:
    """The system of π̃(f) = π̃(1) = 0 and of Δπ̃ = 0 at the given corners, which by default are all tight ones."""
    return made(SymbolicSystem, covering=covering, g=g, equations=_equations(covering.complex, g, corners, progress))


def _equations(
    complex: Complex, g: SymbolicPerturbation, corners: Corners | None, progress: Progress | None = None
) -> tuple[Equation, ...]:
    lows = [low for unknown in g.unknowns for low, _ in unknown.intervals]
    line = CodedLine(
        complex, lows if len(lows) > len(complex.piecewise.slopes) else ()
    )  # else they are the breakpoints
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
    # By periodicity, the jump left of 0 is that left of 1, and the jump right of 1 is that right of 0.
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


def audit_system(system: SymbolicSystem) -> SymbolicSystem:
    """A system whose equations all hold, or an `InputError` that names a false one. It may omit equations."""
    ours = build_symbolic_system(system.covering)
    if system.g == ours.g and system.equations == ours.equations:
        return ours
    if [u.set(name="") for u in system.unknowns] != [u.set(name="") for u in ours.unknowns]:
        raise InputError("the unknowns of this system do not match its components; use build_symbolic_system")
    if len({unknown.name for unknown in system.unknowns}) < len(system.unknowns):
        raise InputError("two unknowns of this system have one name")
    equations = tuple(_true_equation(ours, equation, k) for k, equation in enumerate(system.equations, 1))
    return with_standing(system, Standing.CUSTOM, covering=ours.covering, equations=equations)


def _true_equation(system: SymbolicSystem, equation: Equation, number: int) -> Equation:
    """The equation that g gives at the same vertex and cone. The given one must be a nonzero multiple of it."""
    try:
        true = system.equation_at(equation.x, equation.y, equation.cone)
    except InputError as error:
        raise InputError(f"equation {number}, {equation}, does not hold: {error}") from None
    given, wanted = equation.coefficients, true.coefficients
    factor = next((a / b for a, b in zip(given, wanted) if b), 1)
    if not factor or given != tuple(factor * b for b in wanted):
        raise InputError(f"the coefficients of equation {number} are not those of {equation}")
    return true

"""Stage 1: build the complex ΔP, and decide minimality."""

from collections.abc import Iterator

from pipeline.errors import InputError
from pipeline.exact import NumberLike, brief
from pipeline.records import cells
from pipeline.records.cells import CONES
from pipeline.records.complex import Complex, Violation
from pipeline.records.function import DiscreteFunction, Function, piecewise
from pipeline.records.pclass import assemble
from pipeline.stages.complex.right_hand_side import chosen_f
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import scan
from pipeline.stages.complex.violations import pointwise_violations, symmetry
from pipeline.stages.piping import Progress, pipeable


@pipeable
def build_complex(function: Function, f: NumberLike = None, *, progress: Progress | None = None) -> Complex:
    """The complex ΔP with the slacks Δπ(x, y) = π(x) + π(y) − π(x + y) at its vertices, limits included.

    π is minimal for f if π(0) = 0, 0 ≤ π ≤ 1, Δπ ≥ 0 and π(x) + π(f − x) = 1. Without `f`, that of `find_f`
    is used. `progress(what, done, total)` is called now and then. Time grows as the square of the number
    of breakpoints, and not with their denominators.

    >>> from pipeline import gmic, not_minimal_2
    >>> build_complex(gmic("4/5"))
    <Complex on 3 breakpoints, minimal for f = 4/5>
    >>> build_complex(not_minimal_2()).witness.condition
    'subadditivity'
    """
    *_, complex = findings(function, f, progress)
    assert isinstance(complex, Complex)
    return complex


def findings(function: Function, f: NumberLike, progress: Progress | None = None) -> Iterator[Violation | Complex]:
    """The violations that need no pass over the vertices, and last the complex. A yes-or-no test takes the first."""
    unmerged = piecewise(function, merge=False)
    f = chosen_f(unmerged, f)
    if isinstance(function, DiscreteFunction):
        order = function.order
        if f is not None and f * order % 1:
            raise InputError(f"f = {brief(f)} is not a point of the group of order {order}")
    violations = list(pointwise_violations(unmerged, f))
    yield from violations
    linear = unmerged.merged()
    scaled = Scaled(linear, [] if f is None else [f])
    mirrored, asymmetry = (False, None) if f is None else symmetry(linear, scaled, f)
    if asymmetry:
        yield asymmetry
    tight, worst = scan(scaled, mirrored, progress)
    if worst:
        slack, row, cone = worst
        x, y = cells.point_at(cells.cell_intervals(linear.breakpoints), row)
        amount = scaled.values.decode(-slack)
        violations.append(assemble(Violation, condition="subadditivity", x=x, y=y, cone=CONES[cone], amount=amount))
    yield assemble(
        Complex,
        function=function,
        piecewise=linear,
        f=f,
        violations=(*violations, asymmetry) if asymmetry else tuple(violations),
        _tight=cells.pack(tight),
        _mirrored=mirrored,
    )

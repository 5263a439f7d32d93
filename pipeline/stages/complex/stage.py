"""Stage 1: build the complex ΔP, and decide minimality.

By the theorem of Gomory and Johnson, π is minimal iff π(0) = 0, π ≥ 0, π is symmetric, π(x) + π(f − x) = 1, and π is
subadditive, Δπ(x, y) = π(x) + π(y) − π(x + y) ≥ 0. The lines where x, y or x + y is a breakpoint cut the plane into
the faces of ΔP, and Δπ is affine inside each. So it is enough to test symmetry at the breakpoints (`violations`), and
subadditivity at the vertices of ΔP, in the limit from each face around them (`vertices`). The vertices where Δπ is 0
are kept, since the later stages start from them.
"""

from collections.abc import Iterator

from pipeline.core.pclass import assemble
from pipeline.core.steps import Progress, pipeable
from pipeline.errors import InputError
from pipeline.exact import NumberLike, brief
from pipeline.exact.lattice import lattice_of
from pipeline.functions.model import model_of, periodic_form
from pipeline.functions.periodic import DiscreteFunction
from pipeline.functions.piecewise import Piecewise
from pipeline.records.complex import Complex, Violation
from pipeline.records.dual_feasible import Subject
from pipeline.stages.complex.few_pieces import confirmed_tight_vertices
from pipeline.stages.complex.right_hand_side import chosen_f, dual_feasible_f
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import scan
from pipeline.stages.complex.violations import negative_slack, pointwise_violations, symmetry


@pipeable
def build_complex(function: Subject, f: NumberLike = None, *, progress: Progress | None = None) -> Complex:
    """The complex ΔP with the slacks Δπ(x, y) = π(x) + π(y) − π(x + y) at its vertices, limits included.

    π is minimal for f if π(0) = 0, 0 ≤ π ≤ 1, Δπ ≥ 0 and π(x) + π(f − x) = 1. Without `f`, that of `find_f`
    is used. `progress(what, done, total)` is called now and then. Time grows as the square of the number
    of breakpoints, and not with their denominators.

    For a dual-feasible function the conditions are those of maximality, on the triangle x + y ≤ 1.

    >>> from pipeline import gmic, not_minimal_2
    >>> build_complex(gmic("4/5"))
    <Complex on 3 breakpoints, minimal for f = 4/5>
    >>> build_complex(not_minimal_2()).witness.condition
    'subadditivity'
    """
    *_, complex = findings(function, f, progress)
    assert isinstance(complex, Complex)
    return complex


def findings(function: Subject, f: NumberLike, progress: Progress | None = None) -> Iterator[Violation | Complex]:
    """The violations that need no pass over the vertices, and last the complex. A yes-or-no test takes the first."""
    model, unmerged = model_of(function), periodic_form(function, merge=False)
    f = dual_feasible_f(f) if model.on_triangle else chosen_f(unmerged, f)
    if isinstance(function, DiscreteFunction):
        order = function.order
        if f is not None and f * order % 1:
            raise InputError(f"f = {brief(f)} is not a point of the group of order {order}")
    violations = list(pointwise_violations(function if isinstance(function, Piecewise) else unmerged, f))
    yield from violations
    linear = unmerged.merged()
    scaled = Scaled(linear, lattice_of([*linear.breakpoints] if f is None else [*linear.breakpoints, f]), model)
    mirrored, asymmetry, worst = True, None, None
    tight = None if f is None else confirmed_tight_vertices(scaled, scaled.axis.encode([f])[0], progress)
    if tight is None:
        mirrored, asymmetry = (False, None) if f is None else symmetry(function, linear, scaled, f)
        if asymmetry:
            yield asymmetry
        tight, worst = scan(scaled, mirrored, progress)
    if worst:
        violations.append(negative_slack(model, linear, scaled, worst))
    yield assemble(
        Complex,
        function=function,
        piecewise=linear,
        f=f,
        violations=(*violations, asymmetry) if asymmetry else tuple(violations),
        _tight=tight,
        _mirrored=mirrored,
    )

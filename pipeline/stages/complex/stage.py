"""`build_complex`, with the choice of f, the test of each condition of minimality, and the audit of a complex.

For each condition the worst violation is reported, and among equally bad ones the leftmost.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from operator import itemgetter

from pipeline.core.pclass import assemble
from pipeline.core.steps import Progress, pipeable
from pipeline.core.trust import made
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief
from pipeline.exact.lattice import lattice_of
from pipeline.functions.model import Model, Subject, model_of
from pipeline.functions.periodic import DiscreteFunction, Function, PiecewiseLinearFunction, require_function
from pipeline.functions.piecewise import Piecewise
from pipeline.functions.requirements import right_hand_side
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.record import Complex, Violation
from pipeline.stages.complex.scaled import Scaled
from pipeline.stages.complex.vertices import Deficit, confirmed_tight_vertices, scan
from pipeline.stages.order import dispatched


@pipeable
@dispatched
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
    """Yield the violations that are found without a pass over the vertices, and last the complex.

    A test that needs only a yes or a no can stop at the first item.
    """
    model = model_of(function)
    unmerged = model.periodic_form(function, merge=False)
    f = model.fixed_f(f) or chosen_f(unmerged, f)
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
    yield made(
        Complex,
        function=function,
        piecewise=linear,
        f=f,
        violations=(*violations, asymmetry) if asymmetry else tuple(violations),
        _tight=tight,
        _mirrored=mirrored,
    )


_SIDE_OF_COLUMN = (0, 1, -1)


def pointwise_violations(function: Piecewise, f: Number | None) -> Iterator[Violation]:
    """The violations of π(0) = 0 and of 0 ≤ π ≤ 1, or else the failure of π to take the value 1."""
    model = model_of(function)

    def violation(condition: str, x: Number, side: int, amount: Number) -> Violation:
        return assemble(Violation, condition=condition, x=x, y=None, cone=(side, 0, 0), amount=amount, model=model.name)

    xs, triples = function.breakpoints, function.triples
    if triples[0][0]:
        yield violation("origin", xs[0], 0, abs(triples[0][0]))
    outside = [
        (value - 1 if whole > 0 else -value, x, side)
        for x, triple in zip(xs, triples if model.on_triangle else triples[:-1])
        if not triple[0] is triple[1] is triple[2] or math.floor(triple[0])
        for side, value in zip(_SIDE_OF_COLUMN, triple)
        if (not side or value is not triple[0]) and (whole := math.floor(value)) and value != 1
    ]
    if outside:
        excess, x, side = max(outside, key=itemgetter(0))
        yield violation("range", x, side, excess)
    elif f is None:
        x, (top, _, _) = max(zip(xs, triples), key=lambda point: point[1][0])
        if top < 1:
            yield violation("f", x, 0, 1 - top)


def symmetry(
    function: Subject, periodic: PiecewiseLinearFunction, scaled: Scaled, f: Number
) -> tuple[bool, Violation | None]:
    """Whether the function is symmetric and x ↦ f − x permutes its breakpoints, and the worst violation of symmetry."""
    model = scaled.model
    wanted, decode = model.mirror_sum(function), scaled.values.decode
    permutes, sums = scaled.reflected_sums(f)
    # The worst sum is the greatest or the least.
    errors = {int(position): abs(decode(sums.item(position)) - wanted) for position in (sums.argmax(), sums.argmin())}
    position = max(sorted(errors), key=errors.__getitem__)
    if not errors[position]:
        return permutes, None
    index, column = divmod(position, sums.shape[1])
    x, side = periodic.breakpoints[index], _SIDE_OF_COLUMN[column]
    y = model.mirror_point(x, f)
    return False, assemble(
        Violation, condition="symmetry", x=x, y=y, cone=(side, -side, 0), amount=errors[position], model=model.name
    )


def negative_slack(model: Model, periodic: PiecewiseLinearFunction, scaled: Scaled, worst: Deficit) -> Violation:
    """The `Violation` for the most negative slack that the pass over the vertices found."""
    point = face_indices.point_at(face_indices.face_closures(periodic.breakpoints), worst.row)
    x, y = map(model.point_in_domain, point, worst.cone)
    amount = scaled.values.decode(worst.amount)
    return assemble(Violation, condition=model.inequality, x=x, y=y, cone=worst.cone, amount=amount, model=model.name)


def audit_complex(complex: Complex) -> Complex:
    """Rebuild a complex that was edited or loaded, and raise `InputError` if the result differs."""
    true = build_complex(complex.function, complex.f)
    for name, claim in {"f": "f", "piecewise": "piecewise function", "violations": "list of violations"}.items():
        if getattr(complex, name) != getattr(true, name):
            raise InputError(f"the {claim} of this complex does not match its function, which gives {true!r}")
    if complex != true:
        raise InputError("the tight vertices of this complex do not match its function; use build_complex")
    return true


def find_f(fn: Function, no_error_if_not_minimal_anyway: bool = False) -> Number | None:
    """The right-hand side f: the one the function was built with, else the first breakpoint where its value is 1.

    If there is none, or a value lies outside [0, 1], the function is not minimal. That is an error,
    or gives None if the flag is set.

    >>> from pipeline import piecewise_function_from_breakpoints_and_values as through
    >>> print(find_f(through([0, "1/3", 1], [0, 1, 0])))
    1/3
    """
    function = require_function(fn)
    if not no_error_if_not_minimal_anyway:
        return required_f(function)
    if function.f is not None:
        return function.f
    xs, f = function.end_points(), None
    for i, value in enumerate(function.values_at_end_points()):
        # For a fraction the floor is quicker. For a formula in parameters it would split the parameter space at
        # every integer value.
        if math.floor(value) if type(value) is Fraction else not 0 <= value < 1:
            if value != 1:
                return None
            if f is None and 0 < i < len(xs) - 1:
                f = xs[i]
    return f


def chosen_f(function: Function, f: NumberLike) -> Number | None:
    """The given f reduced to (0, 1), or else the function's own. It is None if there is neither."""
    return find_f(function, True) if f is None else right_hand_side(f)


def required_f(function: Function) -> Number:
    """The function's own f. If it has none, `InputError` says why."""
    f = find_f(function, True)
    if f is None:
        in_range = all(0 <= value <= 1 for value in function.values_at_end_points())
        cause = "has the value 1 at no breakpoint in (0, 1)" if in_range else "does not stay in the range [0, 1]"
        raise InputError(f"the function has no right-hand side f, since it {cause}")
    return f

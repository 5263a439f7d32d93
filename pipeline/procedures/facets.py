"""The facet test."""

from collections.abc import Iterator
from fractions import Fraction

from pipeline.errors import UndecidedError
from pipeline.exact import Number
from pipeline.records.complex import vertex_of
from pipeline.records.function import Function, PiecewiseLinearFunction, on_common_breakpoints, piecewise
from pipeline.records.system import SymbolicSystem
from pipeline.stages.analysis import analyze
from pipeline.stages.piping import pipeable
from pipeline.stages.system.strict import strict_system
from pipeline.stages.verdict.epsilon import find_epsilon_interval


@pipeable
def facet_test(fn: Function, known_minimal: bool = False, known_extreme: bool = False) -> bool:
    """Whether π is the only minimal function that is additive wherever π is, limits aside.

    For continuous and discrete functions this is extremality. For others there is no complete test,
    and `UndecidedError` is raised where neither answer is proved. `known_extreme` is taken on trust;
    minimality is checked in any case, since that costs nothing more.

    >>> from pipeline import gmic, hildebrand_discont_3_slope_1
    >>> facet_test(gmic()), facet_test(hildebrand_discont_3_slope_1())
    (True, False)
    """
    is_continuous = piecewise(fn).is_continuous()
    if known_extreme and is_continuous:
        return True
    verdict = analyze(fn)
    if verdict.status in ("not_minimal", "not_extreme"):
        return False
    if is_continuous:
        if verdict.status == "undecided":
            raise UndecidedError(verdict.reason)
        return True
    system = strict_system(verdict.faces)
    directions = [system.g.substitute(solution) for solution in system.kernel()]
    if not (directions or system.covering.uncovered_components):
        return True
    for direction in _promising(system, directions):
        if any(find_epsilon_interval(fn, direction)):
            return False
    raise UndecidedError(
        "the true additivities do not determine the function, but no other minimal function that shares them was found"
    )


def _promising(system: SymbolicSystem, directions: list[PiecewiseLinearFunction]) -> Iterator[PiecewiseLinearFunction]:
    """The directions; then a combination that loses no slack where π is additive in the limit, if one exists."""
    yield from directions
    if len(directions) < 2:
        return
    pi = system.complex.piecewise
    for direction in directions:
        pi = on_common_breakpoints(pi, direction)[0]
    xs = pi.breakpoints[:-1]
    rows: set[tuple[Number, ...]] = set()
    for x, y in {(a, y) for a in xs for b in xs for y in (b, (b - a) % 1)}:
        tight = [k for k, slack in enumerate(vertex_of(pi, x, y).slacks) if slack == 0]
        if tight:
            changes = [vertex_of(direction, x, y).slacks for direction in directions]
            rows.update(tuple(change[k] for change in changes) for k in tight)
    if all(isinstance(entry, Fraction) for row in rows for entry in row) and (weights := _ray(sorted(rows))):
        yield sum(
            (weight * direction for weight, direction in zip(weights[1:], directions[1:])), weights[0] * directions[0]
        )


def _ray(rows: list[tuple[Number, ...]]) -> list[Fraction] | None:
    """Weights w with rows · w ≥ 0 and not all 0, by exact linear programming."""
    from sympy import Matrix
    from sympy.solvers.simplex import linprog

    matrix = Matrix(rows)
    matrix = matrix.row_join(-matrix)  # a free weight is the difference of two that are not negative
    total = Matrix.ones(1, matrix.rows) * matrix
    best, solution = linprog(-total, (-matrix).col_join(total), Matrix([0] * matrix.rows + [1]))
    size = len(rows[0])
    return [Fraction(str(a - b)) for a, b in zip(solution[:size], solution[size:])] if best else None

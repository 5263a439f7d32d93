"""Moving within the set of minimal functions: lifting towards an extreme one, and the facet test."""

from collections.abc import Iterator
from fractions import Fraction

from pipeline.errors import InputError, UndecidedError
from pipeline.exact import Number, to_positive_integer
from pipeline.records.complex import vertex_of
from pipeline.records.function import Function, PiecewiseLinearFunction, on_common_breakpoints, piecewise
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.system import SymbolicSystem
from pipeline.records.verdict import Verdict
from pipeline.stages.analysis import analyze
from pipeline.stages.piping import pipeable
from pipeline.stages.system.strict import strict_system
from pipeline.stages.verdict.candidates import perturbation_from
from pipeline.stages.verdict.epsilon import find_epsilon_interval


@pipeable
def lift(fn: Function, use_all_perturbations: bool = True, use_largest_absolute_epsilon: bool = True) -> Function:
    """Follow effective perturbations of a minimal function as far as it stays minimal.

    The result keeps every additivity and gains one. It is the function itself if no piecewise linear
    perturbation is found. The second flag chooses the farther end of the interval of ε, else the nearer.

    >>> from pipeline import extremality_test, gmic, gj_2_slope
    >>> midpoint = (gmic("3/5") + gj_2_slope("3/5")) / 2
    >>> extremality_test(lift(midpoint))
    True
    """
    verdict = analyze(fn)
    if verdict.status == "not_minimal":
        raise InputError(f"only a minimal function can be lifted, but {verdict.witness}")
    lifted = fn
    for perturbation in _perturbations(verdict):
        low, high = find_epsilon_interval(lifted, perturbation)
        if low < 0 < high:
            step = high if (high >= -low) == use_largest_absolute_epsilon else low
            lifted = (lifted + step * perturbation)._labelled(verdict.f, None)
            if not use_all_perturbations:
                break
    return lifted


def _perturbations(verdict: Verdict) -> Iterator[Function]:
    """A basis of the system's solutions, if there are any: unlike a zigzag they add few breakpoints."""
    solutions, found = verdict.system.kernel(), verdict.perturbation
    yield from (perturbation_from(verdict.system, solution) for solution in solutions)
    if not (solutions or found is None or isinstance(found, MicroperiodicPerturbation)):
        yield found.explicit() if isinstance(found, ZigzagPerturbation) else found


@pipeable
def lift_until_extreme(fn: Function, use_all_perturbations: bool = True, *, max_rounds: int = 100) -> Function:
    """Repeat `lift` until no effective piecewise linear perturbation is left.

    That always ends in a finite group. Otherwise no bound is known, so `UndecidedError` is raised after
    `max_rounds`. A function that jumps on both sides of 0 may still have other perturbations.

    >>> from pipeline import drlm_not_extreme_1, extremality_test
    >>> extremality_test(lift_until_extreme(drlm_not_extreme_1()))
    True
    """
    for _ in range(to_positive_integer(max_rounds, "max_rounds") + 1):
        fn, previous = lift(fn, use_all_perturbations), fn
        if fn is previous:
            return fn
    raise UndecidedError(f"the function still has a perturbation after {max_rounds} rounds; raise max_rounds")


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

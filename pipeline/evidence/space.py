"""The space of effective perturbations, as a direct sum (Hildebrand, Köppe and Zhou, Equivariant perturbation VII).

The uncovered intervals are cut into subintervals that the moves permute. A perturbation is the sum of two parts. The
finite-dimensional part interpolates it between the ends of the subintervals, and solves a linear system. The
equivariant part is 0 at those ends, and its values on one subinterval of an orbit determine it on the others.
"""

from collections.abc import Iterator

from pipeline.core.record import Interval, Record, counted, require_intervals, required, sequence, span
from pipeline.core.table import Row, rows_of
from pipeline.core.trust import StageResult, Standing, audited, edit_note, made, with_standing
from pipeline.errors import InputError, UndecidedError
from pipeline.evidence.subinterval_orbits import SubintervalOrbit, subinterval_orbits
from pipeline.exact.linear import kernel
from pipeline.functions.model import Subject, model_of, own_slope, periodic_form
from pipeline.functions.periodic import Function, labelled
from pipeline.stages.analysis import analyze
from pipeline.stages.components.record import Component, Move, is_strip_lemma, listed
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.record import Verdict, require_verdict
from pipeline.stages.verdict.stage import perturbation_from, what_was_changed


class EquivariantPart(Record):
    """The perturbations on an uncovered component: any Lipschitz φ that is 0 at the ends of `fundamental_interval`.

    Each of the `moves` carries that interval to another one of the component, where the perturbation repeats φ:
    π̃(move(x)) is φ(x) for a translation, and −φ(x) for a reflection.

    >>> from pipeline import analyze, drlm_backward_3_slope
    >>> perturbation_space(analyze(drlm_backward_3_slope("1/12", "1/3"))).uncovered[0].moves
    (<Move x ↦ 13/12 - x on (5/12, 13/24)>,)
    """

    fundamental_interval: Interval = sequence()
    moves: tuple[Move, ...] = sequence()

    def _require(self) -> None:
        require_intervals([self.fundamental_interval], "the fundamental interval")

    @property
    def intervals(self) -> tuple[Interval, ...]:
        """The fundamental interval and its images, from left to right."""
        return tuple(sorted([self.fundamental_interval, *(move.image for move in self.moves)]))

    def __repr__(self) -> str:
        return f"<EquivariantPart on {span(self.fundamental_interval)}, with {counted(len(self.moves), 'move')}>"


class PerturbationSpace(StageResult):
    """The effective perturbations of a `function`: the span of the `basis`, plus the equivariant parts.

    There is one such part in `uncovered` for each uncovered component. If `is_complete`, there are no others.

    >>> from pipeline import analyze, drlm_not_extreme_1
    >>> perturbation_space(analyze(drlm_not_extreme_1()))
    <PerturbationSpace: a basis of 0 functions, and 1 uncovered component>
    """

    function: Subject = required()
    basis: tuple[Function, ...] = sequence()
    uncovered: tuple[EquivariantPart, ...] = sequence()

    @property
    def is_complete(self) -> bool:
        """False if the function jumps on both sides of 0 and has uncovered intervals: π̃ may then jump within them."""
        return not (self.uncovered and periodic_form(self.function).is_two_sided_discontinuous())

    def __repr__(self) -> str:
        parts = counted(len(self.uncovered), "uncovered component")
        more = "" if self.is_complete else ", where a perturbation may also jump"
        basis = counted(len(self.basis), "function")
        return f"<PerturbationSpace{edit_note(self)}: a basis of {basis}, and {parts}{more}>"


def perturbation_space(verdict: Verdict) -> PerturbationSpace:
    """The π̃ for which π ± επ̃ are minimal for some ε > 0. The function is extreme iff there is none but 0.

    If π jumps on both sides of 0, those that jump within an uncovered subinterval are left out; see `is_complete`.
    The uncovered subintervals are listed one by one, so `LimitError` is raised if there are too many.

    >>> from pipeline import analyze, drlm_backward_3_slope
    >>> perturbation_space(analyze(drlm_backward_3_slope("1/12", "1/3"))).uncovered
    (<EquivariantPart on (5/12, 13/24), with 1 move>,)
    """
    verdict = audited(require_verdict(verdict))
    if what_was_changed(verdict.system):  # the space depends only on the function, so ignore the user's edits
        verdict = analyze(verdict.function, verdict.f, budget=verdict.covering.budget)
    if not verdict.complex.is_minimal:
        raise InputError(f"only a {model_of(verdict.function).best} function has perturbations, but {verdict.witness}")
    if verdict.status == "undecided":
        raise UndecidedError(verdict.reason)
    covering, function = verdict.covering, verdict.complex.piecewise
    if function.is_two_sided_discontinuous() and any(map(is_strip_lemma, covering.steps)):
        raise UndecidedError(
            "the moves have dense orbits, and the function jumps on both sides of 0, so its perturbations "
            "may be microperiodic; no description of all of them is known"
        )
    covering, parts = listed(covering), list(map(_part, subinterval_orbits(covering)))
    if sum(b - a for part in parts for a, b in part.intervals) != sum(b - a for a, b in covering.uncovered):
        raise UndecidedError("the covering was cut short, so the uncovered intervals are not known; raise the budget")
    slopes = [
        own_slope(verdict.function, function.which_function(sum(part.fundamental_interval) / 2).slope) for part in parts
    ]
    refined = tuple(Component(intervals=part.intervals, slope=slope) for part, slope in zip(parts, slopes))
    system = build_symbolic_system(with_standing(covering, Standing.CUSTOM, uncovered_components=refined))
    basis = [perturbation_from(system, solution) for solution in system.kernel()]
    subject = labelled(verdict.function, verdict.f, verdict.function.name)
    return made(PerturbationSpace, function=subject, basis=tuple(basis), uncovered=tuple(parts))


def audit_space(space: PerturbationSpace) -> PerturbationSpace:
    """Check an edited or loaded space against a recomputed one. Any basis of the same span is accepted."""
    verdict = analyze(space.function)
    ours = perturbation_space(verdict)
    if set(space.uncovered) != set(ours.uncovered):
        raise InputError("the uncovered components of this space are not those of its function")
    xs = {x for perturbation in ours.basis + space.basis for x in perturbation.end_points()}

    def dimension(functions: tuple[Function, ...]) -> int:
        rows = [[perturbation.limits(x)[side] for perturbation in functions] for x in xs for side in (0, 1, -1)]
        return len(functions) - len(list(kernel(rows, len(functions))))

    if not len(space.basis) == dimension(space.basis) == dimension(space.basis + ours.basis) == len(ours.basis):
        raise InputError("the basis of this space does not span the finite-dimensional part for its function")
    return with_standing(space, Standing.CUSTOM)


def _part(orbit: SubintervalOrbit) -> EquivariantPart:
    """The equivariant part on an orbit of subintervals. The leftmost one is the fundamental interval."""
    (start, direction), *others = sorted(orbit.copies, key=lambda copy: 2 * copy[0] + copy[1] * orbit.width)
    domain = sorted([start, start + direction * orbit.width])
    moves = [
        Move(kind="translation", offset=x - start, domain=domain)
        if side == direction
        else Move(kind="reflection", offset=x + start, domain=domain)
        for x, side in others
    ]
    return EquivariantPart(fundamental_interval=domain, moves=moves)


def equivariant_table(part: EquivariantPart) -> Iterator[Row]:
    """A row for the fundamental interval, and one for its image under each move."""
    (a, b), images = part.fundamental_interval, [(move.image, move.kind) for move in part.moves]
    return ({"start": a, "end": b, "role": role} for (a, b), role in [((a, b), "fundamental"), *images])


def space_table(space: PerturbationSpace) -> Iterator[Row]:
    """The rows of each basis function and of each equivariant part, labelled with the part that they belong to."""
    for name, items in (("basis", space.basis), ("uncovered", space.uncovered)):
        for number, item in enumerate(items, 1):
            yield from ({"part": name, "number": number, **row} for row in rows_of(item, None))

"""`verify` for saved regions: the cells are proved again, and compared with the stated ones.

docs/regions.md says what is checked, and what is trusted.
"""

from contextlib import suppress

from pipeline.checker.rejection import NoCertificate, Rejected, check
from pipeline.core.codec import unaudited_from_document
from pipeline.core.record import counted
from pipeline.core.steps import Progress
from pipeline.core.trust import mark_verified, marked_as_made
from pipeline.exact.nodes import Node
from pipeline.regions.expressions import relation_texts
from pipeline.regions.implication import ConditionSolver
from pipeline.regions.plane import decompose
from pipeline.regions.polynomials import Box, OverBudget, within
from pipeline.regions.polytopes import MOST_PARAMETERS, Polytope, decompose_polytopes, is_linear
from pipeline.regions.proving import Label, Proof
from pipeline.regions.questions import DEFAULT_BUDGET, claim_of, compare, region_at
from pipeline.regions.records import Comparison, Definition, ParameterRegions, Region, point_text, stated_status
from pipeline.regions.slices import slice_of
from pipeline.regions.survey import Survey, run_survey

_MOST_BUDGET = 100 * DEFAULT_BUDGET


def _subject(family: Definition) -> str:
    return str(family) if family.cases is None else f"the formulas that the document gives for {family}"


def verify_region(document: Node, progress: Progress) -> str:
    """Check a saved `Region`, and return the sentence that was proved."""
    region: Region = unaudited_from_document(document)
    if region.family is None or region.status == "undecided":
        raise NoCertificate("an undecided region, or a cell without its family, has no certificate")
    run_survey(slice_of(region.family), lambda survey: _check_around_its_point(survey, region, "the region"))
    mark_verified(region)
    return f"the status is {region.status.replace('_', ' ')} wherever {region}, for {_subject(region.family)}"


def _check_around_its_point(survey: Survey, cell: Region, name: str) -> None:
    """Check that a cell lies within the cell that is proved at its sample point."""
    check(bool(cell.point), "{} has no sample point", name)
    _check_point(survey, cell, name)
    proved = region_at(survey, list(survey.point(cell.point).numbers))
    check(proved.status == cell.status, "{}: the status at its point is {}", name, proved.status)
    is_within = ConditionSolver(survey.ring).implies(survey.conditions(cell), survey.conditions(proved))
    check(is_within, "{}: the proof at its point holds only where {}", name, str(proved))


def _check_point(survey: Survey, cell: Region, name: str) -> None:
    check(not cell.point or not survey.point(cell.point).failing(survey.conditions(cell)), "{} misses its point", name)


def verify_regions(document: Node, progress: Progress) -> str:
    """Check a saved `ParameterRegions`, and return the sentence that was proved."""
    return _check(unaudited_from_document(document), progress)


def _check(regions: ParameterRegions, progress: Progress) -> str:
    decided = [(f"cell {k}", cell) for k, cell in enumerate(regions.cells, 1) if cell.status != "undecided"]
    if not decided and not regions.is_complete:
        raise NoCertificate("no cell is decided")
    budget = max(1, min(regions.budget, _MOST_BUDGET))
    task = _check_in_the_plane if len(regions.axes) <= 2 else _check_in_space
    try:
        run_survey(slice_of(regions.family), lambda survey: task(survey, regions, decided, budget, progress))
    except OverBudget:
        raise Rejected("the cells have so high a degree that the budget does not suffice to check them") from None
    cells, fill = counted(len(decided), "decided cell"), ", and they fill the box" * regions.is_complete
    return f"the status is as stated at every point of {cells}{fill}, for {_subject(regions.family)}"


def _check_in_the_plane(
    survey: Survey, regions: ParameterRegions, cells: list[tuple[str, Region]], budget: int, progress: Progress
) -> None:
    plane, box = survey.plane, survey.box(regions)
    pieces, _ = survey.labelled(box, budget, progress)
    for name, cell in cells:
        survey.ring.allow(budget + DEFAULT_BUDGET)
        _check_point(survey, cell, name)
        conditions = survey.conditions(cell)
        check(
            ConditionSolver(survey.ring).implies(conditions, within(survey.ring, box)),
            "{} reaches out of the box",
            name,
        )
        differing = [(piece, label) for piece, label in pieces if label.status != cell.status]
        met = [
            (part, label) for piece, label in differing for part, _, holds in plane.split(piece, conditions) if holds
        ]
        # Parts that stayed undecided are decomposed again, with a budget of their own.
        open_parts = [part for part, label in met if label.status == "undecided"]
        again = decompose(survey.prover, plane, open_parts, budget, lambda share: None)
        for part, label in [entry for entry in met if entry[1].status != "undecided"] + again:
            if label.status != cell.status:
                where = point_text(survey.named(plane.sample(part, simplest=True)))
                raise Rejected(f"{name} is not {cell.status} throughout: it is {label.status} at {where}")
    if regions.is_complete:
        survey.ring.allow(budget + DEFAULT_BUDGET)
        check(all(status != "undecided" for _, status in survey.claimed(regions)), "the cells do not fill the box")


def _check_in_space(
    survey: Survey, regions: ParameterRegions, cells: list[tuple[str, Region]], budget: int, progress: Progress
) -> None:
    box, space = survey.box(regions), survey.space
    for name, cell in cells:
        _check_point(survey, cell, name)
    is_filled = not regions.is_complete
    if survey.ring.count <= MOST_PARAMETERS:
        stated = [survey.conditions(cell) for _, cell in cells]
        is_filled = is_filled or all(index is not None for _, index in space.subtract(space.boxed(box), stated))
        are_linear = list(map(is_linear, stated))
        check(is_filled or not all(are_linear), "the cells do not fill the box")
        pieces = survey.polytopes(box, budget, progress) if any(are_linear) else []
        cells = [
            (name, cell)
            for (name, cell), linear in zip(cells, are_linear)
            if not (linear and _holds_on_polytopes(survey, box, pieces, cell, name, budget))
        ]
    if cells or not is_filled:
        again, is_complete = survey.curved_cells(box, budget, progress)
        for name, cell in cells:
            _check_among_curved_walls(survey, box, again, cell, name)
        claims = {(cell.status, frozenset(cell.inequalities)) for cell in regions.cells}
        is_filled = is_filled or (is_complete and claims.issuperset(map(_as_stated, again)))
        check(is_filled, "the cells are not shown to fill the box")


def _as_stated(cell: Proof) -> tuple[str, frozenset[str]]:
    """A proved cell as text. With irrational constants, reading that back may give multiples of its polynomials."""
    return cell.status, frozenset(relation_texts(cell.conditions))


def _holds_on_polytopes(
    survey: Survey, box: Box, pieces: list[tuple[Polytope, Label]], cell: Region, name: str, budget: int
) -> bool:
    """Whether the labelled pieces, and further proofs where they are undecided, show that a linear cell is true."""
    space, conditions = survey.space, survey.conditions(cell)
    if not space.restricted(space.boxed(box), conditions):
        return False
    check(space.is_within(box, conditions, within(survey.ring, box)), "{} reaches out of the box", name)
    met = [
        (part, label)
        for piece, label in pieces
        if label.status != cell.status
        for part in space.restricted(piece, conditions)
    ]
    if met and all(label.status == "undecided" for _, label in met):
        met = decompose_polytopes(survey.prover, space, [part for part, _ in met], budget, lambda share: None)
    for part, label in met:
        if label.status not in (cell.status, "undecided"):
            where = point_text(survey.named(space.sample(part, simplest=True)))
            raise Rejected(f"{name} is not {cell.status} throughout: it is {label.status} at {where}")
    return all(label.status == cell.status for _, label in met)


def _check_among_curved_walls(survey: Survey, box: Box, proved: list[Proof], cell: Region, name: str) -> None:
    """Check that a cell is one of the proved cells, or lies within one, or within the cell at its sample point."""
    conditions, solver = survey.conditions(cell), ConditionSolver(survey.ring)
    alike = [other.conditions for other in proved if other.status == cell.status]
    if (cell.status, frozenset(cell.inequalities)) not in map(_as_stated, proved):
        check(solver.implies(conditions, within(survey.ring, box)), "{} is not shown to stay in the box", name)
        holding = (other for other in alike if cell.point and not survey.point(cell.point).failing(other))
        if not any(solver.implies(conditions, other) for other in holding):
            _check_around_its_point(survey, cell, name)


def verify_comparison(document: Node, progress: Progress) -> str:
    """Check a saved `Comparison`: its regions, its findings and its counterexamples."""
    stated: Comparison = unaudited_from_document(document)
    if not has_saved_condition(stated):
        raise NoCertificate("the condition was a Python function, which no document holds; verify its regions")
    _check(stated.regions, progress)
    check_findings(stated)
    mark_verified(stated)
    return f"for {_subject(stated.regions.family)}, {str(stated).partition(': ')[2]}"


def has_saved_condition(comparison: Comparison) -> bool:
    """Whether the record holds its condition: as text, or as the published one of a built-in family."""
    return not comparison.condition.startswith("<") if comparison.condition else comparison.regions.family.cases is None


def check_findings(stated: Comparison) -> None:
    """Check the findings and the counterexamples of a comparison, given that its regions are true."""
    family = slice_of(stated.regions.family)
    claim = claim_of(family, stated.condition)
    found = run_survey(family, lambda survey: compare(survey, stated.regions, claim, stated.status))
    answers = (stated.is_sufficient, stated.is_necessary)
    # A finding that is None claims nothing, and one with a counterexample is checked below.
    for answer, own, point in zip(
        answers, (found.is_sufficient, found.is_necessary), (stated.too_weak, stated.too_strong)
    ):
        if answer not in (None, own) and not (answer is False and point):
            raise Rejected(f"the comparison is not as stated, but {marked_as_made(found)}")
    for holds, answer, point in zip((True, False), answers, (stated.too_weak, stated.too_strong)):
        if point:
            there = stated_status(stated.regions, point)
            is_wrong = there not in ("outside", "undecided") and (there == stated.status) != holds
            is_refuting = False
            with suppress(ZeroDivisionError):  # where the condition is undefined, it neither holds nor fails
                is_refuting = answer is False and is_wrong and claim.holds(dict(point)) == holds
            check(is_refuting, "{} refutes nothing", point_text(point))

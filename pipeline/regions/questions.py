"""The public functions: the region around a point, all regions of a box, and the comparison with a condition.

A condition that is compared is evaluated on traced numbers too, so it may contain floors and case distinctions.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial, reduce
from operator import or_
from random import Random
from typing import Any, NamedTuple

from pipeline.compendium.definition import kinds_of_parameters, published_condition
from pipeline.core.steps import Progress
from pipeline.core.trust import marked_as_made
from pipeline.errors import InputError, LimitError, blaming, excerpt
from pipeline.exact import Number, NumberLike, to_number, to_positive_integer
from pipeline.regions.expressions import parse, text_of
from pipeline.regions.implication import ConditionSolver
from pipeline.regions.merging import MOST_CELLS_IN_A_COVER, Cover
from pipeline.regions.polynomials import ZERO, Conditions, OverBudget, Point, both, point_at, within, without
from pipeline.regions.polytopes import MOST_PARAMETERS, is_linear
from pipeline.regions.proving import Label
from pipeline.regions.records import STATUSES, Comparison, ParameterRegions, Region
from pipeline.regions.slices import Slice, as_family, make_slice, ranges
from pipeline.regions.survey import MOST_BRANCHES, Focus, Survey, points_across_walls, random_point, run_survey
from pipeline.regions.traced import Trace, Untraceable

DEFAULT_BUDGET = 600
_NEIGHBOURS = 6
_MOST_SIGN_EVALUATIONS = 20_000
_SAMPLES = 1_500  # the random points of a comparison among curved walls


def region_around(family: Any, /, **point: NumberLike) -> Region:
    """Polynomial conditions that hold at a point, and under which the status of a family's member stays the same.

    The real parameters that are named are free, and the others keep their defaults. If none is named, all are free. The
    conditions are those of one proof, so the status may extend beyond them. They include an equation if that proof
    relies on one that holds at the point.

    >>> from pipeline import drlm_backward_3_slope
    >>> region = region_around(drlm_backward_3_slope, f="1/2", bkpt="9/10")
    >>> region.status, region.conditions
    ('outside', (0 < f, f < bkpt, f/2 + 1/2 <= bkpt))
    """
    family = as_family(family)
    kinds = kinds_of_parameters(family)
    point = point or {name: x for name, x in family.parameters.items() if kinds[name] in ("real", "list")}
    chosen = make_slice(family, point, lambda value: True)
    numbers = []
    for name, value in chosen.free.items():
        with blaming(name):
            numbers.append(to_number(value))
    return run_survey(chosen, lambda survey: region_at(survey, numbers))


def region_at(survey: Survey, numbers: list[Number]) -> Region:
    """The region around the point with these coordinates."""
    point = point_at(survey.ring, numbers)
    proof = own = survey.prover.prove(point)
    neighbours = list(_neighbours(point))
    # An equation at the point may be irrelevant to the status. Then the cell of a nearby point may contain it too.
    if ZERO in own.conditions.values():
        others = (survey.prover.known(near) or survey.prover.prove(near) for near in neighbours[:_NEIGHBOURS])
        proof = next((p for p in others if p.status != "undecided" and not point.failing(p.conditions)), own)
    witnesses = neighbours[: _MOST_SIGN_EVALUATIONS // (len(proof.conditions) + 1)] if survey.ring.count > 2 else []
    conditions = ConditionSolver(survey.ring, witnesses).irredundant(proof.conditions)
    region = survey.region(Label(proof.status, proof.reason), conditions, point)
    return marked_as_made(region.set(family=survey.family.definition(survey.prover)))


def _neighbours(point: Point) -> Iterator[Point]:
    """Generic rational points around a point: first some very near ones, and then some at many distances."""
    random, centre = Random(0), [x.enclosure(128)[0] for x in point.coordinates]
    for bits in [24] * _NEIGHBOURS + [*range(9)] * 40:
        steps = (to_number(random.randint(-(2**20), 2**20)) / 2 ** (20 + bits) for _ in centre)
        yield point_at(point.ring, [x + step for x, step in zip(centre, steps)])


def parameter_regions(
    family: Any, /, *, budget: int = DEFAULT_BUDGET, progress: Progress | None = None, **axes: Any
) -> ParameterRegions:
    """The status of every member of a family over a box of parameters, described by a few polynomial conditions.

    An argument that is a pair is an open range, any other value fixes a parameter, and the rest keep their defaults.
    `family` is a `Family`, a Python function that returns a member, or a pair (breakpoints, values) of formulas. Every
    point gets its status, including the points on the walls between cells. With three or more free parameters that
    needs walls that are hyperplanes; among curved ones, thin cells may be missed. After about `budget` proofs the rest
    is "undecided". `progress(what, done, total)` is called from time to time.

    >>> from pipeline import gj_2_slope
    >>> print(parameter_regions(gj_2_slope, f="3/5", lambda_1=(0, 2)))
    gj_2_slope(f=3/5, lambda_1) for 0 < lambda_1 < 2
          extreme: 0 < lambda_1 ≤ 1
      not minimal: 1 < lambda_1 < 3/2
          outside: 3/2 ≤ lambda_1 < 2 (it needs 0 < lambda_1 < f/(1 - f))
    """
    return _regions(_slice_with_ranges(family, axes), budget, progress)


def _slice_with_ranges(family: Any, axes: Mapping[str, Any]) -> Slice:
    return make_slice(family, axes, lambda value: isinstance(value, (tuple, list)))


def _regions(family: Slice, budget: int, progress: Progress | None, claim: Claim | None = None) -> ParameterRegions:
    box, budget = ranges(family.free), to_positive_integer(budget, "the budget")

    def task(survey: Survey) -> ParameterRegions:
        cells, is_complete = survey.cells(box, budget, progress, claim and partial(_trace_claim, survey, claim))
        return ParameterRegions(
            family=family.definition(survey.prover),
            axes=[(name, *ends) for name, ends in zip(family.free, box)],
            cells=sorted(cells, key=lambda cell: (STATUSES.index(cell.status), cell.point * (len(box) == 1))),
            is_complete=is_complete,
            budget=budget,
        )

    return marked_as_made(run_survey(family, task))


def compare_condition(
    family: Any,
    condition: str | Callable[..., Any] | None = None,
    /,
    *,
    status: str = "extreme",
    budget: int = DEFAULT_BUDGET,
    progress: Progress | None = None,
    **axes: Any,
) -> Comparison:
    """Confirm that a family is extreme exactly where a condition holds, or find exact counterexamples.

    The condition is a SymPy formula, text, or a function of the parameters that it names; by default it is the
    published one. Only points of the box that are in the family's domain count. The other arguments are those
    of `parameter_regions`; `status` asks about another status than "extreme". Most of the `budget` goes to the points
    where the condition holds, since those decide whether it is sufficient.

    >>> from pipeline import gj_2_slope
    >>> compare_condition(gj_2_slope, "lambda_1 <= 1", f=(0, 1), lambda_1=(0, 2))
    <Comparison confirmed: the condition is sufficient, and necessary>
    >>> compare_condition(gj_2_slope, "lambda_1 <= 4/3", lambda_1=(0, 2))
    <Comparison refuted: the condition is not sufficient (not minimal at lambda_1 = 4/3), and necessary>
    """
    if status not in STATUSES[:-2]:
        raise InputError(f"a condition is compared with one of the statuses {', '.join(STATUSES[:-2])}")
    chosen = _slice_with_ranges(family, axes)
    claim = claim_of(chosen, condition)
    regions = _regions(chosen, budget, progress, claim)
    if regions.statuses == ("outside",):  # every condition would be confirmed vacuously, so report the cause
        with blaming("the family has no member in this box"):
            chosen.build({name: (low + high) / 2 for name, low, high in regions.axes})
    return marked_as_made(run_survey(chosen, lambda survey: compare(survey, regions, claim, status)))


# A part of the box on which the condition is not proved to agree with the status. The pair has the truth value of the
# condition there, if that is known, and a counterexample, if one was found.
type _Discrepancy = tuple[bool | None, Point | None]


class Claim(NamedTuple):
    """A condition, as a function of the free parameters. `text` is None for the family's published condition."""

    text: str | None
    holds: Callable[[Mapping[str, Any]], Any]


def claim_of(chosen: Slice, condition: object) -> Claim:
    """The claim for a condition given as text, a SymPy formula or a Python function, or None for the published one."""
    family = chosen.family
    if condition is None or (callable(condition) and not hasattr(condition, "free_symbols")):
        holds = published_condition(family, condition)
        if holds is None:
            raise InputError(f"{family.name} has no published condition; give one")
        text = None if condition is None else f"<{getattr(condition, '__name__', 'function').strip('<>')}>"
        return Claim(text, lambda values: holds(chosen.evaluated(values)))
    expression = parse(text_of(condition), "condition")
    for name in expression.names:
        if name not in chosen.free and not _is_fixed_number(chosen, name):
            raise InputError(f"the condition speaks of {excerpt(name)}, which is no parameter with a value")
    return Claim(
        text_of(condition), lambda values: expression({**family.parameters, **chosen.evaluated(values), **values})
    )


def _is_fixed_number(chosen: Slice, name: str) -> bool:
    has_value = chosen.arguments.get(name, str(chosen.family.parameters.get(name))) != "None"
    return has_value and kinds_of_parameters(chosen.family)[name] in ("real", "integer")


def compare(survey: Survey, regions: ParameterRegions, claim: Claim, status: str) -> Comparison:
    """Compare a claim with proved regions, and choose the simplest counterexamples that are found."""
    refuting: dict[bool, list[Point]] = {True: [], False: []}
    is_open = {True: False, False: False}
    survey.ring.allow(max(regions.budget, 1))
    for holds, point in (_in_the_plane if survey.ring.count <= 2 else _in_space)(survey, regions, claim, status):
        for side in _sides(holds):
            refuting[side] += [point] if point else []
            is_open[side] = True
    answers = [False if refuting[side] else None if is_open[side] else True for side in (True, False)]
    points = [
        survey.named(min(refuting[side], key=_degree_and_denominators)) if refuting[side] else ()
        for side in (True, False)
    ]
    return Comparison(
        regions=regions,
        condition=claim.text,
        status=status,
        is_sufficient=answers[0],
        is_necessary=answers[1],
        too_weak=points[0] or None,
        too_strong=points[1] or None,
    )


def _degree_and_denominators(point: Point) -> tuple[int, int]:
    return max(len(x.coefficients) for x in point.coordinates), sum(x.coefficients[-1] for x in point.coordinates)


def _trace_claim(survey: Survey, claim: Claim, point: Point) -> tuple[bool | None, Conditions]:
    """Whether the condition holds at a point, and the sign conditions under which it takes the same branches."""
    trace, names = Trace(survey.prover.formulas, point), survey.ring.names

    def outcome(values: Any) -> bool | None:
        try:
            holds = claim.holds(dict(zip(names, values)))
        except LimitError as error:
            raise LimitError(f"the condition is {error}") from None
        except ZeroDivisionError, ValueError:
            return None
        return None if holds is None else bool(holds)

    try:
        holds = outcome(trace.parameters())
        if holds is not None and survey.named(point) and holds != outcome(point.numbers):
            raise Untraceable("it treats a formula otherwise than its value")
    except (Untraceable, TypeError, AttributeError) as error:
        raise InputError(f"the condition is not made of polynomial inequalities: {error}") from None
    return holds, trace.conditions


def _in_the_plane(survey: Survey, regions: ParameterRegions, claim: Claim, status: str) -> Iterator[_Discrepancy]:
    """The discrepancies for one or two parameters. Each piece is cut until the condition is constant on its parts."""
    plane, focus = survey.plane, partial(_trace_claim, survey, claim)
    try:
        claimed = [entry for entry in survey.claimed(regions) if entry[1] != "outside"]
    except OverBudget:
        yield None, None
        return
    for whole, own in sorted(claimed, key=lambda entry: -plane.dimension(entry[0])):
        for part, holds in survey.branches(whole, focus):
            yield from _discrepancies(holds, own, status, partial(plane.sample, part, simplest=True), focus)


def _discrepancies(
    holds: bool | None, own: str, status: str, sample: Callable[[], Point], focus: Focus
) -> Iterator[_Discrepancy]:
    """The discrepancies on a part with the status `own`, where the condition has a truth value or an unknown one."""
    if own == "undecided":
        yield holds, None
    elif holds != (own == status):
        wrong, point = own != status, None
        with suppress(OverBudget):
            candidate = sample()
            point = candidate if holds is not None or focus(candidate)[0] == wrong else None
        yield wrong, point


def _in_space(survey: Survey, regions: ParameterRegions, claim: Claim, status: str) -> Iterator[_Discrepancy]:
    """The discrepancies for three or more parameters. What polytopes leave open is tried again among curved walls."""
    if survey.ring.count > MOST_PARAMETERS:
        yield from _among_curved_walls(survey, regions, claim, status)
        return
    space, focus = survey.space, partial(_trace_claim, survey, claim)
    cells = [(survey.conditions(cell), cell.status) for cell in regions.cells if cell.status != "undecided"]
    cells.sort(key=lambda cell: not is_linear(cell[0]))
    branches = list(survey.branches(space.boxed(survey.box(regions)), focus))
    found: list[_Discrepancy] = []
    for branch, holds in branches:
        for part, index in space.subtract(branch, [conditions for conditions, _ in cells]):
            if (own := "undecided" if index is None else cells[index][1]) != "outside":
                found += _discrepancies(holds, own, status, partial(space.sample, part, simplest=True), focus)
    refuting = [(holds, point) for holds, point in found if point]
    unsettled = {side for holds, _ in found for side in _sides(holds)} - {holds for holds, _ in refuting}
    if unsettled and (any(holds is None for _, holds in branches) or not all(is_linear(c) for c, _ in cells)):
        again = _among_curved_walls(survey, regions, claim, status)
        found = refuting + [(side, point) for holds, point in again for side in _sides(holds) if side in unsettled]
    yield from found


def _sides(holds: bool | None) -> tuple[bool, ...]:
    return (True, False) if holds is None else (holds,)


def _among_curved_walls(survey: Survey, regions: ParameterRegions, claim: Claim, status: str) -> Iterator[_Discrepancy]:
    """The discrepancies for walls of any degree.

    Counterexamples are sought at random points and on walls. Their absence is proved by certificates of infeasibility.
    """
    random, box, ring = Random(0), survey.box(regions), survey.ring
    ring.budget = math.inf  # this search has limits of its own
    solver = ConditionSolver(ring, (Point(ring, random_point(box, random)) for _ in range(_SAMPLES)), within(ring, box))
    samples, decided = solver.samples, [cell for cell in regions.cells if cell.status != "undecided"]
    cells = [(cell.status, survey.conditions(cell)) for cell in decided]
    for cell, (_, conditions) in zip(decided, cells):
        if cell.point:
            samples.add(point := survey.point(cell.point))
            for coordinates in points_across_walls(
                point, conditions | _trace_claim(survey, claim, point)[1], box, random
            ):
                samples.add(Point(ring, coordinates))
    outside = Cover(solver, [conditions for own, conditions in cells if own == "outside"])
    pending = [solver.ambient]
    for count, rest in enumerate(pending):
        inside = samples.satisfying(rest.items())
        if not inside or count > MOST_BRANCHES:
            yield from [] if outside.covers(rest) else [(None, None)]
            continue
        holds, branch = _trace_claim(survey, claim, samples.last(inside))
        pending += without(rest, branch)
        fitting = [c for own, c in cells if own == "outside" or holds == (own == status)]
        wrong = (c for own, c in cells if own != "outside" and holds == (own != status))
        refuting = (
            inside & samples.satisfying(branch.items()) & reduce(or_, (samples.satisfying(c.items()) for c in wrong), 0)
        )
        if refuting:
            yield holds, min(samples.members(refuting), key=_degree_and_denominators)
        elif len(fitting) > MOST_CELLS_IN_A_COVER or not Cover(solver, fitting).covers(both(rest, branch)):
            yield holds, None

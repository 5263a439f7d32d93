"""A claimed condition beside the proved regions. It runs on traced numbers too, so it may have floors and cases."""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from operator import or_
from random import Random
from typing import Any, NamedTuple

from pipeline.compendium.definition import kinds_of_parameters, published_condition
from pipeline.errors import InputError, excerpt
from pipeline.regions.expressions import parse, text_of
from pipeline.regions.implication import Logic
from pipeline.regions.polynomials import Conditions, Point, both, within, without
from pipeline.regions.records import Comparison, ParameterRegions
from pipeline.regions.slices import Slice
from pipeline.regions.survey import Survey
from pipeline.regions.traced import Trace, Untraceable
from pipeline.regions.uniting import MOST_CELLS_TO_FILL_A_BOX, Filling
from pipeline.regions.walking import across, scattered

_MOST_PARTS = 100
_SAMPLES = 1_500

# Whether the condition holds on a part that is not shown to agree with it, if that is known; and a counterexample.
_Doubt = tuple[bool | None, Point | None]


class Claim(NamedTuple):
    """A condition, as a function of the free parameters. The published one has no `text`."""

    text: str | None
    holds: Callable[[Mapping[str, Any]], Any]


def claim_of(chosen: Slice, condition: object) -> Claim:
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


def compared(survey: Survey, regions: ParameterRegions, claim: Claim, status: str) -> Comparison:
    refuting: dict[bool, list[Point]] = {True: [], False: []}
    is_open = {True: False, False: False}
    for holds, point in (_in_the_plane if survey.ring.count <= 2 else _in_space)(survey, regions, claim, status):
        for side in (True, False) if holds is None else (holds,):
            refuting[side] += [point] if point else []
            is_open[side] = True
    answers = [False if refuting[side] else None if is_open[side] else True for side in (True, False)]
    points = [survey.named(min(refuting[side], key=_awkwardness)) if refuting[side] else () for side in (True, False)]
    return Comparison(
        regions=regions,
        condition=claim.text,
        status=status,
        is_sufficient=answers[0],
        is_necessary=answers[1],
        too_weak=points[0] or None,
        too_strong=points[1] or None,
    )


def _awkwardness(point: Point) -> tuple[int, int]:
    return max(len(x.coefficients) for x in point.coordinates), sum(x.coefficients[-1] for x in point.coordinates)


def _traced(survey: Survey, claim: Claim, point: Point) -> tuple[bool | None, Conditions]:
    """Whether the condition holds at a point, and where that is so for the same reason."""
    trace, names = Trace(survey.prover.formulas, point), survey.ring.names

    def outcome(values: Any) -> bool | None:
        try:
            holds = claim.holds(dict(zip(names, values)))
        except (ZeroDivisionError, ValueError):
            return None
        return None if holds is None else bool(holds)

    try:
        holds = outcome(trace.parameters())
        if holds is not None and survey.named(point) and holds != outcome(point.numbers):
            raise Untraceable("it treats a formula otherwise than its value")
    except (Untraceable, TypeError, AttributeError) as error:
        raise InputError(f"the condition is not made of polynomial inequalities: {error}") from None
    return holds, trace.conditions


def _in_the_plane(survey: Survey, regions: ParameterRegions, claim: Claim, status: str) -> Iterator[_Doubt]:
    plane = survey.plane
    for whole, own in survey.claimed(regions):
        pending = [whole] * (own != "outside")
        for count, piece in enumerate(pending):
            if count > _MOST_PARTS:
                yield from ((side, None) for side in (True, False) if own == "undecided" or side != (own == status))
                break
            holds, conditions = _traced(survey, claim, point := plane.sample(piece))
            part, rest = plane.carve(piece, point, conditions)
            pending += rest
            if holds is None or own == "undecided":
                yield holds, None
            elif holds != (own == status):
                yield holds, plane.sample(part, simplest=True)


def _in_space(survey: Survey, regions: ParameterRegions, claim: Claim, status: str) -> Iterator[_Doubt]:
    """Counterexamples are looked for at scattered points and on walls. That there is none needs certificates."""
    random, box, ring = Random(0), survey.box(regions), survey.ring
    logic = Logic(ring, (Point(ring, scattered(box, random)) for _ in range(_SAMPLES)), within(ring, box))
    samples, decided = logic.samples, [cell for cell in regions.cells if cell.status != "undecided"]
    cells = [(cell.status, survey.conditions(cell)) for cell in decided]
    for cell, (_, conditions) in zip(decided, cells):
        if cell.point:
            samples.add(point := survey.point(cell.point))
            for coordinates in across(point, conditions | _traced(survey, claim, point)[1], box, random):
                samples.add(Point(ring, coordinates))
    outside = Filling(logic, [conditions for own, conditions in cells if own == "outside"])
    pending = [logic.ambient]
    for count, rest in enumerate(pending):
        inside = samples.satisfying(rest.items())
        if not inside or count > _MOST_PARTS:
            yield from [] if outside.fills(rest) else [(None, None)]
            continue
        holds, way = _traced(survey, claim, samples.last(inside))
        pending += without(rest, way)
        fitting = [c for own, c in cells if own == "outside" or holds == (own == status)]
        wrong = (c for own, c in cells if own != "outside" and holds == (own != status))
        refuting = (
            inside & samples.satisfying(way.items()) & reduce(or_, (samples.satisfying(c.items()) for c in wrong), 0)
        )
        if refuting:
            yield holds, min(samples.members(refuting), key=_awkwardness)
        elif len(fitting) > MOST_CELLS_TO_FILL_A_BOX or not Filling(logic, fitting).fills(both(rest, way)):
            yield holds, None

"""A claimed condition beside the proved regions. It runs on traced numbers too, so it may have floors and cases."""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import Any, NamedTuple

from pipeline.compendium.definition import kinds_of_parameters, published_condition
from pipeline.errors import InputError, excerpt
from pipeline.regions.expressions import parse, text_of
from pipeline.regions.implication import Logic
from pipeline.regions.polynomials import ANY, Conditions, Point, both, within
from pipeline.regions.records import Comparison, ParameterRegions
from pipeline.regions.slices import Slice
from pipeline.regions.survey import Survey
from pipeline.regions.traced import Trace, Untraceable
from pipeline.regions.walking import across, scattered

_MOST_PARTS_OF_A_PIECE = 100
_SAMPLES = 4_000

# A point, and whether the condition holds on a part around it. None stands for what could not be told.
_Finding = tuple[Point, bool | None]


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
    """Undecided cells have no say. But the condition is sufficient only if it fails on them all, and conversely."""
    refuting: dict[bool, list[Point]] = {True: [], False: []}  # by whether the condition holds
    is_open = {True: False, False: False}
    search = (_in_the_plane if survey.ring.count <= 2 else _in_space)(survey, regions, claim)
    for own, (point, holds) in search:
        for side in (True, False):
            if holds in (side, None) and (own == "undecided" or (own == status) != side):
                if holds is None or own == "undecided":
                    is_open[side] = True
                else:
                    refuting[side].append(point)
    simplest = {side: min(points, key=_awkwardness, default=None) for side, points in refuting.items()}
    answers = {side: False if refuting[side] else None if is_open[side] else True for side in refuting}
    too_weak, too_strong = ((point and survey.named(point)) or None for point in simplest.values())
    return Comparison(
        regions=regions,
        condition=claim.text,
        status=status,
        is_sufficient=answers[True],
        is_necessary=answers[False],
        too_weak=too_weak,
        too_strong=too_strong,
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
        if survey.named(point) and holds != outcome(point.numbers):
            raise Untraceable("it treats a formula otherwise than its value")
    except (Untraceable, TypeError, AttributeError) as error:
        raise InputError(f"the condition is not made of polynomial inequalities: {error}") from None
    return holds, trace.conditions


def _in_the_plane(survey: Survey, regions: ParameterRegions, claim: Claim) -> Iterator[tuple[str, _Finding]]:
    plane = survey.plane
    for whole, status in survey.claimed(regions):
        pending = [whole] * (status != "outside")
        for count, piece in enumerate(pending):
            point = plane.sample(piece)
            if count > _MOST_PARTS_OF_A_PIECE:
                yield status, (point, None)
                break
            holds, conditions = _traced(survey, claim, point)
            part, rest = plane.carve(piece, point, conditions)
            pending += rest
            yield status, (plane.sample(part, simplest=True), holds)


def _in_space(survey: Survey, regions: ParameterRegions, claim: Claim) -> Iterator[tuple[str, _Finding]]:
    """Counterexamples are looked for at scattered points and on walls. That there is none needs certificates."""
    random, box = Random(0), survey.box(regions)
    logic = Logic(
        survey.ring, (Point(survey.ring, scattered(box, random)) for _ in range(_SAMPLES)), within(survey.ring, box)
    )
    cells = [(cell.status, survey.conditions(cell)) for cell in regions.cells if cell.status != "undecided"]
    for cell in regions.cells:
        if cell.point:
            logic.samples.add(survey.point(cell.point))
    for status, cell in cells:
        pending = [cell] * (status != "outside")
        for count, rest in enumerate(pending):
            if logic.is_empty(rest):
                continue
            inside = logic.samples.satisfying(rest.items())
            if not inside or count > _MOST_PARTS_OF_A_PIECE:
                yield status, (logic.samples.points[0], None)
                continue
            point = min(logic.samples.members(inside), key=_awkwardness)
            holds, conditions = _traced(survey, claim, point)
            yield status, (point, holds)
            for coordinates in across(point, conditions, box, random):
                logic.samples.add(Point(survey.ring, coordinates))
            for polynomial, signs in conditions.items():
                pending.append(both(rest, {polynomial: ANY ^ signs}))
                rest = both(rest, {polynomial: signs})
    if not regions.is_complete:
        yield "undecided", (logic.samples.points[0], None)

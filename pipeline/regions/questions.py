"""The three questions about a family."""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import Any

from pipeline.compendium.definition import kinds_of_parameters
from pipeline.core.steps import Progress
from pipeline.errors import InputError, blaming
from pipeline.exact import Number, NumberLike, to_number, to_positive_integer
from pipeline.regions.comparing import claim_of, compared
from pipeline.regions.decomposition import Label
from pipeline.regions.implication import Logic
from pipeline.regions.polynomials import ZERO, Point, point_at
from pipeline.regions.records import STATUSES, Comparison, ParameterRegions, Region
from pipeline.regions.slices import Slice, as_family, ranges, sliced
from pipeline.regions.survey import Survey, surveyed

DEFAULT_BUDGET = 600
_NEIGHBOURS = 6
_SIGNS_OF_WITNESSES = 20_000


def region_around(family: Any, /, **point: NumberLike) -> Region:
    """Polynomial conditions that hold at a point, and under which the status of a family's member is the same.

    The real parameters that are named are free, and the others keep their defaults; with none named, all are
    free. The conditions are those of one proof, so the status may reach further. They include an equation
    where that proof uses a coincidence.

    >>> from pipeline import drlm_backward_3_slope
    >>> region = region_around(drlm_backward_3_slope, f="1/2", bkpt="9/10")
    >>> region.status, region.conditions
    ('outside', (0 < f, f < bkpt, f/2 + 1/2 <= bkpt))
    """
    family = as_family(family)
    kinds = kinds_of_parameters(family)
    point = point or {name: x for name, x in family.parameters.items() if kinds[name] in ("real", "list")}
    chosen = sliced(family, point, lambda value: True)
    numbers = []
    for name, value in chosen.free.items():
        with blaming(name):
            numbers.append(to_number(value))
    return surveyed(chosen, lambda survey: region_at(survey, numbers))


def region_at(survey: Survey, numbers: list[Number]) -> Region:
    point = point_at(survey.ring, numbers)
    proof = own = survey.prover.prove(point)
    neighbours = list(_neighbours(point))
    # A coincidence at the point may be of no account. Then the closed cell of a neighbour holds the point too.
    if ZERO in own.conditions.values():
        others = (survey.prover.known(near) or survey.prover.prove(near) for near in neighbours[:_NEIGHBOURS])
        proof = next((p for p in others if p.status != "undecided" and not point.failing(p.conditions)), own)
    witnesses = neighbours[: _SIGNS_OF_WITNESSES // (len(proof.conditions) + 1)] if survey.ring.count > 2 else []
    conditions = Logic(survey.ring, witnesses).essential(proof.conditions)
    region = survey.region(Label(proof.status, proof.reason), conditions, point)
    return region.set(family=survey.family.definition(survey.prover))


def _neighbours(point: Point) -> Iterator[Point]:
    """Generic rational points, first very near and then at many distances."""
    random, centre = Random(0), [x.enclosure(128)[0] for x in point.coordinates]
    for bits in [24] * _NEIGHBOURS + [*range(9)] * 40:
        steps = (to_number(random.randint(-(2**20), 2**20)) / 2 ** (20 + bits) for _ in centre)
        yield point_at(point.ring, [x + step for x, step in zip(centre, steps)])


def parameter_regions(
    family: Any, /, *, budget: int = DEFAULT_BUDGET, progress: Progress | None = None, **axes: Any
) -> ParameterRegions:
    """The status of every member of a family over a box of parameters, as a few polynomial conditions.

    A pair is an open range, any other value fixes a parameter, and the rest keep their defaults. `family` is a
    `Family`, a function like one, or a pair (breakpoints, values) of formulas. With one or two free parameters
    every point gets its status, on walls too; with more, the cells are found by crossing their walls. After about
    `budget` proofs the rest is "undecided". `progress(what, done, total)` is called now and then.

    >>> from pipeline import gj_2_slope
    >>> print(parameter_regions(gj_2_slope, f="3/5", lambda_1=(0, 2)))
    gj_2_slope(f=3/5, lambda_1) for 0 < lambda_1 < 2
          extreme: 0 < lambda_1 ≤ 1
      not minimal: 1 < lambda_1 < 3/2
          outside: 3/2 ≤ lambda_1 < 2
    """
    return _regions(_ranging(family, axes), budget, progress)


def _ranging(family: Any, axes: Mapping[str, Any]) -> Slice:
    return sliced(family, axes, lambda value: isinstance(value, (tuple, list)))


def _regions(family: Slice, budget: int, progress: Progress | None) -> ParameterRegions:
    box, budget = ranges(family.free), to_positive_integer(budget, "the budget")

    def task(survey: Survey) -> ParameterRegions:
        cells, is_complete = survey.cells(box, budget, progress)
        return ParameterRegions(
            family=family.definition(survey.prover),
            axes=[(name, *ends) for name, ends in zip(family.free, box)],
            cells=sorted(cells, key=lambda cell: (STATUSES.index(cell.status), cell.point * (len(box) == 1))),
            is_complete=is_complete,
            budget=budget,
        )

    return surveyed(family, task)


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
    of `parameter_regions`; `status` asks about another status than "extreme".

    >>> from pipeline import gj_2_slope
    >>> compare_condition(gj_2_slope, "lambda_1 <= 1", f=(0, 1), lambda_1=(0, 2))
    <Comparison confirmed: the condition is sufficient, and necessary>
    >>> compare_condition(gj_2_slope, "lambda_1 <= 4/3", lambda_1=(0, 2))
    <Comparison refuted: the condition is not sufficient (not minimal at lambda_1 = 4/3), and necessary>
    """
    if status not in STATUSES[:-2]:
        raise InputError(f"a condition is compared with one of the statuses {', '.join(STATUSES[:-2])}")
    chosen = _ranging(family, axes)
    claim = claim_of(chosen, condition)
    regions = _regions(chosen, budget, progress)
    if regions.statuses == ("outside",):  # where every condition would be confirmed
        with blaming("the family has no member in this box"):
            chosen.build({name: (low + high) / 2 for name, low, high in regions.axes})
    return surveyed(chosen, lambda survey: compared(survey, regions, claim, status))

"""Sweeps: the verdicts of a family over a grid of parameters, with their record, saved form and table."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from itertools import product, zip_longest
from operator import length_hint
from typing import Any, Literal, get_args

from pipeline import limits
from pipeline.batch.many import reporting
from pipeline.batch.parallel import Work, ordered_map
from pipeline.compendium.definition import Family, member_and_condition
from pipeline.core.forms import (
    BOOLEAN,
    TEXT,
    Form,
    Key,
    Object,
    Saved,
    list_of,
    nullable,
    numbers,
    one_of,
    tuple_object,
)
from pipeline.core.record import Record, optional, required, sequence
from pipeline.core.steps import Progress
from pipeline.core.table import Row
from pipeline.errors import CgfError, InputError, LimitError, ParameterError, blaming, excerpt
from pipeline.exact import Number, NumberLike, brief, show, to_list, to_number
from pipeline.functions.model import Subject
from pipeline.functions.piecewise import NumberList
from pipeline.stages.analysis import analyze
from pipeline.stages.components.stage import DEFAULT_BUDGET

type SweepStatus = Literal[
    "not_constructible", "not_minimal", "not_extreme", "extreme", "undecided", "error", "not_maximal"
]
SWEEP_STATUSES: tuple[SweepStatus, ...] = get_args(SweepStatus.__value__)
CONDITION_WORDS = {True: "holds", False: "fails", None: "none"}


class SweepPoint(Record):
    """The `status` at some `values` of the parameters, and whether the published `condition` holds there.

    The status is that of the verdict, "not_constructible", or "error" with a `reason`, for a point that was
    refused. The condition is None where none is known.
    """

    values: tuple[Number, ...] = sequence()
    status: SweepStatus = required()
    condition: bool | None = optional()
    reason: str | None = optional()

    @property
    def disagrees(self) -> bool:
        """Whether the condition holds for a function that is not extreme, or fails for one that is."""
        return (
            self.condition is not None
            and self.status not in ("undecided", "error")
            and self.condition != (self.status == "extreme")
        )

    def __repr__(self) -> str:
        return f"<SweepPoint ({', '.join(map(brief, self.values))}): {self.status}, condition {self.condition}>"


class Sweep(Record):
    """The `points` of a `family` over one or two `axes`, each (name, values); the last axis varies fastest.

    `fixed` holds the other arguments that were given, as (name, text).

    >>> from pipeline import gj_2_slope, sweep
    >>> sweep(gj_2_slope, {"lambda_1": ["1/2", "5/4", 2]}, jobs=1)
    <Sweep of gj_2_slope over lambda_1: 1 extreme, 1 not_minimal, 1 not_constructible>
    """

    family: str = required()
    fixed: tuple[tuple[str, str], ...] = sequence()
    axes: tuple[tuple[str, tuple[Number, ...]], ...] = sequence()
    points: tuple[SweepPoint, ...] = sequence()

    def _require(self) -> None:
        if any(len(point.values) != len(self.axes) for point in self.points):
            raise InputError("each point of a sweep needs a value for each axis")

    @property
    def disagreements(self) -> tuple[SweepPoint, ...]:
        """The points at which the published condition and the verdict disagree."""
        return tuple(point for point in self.points if point.disagrees)

    def __repr__(self) -> str:
        tally = ", ".join(f"{n:,} {status}" for status, n in Counter(point.status for point in self.points).items())
        return f"<Sweep of {self.family} over {' and '.join(name for name, _ in self.axes)}: {tally}>"


def grid(start: NumberLike, stop: NumberLike, step: NumberLike) -> list[Number]:
    """The exact numbers start, start + step, … up to and including stop.

    >>> grid(0, "1/2", "1/6")
    [0, 1/6, 1/3, 1/2]
    """
    count = grid_size(start, stop, step)
    first, width = to_number(start), to_number(step)
    if isinstance(first, Fraction) and isinstance(width, Fraction):  # integers are several times as fast
        q = math.lcm(first.denominator, width.denominator)
        a, d = int(first * q), int(width * q)
        return NumberList(Fraction(a + k * d, q) for k in range(count))
    return NumberList(first + k * width for k in range(count))


def grid_size(start: NumberLike, stop: NumberLike, step: NumberLike) -> int:
    """The number of values in `grid(start, stop, step)`, without computing them."""
    start, stop, step = to_number(start), to_number(stop), to_number(step)
    if step <= 0 or stop < start:
        raise InputError(f"a grid needs start ≤ stop and step > 0, not {brief(start)}, {brief(stop)}, {brief(step)}")
    count: int = (stop - start) // step + 1
    require_few_points(count)
    return count


def require_few_points(count: int) -> None:
    """Raise `LimitError` if a sweep would have too many points."""
    limits.require_at_most(count, limits.SWEEP_POINTS, "the points of a sweep")


def sweep(
    family: Callable[..., Subject],
    axes: Mapping[str, Iterable[NumberLike]],
    fixed: Mapping[str, Any] | None = None,
    *,
    budget: int = DEFAULT_BUDGET,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """The status of a family's members at each point of a grid, beside its published condition.

    `axes` gives the values of one or two parameters, and `fixed` any other arguments. The family may be a
    plain function of the user's. `jobs` and `executor` are as in `analyze_many`. A point that is refused, say
    for a limit, gets the status "error" and a reason; only if every point is refused is that an error.

    >>> from pipeline import chen_4_slope
    >>> result = sweep(chen_4_slope, {"lam1": ["1/10"], "lam2": ["1/10"]}, {"condition_according_to_literature": True})
    >>> result.disagreements
    (<SweepPoint (1/10, 1/10): extreme, condition False>,)
    """
    if not callable(family) or not isinstance(axes, Mapping) or len(axes) not in (1, 2):
        raise InputError(f"a sweep needs a family, and the values of one or two parameters, not {excerpt(axes)}")
    fixed, described = dict(fixed or {}), _as_family(family)
    described.require_parameters(axes)
    values = _distinct_values(axes)
    for name in values:
        if name in fixed or not values[name]:
            raise InputError(f"{name} is both fixed and swept" if name in fixed else f"{name} has no values")
    total = math.prod(map(len, values.values()))
    texts = [(name, _text(value)) for name, value in sorted(fixed.items())]
    work = Work(partial(_point, family, tuple(values), fixed, budget), lambda _: 250, _refused)
    points = tuple(
        reporting(ordered_map(work, product(*values.values()), jobs, executor), progress, "functions", total)
    )
    if all(point.status == "error" for point in points):  # then the call itself is wrong, and no result is lost
        reason = str(points[0].reason)
        raise (LimitError if "past the limit" in reason else InputError)(reason)
    return Sweep(family=described.name, fixed=texts, axes=values.items(), points=points)


def _distinct_values(axes: Mapping[str, Iterable[NumberLike]]) -> dict[str, tuple[Number, ...]]:
    """The values of each axis, without repeats.

    The axes are read in step, so that a grid far past the limit is refused after about a thousand values of each.
    """
    given = {
        name: values if isinstance(values, (range, Iterator)) else to_list(values, f"the values of {name}")
        for name, values in axes.items()
    }
    distinct: dict[str, dict[Number, None]] = {name: {} for name in axes}
    missing = object()
    for position, row in enumerate(zip_longest(*given.values(), fillvalue=missing), 1):
        for name, value in zip(axes, row):
            if value is not missing:
                with blaming(f"the values of {name}, entry {position}"):
                    distinct[name][to_number(value)] = None
        if math.prod(map(len, distinct.values())) > limits.SWEEP_POINTS:
            require_few_points(math.prod(max(length_hint(given[name]), len(distinct[name])) for name in axes))
    return {name: tuple(values) for name, values in distinct.items()}


def _as_family(family: Callable[..., Subject]) -> Family[Subject]:
    return family if isinstance(family, Family) else Family(family, "", None)


def _text(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(_text, value))}]"
    return str(value) if isinstance(value, bool | None) else show(to_number(value))


def _point(
    formula: Callable[..., Subject],
    names: tuple[str, ...],
    fixed: dict[str, Any],
    budget: int,
    values: tuple[Number, ...],
) -> SweepPoint:
    family = _as_family(formula)
    try:
        function, condition = member_and_condition(family, **fixed, **dict(zip(names, values)))
        return SweepPoint(values=values, status=analyze(function, budget=budget).status, condition=condition)
    except ParameterError:
        return SweepPoint(values=values, status="not_constructible")
    except CgfError as error:
        return _refused(values, str(error))


def _refused(values: tuple[Number, ...], reason: str) -> SweepPoint:
    return SweepPoint(values=values, status="error", reason=reason)


def _load_sweep(saved: Saved) -> Sweep:
    axes, points = saved.read("axes"), saved.read("points")
    grid = product(*(values for _, values in axes))
    if (
        len(axes) not in (1, 2)
        or not points
        or any(point is None or point.values != values for point, values in zip_longest(points, grid))
    ):
        for item in saved.node["points"]:
            item["values"].numbers(len(axes))  # a wrong number of values gets an error that names its point
        raise saved.node["points"].damaged("does not match the axes")
    return Sweep(family=saved.read("family"), fixed=saved.read("fixed"), axes=axes, points=points)


_VERSION_2_STATUSES = ("error", "not_maximal")
_FIXED = Form(
    dict,
    lambda node: [(name, node[name].text()) for name, _ in node.entries()],
    {"type": "object", "additionalProperties": {"type": "string"}},
)
_AXIS = tuple_object(Key("name", TEXT), Key("values", numbers(1)))
_POINT = Object(
    Key("values", numbers(1, 2)),
    Key("status", one_of(*SWEEP_STATUSES, in_version_2=_VERSION_2_STATUSES)),
    Key(
        "condition",
        nullable(BOOLEAN),
        "Whether the published condition holds, if one is known.",
        default=None,
        always=True,
    ),
    Key("reason", TEXT, default=None, since=2),
    build=SweepPoint,
)
SWEEP = Object(
    Key("family", TEXT),
    Key("fixed", _FIXED),
    Key("axes", list_of(_AXIS, 1, 2)),
    Key("points", list_of(_POINT, 1), "The last axis varies fastest."),
    load=_load_sweep,
    needs_version_2=lambda written: any(
        p["status"] in _VERSION_2_STATUSES or p.get("reason") for p in written["points"]
    ),
    about="A family's statuses over a grid of parameters.",
)


def point_rows(sweep: Sweep) -> Iterator[Row]:
    """The table of a sweep, with a row for each point."""
    for point in sweep.points:
        yield {
            **{name: value for (name, _), value in zip(sweep.axes, point.values)},
            "status": point.status,
            "condition": CONDITION_WORDS[point.condition],
            "disagrees": point.disagrees,
            **({"reason": point.reason} if point.reason else {}),
        }

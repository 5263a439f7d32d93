"""A family over a grid of parameters."""

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any

from pipeline import limits
from pipeline.batch.many import reporting
from pipeline.batch.parallel import ordered_map
from pipeline.compendium.definition import Family, member_and_condition
from pipeline.errors import InputError, ParameterError, excerpt
from pipeline.exact import Number, NumberLike, brief, show, to_number, to_numbers
from pipeline.records.function import Function, NumberList
from pipeline.records.sweep import Sweep, SweepPoint
from pipeline.stages.analysis import analyze
from pipeline.stages.components import DEFAULT_BUDGET
from pipeline.stages.piping import Progress


def grid(start: NumberLike, stop: NumberLike, step: NumberLike) -> list[Number]:
    """The exact numbers start, start + step, … up to and including stop.

    >>> grid(0, "1/2", "1/6")
    [0, 1/6, 1/3, 1/2]
    """
    start, stop, step = to_number(start), to_number(stop), to_number(step)
    if step <= 0 or stop < start:
        raise InputError(f"a grid needs start ≤ stop and step > 0, not {brief(start)}, {brief(stop)}, {brief(step)}")
    count = (stop - start) // step + 1
    limits.require_at_most(count, limits.SWEEP_POINTS, "the points of a sweep")
    return NumberList(start + k * step for k in range(count))


def sweep(
    family: Callable[..., Function],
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
    plain function of the user's. `jobs` and `executor` are as in `analyze_many`.

    >>> from pipeline import chen_4_slope
    >>> result = sweep(chen_4_slope, {"lam1": ["1/10"], "lam2": ["1/10"]}, {"condition_according_to_literature": True})
    >>> result.disagreements
    (<SweepPoint (1/10, 1/10): extreme, condition False>,)
    """
    if not callable(family) or not isinstance(axes, Mapping) or len(axes) not in (1, 2):
        raise InputError(f"a sweep needs a family, and the values of one or two parameters, not {excerpt(axes)}")
    fixed, described = dict(fixed or {}), _as_family(family)
    described.require_parameters(axes)
    values = {name: tuple(dict.fromkeys(to_numbers(given, f"the values of {name}"))) for name, given in axes.items()}
    for name in values:
        if name in fixed or not values[name]:
            raise InputError(f"{name} is both fixed and swept" if name in fixed else f"{name} has no values")
    total = math.prod(map(len, values.values()))
    limits.require_at_most(total, limits.SWEEP_POINTS, "the points of a sweep")
    work = partial(_point, family, tuple(values), fixed, budget)
    points = ordered_map(work, product(*values.values()), lambda _: 250, jobs, executor)
    return Sweep(
        family=described.name,
        fixed=[(name, _text(value)) for name, value in sorted(fixed.items())],
        axes=values.items(),
        points=reporting(points, progress, "functions", total),
    )


def _as_family(family: Callable[..., Function]) -> Family[Function]:
    return family if isinstance(family, Family) else Family(family, "", None)


def _text(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(_text, value))}]"
    return str(value) if isinstance(value, bool | None) else show(to_number(value))


def _point(
    formula: Callable[..., Function],
    names: tuple[str, ...],
    fixed: dict[str, Any],
    budget: int,
    values: tuple[Number, ...],
) -> SweepPoint:
    family = _as_family(formula)
    try:
        function, condition = member_and_condition(family, **fixed, **dict(zip(names, values)))
    except ParameterError:
        return SweepPoint(values=values, status="not_constructible")
    return SweepPoint(values=values, status=analyze(function, budget=budget).status, condition=condition)

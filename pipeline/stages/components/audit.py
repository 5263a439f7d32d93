"""The audit of a covering that the third stage did not make: one that was edited, built by hand or loaded."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from pipeline.checker.certificate import unproved_components
from pipeline.checker.rejection import Rejected
from pipeline.core.codec import to_document
from pipeline.core.pclass import fields_of
from pipeline.core.record import Interval, listing, span
from pipeline.core.trust import Standing, audited, standing, with_standing
from pipeline.errors import InputError
from pipeline.exact import brief
from pipeline.exact.nodes import Node
from pipeline.functions.model import checker_reader, own_slope
from pipeline.functions.periodic import DiscreteFunction
from pipeline.stages.components.counted import orbit_covering, orbit_steps
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.components.record import Component, Covering, is_strip_lemma
from pipeline.stages.components.stage import DEFAULT_BUDGET, merge_components
from pipeline.stages.faces.record import AdditiveFaces, is_partial
from pipeline.stages.faces.stage import classify_additive_faces


@contextmanager
def as_input_error(claim: str) -> Iterator[None]:
    """Turn a rejection by the checker into an `InputError` that begins with `claim`."""
    try:
        yield
    except Rejected as rejection:
        raise InputError(f"{claim}: {rejection}") from None


def audit_covering(covering: Covering) -> Covering:
    """A covering whose claims all hold, or an `InputError` that names a false one.

    A covering that equals the result of `merge_components` is replaced by that. The checker replays any other.
    """
    faces = audited(covering.faces)
    if covering.has_orbits:  # whether merge_components would count these orbits, or list them, is not part of the claim
        return _audit_counted(covering, faces)
    ours = merge_components(faces, min(covering.budget, DEFAULT_BUDGET))
    if _same_but_for(covering, ours, "budget") and (covering.budget <= DEFAULT_BUDGET or not ours.uncovered_components):
        return with_standing(ours, standing(ours), budget=covering.budget)
    _require_tiling(covering)
    steps = covering.steps
    if faces.complex.piecewise.is_two_sided_discontinuous():  # the checker would refuse the strip lemma here
        steps = steps[: [*map(is_strip_lemma, steps), True].index(True)]
    covering = with_standing(covering, Standing.CUSTOM, faces=faces, steps=steps)
    with as_input_error("a step of this covering does not hold"):
        unproved = unproved_components(Node(to_document(covering)), checker_reader)
    if not unproved:
        return covering
    # A user's covering may omit steps, provided that the steps of merge_components prove its components.
    if is_partial(faces):
        ours = merge_components(classify_additive_faces(faces.complex), ours.budget)
    if ours.has_orbits:
        raise InputError(f"component {unproved[0] + 1} claims to be covered, which the steps do not prove")
    lies_in = _component_finder(ours)
    for k in unproved:
        _require_covered(covering.components[k], k + 1, lies_in)
    return with_standing(covering, Standing.CUSTOM, steps=tuple(dict.fromkeys(steps + ours.steps)))


def _audit_counted(covering: Covering, faces: AdditiveFaces) -> Covering:
    if CodedLine(faces.complex).lattice.is_rational and not faces.complex.is_discrete:
        ours = orbit_covering(faces, orbit_steps(faces, None), covering.budget)
        if covering == ours:
            return ours
    raise InputError("a covering with too many intervals to list must be the one that merge_components gives")


def _same_but_for(first: Any, second: Any, skipped: str) -> bool:
    return all(value == getattr(second, name) for name, value in fields_of(first).items() if name != skipped)


def _require_tiling(covering: Covering) -> None:
    """Check that the components partition [0, 1], and that the function has the stated slope on each."""
    function, components = covering.complex.piecewise, covering.components + covering.uncovered_components
    intervals = sorted(interval for component in components for interval in component)
    ends = [x for interval in intervals for x in interval]
    for reached, start in zip([Fraction(0), *ends[1::2]], [*ends[::2], Fraction(1)]):
        if reached != start:
            fault = (
                f"leave out {span((reached, start))}" if reached < start else f"overlap just right of {brief(start)}"
            )
            raise InputError(f"the components, covered and uncovered, must fill [0, 1] once, but {fault}")
    points = set(covering.function.points) if isinstance(covering.function, DiscreteFunction) else None
    if points is not None and (covering.uncovered_components or not set(ends) <= points):
        raise InputError("in a finite group every interval is covered, and ends at points of the group")
    for component in components:
        if list(component) != sorted(component):
            raise InputError(f"the intervals of {component!r} are not sorted")
        for a, b in component:
            piece = bisect_right(function.breakpoints, a) - 1
            if b > function.breakpoints[piece + 1]:
                point = brief(function.breakpoints[piece + 1])
                raise InputError(
                    f"a component claims that {span((a, b))} is affine, but it holds the breakpoint {point}"
                )
            if component.slope != (slope := own_slope(covering.function, function.slopes[piece])):
                raise InputError(
                    f"a component claims the slope {brief(component.slope)} on {span((a, b))}, "
                    f"where the function has {brief(slope)}"
                )


def _component_finder(covering: Covering) -> Callable[[Interval], int | None]:
    """A function that gives the index of the covered component that contains an interval, or None."""
    known = sorted((a, b, k) for k, component in enumerate(covering.components) for a, b in component)

    def lies_in(interval: Interval) -> int | None:
        i = bisect_right(known, interval[0], key=lambda entry: entry[0]) - 1
        return known[i][2] if i >= 0 and interval[1] <= known[i][1] else None

    return lies_in


def _require_covered(component: Component, number: int, lies_in: Callable[[Interval], int | None]) -> None:
    for interval in component:
        if lies_in(interval) is None:
            raise InputError(
                f"component {number} claims that {span(interval)} is covered, which the additive faces do not prove"
            )
    if len(set(map(lies_in, component))) > 1:
        raise InputError(
            f"component {number} claims one slope on {listing(map(span, component), ' ∪ ')}, "
            "which the additive faces do not prove"
        )

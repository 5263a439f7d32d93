"""The further questions that scripts ask about components, faces and numbers."""

import math
from collections.abc import Iterable
from fractions import Fraction

from pipeline.core.record import Interval
from pipeline.exact import Number, NumberLike, to_number
from pipeline.functions.periodic import Function
from pipeline.paper.pieces import domain
from pipeline.paper.queries import covering_for
from pipeline.render.chart import show_chart
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.record import Component
from pipeline.stages.components.stage import merge_components
from pipeline.stages.faces.stage import classify_additive_faces


def number_of_components(fn: Function) -> int:
    """The number of covered components.

    >>> from pipeline import gj_2_slope
    >>> number_of_components(gj_2_slope())
    2
    """
    return len(covering_for(fn).components)


def generate_uncovered_components(fn: Function, show_plots: bool = False) -> list[Component]:
    """The uncovered intervals, in classes that the moves connect.

    >>> from pipeline import drlm_backward_3_slope
    >>> generate_uncovered_components(drlm_backward_3_slope(1/12, 1/3))
    [<Component of slope 12/13: (5/12, 2/3)>]
    """
    covering = covering_for(fn)
    if show_plots:
        show_chart(covering)
    return list(covering.uncovered_components)


def generate_directly_covered_intervals(fn: Function) -> list[Component]:
    """The components that the additive polygons cover without the help of any move.

    >>> from pipeline import gmic
    >>> len(generate_directly_covered_intervals(gmic()))
    2
    """
    polygons = classify_additive_faces(build_complex(fn)).filter(lambda face: face.dimension == 2)
    return list(merge_components(polygons).components)


def uncovered_intervals_from_covered_intervals(covered_components: Iterable[Iterable[object]]) -> list[Interval]:
    """The intervals of [0, 1] that lie in none of the components, from left to right.

    >>> uncovered_intervals_from_covered_intervals([[[0, 1/5]], [[1/5, 1/2], [3/4, 1]]])
    [(Fraction(1, 2), Fraction(3, 4))]
    """
    given = (interval for component in covered_components for interval in component)
    gaps: list[Interval] = []
    reached: Number = Fraction(0)
    for a, b in [*sorted(domain(list(interval)[:2])[:2] for interval in given), (Fraction(1), Fraction(1))]:  # type: ignore[call-overload]
        end = min(a, Fraction(1))
        gaps += [(reached, end)] * (reached < end)
        reached = max(reached, b)
    return gaps


def generate_additive_faces(fn: Function) -> list[Face]:
    """Every additive face of ΔP in the unit square, of any dimension, mirror images included.

    >>> from pipeline import gmic
    >>> sum(face.dimension == 2 for face in generate_additive_faces(gmic()))
    2
    """
    return list(classify_additive_faces(build_complex(fn)))


def find_infinity_norm_distance(pi_1: Function, pi_2: Function) -> Number:
    """The supremum of |π₁ − π₂|, which is a value or a one-sided limit at a breakpoint.

    >>> from pipeline import gj_2_slope, gmic
    >>> print(find_infinity_norm_distance(gmic(), gj_2_slope()))
    1/2
    """
    points = {*pi_1.end_points(), *pi_2.end_points()}
    return max(abs(a - b) for x in points for a, b in zip(pi_1.limits(x), pi_2.limits(x)))


def floor(x: NumberLike) -> int:
    """The largest integer that is at most x. A float is read as its fraction.

    >>> floor(7/2), floor("sqrt(2)")
    (3, 1)
    """
    return math.floor(to_number(x))


def ceil(x: NumberLike) -> int:
    """The least integer that is at least x. A float is read as its fraction.

    >>> ceil(7/2), ceil("-sqrt(2)")
    (4, -1)
    """
    return math.ceil(to_number(x))

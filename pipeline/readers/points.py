"""A function from its points, which a file may give in any order."""

from collections.abc import Iterable
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.exact import Number, brief, rounding_advice
from pipeline.readers.raw_function import Given

POSITIONAL = ("x", "value", "right", "left")


class Point(NamedTuple):
    place: int  # the number of its row, or of whatever holds a point in this form
    x: Number
    value: Number
    right: Number | None = None
    left: Number | None = None

    @property
    def limits(self) -> list[Number]:
        return [self.value if limit is None else limit for limit in (self.value, self.right, self.left)]


def from_points(given: Iterable[Point], unit: str = "row") -> Given:
    points: list[Point] = []
    for point in sorted(given, key=lambda point: point.x):
        if not 0 <= point.x <= 1:
            advice = rounding_advice(point.x, int(point.x > 1))
            raise InputError(f"{unit} {point.place}: x = {brief(point.x)} is outside the domain [0, 1]{advice}")
        if not points or point.x != points[-1].x:
            points.append(point)
        elif point.limits != points[-1].limits:
            raise InputError(
                f"{unit}s {points[-1].place} and {point.place} both have x = {brief(point.x)}, and differ; "
                f"give a jump in one {unit}, with its right and left limits, and start each function from x = 0"
            )
    first = points[0]
    if first.x != 0:
        raise InputError(
            f"the domain must be [0, 1], but the least x is {brief(first.x)}, in {unit} {first.place}"
            + rounding_advice(first.x, 0)
        )
    if len(points) == 1:
        raise InputError(f"{unit} {first.place} is the only {unit}; a function needs more than the point 0")
    places, xs, values, right, left = zip(*points)
    return Given(xs, values, right, left, rows=places if unit == "row" else ())

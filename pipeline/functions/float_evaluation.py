"""A function at many points at once, in floating point. Nothing is decided from these values."""

from collections.abc import Sequence

import numpy as np

from pipeline.errors import InputError
from pipeline.exact import Number
from pipeline.exact.lattice import Array

_UNITS_IN_THE_LAST_PLACE = 8  # as for a single float, which stands for a fraction this near


def as_floats(points: Array) -> tuple[Array, Array]:
    """The points as doubles, and how far rounding in their own type may have moved each."""
    if points.dtype.kind not in "iufO":
        raise InputError(f"a function takes an array of real numbers, and not one of {points.dtype}")
    try:
        floats = points.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"a function takes an array of real numbers: {error}") from None
    is_short = points.dtype.kind == "f" and points.dtype.itemsize < floats.dtype.itemsize
    return floats, _UNITS_IN_THE_LAST_PLACE * np.spacing(np.abs(points if is_short else floats))


def evaluated(
    xs: Sequence[Number],
    triples: Sequence[Sequence[Number]],
    slopes: Sequence[Number] | None,
    given: Array,
    whole: Array,
    error: Array,
) -> Array:
    """The values at `given` − `whole`, which lie in [0, 1]. Without slopes, only the points xs have a value.

    A float within rounding error of a breakpoint stands for it, so that 0.1 + 0.2 finds the value at 3/10.
    """
    nodes, table, points = np.array(xs, float), np.array(triples, float), given - whole
    piece = np.clip(nodes.searchsorted(points, "right") - 1, 0, len(xs) - 2)
    nearest = piece + (nodes[piece + 1] - points < points - nodes[piece])
    on_a_node = np.abs(points - nodes[nearest]) <= error
    if slopes is None:
        if not on_a_node.all():
            raise InputError(f"{given[~on_a_node].flat[0]} is not a point of this discrete function")
        return np.asarray(table[nearest, 0])
    between = table[piece, 1] + np.array(slopes, float)[piece] * (points - nodes[piece])
    return np.asarray(np.where(on_a_node, table[nearest, 0], between))

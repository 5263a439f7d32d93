"""Recognizes the functions on polygons whose extremality can be decided.

They have three gradients, or one direction, or lie on the standard triangulation after a unimodular change of
coordinates. Such a change is an automorphism of the torus, so it keeps minimality and extremality.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from pipeline.functions.constructors import piecewise_function_from_breakpoints_and_values
from pipeline.functions.periodic import PiecewiseLinearFunction, labelled
from pipeline.two_rows.cells import creases
from pipeline.two_rows.functions import GridFunction, PolygonalFunction, grid_function
from pipeline.two_rows.geometry import ONE, ZERO, Point, Vector, dot, on_torus, primitive, value_of
from pipeline.two_rows.grid import common_denominator, coordinates, fractions
from pipeline.two_rows.polygons import Scaled

STANDARD_FORMS = ((1, 0), (0, 1))


def directions(function: PolygonalFunction) -> set[Vector]:
    """The primitive vectors that are parallel to a nonzero gradient."""
    return {primitive(gradient) for gradient in function.gradients if any(gradient)}


def has_three_slopes(function: PolygonalFunction) -> bool:
    """Whether the three-slope theorem applies: there are at most three gradients, and they span the plane."""
    return len(function.gradients) <= 3 and len(directions(function)) > 1


def along(function: PolygonalFunction, direction: Vector, f: Point) -> PiecewiseLinearFunction:
    """The function g of one row with π(x) = g(direction · x), where all gradients are parallel to the direction."""
    value = {dot(direction, v) % 1: value_of(cell.form, v) for cell in function.cells for v in cell.vertices}
    xs = sorted(value)
    g = piecewise_function_from_breakpoints_and_values([*xs, ONE], [*map(value.__getitem__, xs), value[ZERO]])
    return labelled(g, dot(direction, f) % 1, None)


def unit_step(direction: Vector) -> Vector:
    """An integer vector whose scalar product with a primitive direction is 1."""
    a, b = direction
    u = pow(a, -1, abs(b)) if b else a
    return u, (1 - a * u) // b if b else 0


class Triangulation(NamedTuple):
    """The standard triangulation of order `q`, in the coordinates that two unimodular `forms` give."""

    forms: tuple[Vector, Vector]
    q: int


def triangulation_of(function: PolygonalFunction) -> Triangulation | None:
    """The coarsest triangulation that has all creases of the function among its lines and f among its points."""
    lines = creases(function.cells)
    normals = {normal for normal, _ in lines}
    pairs = permutations(sorted(normals), 2) if len(normals) <= 3 else ()
    for u, v in [STANDARD_FORMS, *((u, (s * v[0], s * v[1])) for u, v in pairs for s in (1, -1))]:
        allowed = {(s * a, s * b) for a, b in (u, v, (u[0] + v[0], u[1] + v[1])) for s in (1, -1)}
        if abs(u[0] * v[1] - u[1] * v[0]) == 1 and normals <= allowed:
            return Triangulation((u, v), common_denominator([*(offset for _, offset in lines), *(function.f or ())]))
    return None


def sampled(function: PolygonalFunction, triangulation: Triangulation) -> GridFunction:
    """The function on a triangulation that it lies on, in the coordinates of that triangulation."""
    (u, v), q = triangulation
    inverse = (u[0] * v[1] - u[1] * v[0]) * np.array([(v[1], -v[0]), (-u[1], u[0])], object)
    scaled = Scaled(function, q)
    points = coordinates(np.arange(q * q), q).astype(object) @ inverse * (scaled.period // q)
    f = function.f and on_torus((dot(u, function.f), dot(v, function.f)))
    return grid_function(fractions(scaled.values(points).reshape(q, q), scaled.one), f, function.name)

"""The cutting plane that a function gives for two rows of a tableau."""

from collections.abc import Iterable

from pipeline.core.steps import pipeable
from pipeline.errors import InputError
from pipeline.exact import NumberLike, to_list
from pipeline.procedures.cuts import Cut
from pipeline.two_rows.complex import build_complex
from pipeline.two_rows.constructors import require_two_rows
from pipeline.two_rows.functions import GridFunction, PolygonalFunction, TwoRowFunction, right_hand_side
from pipeline.two_rows.geometry import Point, on_torus, point_text, to_point


@pipeable
def cut_from_tableau_rows(
    function: TwoRowFunction,
    rhs: Iterable[NumberLike],
    integer: Iterable[Iterable[NumberLike]] = (),
    continuous: Iterable[Iterable[NumberLike]] = (),
) -> Cut:
    """The cut for the two rows x_B + Σ integer[j]·xⱼ + Σ continuous[k]·yₖ = rhs. Each column is a pair, as rhs is.

    x_B and the xⱼ ≥ 0 are integers, and the yₖ ≥ 0 are real. An integer column r gets the coefficient π(r), and a
    continuous one the derivative of π at 0 along r. The function must be minimal for the fractional part of `rhs`,
    which is checked, or else be a trivial lifting for it. Every solution satisfies the cut, and x = y = 0 does not.

    >>> from pipeline.two_rows import trivial_lifting
    >>> h = trivial_lifting([(0, 0), (2, 0), (0, 2)], ("1/2", "1/2"))
    >>> cut_from_tableau_rows(h, ("5/2", "1/2"), integer=[("5/4", "1/4")], continuous=[(1, 1), (-1, 0)])
    <Cut 1/2 x1 + 2 y1 + 2 y2 ≥ 1>
    """
    function, f = require_two_rows(function), right_hand_side(to_point(rhs, "the right-hand side"))
    if isinstance(function, GridFunction) and any(x * function.q % 1 for x in f):
        raise InputError(f"these rows have f = {point_text(f)}, which is not on this grid of order {function.q}")
    point = function.point if isinstance(function, PolygonalFunction) else None
    is_lifting = point is not None and on_torus((-point[0], -point[1])) == f  # it is valid even if it is not minimal
    if not is_lifting and (witness := build_complex(function, f).witness):
        raise InputError(f"these rows need a function that is minimal for f = {point_text(f)}, but {witness}")
    return Cut(
        integer=[function(*column) for column in _columns(integer, "integer")],
        continuous=map(function.derivative, _columns(continuous, "continuous")),
    )


def _columns(columns: object, kind: str) -> list[Point]:
    return [to_point(column, f"each {kind} column") for column in to_list(columns, f"the {kind} columns")]

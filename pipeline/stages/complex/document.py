"""The documents of a complex and of a face, and the forms of faces and cones that the later stages share.

Loading runs the stage again and compares its result with the document, so a damaged one cannot make a false claim.
"""

from collections.abc import Iterable
from functools import partial
from operator import attrgetter
from typing import Any

from pipeline.core.forms import (
    INTERVAL,
    NUMBER,
    TEXT,
    Form,
    Inline,
    Key,
    Object,
    Saved,
    defined,
    list_of,
    nullable,
    one_of,
    texts,
    tuple_of,
    unchanged,
)
from pipeline.core.trust import audited
from pipeline.exact.nodes import Node
from pipeline.functions.document import SUBJECT
from pipeline.functions.model import GROUP, model_of
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.face_indices import CONES, Cone
from pipeline.stages.complex.record import Complex, Violation, tight_square
from pipeline.stages.complex.stage import build_complex

FACE = defined(
    "face",
    Form(
        lambda face: list(map(texts, face.intervals)),
        lambda node: node.built(lambda: Face(node.pairs())),
        list_of(INTERVAL, 3, 3).schema,
    ),
    "The closed intervals I, J, K of F(I, J, K). A point has equal ends.",
)
FACE_DOCUMENT = Object(
    Key("intervals", FACE, get=unchanged),
    build=lambda intervals: intervals,
    about="A face of the two-dimensional complex.",
)

_SIDES = defined(
    "cone",
    list_of(one_of(0, 1, -1), 3, 3),
    "The sides from which x, y and x + y are approached; 0 is the point itself.",
)


def _read_cone(node: Node) -> Cone:
    cone: Any = tuple(side.integer() for side in node)
    if cone not in CONES:
        raise node.damaged("is not one of the 13 cones")
    return cone  # type: ignore[no-any-return]


CONE = Form(list, _read_cone, _SIDES.schema)
_CONDITIONS = ("origin", "range", "f", "subadditivity", "superadditivity", "symmetry")
# It is read as a dictionary, since a `Violation` also needs the model of the function.
_VIOLATION = Object(
    Key("condition", one_of(*_CONDITIONS, in_version_2=["superadditivity"])),
    Key("x", NUMBER),
    Key("y", NUMBER, default=None),
    Key("cone", _SIDES),
    Key("amount", NUMBER),
)


def _load_minimality(saved: Saved) -> Complex:
    function, f = saved.read("function"), saved.read("f")
    complex = build_complex(function, f)
    model, node = model_of(function).name, saved.node["violations"]
    violations = tuple(item.built(partial(Violation, **_VIOLATION.read(item), model=model)) for item in node)
    if complex.f != f or complex.violations != violations:
        raise node.damaged("does not match the function")
    return complex


# What the document of every stage keeps of the complex. The rest follows from the function.
MINIMALITY = Object(
    Key("function", SUBJECT),
    Key("f", nullable(NUMBER), "The right-hand side that was used, if there is one.", default=None, always=True),
    Key("violations", list_of(defined("violation", _VIOLATION)), "Empty exactly when the function is minimal."),
    load=_load_minimality,
    needs_version_2=lambda written: written["function"]["kind"] != GROUP.kind,
)


def recomputed(item: Form) -> Form:
    """A list that loading does not read but compares, in `require_match`. Its key's `get` gives the JSON itself."""
    return Form(unchanged, attrgetter("value"), list_of(item).schema)


def require_match(saved: Saved, record: object, names: Iterable[str]) -> None:
    """Raise `DocumentError` unless these keys hold the same numbers as in the document of the recomputed record."""
    for name in names:
        expected, node = saved.expected(name, record), saved.node[name]
        # Text is compared first, since that is fast. But an irrational number can be written in several ways.
        if node.value != expected and _numbers_in(node) != _numbers_in(Node(expected)):
            raise node.damaged("does not match the function")


def _numbers_in(node: Node) -> Any:
    return list(map(_numbers_in, node)) if isinstance(node.value, list) else node.number()


def tight_vertex_rows(complex: Complex) -> list[list[str]]:
    """The JSON of "tight_vertices"."""
    interval, rows = face_indices.face_closures(complex.piecewise.breakpoints), tight_square(complex)
    points = ((face_indices.point_at(interval, row), row[3]) for row in rows[rows[:, 0] <= rows[:, 1]].tolist())
    return [[*texts(point), f"{mask:0{len(CONES)}b}"[::-1]] for point, mask in points]


TIGHT_VERTICES = Key(
    "tight_vertices",
    recomputed(tuple_of(NUMBER, NUMBER, Form(TEXT.write, TEXT.read, {"type": "string", "pattern": "^[01]{13}$"}))),
    "Up to swapping x and y: x, y, and for each of the 13 cones a 1 if its slack is 0.",
    get=tight_vertex_rows,
)


def _load_complex(saved: Saved) -> Complex:
    complex: Complex = saved.read("minimality")
    require_match(saved, complex, ["tight_vertices"])
    return complex


COMPLEX = Object(
    Inline("minimality", MINIMALITY, get=unchanged),
    TIGHT_VERTICES,
    load=_load_complex,
    prepare=audited,
    about="The result of build_complex.",
)

"""The saved forms of the stages' results. Each holds its function, and loading runs the stages again.

A verdict also holds its evidence, which is all that the checker reads.
"""

from collections.abc import Callable
from typing import Any, get_args

from toolz import pipe

from pipeline.core.codec import from_document, to_document
from pipeline.core.forms import INTEGER, NUMBER, TEXT, Form, Key, Object, Saved, list_of, one_of, tuple_of
from pipeline.core.trust import audited
from pipeline.exact.nodes import Node
from pipeline.two_rows.complex import build_complex
from pipeline.two_rows.covering import merge_components
from pipeline.two_rows.faces import classify_additive_faces
from pipeline.two_rows.system import build_symbolic_system
from pipeline.two_rows.verdict import Method, Status, Verdict, lifted_perturbation

_STAGES: tuple[Callable[[Any], Any], ...] = (
    build_complex,
    classify_additive_faces,
    merge_components,
    build_symbolic_system,
)


def _document(*kinds: str) -> Form:
    """A whole document of one of these kinds, which has a schema of its own."""

    def read(node: Node) -> Any:
        node["kind"].one_of(*kinds)
        return from_document(node)

    schema = {"type": "object", "properties": {"kind": {"enum": list(kinds)}}, "required": ["kind", "version"]}
    return Form(to_document, read, schema)


_FUNCTION = _document("two_row_grid_function", "two_row_polygonal_function")


def _after(count: int) -> Object:
    """The form of the result of the first stages. An edit would be lost in saving, so the record is audited first."""
    return Object(Key("function", _FUNCTION), prepare=audited, build=lambda function: pipe(function, *_STAGES[:count]))


COMPLEX, FACES, COVERING, SYSTEM = map(_after, range(1, 5))


def _load_verdict(saved: Saved) -> Verdict:
    system = pipe(saved.read("function"), *_STAGES)
    fields = {name: saved.read(name) for name in ("status", "method", "reason", "perturbation", "epsilon", "one_row")}
    if fields["one_row"] is not None and fields["perturbation"] is None:
        fields["perturbation"] = lifted_perturbation(system.complex, fields["one_row"])
    verdict = Verdict(system=system, **fields)
    for name in ("violation", "forms", "order"):
        if saved.read(name) != _EVIDENCE[name](verdict):
            raise saved.node.damaged(f'has a "{name}" that does not match its function')
    return audited(verdict)


# The evidence that is taken from the complex.
_EVIDENCE: dict[str, Callable[[Verdict], Any]] = {
    "violation": lambda verdict: verdict.witness,
    "forms": lambda verdict: verdict.complex.reduction and verdict.complex.reduction.forms,
    "order": lambda verdict: verdict.complex.grid and verdict.complex.grid.q,
}

VERDICT = Object(
    Key("function", _FUNCTION),
    Key("status", one_of(*get_args(Status.__value__))),
    Key("method", one_of(*get_args(Method.__value__))),
    Key("reason", TEXT, "For people; it is not checked."),
    Key("violation", _document("two_row_violation"), get=_EVIDENCE["violation"], default=None),
    Key(
        "forms",
        list_of(tuple_of(INTEGER, INTEGER), 1, 2),
        "The one direction of a function on polygons, or the coordinates of the triangulation that it lies on.",
        _EVIDENCE["forms"],
        default=None,
    ),
    Key("order", INTEGER, "The order q of the triangulation.", _EVIDENCE["order"], default=None),
    Key("one_row", _document("verdict"), "The verdict along the one direction, with its perturbation.", default=None),
    Key(
        "perturbation",
        _document("two_row_grid_function", "two_row_composition"),
        get=lambda verdict: verdict.perturbation if verdict.one_row is None else None,
        default=None,
    ),
    Key("epsilon", NUMBER, default=None),
    load=_load_verdict,
)

"""The document of a facet verdict. The function stands once, at the top. Loading audits the claim."""

from typing import Any, get_args

from toolz import dissoc

from pipeline.core.codec import Json, from_document, present, to_document
from pipeline.core.trust import audited
from pipeline.exact import show
from pipeline.exact.nodes import Node
from pipeline.functions.document import saved_function, write_inner
from pipeline.records.facets import FacetStatus, FacetVerdict, WeightedCorner

_SHARED = ("function", "f")


def part(node: Node, kind: str) -> Node:
    """The "verdict" or the "system" within the document, as a whole document of its kind."""
    inner = node[kind]
    inner["kind"].one_of(kind)
    return Node(inner.value | {name: node.value.get(name) for name in _SHARED}, inner.path)


def write_facet_verdict(result: FacetVerdict) -> Json:
    verdict = to_document(result.verdict)
    other = None if result.other is None else write_inner(result.other)
    return {
        "status": result.status,
        "reason": result.reason,
        **{name: verdict[name] for name in _SHARED},
        **present(other=other, system=_write_system(result)),
        "verdict": dissoc(verdict, *_SHARED),
    }


def _write_system(result: FacetVerdict) -> Json | None:
    """For a continuous function, the system of the verdict serves."""
    system, verdict = result.system, result.verdict
    is_shared = verdict.complex.piecewise.is_continuous() and system == verdict.system and not result.balance
    if system is None or is_shared:
        return None
    balance = [{"x": show(c.x), "y": show(c.y), "cone": list(c.cone), "weight": show(c.weight)} for c in result.balance]
    return {**dissoc(to_document(system), *_SHARED), **present(balance=balance)}


def _read_corner(node: Node) -> WeightedCorner:
    x, y, weight = (node[name].number() for name in ("x", "y", "weight"))
    return node.built(lambda: WeightedCorner(x=x, y=y, cone=node.each("cone", Node.integer), weight=weight))


def read_facet_verdict(node: Node) -> FacetVerdict:
    status, verdict = node["status"].one_of(*get_args(FacetStatus)), from_document(part(node, "verdict"))
    fields: dict[str, Any] = {
        "reason": node["reason"].text(),
        "system": verdict.system if status == "facet" else None,
        "other": node.optional("other", saved_function),
    }
    if "system" in node:
        fields["system"] = from_document(part(node, "system"))
        fields["balance"] = node["system"].each("balance", _read_corner)
    return node.built(lambda: audited(FacetVerdict(verdict=verdict, status=status, **fields)))

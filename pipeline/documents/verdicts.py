"""The documents of the last two stages. No stage follows a verdict, so loading one audits it."""

from typing import get_args

from pipeline.core.codec import Json, present, text_or_none, texts
from pipeline.core.pclass import assemble
from pipeline.core.trust import audited
from pipeline.documents.coverings import read_covering, read_orbit_unknowns, write_covering, write_intervals
from pipeline.documents.functions import read_inner
from pipeline.exact import Number, show
from pipeline.exact.nodes import Node
from pipeline.functions.document import write_inner
from pipeline.records.system import (
    Equation,
    SymbolicPerturbation,
    SymbolicSystem,
    Unknown,
    has_own_coefficients,
    with_own_coefficients,
)
from pipeline.records.verdict import Status, Verdict
from pipeline.stages.complex.cells import CONES

# Past so many, the coefficients are left out: they follow from the points and the cones.
_MOST_WRITTEN_COEFFICIENTS = 40_000


def write_system(system: SymbolicSystem) -> Json:
    entries = len(system.equations) * len(system.unknowns)
    is_compact = entries > _MOST_WRITTEN_COEFFICIENTS and has_own_coefficients(system)
    return {
        **write_covering(system.covering),
        **({"version": 2} if is_compact else {}),
        "unknowns": list(map(_write_unknown, system.unknowns)),
        "equations": [_write_equation(equation, is_compact) for equation in system.equations],
    }


def read_system(node: Node) -> SymbolicSystem:
    covering = read_covering(node)
    g = read_orbit_unknowns(covering, node["unknowns"], _write_unknown)
    g = g or SymbolicPerturbation(unknowns=list(map(_read_unknown, node["unknowns"])))
    items = list(node["equations"])
    if items and node["version"].integer() > 1 and not any("coefficients" in item for item in items):
        bare = [_read_equation(item, ()) for item in items]
        equations = node["equations"].built(lambda: with_own_coefficients(g, bare))
    else:
        equations = tuple(_read_equation(item, item["coefficients"].numbers(len(g.unknowns))) for item in items)
    return SymbolicSystem(covering=covering, g=g, equations=equations)


def _write_unknown(unknown: Unknown) -> Json:
    return present(
        name=unknown.name, **write_intervals(unknown.intervals), point=text_or_none(unknown.point), side=unknown.side
    )


def _read_unknown(node: Node) -> Unknown:
    name = node["name"].text()
    if "point" in node:
        return Unknown(name=name, point=node["point"].number(), side=node["side"].one_of(1, -1))
    return node.built(lambda: Unknown(name=name, intervals=node.each("intervals", Node.interval)))


def _write_equation(e: Equation, is_compact: bool) -> Json:
    coefficients = None if is_compact else texts(e.coefficients)
    return present(x=show(e.x), y=text_or_none(e.y), cone=list(e.cone), coefficients=coefficients)


def _read_equation(node: Node, coefficients: tuple[Number, ...]) -> Equation:
    cone = tuple(side.integer() for side in node["cone"])
    if cone not in CONES:
        raise node["cone"].damaged("is not one of the 13 cones")
    x, y = node["x"].number(), node.optional("y", Node.number)
    return assemble(Equation, x=x, y=y, cone=cone, coefficients=coefficients)


def write_verdict(verdict: Verdict) -> Json:
    perturbation = None if verdict.perturbation is None else write_inner(verdict.perturbation)
    tail = present(perturbation=perturbation, epsilon=text_or_none(verdict.epsilon))
    return {"status": verdict.status, "reason": verdict.reason, **write_system(verdict.system), **tail}


def read_verdict(node: Node) -> Verdict:
    verdict = Verdict(
        system=read_system(node),
        status=node["status"].one_of(*get_args(Status)),
        reason=node["reason"].text(),
        perturbation=node.optional("perturbation", read_inner),
        epsilon=node.optional("epsilon", Node.number),
    )
    checked = node.built(lambda: audited(verdict))
    # The audit may supply steps. They are the proof of "extreme"; any other verdict is left as it was saved.
    return checked if verdict.status == "extreme" or checked == verdict else verdict

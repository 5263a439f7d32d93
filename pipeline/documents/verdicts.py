"""The documents of the last two stages. No stage follows a verdict, so loading one audits it."""

from typing import get_args

from pipeline.documents.coverings import read_covering, write_covering
from pipeline.documents.functions import read_inner, write_inner
from pipeline.documents.kinds import Json, Kind, register
from pipeline.documents.nodes import Node
from pipeline.documents.spelling import present, text_or_none, text_rows, texts
from pipeline.exact import show
from pipeline.records.cells import CONES
from pipeline.records.pclass import assemble
from pipeline.records.standing import audited
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem, Unknown
from pipeline.records.verdict import Status, Verdict


def _write_system(system: SymbolicSystem) -> Json:
    return {
        **write_covering(system.covering),
        "unknowns": list(map(_write_unknown, system.unknowns)),
        "equations": list(map(_write_equation, system.equations)),
    }


def _read_system(node: Node) -> SymbolicSystem:
    covering, g = read_covering(node), SymbolicPerturbation(unknowns=list(map(_read_unknown, node["unknowns"])))
    equations = [_read_equation(item, len(g.unknowns)) for item in node["equations"]]
    return SymbolicSystem(covering=covering, g=g, equations=equations)


def _write_unknown(unknown: Unknown) -> Json:
    return present(
        name=unknown.name, intervals=text_rows(unknown.intervals), point=text_or_none(unknown.point), side=unknown.side
    )


def _read_unknown(node: Node) -> Unknown:
    name = node["name"].text()
    if "point" in node:
        return Unknown(name=name, point=node["point"].number(), side=node["side"].one_of(1, -1))
    return node.built(lambda: Unknown(name=name, intervals=node.each("intervals", Node.interval)))


def _write_equation(e: Equation) -> Json:
    return present(x=show(e.x), y=text_or_none(e.y), cone=list(e.cone), coefficients=texts(e.coefficients))


def _read_equation(node: Node, unknowns: int) -> Equation:
    cone = tuple(side.integer() for side in node["cone"])
    if cone not in CONES:
        raise node["cone"].damaged("is not one of the 13 cones")
    x, y = node["x"].number(), node.optional("y", Node.number)
    return assemble(Equation, x=x, y=y, cone=cone, coefficients=node["coefficients"].numbers(unknowns))


def _write_verdict(verdict: Verdict) -> Json:
    perturbation = None if verdict.perturbation is None else write_inner(verdict.perturbation)
    tail = present(perturbation=perturbation, epsilon=text_or_none(verdict.epsilon))
    return {"status": verdict.status, "reason": verdict.reason, **_write_system(verdict.system), **tail}


def _read_verdict(node: Node) -> Verdict:
    verdict = Verdict(
        system=_read_system(node),
        status=node["status"].one_of(*get_args(Status)),
        reason=node["reason"].text(),
        perturbation=node.optional("perturbation", read_inner),
        epsilon=node.optional("epsilon", Node.number),
    )
    checked = node.built(lambda: audited(verdict))
    return checked if checked == verdict else verdict  # an audit may add steps, and loading changes nothing


register(Kind("system", (SymbolicSystem,), 2, _write_system, _read_system))
register(Kind("verdict", (Verdict,), 2, _write_verdict, _read_verdict))

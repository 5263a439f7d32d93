"""TODO: describe this module."""

from collections.abc import Callable

from pipeline.core.codec import Json, present, text_or_none, texts
from pipeline.core.pclass import assemble
from pipeline.exact import Number, show
from pipeline.exact.nodes import Node
from pipeline.stages.complex.cells import CONES
from pipeline.stages.components.document import read_covering, write_covering, write_intervals
from pipeline.stages.components.record import Covering
from pipeline.stages.system.creeping import orbit_unknowns
from pipeline.stages.system.record import (
    Equation,
    SymbolicPerturbation,
    SymbolicSystem,
    Unknown,
    has_own_coefficients,
    with_own_coefficients,
)


def read_orbit_unknowns(
    covering: Covering, node: Node, write: Callable[[Unknown], Json]
) -> SymbolicPerturbation | None:
    """The unknowns of a minimal function's covering with orbits, which the document only names; else None."""
    if not (covering.has_orbits and covering.complex.is_minimal):
        return None
    g, names = orbit_unknowns(covering), [item["name"].text() for item in node]
    named = [unknown.set(name=name) for unknown, name in zip(g.unknowns, names)]
    if len(named) < len(g.unknowns) or node.value != list(map(write, named)):
        raise node.damaged("does not match the components")
    return g.set(unknowns=named)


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

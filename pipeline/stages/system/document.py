"""The documents of a symbolic system and of an `OrbitPerturbation`.

Loading checks that a system is well formed, and `solve` audits its equations.
"""

from collections.abc import Iterable
from functools import partial

from pipeline.core.forms import (
    INTERVAL,
    NUMBER,
    TEXT,
    Inline,
    Key,
    Object,
    Saved,
    defined,
    exactly_one,
    list_of,
    numbers,
    one_of,
    tuple_object,
)
from pipeline.core.pclass import assemble
from pipeline.stages.complex.document import CONE
from pipeline.stages.components.document import COVERING, INTERVALS_OR_COPIES, MOVE
from pipeline.stages.components.record import Covering
from pipeline.stages.system.counted import OrbitPerturbation, orbit_unknowns
from pipeline.stages.system.record import (
    Equation,
    SymbolicPerturbation,
    SymbolicSystem,
    Unknown,
    has_own_coefficients,
    with_own_coefficients,
)

# A system with more coefficients is saved without them, if they follow from the points and cones of its equations.
_MOST_WRITTEN_COEFFICIENTS = 40_000
_SIDE = one_of(1, -1)


def _load_unknown(saved: Saved) -> Unknown:
    name = saved.read("name")
    if "point" in saved.node:
        return Unknown(name=name, point=saved.read("point"), side=saved.require("side"))
    return Unknown(name=name, intervals=saved.read("intervals"))


_UNKNOWN = Object(
    Key("name", TEXT),
    *INTERVALS_OR_COPIES,
    Key("point", NUMBER, default=None),
    Key("side", _SIDE, default=None),
    load=_load_unknown,
    rule=exactly_one(["intervals"], ["copies"], ["point"])
    | {"dependentRequired": {"point": ["side"], "side": ["point"]}},
    about="A slope on some intervals, or a jump on one side of a point.",
)
_EQUATION = Object(
    Key("x", NUMBER),
    Key("y", NUMBER, default=None),
    Key("cone", CONE),
    Key(
        "coefficients",
        numbers(),
        "From version 2 on, a large system leaves them out. They follow from the corner and the unknowns.",
        default=(),
    ),
    build=partial(assemble, Equation),  # the forms have checked all that the constructor would
    rule=lambda version: {"required": ["x", "cone", "coefficients"]} if version == 1 else {},
    about="The perturbation is additive at (x, y) in the cone; without y, it is 0 at x.",
)


def _written_equations(system: SymbolicSystem) -> Iterable[Equation]:
    if len(system.equations) * len(system.unknowns) > _MOST_WRITTEN_COEFFICIENTS and has_own_coefficients(system):
        return (assemble(Equation, x=e.x, y=e.y, cone=e.cone, coefficients=()) for e in system.equations)
    return system.equations


def _load_unknowns(saved: Saved, covering: Covering) -> SymbolicPerturbation:
    if not (covering.has_orbits and covering.complex.is_minimal):
        return SymbolicPerturbation(unknowns=saved.read("unknowns"))
    # The document only summarizes unknowns on counted orbits. They are recomputed from the covering, and compared.
    g, node = orbit_unknowns(covering), saved.node["unknowns"]
    named = [unknown.set(name=name) for unknown, name in zip(g.unknowns, [item["name"].text() for item in node])]
    if len(named) < len(g.unknowns) or node.value != list(map(_UNKNOWN.write, named)):
        raise node.damaged("does not match the components")
    return g.set(unknowns=named)


def _load_system(saved: Saved) -> SymbolicSystem:
    covering = saved.read("covering")
    g, equations, node = _load_unknowns(saved, covering), saved.read("equations"), saved.node["equations"]
    if equations and saved.node["version"].integer() > 1 and not any("coefficients" in item for item in node):
        equations = node.built(lambda: with_own_coefficients(g, equations))
    elif any(len(equation.coefficients) != len(g.unknowns) for equation in equations):
        for item in node:
            item["coefficients"].numbers(len(g.unknowns))  # raises the error that names the equation
    return SymbolicSystem(covering=covering, g=g, equations=equations)


SYSTEM = Object(
    Inline("covering", COVERING),
    Key("unknowns", list_of(defined("unknown", _UNKNOWN))),
    Key("equations", list_of(defined("equation", _EQUATION)), get=_written_equations),
    load=_load_system,
    needs_version_2=lambda written: written["unknowns"] and any("coefficients" not in e for e in written["equations"]),
    about="The result of build_symbolic_system.",
)

_SLOPE = tuple_object(Key("interval", INTERVAL), Key("slope", NUMBER))
_JUMP = tuple_object(Key("point", NUMBER), Key("side", _SIDE), Key("amount", NUMBER))
ORBIT_PERTURBATION = Object(
    Key("grid", NUMBER),
    Key("moves", list_of(MOVE), default=(), always=True),
    Key("slopes", list_of(_SLOPE), default=(), always=True),
    Key("jumps", list_of(_JUMP), default=(), always=True),
    Key("zigzags", numbers(), default=(), always=True),
    build=OrbitPerturbation,
    about="Slopes, jumps and zigzags on the multiples of 1/grid, which recur along the moves.",
)

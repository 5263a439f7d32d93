"""JSON documents to records.

The first two stages are run again and compared with the document, so a damaged one cannot slip a false
additive face into a later stage. The later results are checked for their form; `verify` checks their truth.
"""

import math
from collections.abc import Callable
from itertools import product, zip_longest
from typing import Any, get_args

from pipeline.documents.encoding import to_document
from pipeline.documents.function_file import function_from_object
from pipeline.documents.functions import saved_function
from pipeline.documents.nodes import Node, load_json, require_known_version
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.base import Interval
from pipeline.records.cells import CONES
from pipeline.records.complex import Complex, Violation
from pipeline.records.components import Component, Covering, Move, Step
from pipeline.records.face import Face
from pipeline.records.function import DiscreteFunction
from pipeline.records.pclass import assemble
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.sweep import SWEEP_STATUSES, Sweep, SweepPoint
from pipeline.records.system import Equation, SymbolicPerturbation, SymbolicSystem, Unknown, nullity
from pipeline.records.verdict import Status, Verdict
from pipeline.stages.complex import build_complex
from pipeline.stages.faces import classify_additive_faces
from pipeline.stages.system.unknowns import symbolic_perturbation

# For each kind of step: how many moves it cites, and how many intervals it covers.
_STEP_SHAPES = {
    "face": (0, 3),
    "move": (1, 1),
    "period": (1, 1),
    "dense": (2, 1),
    "cell": (0, 1),
    "compose": (2, 0),
    "join": (2, 0),
    "gcd": (2, 0),
}


def from_json(text: str | bytes) -> Any:
    """The record that `to_json` saved. It equals the original, and goes on through the later stages.

    A damaged document, or one from a newer release, raises `DocumentError`.

    >>> from pipeline import build_complex, gmic, to_json
    >>> from_json(to_json(build_complex(gmic("4/5"))))
    <Complex on 3 breakpoints, minimal for f = 4/5>
    """
    node = open_document(text)
    if "kind" not in node and ("breakpoints" in node or "points" in node):
        return function_from_object(load_json(_as_text(text), decimals_as_text=True))
    return _READERS[kind_of(node)](node)


def _as_text(text: str | bytes) -> str:
    if isinstance(text, bytes):
        text = text.decode("utf-8", errors="replace")
    if not isinstance(text, str):
        raise InputError(f"expected the text of a JSON document, not {excerpt(text)}")
    return text.removeprefix("\ufeff")


def open_document(text: str | bytes) -> Node:
    return Node(load_json(_as_text(text)))


def kind_of(node: Node) -> str:
    """The kind of a document, if this release can read its version."""
    require_known_version(node)
    return str(node["kind"].one_of(*_READERS))


def _zigzag(node: Node) -> ZigzagPerturbation:
    width, period, runs = node["width"].number(), node["period"].number(), node.each("runs", Node.pair)
    if not 0 < width <= period or any(count < 1 or count % 1 for _, count in runs):
        raise node.damaged("should have 0 < width ≤ period, and whole numbers of cells")
    return ZigzagPerturbation(width=width, period=period, runs=[(start, math.floor(count)) for start, count in runs])


def _microperiodic(node: Node) -> MicroperiodicPerturbation:
    pieces = node.each("pieces", lambda piece: (piece["interval"].interval(), piece.each("cosets", Node.pair)))
    return MicroperiodicPerturbation(generators=node["generators"].numbers(), pieces=pieces)


def _face(node: Node) -> Face:
    return node.built(lambda: Face([item.pair() for item in node]))


def _cone(node: Node) -> tuple[int, ...]:
    cone = tuple(side.integer() for side in node)
    if cone not in CONES:
        raise node.damaged("is not one of the 13 cones")
    return cone


def _violation(node: Node) -> Violation:
    sides = tuple(side.one_of(0, 1, -1) for side in node["cone"])
    x, y, amount = node["x"].number(), node.optional("y", Node.number), node["amount"].number()
    return Violation(condition=node["condition"].text(), x=x, y=y, cone=sides, amount=amount)


def _minimality(node: Node) -> Complex:
    function, f = saved_function(node["function"]), node.optional("f", Node.number)
    complex = node.built(lambda: build_complex(function, f))
    if complex.f != f or complex.violations != tuple(map(_violation, node["violations"])):
        raise node["violations"].damaged("does not match the function")
    return complex


def _matching(node: Node, record: Any, *keys: str) -> Any:
    expected = to_document(record)
    for key in keys:
        # Text is compared first, as that is fast. An irrational number may have another spelling.
        if node[key].value != expected[key] and _exact(node[key]) != _exact(Node(expected[key])):
            raise node[key].damaged("does not match the function")
    return record


def _exact(node: Node) -> Any:
    return list(map(_exact, node)) if isinstance(node.value, list) else node.number()


def _complex(node: Node) -> Any:
    return _matching(node, _minimality(node), "tight_vertices")


def _additive_faces(node: Node) -> Any:
    return _matching(node, classify_additive_faces(_minimality(node)), "tight_vertices", "edges", "polygons")


def _move(node: Node) -> Move:
    return assemble(
        Move,
        kind=node["kind"].one_of("translation", "reflection"),
        offset=node["offset"].number(),
        domain=node["domain"].interval(),
        edge=node.optional("edge", _face),
    )


def _step(node: Node) -> Step:
    step = assemble(
        Step,
        kind=node["kind"].one_of(*_STEP_SHAPES),
        face=node.optional("face", _face),
        moves=node.each("moves", _move),
        source=node.optional("source", Node.interval),
        intervals=node.each("intervals", Node.interval),
        result=node.optional("result", _move),
    )
    if (
        (len(step.moves), len(step.intervals)) != _STEP_SHAPES[step.kind]
        or (step.face is None) == (step.kind == "face")
        or (step.result is None) == (not step.intervals)
        or (step.source is None and len(step.moves) == 1)
    ):
        raise node.damaged(f'does not have the parts of a "{step.kind}" step')
    return step


def _component(node: Node) -> Component:
    intervals = node.each("intervals", Node.interval)
    if not intervals or list(intervals) != sorted(intervals):
        raise node.damaged("should have sorted intervals")
    return assemble(Component, intervals=intervals, slope=node["slope"].number())


def _require_tiling(node: Node, intervals: list[Interval], faces: AdditiveFaces) -> None:
    ends: list[Number] = [x for interval in sorted(intervals) for x in interval]
    gapless = all(a == b for a, b in zip(ends[1::2], ends[2::2]))
    if not gapless or not set(faces.complex.piecewise.breakpoints) <= set(ends):
        raise node.damaged("should have components that fill [0, 1] once, cut at the breakpoints")
    function = faces.function
    if isinstance(function, DiscreteFunction) and not set(ends) <= set(function.points):
        raise node.damaged("should have components that end at points of the group")


def _covering(node: Node) -> Covering:
    faces = classify_additive_faces(_minimality(node))
    covered, uncovered = (tuple(map(_component, node[key])) for key in ("components", "uncovered_components"))
    _require_tiling(node, [interval for component in covered + uncovered for interval in component], faces)
    steps, budget = tuple(map(_step, node["steps"])), node["budget"].integer()
    return Covering(faces=faces, components=covered, uncovered_components=uncovered, steps=steps, budget=budget)


def _unknown(node: Node) -> Unknown:
    name = node["name"].text()
    if "point" in node:
        return Unknown(name=name, point=node["point"].number(), side=node["side"].one_of(1, -1))
    return Unknown(name=name, intervals=map(Node.interval, node["intervals"]))


def _system(node: Node) -> SymbolicSystem:
    covering, g = _covering(node), SymbolicPerturbation(unknowns=map(_unknown, node["unknowns"]))
    expected = SymbolicPerturbation()
    if covering.complex.is_minimal:
        expected = symbolic_perturbation(
            covering.complex.piecewise, covering.components + covering.uncovered_components
        )
    if g != expected:
        raise node["unknowns"].damaged("does not match the components")
    equations = [
        Equation(
            x=item["x"].number(),
            y=item.optional("y", Node.number),
            cone=_cone(item["cone"]),
            coefficients=item["coefficients"].numbers(len(g.unknowns)),
        )
        for item in node["equations"]
    ]
    return SymbolicSystem(covering=covering, g=g, equations=equations)


def _verdict(node: Node) -> Verdict:
    system, status = _system(node), node["status"].one_of(*get_args(Status))
    perturbation = node.optional(
        "perturbation", lambda p: _READERS[p["kind"].one_of("function", "zigzag", "microperiodic")](p)
    )
    epsilon = node.optional("epsilon", Node.number)
    is_determined = nullity(system) == 0 and not system.covering.uncovered_components
    if (
        (status == "not_minimal") == system.complex.is_minimal
        or {perturbation is None, epsilon is None} != {status != "not_extreme"}
        or (status == "extreme" and not is_determined)
    ):
        raise node["status"].damaged("does not match the evidence")
    return Verdict(
        system=system, status=status, reason=node["reason"].text(), perturbation=perturbation, epsilon=epsilon
    )


def _sweep(node: Node) -> Sweep:
    axes = node.each("axes", lambda axis: (axis["name"].text(), axis["values"].numbers()))
    points = [
        SweepPoint(
            values=item["values"].numbers(len(axes)),
            status=item["status"].one_of(*SWEEP_STATUSES),
            condition=item.optional("condition", lambda holds: holds.one_of(True, False)),
        )
        for item in node["points"]
    ]
    grid = product(*(values for _, values in axes))
    if (
        len(axes) not in (1, 2)
        or not points
        or any(point is None or point.values != values for point, values in zip_longest(points, grid))
    ):
        raise node["points"].damaged("does not match the axes")
    fixed = [(name, node["fixed"][name].text()) for name in node["fixed"].typed(dict, "an object")]
    return Sweep(family=node["family"].text(), fixed=fixed, axes=axes, points=points)


_READERS: dict[str, Callable[[Node], Any]] = {
    "function": saved_function,
    "face": lambda node: _face(node["intervals"]),
    "zigzag": _zigzag,
    "microperiodic": _microperiodic,
    "complex": _complex,
    "additive_faces": _additive_faces,
    "covering": _covering,
    "system": _system,
    "verdict": _verdict,
    "sweep": _sweep,
}

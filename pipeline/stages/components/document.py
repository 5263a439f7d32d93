"""The document of the third stage. Loading checks its form; the stage that takes it audits its claims."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import get_args

from pipeline.core.codec import Json, present, remembering_rows, text_rows, texts
from pipeline.core.pclass import assemble
from pipeline.core.record import Interval
from pipeline.exact import show
from pipeline.exact.nodes import Node
from pipeline.orbits.copies import Copies, Intervals
from pipeline.stages.complex.document import read_face
from pipeline.stages.components.creeping import orbit_covering, require_on_pieces
from pipeline.stages.components.record import Component, Covering, Move, Step, StepKind
from pipeline.stages.faces.document import read_faces_used, write_faces_used


def write_move(move: Move) -> Json:
    edge = move.edge and text_rows(move.edge.intervals)
    return present(kind=move.kind, offset=show(move.offset), domain=texts(move.domain), edge=edge)


def read_move(node: Node) -> Move:
    return assemble(
        Move,
        kind=node["kind"].one_of("translation", "reflection"),
        offset=node["offset"].number(),
        domain=node["domain"].interval(),
        edge=node.optional("edge", read_face),
    )


def write_covering(covering: Covering) -> Json:
    return {
        **write_faces_used(covering.faces),
        **({"version": 2} if covering.has_orbits else {}),
        "budget": covering.budget,
        "steps": list(map(partial(_write_step, rows=remembering_rows()), covering.steps)),
        "components": list(map(_write_component, covering.components)),
        "uncovered_components": list(map(_write_component, covering.uncovered_components)),
    }


def read_covering(node: Node) -> Covering:
    faces = read_faces_used(node)
    steps, budget = tuple(map(_read_step, node["steps"])), node["budget"].integer()
    keys = ("components", "uncovered_components")
    if steps and steps[-1].kind == "orbits":  # the document names the components, and the steps give them
        node["steps"].built(lambda: require_on_pieces(faces.complex, steps))
        counted = orbit_covering(faces, steps, budget)
        covered, uncovered = counted.components, counted.uncovered_components
        for key, components in zip(keys, (covered, uncovered)):
            if node[key].value != list(map(_write_component, components)):
                raise node[key].damaged("does not match the steps")
    else:
        covered, uncovered = (tuple(map(_read_component, node[key])) for key in keys)
    return node.built(
        lambda: Covering(faces=faces, components=covered, uncovered_components=uncovered, steps=steps, budget=budget)
    )


def write_intervals(intervals: Intervals) -> Json:
    """The entry for the intervals of a component or of an unknown."""
    if not isinstance(intervals, Copies):
        return present(intervals=text_rows(intervals))
    return {"copies": {"first": texts(intervals[0]), "count": show(intervals.size), "measure": show(intervals.measure)}}


def _write_component(component: Component) -> Json:
    return {"slope": show(component.slope), **write_intervals(component.intervals)}


def _read_component(node: Node) -> Component:
    return node.built(lambda: Component(intervals=node.each("intervals", Node.interval), slope=node["slope"].number()))


def _write_step(step: Step, rows: Callable[[Iterable[Interval]], list[list[str]]]) -> Json:
    return present(
        kind=step.kind,
        face=step.face and rows(step.face.intervals),
        moves=list(map(write_move, step.moves)),
        source=step.source and texts(step.source),
        intervals=rows(step.intervals),
        result=step.result and write_move(step.result),
    )


def _read_step(node: Node) -> Step:
    fields = {
        "kind": node["kind"].one_of(*get_args(StepKind)),
        "face": node.optional("face", read_face),
        "moves": node.each("moves", read_move),
        "source": node.optional("source", Node.interval),
        "intervals": node.each("intervals", Node.interval),
        "result": node.optional("result", read_move),
    }
    return node.built(lambda: Step(**fields))

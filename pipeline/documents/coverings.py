"""The document of the third stage. Loading checks its form; the stage that takes it audits its claims."""

from typing import get_args

from pipeline.documents.complexes import read_faces_used, write_faces_used
from pipeline.documents.functions import read_face
from pipeline.documents.kinds import Json, Kind, register
from pipeline.documents.nodes import Node
from pipeline.documents.spelling import present, text_rows, texts
from pipeline.exact import show
from pipeline.records.components import Component, Covering, Move, Step, StepKind
from pipeline.records.pclass import assemble


def write_covering(covering: Covering) -> Json:
    return {
        **write_faces_used(covering.faces),
        "budget": covering.budget,
        "steps": list(map(_write_step, covering.steps)),
        "components": list(map(_write_component, covering.components)),
        "uncovered_components": list(map(_write_component, covering.uncovered_components)),
    }


def read_covering(node: Node) -> Covering:
    faces = read_faces_used(node)
    covered, uncovered = (tuple(map(_read_component, node[key])) for key in ("components", "uncovered_components"))
    steps, budget = tuple(map(_read_step, node["steps"])), node["budget"].integer()
    return node.built(
        lambda: Covering(faces=faces, components=covered, uncovered_components=uncovered, steps=steps, budget=budget)
    )


def _write_component(component: Component) -> Json:
    return {"slope": show(component.slope), "intervals": text_rows(component)}


def _read_component(node: Node) -> Component:
    return node.built(lambda: Component(intervals=node.each("intervals", Node.interval), slope=node["slope"].number()))


def _write_move(move: Move) -> Json:
    edge = move.edge and text_rows(move.edge.intervals)
    return present(kind=move.kind, offset=show(move.offset), domain=texts(move.domain), edge=edge)


def _read_move(node: Node) -> Move:
    return assemble(
        Move,
        kind=node["kind"].one_of("translation", "reflection"),
        offset=node["offset"].number(),
        domain=node["domain"].interval(),
        edge=node.optional("edge", read_face),
    )


def _write_step(step: Step) -> Json:
    return present(
        kind=step.kind,
        face=step.face and text_rows(step.face.intervals),
        moves=list(map(_write_move, step.moves)),
        source=step.source and texts(step.source),
        intervals=text_rows(step.intervals),
        result=step.result and _write_move(step.result),
    )


def _read_step(node: Node) -> Step:
    fields = {
        "kind": node["kind"].one_of(*get_args(StepKind)),
        "face": node.optional("face", read_face),
        "moves": node.each("moves", _read_move),
        "source": node.optional("source", Node.interval),
        "intervals": node.each("intervals", Node.interval),
        "result": node.optional("result", _read_move),
    }
    return node.built(lambda: Step(**fields))


register(Kind("covering", (Covering,), 2, write_covering, read_covering))

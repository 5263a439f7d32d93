"""The documents of the last two stages. No stage follows a verdict, so loading one audits it.

The documents of functions, of perturbations and of faces; and the form of a move.
"""

import math
from collections.abc import Callable
from typing import get_args

from pipeline.core.codec import Json, present, text_or_none, text_rows, texts
from pipeline.core.trust import audited
from pipeline.exact import show
from pipeline.exact.nodes import Node
from pipeline.functions.document import saved_function, write_inner
from pipeline.stages.components.document import read_move, write_move
from pipeline.stages.system.document import read_system, write_system
from pipeline.stages.system.orbit_perturbation import OrbitPerturbation
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, Perturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Status, Verdict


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


def write_zigzag(zigzag: ZigzagPerturbation) -> Json:
    runs = [[show(start), show(count)] for start, count in zigzag.runs]
    return {"width": show(zigzag.width), "period": show(zigzag.period), "runs": runs}


def read_zigzag(node: Node) -> ZigzagPerturbation:
    width, period, runs = node["width"].number(), node["period"].number(), node.each("runs", Node.pair)
    if any(count % 1 for _, count in runs):
        raise node.damaged("should have whole numbers of cells")
    return node.built(
        lambda: ZigzagPerturbation(width=width, period=period, runs=[(x, math.floor(n)) for x, n in runs])
    )


def write_microperiodic(pattern: MicroperiodicPerturbation) -> Json:
    pieces = [{"interval": texts(interval), "cosets": text_rows(cosets)} for interval, cosets in pattern.pieces]
    return {"generators": texts(pattern.generators), "pieces": pieces}


def read_microperiodic(node: Node) -> MicroperiodicPerturbation:
    pieces = node.each("pieces", lambda piece: (piece["interval"].interval(), piece.each("cosets", Node.pair)))
    return node.built(lambda: MicroperiodicPerturbation(generators=node["generators"].numbers(), pieces=pieces))


def write_orbit_perturbation(perturbation: OrbitPerturbation) -> Json:
    return {
        "grid": show(perturbation.grid),
        "moves": list(map(write_move, perturbation.moves)),
        "slopes": [{"interval": texts(interval), "slope": show(slope)} for interval, slope in perturbation.slopes],
        "jumps": [{"point": show(x), "side": side, "amount": show(amount)} for x, side, amount in perturbation.jumps],
        "zigzags": texts(perturbation.zigzags),
    }


def read_orbit_perturbation(node: Node) -> OrbitPerturbation:
    fields: Json = {
        "grid": node["grid"].number(),
        "moves": node.each("moves", read_move),
        "slopes": node.each("slopes", lambda item: (item["interval"].interval(), item["slope"].number())),
        "jumps": node.each("jumps", lambda j: (j["point"].number(), j["side"].one_of(1, -1), j["amount"].number())),
        "zigzags": node.each("zigzags", Node.number),
    }
    return node.built(lambda: OrbitPerturbation(**fields))


def read_inner(node: Node) -> Perturbation:
    readers: dict[str, Callable[[Node], Perturbation]] = {
        "function": saved_function,
        "zigzag": read_zigzag,
        "microperiodic": read_microperiodic,
        "orbit_perturbation": read_orbit_perturbation,
    }
    return readers[node["kind"].one_of(*readers)](node)

"""The documents of a verdict and of its perturbations. No stage follows a verdict, so loading one audits it."""

import math
from typing import get_args

from pipeline.core.codec import embedded
from pipeline.core.forms import (
    INTERVAL,
    NUMBER,
    PAIR,
    TEXT,
    Inline,
    Key,
    Object,
    Saved,
    list_of,
    numbers,
    one_of,
    tuple_object,
)
from pipeline.core.trust import audited
from pipeline.stages.system.document import SYSTEM
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.stages.verdict.record import Status, Verdict


def _load_zigzag(saved: Saved) -> ZigzagPerturbation:
    width, period, runs = map(saved.read, ("width", "period", "runs"))
    if any(count % 1 for _, count in runs):
        raise saved.node.damaged("should have whole numbers of subintervals")
    return ZigzagPerturbation(width=width, period=period, runs=[(x, math.floor(n)) for x, n in runs])


ZIGZAG = Object(
    Key("width", NUMBER),
    Key("period", NUMBER),
    Key(
        "runs",
        list_of(PAIR),
        "Each is (start, count): count subintervals of the given width, which begin one period apart.",
        default=(),
        always=True,
    ),
    load=_load_zigzag,
    about="The same odd zigzag on each of many subintervals.",
)

_PIECE = tuple_object(
    Key("interval", INTERVAL), Key("cosets", list_of(PAIR), "Each is (representative, value).", default=(), always=True)
)
MICROPERIODIC = Object(
    Key("generators", numbers(), "They generate the dense group T."),
    Key("pieces", list_of(_PIECE), default=(), always=True),
    build=MicroperiodicPerturbation,
    about="A perturbation that is constant on the cosets of a dense group.",
)


def _load_verdict(saved: Saved) -> Verdict:
    verdict = Verdict(**{name: saved.read(name) for name in ("system", "status", "reason", "perturbation", "epsilon")})
    checked = audited(verdict)
    # The audit may add steps to the covering. They are the proof of "extreme"; any other verdict stays as it was saved.
    return checked if verdict.status == "extreme" or checked == verdict else verdict


_PERTURBATION = embedded(
    "function", "zigzag", "microperiodic", "orbit_perturbation", in_version_2=["orbit_perturbation"]
)
VERDICT = Object(
    Key("status", one_of(*get_args(Status.__value__), in_version_2=["not_maximal"])),
    Key("reason", TEXT),
    Inline("system", SYSTEM),
    Key("perturbation", _PERTURBATION, default=None),
    Key("epsilon", NUMBER, default=None),
    load=_load_verdict,
    rule={
        "if": {"properties": {"status": {"const": "not_extreme"}}},
        "then": {"required": ["perturbation", "epsilon"]},
        "else": {"properties": {"perturbation": False, "epsilon": False}},
    },
    about="The result of solve, which is also its certificate.",
)

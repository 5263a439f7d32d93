"""The document of a covering. Loading checks that it is well formed, and the stage that takes it audits its claims."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, get_args

from pipeline.core.forms import (
    INTEGER,
    INTERVAL,
    NUMBER,
    Form,
    Inline,
    Json,
    Key,
    Object,
    Saved,
    defined,
    exactly_one,
    list_of,
    one_of,
)
from pipeline.core.pclass import assemble
from pipeline.core.record import Interval
from pipeline.exact import show
from pipeline.orbits import is_counted
from pipeline.stages.complex.document import FACE
from pipeline.stages.components.counted import orbit_covering, require_on_pieces
from pipeline.stages.components.record import Component, Covering, Move, Step, StepKind
from pipeline.stages.faces.document import FACES_USED

MOVE = defined(
    "move",
    Object(
        Key("kind", one_of("translation", "reflection")),
        Key("offset", NUMBER, "The map is x + offset, or offset - x."),
        Key("domain", INTERVAL),
        Key(
            "edge",
            FACE,
            "The additive edge that gives it. Without one, an earlier step derives the move.",
            default=None,
        ),
        build=partial(assemble, Move),  # the forms have checked all that the constructor would
    ),
)


def _step_rule(kinds: list[str], required: list[str], moves: int = 0, allowed: Iterable[str] = ()) -> Json:
    """The schema's rule on which keys a step of these kinds has, and how many moves."""
    absent = [key for key in ("face", "moves", "source", "intervals", "result") if key not in (*required, *allowed)]
    properties = ({"moves": {"minItems": moves, "maxItems": moves}} if moves else {}) | dict.fromkeys(absent, False)
    return {"if": {"properties": {"kind": {"enum": kinds}}}, "then": {"required": required, "properties": properties}}


_STEP_RULES = [
    _step_rule(["face"], ["face", "intervals"]),
    _step_rule(["cell"], ["intervals"]),
    _step_rule(["move", "period"], ["moves", "source", "intervals"], moves=1),
    _step_rule(["dense"], ["moves", "intervals"], moves=2, allowed=["source"]),
    _step_rule(["compose", "join", "gcd"], ["moves", "result"], moves=2),
    _step_rule(["orbits"], [], allowed=["moves"]),
]
_STEP_KIND = one_of(*get_args(StepKind.__value__), in_version_2=["orbits"])
_MOVES, _STEP_INTERVALS = list_of(MOVE, 1), list_of(INTERVAL, 1, 3)


def _step_form(write_intervals: Callable[[Iterable[Interval]], Any]) -> Form:
    return Object(
        Key("kind", _STEP_KIND),
        Key("face", Form(lambda face: write_intervals(face.intervals), FACE.read, FACE.schema), default=None),
        Key("moves", _MOVES, default=()),
        Key("source", INTERVAL, default=None),
        Key("intervals", Form(write_intervals, _STEP_INTERVALS.read, _STEP_INTERVALS.schema), default=()),
        Key("result", MOVE, default=None),
        build=Step,
        rule={"allOf": _STEP_RULES},
    )


def _write_steps(steps: Iterable[Step]) -> list[Json]:
    """The steps share a few number objects, so each is converted to text once. They keep it alive, and so its id."""
    known: dict[int, str] = {}
    form = _step_form(lambda rows: [[known.get(id(x)) or known.setdefault(id(x), show(x)) for x in r] for r in rows])
    return list(map(form.write, steps))


_STEPS = list_of(defined("step", _step_form(_STEP_INTERVALS.write)))
_COPIES = Object(
    Key("first", INTERVAL, get=lambda copies: copies[0]),
    Key("count", NUMBER, get=lambda copies: copies.size),
    Key("measure", NUMBER),
    about="Intervals that are too many to list. They follow from the steps.",
)
# The `intervals` of a component or of an unknown are saved under one of these two keys.
INTERVALS_OR_COPIES = (
    Key(
        "intervals",
        list_of(INTERVAL, 1),
        get=lambda record: () if is_counted(record.intervals) else record.intervals,
        default=(),
    ),
    Key(
        "copies",
        defined("copies", _COPIES),
        get=lambda record: record.intervals if is_counted(record.intervals) else None,
        default=None,
        since=2,
    ),
)
_COMPONENT = Object(
    Key("slope", NUMBER),
    *INTERVALS_OR_COPIES,
    build=lambda slope, intervals, copies: Component(intervals=intervals, slope=slope),
    rule=exactly_one(["intervals"], ["copies"]),
)
_COMPONENT_LISTS = ("components", "uncovered_components")


def _load_covering(saved: Saved) -> Covering:
    faces, steps, budget = map(saved.read, ("faces", "steps", "budget"))
    if steps and steps[-1].kind == "orbits":
        # The document only summarizes such components. They are recomputed from the steps, and compared.
        saved.node["steps"].built(lambda: require_on_pieces(faces.complex, steps))
        counted = orbit_covering(faces, steps, budget)
        for name in _COMPONENT_LISTS:
            if saved.node[name].value != saved.expected(name, counted):
                raise saved.node[name].damaged("does not match the steps")
        components = {name: getattr(counted, name) for name in _COMPONENT_LISTS}
    else:
        components = {name: saved.read(name) for name in _COMPONENT_LISTS}
    return Covering(faces=faces, steps=steps, budget=budget, **components)


COVERING = Object(
    Inline("faces", FACES_USED),
    Key("budget", Form(INTEGER.write, INTEGER.read, {"type": "integer", "minimum": 0})),
    Key("steps", Form(_write_steps, _STEPS.read, _STEPS.schema)),
    *(Key(name, list_of(defined("component", _COMPONENT))) for name in _COMPONENT_LISTS),
    load=_load_covering,
    needs_version_2=lambda written: written["steps"] and written["steps"][-1]["kind"] == "orbits",
    about="The result of merge_components.",
)

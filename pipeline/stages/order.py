"""The order of the five stages: which version of a stage takes a record, and the error if it reaches the wrong one."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, cast

from pipeline.core.kinds import load, own_stages
from pipeline.core.trust import StageResult, audited
from pipeline.errors import InputError, excerpt
from pipeline.functions.model import Subject

# Each stage takes the result of the one before it; the first takes a function.
_STAGES = ("build_complex", "classify_additive_faces", "merge_components", "build_symbolic_system", "solve")
_RESULTS = ("Complex", "AdditiveFaces", "Covering", "SymbolicSystem", "Verdict")


def dispatched[Stage: Callable[..., Any]](stage: Stage) -> Stage:
    """A decorator: a record whose `Kind` declares its own version of this stage is passed to that version."""
    name, (first, *_) = stage.__name__, signature(stage).parameters

    @wraps(stage)
    def dispatch(*args: Any, **options: Any) -> Any:
        if not args and first in options:
            args = (options.pop(first),)
        own = own_stages(args[0]) if args else None
        if not own:
            return stage(*args, **options)
        if name not in own:
            raise InputError(f"{name} does not take a {type(args[0]).__name__}; its next stage is {' or '.join(own)}")
        return load(own[name])(*args, **options)

    return cast(Stage, dispatch)


def expect[Input: StageResult](record: object, kind: type[Input]) -> Input:
    """The record, audited if it is not trusted. If it is of the wrong kind, the error names the missing stages."""
    if isinstance(record, kind):
        return audited(record)
    records: list[Any] = [Subject, *(load(f"pipeline:{name}") for name in _RESULTS)]
    wanted = records.index(kind)
    needs = f"{_STAGES[wanted]} takes the result of {_STAGES[wanted - 1]}"
    for given, other in enumerate(records):
        if isinstance(record, other) and given < wanted:
            raise InputError(f"{needs}; missing before it: {', '.join(_STAGES[given:wanted])}")
        if isinstance(record, other):
            raise InputError(f"{needs}, but was given the result of {_STAGES[given - 1]}")
    raise InputError(f"{needs}, not {excerpt(record)}")

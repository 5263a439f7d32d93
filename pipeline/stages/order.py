"""The order of the five stages, and the error for a record that reaches the wrong one."""

from typing import Any, TypeVar

from pipeline.core.kinds import load
from pipeline.core.trust import StageResult, audited
from pipeline.errors import InputError, excerpt
from pipeline.functions.model import Subject

Input = TypeVar("Input", bound=StageResult)

# Each stage takes the result of the one before it; the first takes a function.
_STAGES = ("build_complex", "classify_additive_faces", "merge_components", "build_symbolic_system", "solve")
_RESULTS = ("Complex", "AdditiveFaces", "Covering", "SymbolicSystem", "Verdict")


def expect(record: object, kind: type[Input]) -> Input:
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

"""The order of the five stages, and the error for a record that reaches the wrong one."""

from typing import Any, TypeVar

from pipeline.core.trust import StageResult, audited
from pipeline.errors import InputError, excerpt
from pipeline.functions.model import Subject
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.record import Covering
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.verdict.record import Verdict

Input = TypeVar("Input", bound=StageResult)

# Stage k takes record k and gives record k + 1.
_STAGES = ("build_complex", "classify_additive_faces", "merge_components", "build_symbolic_system", "solve")
_RECORDS: tuple[Any, ...] = (Subject, Complex, AdditiveFaces, Covering, SymbolicSystem, Verdict)


def expect(record: object, kind: type[Input]) -> Input:
    """The record, audited if it is not trusted. If it is of the wrong kind, the error names the missing stages."""
    if isinstance(record, kind):
        return audited(record)
    wanted = _RECORDS.index(kind)
    needs = f"{_STAGES[wanted]} takes the result of {_STAGES[wanted - 1]}"
    for given, other in enumerate(_RECORDS):
        if isinstance(record, other) and given < wanted:
            raise InputError(f"{needs}; missing before it: {', '.join(_STAGES[given:wanted])}")
        if isinstance(record, other):
            raise InputError(f"{needs}, but was given the result of {_STAGES[given - 1]}")
    raise InputError(f"{needs}, not {excerpt(record)}")

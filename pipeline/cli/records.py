"""The record that a command is asked about: what SOURCE holds, taken as far as some stage."""

import os
import re
from functools import partial
from typing import Any

from toolz import pipe

from pipeline.cli import options
from pipeline.cli.sources import function_from_source
from pipeline.core.documents import from_json
from pipeline.errors import InputError, blaming
from pipeline.functions.model import Subject
from pipeline.readers.raw_function import reading_of
from pipeline.readers.text import read_text
from pipeline.stages.complex.record import Complex
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.record import Covering
from pipeline.stages.components.stage import merge_components
from pipeline.stages.faces.record import AdditiveFaces
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.record import SymbolicSystem
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.record import Verdict
from pipeline.stages.verdict.stage import solve

# Each record under the name by which the next one holds it.
_RECORDS: dict[str, Any] = {
    "function": Subject,
    "complex": Complex,
    "faces": AdditiveFaces,
    "covering": Covering,
    "system": SymbolicSystem,
    "verdict": Verdict,
}
_KIND = re.compile(r'\s*\{.*?"kind"\s*:\s*"(?!function"|summary")', re.DOTALL)


def record_at(stage: str | None, source: str, f: str | None, budget: int, **reading: Any) -> Any:
    """The result of a stage, for which no later stage runs. Without a stage, whatever the source holds."""
    record = _saved(source)
    if record is None:
        record = function_from_source(source, **reading)
    names = list(_RECORDS)
    have = next((k for k, kind in enumerate(_RECORDS.values()) if isinstance(record, kind)), None)
    if have is None:
        if stage or f:
            raise InputError(f"{source} holds a {type(record).__name__}, to which --stage and --f do not apply")
        return record
    wanted = names.index(stage) if stage else have
    if f is not None:
        record, have = (record.function if have else record).set(f=reading_of(**reading).number(f)), 0
    if wanted <= have:
        return record if wanted == have else getattr(record, names[wanted])
    with options.progress_bar() as progress:
        stages: list[Any] = [
            build_complex,
            classify_additive_faces,
            merge_components(budget=budget),
            build_symbolic_system,
            solve,
        ]
        return pipe(record, *(partial(stage, progress=progress) for stage in stages[have:wanted]))


def _saved(source: str) -> Any:
    """The record in a file that `to_json` wrote, unless that is a function, which the readers take."""
    if not os.path.isfile(source):
        return None
    with blaming(source):
        text = read_text(source)
        is_one_document = _KIND.match(text) and '"version"' in text and not re.search(r"\}\n\{", text)
        return from_json(text) if is_one_document else None

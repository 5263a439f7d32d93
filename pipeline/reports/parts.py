"""From the parts that a script gives to the files of a report."""

import sys
from collections.abc import Iterable, Mapping
from inspect import cleandoc
from numbers import Real
from pathlib import Path
from typing import Any

from pyrsistent import PClass

from pipeline.batch.many import Failure
from pipeline.core.files import FilePath, write_whole
from pipeline.core.table import has_rows, table
from pipeline.core.trust import audited
from pipeline.errors import InputError, blaming, excerpt
from pipeline.evidence.proofs import Proof
from pipeline.exact import Algebraic
from pipeline.functions.model import Subject
from pipeline.render.chart import gallery, has_chart
from pipeline.reports.as_html import HtmlDocument
from pipeline.reports.as_latex import LatexDocument
from pipeline.reports.as_markdown import MarkdownDocument
from pipeline.reports.document import Document
from pipeline.reports.records import add_proof, add_record, add_sources
from pipeline.reports.verdicts import add_verdicts
from pipeline.stages.analysis import analyze
from pipeline.stages.verdict.record import Verdict

_FORMATS: dict[str, type[Document]] = {".md": MarkdownDocument, ".tex": LatexDocument}


def write_report(subjects: Any, path: FilePath | None, title: str | None, inputs: Iterable[FilePath]) -> str:
    target = Path("report.html" if path is None else path)
    document = _FORMATS.get(target.suffix.lower(), HtmlDocument)(target.stem)
    if title is not None:
        document.title = document.heading(1, str(title))
    for name in [inputs] if isinstance(inputs, str | Path) else inputs:
        _add_input(document, Path(name), target if path else None)
    parts = list(subjects) if _is_a_collection(subjects) and not isinstance(subjects, Mapping) else [subjects]
    if not parts:
        raise InputError("a report needs at least one function, or some other part")
    if all(isinstance(part, Subject | Verdict) for part in parts):
        add_verdicts(document, [audited(part) if isinstance(part, Verdict) else analyze(part) for part in parts])
    else:
        require_report_format(target)
        for number, part in enumerate([parts] if all(map(_is_a_row, parts)) else parts, 1):
            with blaming(f"part {number} of the report"):
                _add_part(document, part)
    text = document.finished()
    if path is not None:
        # The text comes last, so that it never names a file that is missing.
        for name, content in document.files.items():
            write_whole(target.with_name(name), content)
        write_whole(path, text)
    return text


def require_report_format(path: Path) -> None:
    if path.suffix.lower() in (".pdf", ".png", ".svg", ".json"):
        raise InputError(f"a report is an .html, .md or .tex file, and no {path.suffix} file; see also plot")


def _add_input(document: Document, source: Path, target: Path | None) -> None:
    try:
        document.add_source(f"file {source.name}", source.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    if target and target.exists() and target.samefile(source):
        raise InputError(f"the report {target} is one of its inputs, which would be lost")


def _add_part(document: Document, part: Any) -> None:
    if isinstance(part, Proof):
        name, level = part.verdict.function.name or "the function", document.depth + 1
        document.add_heading(document.heading(level, f"The proof for {name}"))
        add_proof(document, part.verdict, level + 1)
    elif isinstance(part, str):
        document.add_prose(cleandoc(part) if part.startswith("\n") else part)
    elif _is_a_record(part):
        add_record(document, part)
    elif _is_a_chart(part):
        document.add(document.figure(part))
    elif _is_a_data_frame(part):
        add_record(document, table(_rows_of_frame(part)))
    elif _is_a_collection(part):
        _add_collection(document, part if isinstance(part, Mapping) else list(part))
    else:
        hint = "; call it to get one" if callable(part) else ""
        raise InputError(f"expected Markdown, a record, a chart, a table or a proof, not {excerpt(part)}{hint}")


def _add_collection(document: Document, collection: Mapping[Any, Any] | list[Any]) -> None:
    """Functions make a gallery; rows, numbers or the verdicts of a batch make a table; anything else is more parts."""
    items = list(collection.values() if isinstance(collection, Mapping) else collection)
    if not items:
        return
    if all(isinstance(item, Subject) for item in items):
        document.add(document.figure(gallery(collection)))
    elif isinstance(collection, Mapping) or _are_tabular(items):
        add_record(document, table(collection))
    else:
        for item in items:
            _add_part(document, item)
    for item in filter(_is_a_record, items):
        add_sources(document, item)


def _is_a_record(part: object) -> bool:
    return isinstance(part, PClass) or bool(has_chart(part)) or has_rows(part)


def _are_tabular(items: list[Any]) -> bool:
    are_outcomes = all(isinstance(item, Verdict | Failure) for item in items)
    return are_outcomes or all(map(_is_a_row, items)) or any(isinstance(item, Real | Algebraic) for item in items)


def _is_a_row(part: object) -> bool:
    return isinstance(part, Mapping) and not any(map(_is_a_record, part.values()))


def _is_a_chart(part: object) -> bool:
    return "altair" in sys.modules and isinstance(part, sys.modules["altair"].TopLevelMixin)


def _is_a_data_frame(part: object) -> bool:
    return type(part).__name__ == "DataFrame"


def _rows_of_frame(frame: Any) -> Any:
    """Of Polars or of pandas, whose index is a column once it has a name or holds more than numbers of rows."""
    if hasattr(frame, "to_dicts"):
        return frame.to_dicts()
    has_labels = any(frame.index.names) or frame.index.dtype.kind != "i"
    return frame.reset_index(drop=not has_labels).to_dict("records")


def _is_a_collection(part: object) -> bool:
    is_one = isinstance(part, str | bytes) or _is_a_record(part) or _is_a_chart(part) or _is_a_data_frame(part)
    return isinstance(part, Iterable) and not is_one

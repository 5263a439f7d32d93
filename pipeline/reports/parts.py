"""Recognizing each part that is passed to `report`, and writing the report's files."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from inspect import cleandoc
from numbers import Real
from pathlib import Path
from typing import Any

from pyrsistent import PClass

from pipeline.batch.many import Failure
from pipeline.core.files import File, FilePath, require_outputs, write_together, writing
from pipeline.core.run import Run
from pipeline.core.table import Table, has_rows, table
from pipeline.core.trust import audited
from pipeline.errors import InputError, blaming, excerpt
from pipeline.evidence.proofs import Proof
from pipeline.exact import Algebraic
from pipeline.functions.model import Subject
from pipeline.render.as_html import Html
from pipeline.render.as_latex import Latex
from pipeline.render.as_markdown import TypesetMarkdown
from pipeline.render.as_pdf import Pdf, require_pdflatex
from pipeline.render.chart import gallery, has_chart
from pipeline.render.document import Figure, Float, Formula, Heading, Paragraph, Prose, Tabular, Verbatim
from pipeline.render.typesetter import Typesetter
from pipeline.reports import Captioned
from pipeline.reports.sections import Report
from pipeline.stages.analysis import analyze
from pipeline.stages.verdict.record import Verdict

_FORMATS: dict[str, type[Typesetter]] = {".md": TypesetMarkdown, ".tex": Latex}  # those with files beside them
_OTHER_FORMATS = (".png", ".svg", ".jpg", ".eps", ".ps", ".json", ".csv", ".doc", ".docx", ".odt", ".rtf")


def write_report(
    subjects: Any, path: FilePath | None, title: str | None, inputs: Iterable[FilePath], also_read: Iterable[File] = ()
) -> str:
    """The implementation of `report`. The files in `also_read` are protected like the inputs, but not cited."""
    target = Path("report.html" if path is None else path)
    cited = [Path(name) for name in ([inputs] if isinstance(inputs, str | Path) else inputs)]
    read: list[File] = [*cited, *also_read]
    if path is not None:
        require_outputs([target], read)
    require_report_format(target)
    document = Report((_FORMATS | {".pdf": Pdf}).get(target.suffix.lower(), Html)(target.stem))
    if title is not None:
        document.title = document.heading(1, str(title))
    for source in cited:
        _add_input(document, source)
    parts = list(subjects) if _is_a_collection(subjects) and not isinstance(subjects, Mapping) else [subjects]
    if not parts:
        raise InputError("a report needs at least one function, or some other part")
    if all(isinstance(part, Subject | Verdict) for part in parts):
        document.add_analyses([audited(part) if isinstance(part, Verdict) else analyze(part) for part in parts])
    else:
        for number, part in enumerate([parts] if all(map(_is_a_row, parts)) else parts, 1):
            with blaming(f"part {number} of the report"):
                _add_part(document, part)
    if path is None:
        return document.finish()
    if isinstance(document.typesetter, Pdf):
        text = document.finish()
        write_together({target: document.typesetter.compiled(text)}, read)
        return text
    document.typesetter.is_taken = _belongs_to_another(target, read)
    text = document.finish()
    beside = {target.with_name(name): content for name, content in document.typesetter.files.items()}
    write_together({**beside, target: text}, read)
    return text


def _belongs_to_another(target: Path, inputs: list[File]) -> Callable[[str, bytes], bool]:
    """A test of whether writing a file beside this report would destroy one that is not the report's own.

    Its own are those that its earlier text names, unless the report of the same name in another format does too.
    """
    own = _files_named_in(target)
    others = {
        name for suffix in _FORMATS.keys() - {target.suffix} for name in _files_named_in(target.with_suffix(suffix))
    }

    def is_taken(name: str, content: bytes) -> bool:
        file = target.with_name(name)
        require_outputs([file], inputs)
        with writing(file):
            return name in others or (name not in own and file.is_file() and file.read_bytes() != content)

    return is_taken


def _files_named_in(report: Path) -> set[str]:
    """The names of the figures and records in a report that is on the disk. LaTeX has escapes within them."""
    if report.suffix.lower() in _FORMATS:
        with suppress(OSError):
            text = report.read_text("ascii", "replace") if report.is_file() else ""
            plain = re.sub(r"\\allowbreak|\\|\{\}", "", text)
            return set(re.findall(r"(?<![\w-])[\w-]+-(?:figure|record)-\d+\.\w+", plain))
    return set()


def require_report_format(path: Path) -> None:
    """Raise `InputError` if the suffix of the path names a format in which no report can be written here."""
    if path.suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"a report is an .html, .md, .tex or .pdf file, and no {path.suffix} file; see also plot")
    if path.suffix.lower() == ".pdf":
        require_pdflatex()


def _add_input(document: Report, source: Path) -> None:
    try:
        document.cite(f"file {source.name}", source.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None


def _add_part(document: Report, part: Any) -> None:
    if isinstance(part, Proof):
        name, level = part.verdict.function.name or "the function", document.prose_level + 1
        document.add(document.heading(level, f"The proof for {name}"))
        document.add_proof(part.verdict, level + 1)
    elif isinstance(part, str):
        document.add_markdown(cleandoc(part) if part.startswith("\n") else part)
    elif isinstance(part, Captioned):
        _add_captioned(document, part)
    elif _is_a_formula(part):
        document.add_formulas([part])
    elif isinstance(part, Run):
        _add_run(document, part)
    elif _is_a_record(part):
        document.add_record(part)
    elif _is_a_chart(part):
        document.add_users_chart(part)
    elif _is_a_data_frame(part):
        document.add_record(table(_rows_of_frame(part)))
    elif _is_a_collection(part):
        _add_collection(document, part if isinstance(part, Mapping) else list(part))
    else:
        hint = "; call it to get one" if callable(part) else ""
        raise InputError(
            f"expected Markdown, a record, a chart, a table, a formula or a proof, not {excerpt(part)}{hint}"
        )


def _add_captioned(document: Report, captioned: Captioned) -> None:
    """Add a part as a figure or a table. What else it shows, such as a verdict's status, stays outside."""
    part, start, title = captioned.part, len(document.blocks), document.title
    is_drawn = _is_a_record(part) and has_chart(part) and not isinstance(part, Table)
    if isinstance(part, Run):
        document.add_record_chart(part)
    elif is_drawn:
        document.add_record(part, with_table=False)
    else:
        _add_part(document, part)
    blocks, document.blocks[start:] = document.blocks[start:], []
    tables = [b for b in blocks if isinstance(b, Tabular) or (isinstance(b, Prose) and b.has_table)]
    # A record ends in its chart, or in the reason why that is left out.
    figures = blocks[-1:] if is_drawn else [block for block in blocks if isinstance(block, Figure | Formula)]
    has_sections = document.title is not title or any(isinstance(block, Heading | Float) for block in blocks)
    if has_sections or (not figures and len(tables) != 1):
        raise InputError(f"a caption goes with a chart, a formula or one table that has rows, not {excerpt(part)}")
    content = figures or tables
    first, last = blocks.index(content[0]), len(blocks) - blocks[::-1].index(content[-1])
    document.add(*blocks[:first])
    document.add_float("Figure" if figures else "Table", blocks[first:last], captioned.caption, captioned.label)
    document.add(*blocks[last:])


def _add_run(document: Report, run: Run) -> None:
    """Add the result of each step under its name. One that is no record or chart is shown as text."""
    level = document.prose_level + 1
    for name, result in run.items():
        document.add(document.heading(level, name))
        if _is_one_part(result) or isinstance(result, Proof):
            _add_part(document, result)
        else:
            document.add(Paragraph(Verbatim(str(result))))


def _add_collection(document: Report, collection: Mapping[Any, Any] | list[Any]) -> None:
    """Add functions as a gallery, and rows, numbers or verdicts as a table. Add any other items one by one."""
    items = list(collection.values() if isinstance(collection, Mapping) else collection)
    if not items:
        return
    if all(isinstance(item, Subject) for item in items):
        document.add_chart(gallery(collection))
    elif not isinstance(collection, Mapping) and all(map(_is_a_formula, items)):
        document.add_formulas(items)
    elif isinstance(collection, Mapping) or _are_tabular(items):
        document.add_record(table(collection))
    else:
        for item in items:
            _add_part(document, item)
    for item in filter(_is_a_record, items):
        document.cite_record(item)


def _is_a_record(part: object) -> bool:
    return isinstance(part, PClass) or bool(has_chart(part)) or has_rows(part)


def _are_tabular(items: list[Any]) -> bool:
    are_outcomes = all(isinstance(item, Verdict | Failure) for item in items)
    return are_outcomes or all(map(_is_a_row, items)) or any(map(_is_a_number, items))


def _is_a_number(part: object) -> bool:
    return isinstance(part, Real | Algebraic) and not _is_a_formula(part)


def _is_a_formula(part: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(part, (sympy.Basic, sympy.MatrixBase, sympy.NDimArray))


def _is_a_row(part: object) -> bool:
    return isinstance(part, Mapping) and not any(map(_is_a_record, [part, *part.values()]))


def _is_a_chart(part: object) -> bool:
    return "altair" in sys.modules and isinstance(part, sys.modules["altair"].TopLevelMixin)


def _is_a_data_frame(part: object) -> bool:
    return type(part).__name__ == "DataFrame"


def _rows_of_frame(frame: Any) -> Any:
    """The rows of a Polars or pandas data frame. A pandas index becomes a column if it is named or not integer."""
    if hasattr(frame, "to_dicts"):
        return frame.to_dicts()
    has_labels = any(frame.index.names) or frame.index.dtype.kind != "i"
    return frame.reset_index(drop=not has_labels).to_dict("records")


def _is_one_part(part: object) -> bool:
    return _is_a_formula(part) or _is_a_record(part) or _is_a_chart(part) or _is_a_data_frame(part)


def _is_a_collection(part: object) -> bool:
    return isinstance(part, Iterable) and not isinstance(part, str | bytes) and not _is_one_part(part)

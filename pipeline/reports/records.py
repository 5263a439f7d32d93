"""A record in a report: its chart, its rows and its saved document, as far as its kind has registered them."""

from itertools import islice

from pipeline.core.codec import kind_for
from pipeline.core.documents import to_json
from pipeline.core.table import Table, has_rows, rows_of, table_of_rows
from pipeline.core.trust import StageResult, audited
from pipeline.evidence.proofs import Writer
from pipeline.functions.model import Subject
from pipeline.render.chart import chart, has_chart
from pipeline.reports.document import Document
from pipeline.stages.verdict.record import Verdict

MOST_ROWS = 300


def add_record(document: Document, record: object) -> None:
    record = audited(record) if isinstance(record, StageResult) else record
    add_sources(document, record)
    if isinstance(record, Table):  # the script chose these rows, so all are shown
        document.add_table(record.columns, record.rows)
    elif isinstance(record, Verdict):
        document.add(document.verdict_box(record), document.figure(chart(record)))
    else:
        if has_chart(record):
            document.add(document.figure(chart(record)))
        if has_rows(record) or not has_chart(record):
            first = table_of_rows(islice(rows_of(record, None), MOST_ROWS + 1))
            document.add_table(first.columns, first.rows[:MOST_ROWS])
            if len(first) > MOST_ROWS:
                document.add(document.style.paragraph(f"These are the first {MOST_ROWS} rows."))


def add_sources(document: Document, record: object) -> None:
    """The record's document, and that of the function that it is about."""
    function = record if isinstance(record, Subject) else getattr(record, "function", None)
    name = f" {function.name}" if isinstance(function, Subject) and function.name else ""
    if isinstance(function, Subject):
        document.add_source(f"function{name}", to_json(function), is_carried=True)
    if (kind := kind_for(type(record))) and record is not function:
        what = "certificate" if isinstance(record, Verdict) else str(kind.name).replace("_", " ")
        document.add_source(what + f" of{name}" * bool(name), to_json(record), is_carried=True)


def add_proof(document: Document, verdict: Verdict, level: int) -> None:
    """With headings of this level, which the contents leave out."""

    def heading(text: str) -> str:
        return document.heading_block(document.heading(level, text))

    add_sources(document, verdict)
    document.add(*Writer(document.style, verdict, heading).blocks())

"""Pages that show verdicts with their stages and proofs."""

from __future__ import annotations

from collections.abc import Iterable

from pipeline.documents.writing import FilePath, write_whole
from pipeline.records.function import Function
from pipeline.records.verdict import Verdict

__all__ = ["report"]


def report(subjects: Function | Verdict | Iterable[Function | Verdict], path: FilePath | None = None) -> str:
    """One self-contained HTML page on a function or a verdict, or on several. It is also written to `path`, if given.

    The verdict comes first, then each stage's charts and tables, then the proof. The page works offline,
    and the same input gives the same bytes.

    >>> from pipeline import gmic
    >>> report(gmic()).startswith("<!doctype html>")
    True
    """
    from pipeline.reports.page import report_page  # loads Altair

    page = report_page(
        list(subjects) if isinstance(subjects, Iterable) and not isinstance(subjects, str) else [subjects]
    )
    if path is not None:
        write_whole(path, page)
    return page

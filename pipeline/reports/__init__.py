"""`report`, which writes text, records, charts, tables and proofs as one HTML, Markdown or LaTeX document."""

from __future__ import annotations

from collections.abc import Iterable

from pipeline.core.files import FilePath

__all__ = ["report"]


def report(
    subjects: object, path: FilePath | None = None, *, title: str | None = None, inputs: Iterable[FilePath] = ()
) -> str:
    """A document with a title, contents and provenance. Its text is returned, and also written to `path`, if given.

    `subjects` is a sequence of parts: Markdown with mathematics between dollar signs, records, Altair charts,
    tables and proofs. If all parts are functions or verdicts, the report shows every stage and the proof of each.

    The page is HTML that works offline and embeds the records for download. A path that ends in .md gives Markdown
    with SVG figures, and .tex gives LaTeX with PDF figures; those and the records are written beside it.
    The title is the first heading, unless one is given. The provenance has the SHA-256 of each record, and
    of the files in `inputs`. The same parts give the same bytes.

    >>> from pipeline import analyze, gmic, proof
    >>> verdict = analyze(gmic())
    >>> "<title>The mixed-integer cut</title>" in report(["# The mixed-integer cut", verdict, proof(verdict)])
    True
    """
    from pipeline.reports.parts import write_report  # loads the stages and the chart renderer

    return write_report(subjects, path, title, inputs)

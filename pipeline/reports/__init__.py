"""`report`, which writes text, records, charts, tables and proofs as one HTML, Markdown, LaTeX or PDF file."""

from collections.abc import Iterable

from pyrsistent import PClass, field

from pipeline.core.files import FilePath
from pipeline.errors import InputError, excerpt
from pipeline.render.document import LABEL

__all__ = ["captioned", "report"]


class Captioned(PClass):
    """A part of a report with its caption and label."""

    part: object = field(mandatory=True)
    caption: str = field(type=str, mandatory=True)
    label: str = field(type=str, mandatory=True)


def captioned(part: object, caption: str, label: str | None = None) -> Captioned:
    """A part of a `report` as a numbered figure or table. In the report's Markdown, `[@label]` refers to it.

    A chart, a record that has one, or a formula is a figure. Rows of any kind are a table. The caption is Markdown.

    >>> from pipeline import gmic
    >>> "Figure 1." in report(["See [@cut].", captioned(gmic(), "The mixed-integer cut.", label="cut")])
    True
    """
    if not isinstance(caption, str):
        raise InputError(f"a caption is text, not {excerpt(caption)}")
    if label is not None and not (isinstance(label, str) and LABEL.fullmatch(label)):
        raise InputError(f"a label is an ASCII letter or digit, then more of them or _ : . -, not {excerpt(label)}")
    return Captioned(part=part, caption=caption, label=label or "")


def report(
    subjects: object, path: FilePath | None = None, *, title: str | None = None, inputs: Iterable[FilePath] = ()
) -> str:
    """A document with a title, contents and provenance. Its text is returned, and also written to `path`, if given.

    `subjects` is a sequence of parts: Markdown with mathematics between dollar signs, records, Altair charts,
    tables, SymPy formulas and proofs; see also `captioned`. If all parts are functions or verdicts, the report shows
    every stage and the proof of each.

    The page is HTML that works offline and embeds the records for download. A path that ends in .md gives Markdown
    with SVG figures, and .tex gives LaTeX with PDF figures; those and the records are written beside it.
    With .pdf, pdflatex compiles that LaTeX, which is the text returned, and the records are attached to the file.
    The title is the first heading, unless one is given. The provenance has the SHA-256 of each record, and
    of the files in `inputs`. The same parts give the same bytes.

    >>> from pipeline import analyze, gmic, proof
    >>> verdict = analyze(gmic())
    >>> "<title>The mixed-integer cut</title>" in report(["# The mixed-integer cut", verdict, proof(verdict)])
    True
    """
    from pipeline.reports.parts import write_report  # loads the stages and the chart renderer

    return write_report(subjects, path, title, inputs)

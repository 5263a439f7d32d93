"""What a report shows for each record: charts, tables, proofs, and the provenance at its end."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice, takewhile
from typing import Any

lazy import sympy
lazy from altair import data_transformers
lazy from altair.utils.schemapi import SchemaValidationError

from pipeline.core.codec import kind_for
from pipeline.core.documents import to_json
from pipeline.core.kinds import kind_with, load
from pipeline.core.record import counted
from pipeline.core.table import Table, has_rows, rows_of, table_of_rows
from pipeline.core.trust import NOT_CHECKED, StageResult, audited, is_unchecked
from pipeline.errors import InputError, LimitError
from pipeline.evidence.proofs import writer_for
from pipeline.exact.printing import pretty
from pipeline.functions.model import Subject
from pipeline.limits import require_at_most
from pipeline.orbits import described
from pipeline.render.chart import chart, has_chart
from pipeline.render.document import (
    Callout,
    Document,
    Figure,
    Formula,
    Heading,
    Inline,
    Link,
    Paragraph,
    Source,
    Sources,
    Tabular,
    Verbatim,
    indexed,
)
from pipeline.render.output import specification
from pipeline.render.style import interval_text
from pipeline.render.typesetter import Typesetter
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.record import Complex, tight_blocks
from pipeline.stages.faces.record import AdditiveFaces, face_count, is_partial, maximal_rows
from pipeline.stages.system.record import nullity
from pipeline.stages.verdict.record import Verdict, explanation
from pipeline.version import __version__

MOST_ROWS = 300
PROOF_LINES, PROOF_TERMS = 1_000, 200
MOST_FACES = 1_000_000  # of one dimension, for the table of maximal faces
MOST_ATTACHED = 50_000  # tight vertices; with the faces, each takes some hundreds of bytes
MATRIX_SIDE = 40  # the most rows and columns of a SymPy matrix that a page can show


class Report(Document):
    """A document to which records can be added. It keeps a list of its inputs, each once, for the provenance."""

    def __init__(self, typesetter: Typesetter) -> None:
        super().__init__()
        self.typesetter = typesetter
        self._sources: dict[str, Source] = {}
        self._unsaved: dict[str, None] = {}

    def add_chart(self, drawn: Any) -> None:
        """Add one of our own charts as a figure."""
        with _data_inline():
            self.add(Figure(specification(drawn)))

    def add_users_chart(self, drawn: Any) -> None:
        """Add any Altair chart as Altair's `save` would write it: validated, and with all its data."""
        try:
            with _data_inline():
                self.add(Figure(drawn.to_dict()))
        except (SchemaValidationError, ValueError) as error:
            raise InputError(f"Altair refuses the chart: {error}") from None

    def add_record_chart(self, record: object, *view: str) -> None:
        """Add a record's chart, or say why it is left out."""
        try:
            self.add_chart(chart(record, *view))
        except LimitError as error:
            self.add(Paragraph(Verbatim(f"A chart is left out here: {error}.")))

    def add_formulas(self, formulas: Sequence[Any]) -> None:
        """Display SymPy expressions, equations or matrices, one below the other."""
        for formula in formulas[:MOST_ROWS]:
            is_cut = isinstance(formula, sympy.MatrixBase) and max(formula.shape) > MATRIX_SIDE
            self.add(Formula(sympy.latex(formula[:MATRIX_SIDE, :MATRIX_SIDE] if is_cut else formula)))
            if is_cut:
                size = f"{formula.rows:,} by {formula.cols:,}"
                self.add(
                    Paragraph(f"The matrix is {size}. At most its first {MATRIX_SIDE} rows and columns are shown.")
                )
        if len(formulas) > MOST_ROWS:
            self.add(Paragraph(f"The first {MOST_ROWS} of {len(formulas):,} formulas."))

    def add_record(self, record: object, with_table: bool = True) -> None:
        """Add a record's chart and the first rows of its table, as far as its kind declares them."""
        record = audited(record) if isinstance(record, StageResult) else record
        self.cite_record(record)
        if is_unchecked(record):
            warning = "What follows was loaded or edited, and only samples of it were tested; verify checks the whole."
            self.add(Callout(f"This is {NOT_CHECKED}.", warning, "undecided"))
        if (kind := kind_with("statement", type(record))) and kind.statement:
            self.add(*load(kind.statement)(record))
        if isinstance(record, Table):  # the user chose these rows, so all are shown
            self.add_table(record.columns, record.rows)
        elif isinstance(record, Verdict):
            self._add_status(record)
        else:
            if has_chart(record):
                self.add_record_chart(record)
            if with_table and (has_rows(record) or not has_chart(record)):
                self._add_first_rows(record)

    def _add_first_rows(self, record: object) -> None:
        """Add the beginning of a record's table, or say why it is left out."""
        try:
            first = table_of_rows(islice(rows_of(record, None), MOST_ROWS + 1))
        except LimitError as error:
            self.add(Paragraph(Verbatim(f"A table is left out here: {error}.")))
            return
        self.add_table(first.columns, first.rows[:MOST_ROWS])
        if len(first) > MOST_ROWS:
            self.add(Paragraph(f"These are the first {MOST_ROWS} rows."))

    def add_proof(self, verdict: Verdict, level: int) -> None:
        """Add the proof of a verdict. Its headings have this level, and are left out of the table of contents."""
        self.cite_record(verdict)
        writer = writer_for(verdict, self.typesetter)
        writer.most_lines, writer.most_terms = PROOF_LINES, PROOF_TERMS
        for block in writer.blocks():
            self.add(self.heading(level, block.plain, is_listed=False) if isinstance(block, Heading) else block)

    def add_analyses(self, verdicts: Sequence[Verdict]) -> None:
        """Add the full analysis of each function. If there are several, a table of their statuses comes first."""
        if len(verdicts) == 1:
            self.title = self.title or self.heading(1, writer_for(verdicts[0], self.typesetter).title(), "function-1")
            self._add_analysis(verdicts[0], is_listed=True)
            return
        self.title = self.title or self.heading(1, "Verdicts")._replace(plain=f"{len(verdicts)} functions")
        headings = [
            self.heading(1, verdict.function.name or f"Function {k}", f"function-{k}")
            for k, verdict in enumerate(verdicts, 1)
        ]
        rows: list[list[Inline]] = [[Link(heading), _status(verdict)] for heading, verdict in zip(headings, verdicts)]
        self.add(Tabular(["function", "status"], rows))
        for heading, verdict in zip(headings, verdicts):
            self.add(heading)
            self._add_analysis(verdict, is_listed=False)

    def _add_status(self, verdict: Verdict) -> None:
        self.add(Callout(f"{_status(verdict).capitalize()}.", Verbatim(explanation(verdict)), verdict.status))
        self.add_record_chart(verdict)

    def _add_analysis(self, verdict: Verdict, is_listed: bool) -> None:
        """Add the verdict, then the charts and tables of each stage, and then the proof."""
        covering, system = verdict.covering, verdict.system

        def section(text: str, record: object) -> None:
            self.add(self.heading(2, text, is_listed=is_listed))
            self.add_record_chart(record)

        def table(header: Sequence[str], rows: Sequence[Sequence[object]], total: int = 0) -> None:
            if rows:
                self.add_table(header, rows[:MOST_ROWS], total or len(rows))

        self.cite_record(verdict)
        self._add_status(verdict)
        section("The function", verdict.function)
        writer = writer_for(verdict, self.typesetter)
        writer.most_lines = MOST_ROWS
        self.add(writer.table(verdict.function, writer.pi))

        section("1. The complex", verdict.complex)
        table(["condition", "worst violation"], [[v.condition, v] for v in verdict.complex.violations])

        section("2. Additive faces", verdict.faces)
        rows, total, skipped = _maximal_faces(verdict.faces)
        if rows:
            self.add(Paragraph("The maximal additive faces, up to swapping $x$ and $y$:"))
        table(["dimension", "x", "y", "x + y"], rows, total)
        if skipped:
            which = ("vertices", "edges and vertices", "faces")[skipped - 1]
            self.add(Paragraph(f"The additive {which} are too many to list here."))

        section("3. Covered components", covering)
        groups = [(f"C{k}", c) for k, c in enumerate(covering.components, 1)]
        groups += [("uncovered", c) for c in covering.uncovered_components]
        table(
            ["component", "slope", "intervals"],
            [[name, c.slope, pretty(described(c.intervals, " ∪ ", MOST_ROWS))] for name, c in groups[:MOST_ROWS]],
            len(groups),
        )
        self.add_record_chart(covering, "steps")
        self.add_record_chart(covering, "moves")

        section("4. The linear system", system)
        table(
            ["unknown", "meaning"],
            [[indexed(unknown.name), unknown] for unknown in system.unknowns[:MOST_ROWS]],
            len(system.unknowns),
        )
        if system.equations:
            equations = counted(len(system.unknowns) - nullity(system), "independent equation")
            self.add(Paragraph(f"With {equations}, the solutions have dimension {nullity(system)}."))

        self.add(self.heading(2, "5. The proof", is_listed=is_listed))
        self.add_proof(verdict, level=3)

    def cite(self, description: str, content: str | bytes) -> None:
        """List an input in the provenance. A saved record, given as `str`, is attached; a file's `bytes` are not."""
        digest = hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
        self._sources.setdefault(digest, Source(description, digest, content if isinstance(content, str) else None))

    def cite_record(self, record: object) -> None:
        """List a record in the provenance if it can be saved, and also the function that it is about."""
        function = record if isinstance(record, Subject) else getattr(record, "function", None)
        name = f" {function.name}" if isinstance(function, Subject) and function.name else ""
        if isinstance(function, Subject):
            self.cite(f"function{name}", to_json(function))
        if (kind := kind_for(type(record))) and record is not function:
            what = "certificate" if isinstance(record, Verdict) else str(kind.name).replace("_", " ")
            what += f" of{name}" * bool(name)
            try:
                require_at_most(_listed_vertices(record), MOST_ATTACHED, "the tight vertices of an attached record")
                self.cite(what, to_json(record))
            except (InputError, LimitError) as error:  # it is too large, or holds something that cannot be saved
                self._unsaved[f"The record {what} is not attached: {error}."] = None

    def finish(self) -> str:
        """Add the provenance, and return the text of the whole report."""
        level, sources = min([2, *(heading.level for heading in self.listed_headings())]), list(self._sources.values())
        note = f"Made with cgf-pipeline {__version__}."
        if sources:
            note += " The SHA-256 of a record is that of its saved document."
        if any(source.description.startswith("certificate") for source in sources):
            note += " The command cgf verify checks a certificate."
        self.add(self.heading(level, "Provenance"), Paragraph(note))
        if sources:
            self.add(Sources(sources))
        self.add(*(Paragraph(Verbatim(sentence)) for sentence in self._unsaved))
        self.resolve_references()
        return self.typesetter.report(self.title or self.heading(1, "Report"), self)


@contextmanager
def _data_inline() -> Iterator[None]:
    """Have Altair put all the rows of a chart into its specification, whichever transformer the user has enabled."""
    with data_transformers.enable("default"), data_transformers.disable_max_rows():
        yield


def _status(verdict: Verdict) -> str:
    return verdict.status.replace("_", " ")


def _listed_vertices(record: object) -> int:
    """The tight vertices that the record's document lists, up to swapping x and y. Later stages list none."""
    complex = record.complex if isinstance(record, AdditiveFaces) and not is_partial(record) else record
    return sum(map(len, tight_blocks(complex))) if isinstance(complex, Complex) else 0


def _maximal_faces(faces: AdditiveFaces) -> tuple[list[list[object]], int, int]:
    """The first rows of the table of maximal additive faces, their number, and how many dimensions are left out."""
    # Whether a face is maximal depends on those of higher dimensions.
    dimensions = list(takewhile(lambda d: face_count(faces, d) <= MOST_FACES, (2, 1, 0)))
    maximal = [(d, maximal_rows(faces, d)) for d in dimensions]
    interval = face_indices.face_closures(faces.complex.piecewise.breakpoints)
    listed = [(d, face_indices.face_at(interval, row)) for d, rows in maximal for row in rows[:MOST_ROWS].tolist()]
    table: list[list[object]] = [[d, *(interval_text(i, "[]") for i in f.projections)] for d, f in listed[:MOST_ROWS]]
    return table, sum(len(rows) for _, rows in maximal), 3 - len(dimensions)

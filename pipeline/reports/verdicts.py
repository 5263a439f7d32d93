"""The report on functions alone: the verdict, then each stage's charts and tables, then the proof."""

from collections.abc import Sequence

from pipeline.core.record import counted
from pipeline.evidence.proofs import Writer, name_of
from pipeline.exact.spelling import pretty
from pipeline.orbits.copies import described
from pipeline.render.chart import chart
from pipeline.render.style import interval_text
from pipeline.render.typesetting import indexed
from pipeline.reports.document import Document, status_of
from pipeline.reports.records import MOST_ROWS, add_proof, add_sources
from pipeline.stages.complex import cells
from pipeline.stages.faces.record import AdditiveFaces, maximal_rows
from pipeline.stages.system.record import nullity
from pipeline.stages.verdict.record import Verdict


def add_verdicts(document: Document, verdicts: Sequence[Verdict]) -> None:
    if len(verdicts) == 1:
        document.title = document.title or document.heading(1, name_of(verdicts[0]), None, "function-1")
        _add_stages(document, verdicts[0])
        return
    document.title = document.title or document.heading(1, "Verdicts")._replace(plain=f"{len(verdicts)} functions")
    headings = [
        document.heading(1, verdict.function.name or f"Function {k}", None, f"function-{k}")
        for k, verdict in enumerate(verdicts, 1)
    ]
    rows = [[document.link(h.text, h.anchor), status_of(verdict)] for h, verdict in zip(headings, verdicts)]
    document.add(document.style.grid(["function", "status"], rows))
    for heading, verdict in zip(headings, verdicts):
        document.add_heading(heading)
        _add_stages(document, verdict, is_listed=False)


def _add_stages(document: Document, verdict: Verdict, is_listed: bool = True) -> None:
    covering, system, style = verdict.covering, verdict.system, document.style

    def section(text: str, record: object) -> None:
        document.add_heading(document.heading(2, text), is_listed)
        document.add(document.figure(chart(record)))

    def table(header: Sequence[str], rows: Sequence[Sequence[object]], total: int = 0) -> None:
        if rows:
            document.add_table(header, rows[:MOST_ROWS])
        if (total := total or len(rows)) > MOST_ROWS:
            document.add(style.paragraph(f"The first {MOST_ROWS} of {total:,} rows."))

    add_sources(document, verdict)
    document.add(document.verdict_box(verdict), document.figure(chart(verdict)))
    section("The function", verdict.function)
    document.add(Writer(style, verdict).table(verdict.function, "π"))

    section("1. The complex", verdict.complex)
    table(["condition", "worst violation"], [[v.condition, v] for v in verdict.complex.violations])

    section("2. Additive faces", verdict.faces)
    rows, total = _maximal_faces(verdict.faces)
    document.add(style.paragraph("The maximal additive faces, up to swapping $x$ and $y$:") if rows else "")
    table(["dimension", "x", "y", "x + y"], rows, total)

    section("3. Covered components", covering)
    groups = [(f"C{k}", c) for k, c in enumerate(covering.components, 1)]
    groups += [("uncovered", c) for c in covering.uncovered_components]
    table(
        ["component", "slope", "intervals"],
        [[name, c.slope, pretty(described(c.intervals, " ∪ ", MOST_ROWS))] for name, c in groups],
    )
    document.add(document.figure(chart(covering, "steps")), document.figure(chart(covering, "moves")))

    section("4. The linear system", system)
    table(["unknown", "meaning"], [[indexed(unknown.name), unknown] for unknown in system.unknowns])
    if system.equations:
        equations = counted(len(system.unknowns) - nullity(system), "independent equation")
        document.add(style.paragraph(f"With {equations}, the solutions have dimension {nullity(system)}."))

    document.add_heading(document.heading(2, "5. The proof"), is_listed)
    add_proof(document, verdict, level=3)


def _maximal_faces(faces: AdditiveFaces) -> tuple[list[list[object]], int]:
    """The first rows of their table, and how many there are."""
    maximal = [(d, maximal_rows(faces, d)) for d in (2, 1, 0)]
    interval = cells.cell_intervals(faces.complex.piecewise.breakpoints)
    listed = [(d, cells.face_at(interval, row)) for d, rows in maximal for row in rows[:MOST_ROWS].tolist()]
    table: list[list[object]] = [[d, *(interval_text(i, "[]") for i in f.projections)] for d, f in listed[:MOST_ROWS]]
    return table, sum(len(rows) for _, rows in maximal)

"""The report: the verdict, then each stage's charts and tables, then the proof."""

import html
from collections.abc import Iterator, Sequence
from typing import Any

from pipeline.charts import chart
from pipeline.charts.output import embedded, page
from pipeline.charts.style import exact, interval_text
from pipeline.errors import InputError
from pipeline.evidence.proofs import Writer, proof
from pipeline.evidence.typesetting import Html, indexed
from pipeline.records import cells
from pipeline.records.additive_faces import maximal_rows
from pipeline.records.base import counted
from pipeline.records.system import nullity
from pipeline.records.verdict import Verdict
from pipeline.stages.analysis import analyze

MOST_ROWS = 300
_HTML = Html()
_STYLE = """
h1 { overflow-wrap: anywhere; } h2 { border-bottom: 1px solid #ddd; margin-top: 2.5rem; }
.verdict { border-left: .4rem solid #8c8c8c; background: #f6f6f6; padding: .8rem 1rem; overflow-wrap: anywhere; }
.extreme { border-color: #009e73; } .not_extreme { border-color: #0072b2; } .not_minimal { border-color: #d55e00; }
.chart, .wide { display: block; overflow-x: auto; margin: 1rem 0; }
.scroll { max-height: 26rem; overflow: auto; margin: 1rem 0; border: 1px solid #eee; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .8rem; text-align: left; border-bottom: 1px solid #eee; }
th { position: sticky; top: 0; background: #fff; border-bottom-color: #999; }
@media print { .scroll { max-height: none; } .chart { break-inside: avoid; } }
"""


def report_page(subjects: Sequence[Any]) -> str:
    verdicts = [subject if isinstance(subject, Verdict) else analyze(subject) for subject in subjects]
    if not verdicts:
        raise InputError("a report needs at least one function")
    names = [
        v.function.name or ("A periodic function" if len(verdicts) == 1 else f"Function {k}")
        for k, v in enumerate(verdicts, 1)
    ]
    parts = []
    if len(verdicts) > 1:
        rows = "".join(
            f'<tr><td><a href="#function-{k}">{html.escape(name)}</a></td><td>{_status(verdict)}</td></tr>'
            for k, (name, verdict) in enumerate(zip(names, verdicts), 1)
        )
        parts += ["<h1>Verdicts</h1>", f"<table><tr><th>function</th><th>status</th></tr>{rows}</table>"]
    for k, (name, verdict) in enumerate(zip(names, verdicts), 1):
        parts += [f'<h1 id="function-{k}">{html.escape(name)}</h1>', *_sections(verdict)]
    return page(names[0] if len(verdicts) == 1 else f"{len(verdicts)} functions", "\n".join(parts), _STYLE)


def _status(verdict: Verdict) -> str:
    return html.escape(verdict.status.replace("_", " "))


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], total: int | None = None) -> str:
    total = len(rows) if total is None else total
    note = _HTML.paragraph(f"The first {MOST_ROWS} of {total:,} rows.") if total > MOST_ROWS else ""
    return _HTML.table(header, rows[:MOST_ROWS]) + note if rows else ""


def _sections(verdict: Verdict) -> Iterator[str]:
    complex, faces, covering, system = verdict.complex, verdict.faces, verdict.covering, verdict.system
    status = f"<strong>{_status(verdict).capitalize()}.</strong>"
    yield f'<p class="verdict {html.escape(verdict.status)}">{status} {html.escape(verdict.reason)}</p>'
    yield embedded(chart(verdict))

    yield "<h2>The function</h2>"
    yield embedded(chart(verdict.function))
    yield Writer(_HTML).table(verdict.function, "π")

    yield "<h2>1. The complex</h2>"
    yield embedded(chart(complex))
    yield _table(["condition", "worst violation"], [[v.condition, str(v)] for v in complex.violations])

    yield "<h2>2. Additive faces</h2>"
    yield embedded(chart(faces))
    maximal = [(d, maximal_rows(faces, d)) for d in (2, 1, 0)]
    interval = cells.cell_intervals(complex.piecewise.breakpoints)
    listed = [(d, cells.face_at(interval, row)) for d, rows in maximal for row in rows[:MOST_ROWS].tolist()]
    rows = [[str(d), *(interval_text(i, "[]") for i in face.projections)] for d, face in listed[:MOST_ROWS]]
    yield _HTML.paragraph("The maximal additive faces, up to swapping x and y:") if rows else ""
    yield _table(["dimension", "x", "y", "x + y"], rows, sum(len(rows) for _, rows in maximal))

    yield "<h2>3. Covered components</h2>"
    yield embedded(chart(covering))
    groups = [(f"C{k}", c) for k, c in enumerate(covering.components, 1)] + [
        ("uncovered", c) for c in covering.uncovered_components
    ]
    yield _table(
        ["component", "slope", "intervals"],
        [[name, exact(c.slope), " ∪ ".join(map(interval_text, c))] for name, c in groups],
    )
    yield embedded(chart(covering, "steps"))
    yield embedded(chart(covering, "moves"))

    yield "<h2>4. The linear system</h2>"
    yield embedded(chart(system))
    yield _table(["unknown", "meaning"], [[indexed(unknown.name), str(unknown)] for unknown in system.unknowns])
    if system.equations:
        equations = counted(len(system.equations), "independent equation")
        yield _HTML.paragraph(f"With {equations}, the solutions have dimension {nullity(system)}.")

    yield "<h2>5. The proof</h2>"
    yield proof(verdict, "html")

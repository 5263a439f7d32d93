"""The charts of a program's matrix, a tableau, a row, the function of a cut, and the bounds of a trial."""

from collections import Counter
from fractions import Fraction

import altair as alt

from pipeline.core.record import counted
from pipeline.functions.chart import GRAPH_SIZE, MOST_PIECES, frame_for, graph_layers
from pipeline.programs.cuts import ProgramCut, TableauRow
from pipeline.programs.program import Program
from pipeline.programs.table import round_rows, tableau_rows
from pipeline.programs.tableau import Tableau
from pipeline.programs.trial import Trial
from pipeline.render.layout import Chart, LayerChart, data, title
from pipeline.render.style import BLUE, GREY, MAGENTA, ORANGE, colours, exact, label, plain, real, thinned
from pipeline.render.window import Size, Window

_MOST_ENTRIES = 10_000
_KINDS = alt.Color("kind:N", title=None).scale(domain=["integer", "continuous"], range=[BLUE, ORANGE])
_F = alt.X("f:Q").scale(domain=[0, 1])


def _kind(is_integer: bool) -> str:
    return "integer" if is_integer else "continuous"


def _base(rows: list[dict[str, object]], heading: alt.TitleParams, size: Size) -> alt.Chart:
    return Chart(data(rows), title=heading, width=size[0], height=size[1])


def matrix_chart(program: Program, size: Size = GRAPH_SIZE) -> alt.Chart:
    """The nonzeros of the matrix, coloured by the kind of their column."""
    notes: list[str] = []
    entries = [(i, j, a) for i, constraint in enumerate(program.constraints) for j, a in constraint.entries]
    rows: list[dict[str, object]] = [
        {
            "i": i + 1,
            "j": j + 1,
            "constraint": plain(program.constraints[i].name),
            "column": plain(program.columns[j].name),
            "coefficient": exact(a),
            "kind": _kind(program.columns[j].is_integer),
        }
        for i, j, a in thinned(entries, _MOST_ENTRIES, "nonzeros", notes)
    ]
    n, m = len(program.columns) or 1, len(program.constraints) or 1
    drawn: alt.Chart = (
        _base(rows, title("The matrix", program.name, notes), size)
        .mark_square(size=min(max(min(size[0] / n, size[1] / m) - 1, 1.5), 12) ** 2, opacity=1)
        .encode(
            x=alt.X("j:Q", title="column").scale(domain=[0.5, n + 0.5], nice=False).axis(tickMinStep=1, format="d"),
            y=alt.Y("i:Q", title="constraint")
            .scale(domain=[0.5, m + 0.5], nice=False, reverse=True)
            .axis(tickMinStep=1, format="d"),
            color=_KINDS,
            tooltip=["constraint:N", "column:N", "coefficient:N"],
        )
    )
    return drawn


def tableau_chart(tableau: Tableau, size: Size = GRAPH_SIZE) -> alt.Chart:
    """The f and the number of terms of each row."""
    rows = [{**row, "column": plain(row["column"])} for row in tableau_rows(tableau) if not row["skipped"]]
    notes = [f"The bound is {tableau.bound:.10g}. {counted(len(tableau.skipped), 'row is', 'rows are')} skipped."]
    drawn: alt.Chart = (
        _base(rows, title("The fractional rows", tableau.program.name, notes), size)
        .mark_circle(size=60, color=BLUE)
        .encode(x=_F, y=alt.Y("terms:Q").axis(tickMinStep=1), tooltip=["column:N", "value:Q", "f:Q", "terms:Q"])
    )
    return drawn


def row_chart(row: TableauRow, size: Size = GRAPH_SIZE) -> alt.Chart:
    """How the coefficients of the integer terms are spread modulo 1."""
    terms = row.terms
    bins = Counter(int(term.coefficient % 1 * 50) for term in terms if term.is_integer)
    rows: list[dict[str, object]] = [{"from": k / 50, "to": (k + 1) / 50, "terms": n} for k, n in sorted(bins.items())]
    others = counted(len(terms) - bins.total(), "continuous term")
    drawn: alt.Chart = (
        _base(rows, title("The row", row.column, [f"Its f is {label(row.f)}, and it also has {others}."]), size)
        .mark_rect(color=BLUE)
        .encode(
            x=alt.X("from:Q", title="coefficient modulo 1").scale(domain=[0, 1]),
            x2="to:Q",
            y=alt.Y("terms:Q", title="integer terms").axis(tickMinStep=1),
            y2=alt.datum(0),
            tooltip=["from:Q", "to:Q", "terms:Q"],
        )
    )
    return drawn


def cut_chart(cut: ProgramCut, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The graph of the function, with a diamond at the coefficient of each integer term of the row."""
    pi, terms = cut.function, cut.row.terms
    names: dict[Fraction, list[str]] = {}
    for term in terms:
        if term.is_integer:
            names.setdefault(term.coefficient % 1, []).append(term.name)
    frame = frame_for(pi, cut.row.f, window, size=size)
    frame.notes.append(
        f"Diamonds: the integer terms of the row of {plain(cut.row.column)}, at their coefficients modulo 1."
    )
    if others := sum(not term.is_integer for term in terms):
        frame.notes.append(f"The slopes at 0 give the coefficients of {counted(others, 'continuous term')}.")
    rows = [
        {
            "x": real(a),
            "y": real(y),
            "tooltip": {"terms": plain(", ".join(own)), "coefficient": exact(a), "π": exact(y)},
        }
        for a, own in thinned(sorted(names.items()), MOST_PIECES, "coefficients", frame.notes)
        for y in [pi(a)]
    ]
    marks = frame.points("coefficients", rows)
    diamonds = marks.mark_point(
        shape="diamond", filled=True, fill=MAGENTA, size=70 if len(rows) < 100 else 20, opacity=1
    )
    return frame.chart([*graph_layers(frame, pi, dot_size=20, stroke=BLUE), diamonds], "The cut", pi.name)


def bounds_chart(trial: Trial, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The bound of each run, round by round, with a dashed line at the optimum."""
    captions: dict[str, str] = {}
    for k, run in enumerate(trial.runs, 1):
        share = trial.share_of_gap(run.bound)
        caption = plain(run.name, 40) + ("" if share is None else f": {share:.1%}")
        captions[run.name] = f"{caption} ({k})" if caption in captions.values() else caption
    rows = [{**row, "separator": captions[row["separator"]]} for row in round_rows(trial)]
    base = alt.Chart(data(rows)).encode(
        x=alt.X("round:Q").axis(tickMinStep=1, format="d"),
        y=alt.Y("bound:Q").scale(zero=False),
        color=alt.Color("separator:N", title=None if trial.optimum is None else "gap closed")
        .scale(domain=list(captions.values()), range=colours(len(captions)))
        .legend(labelLimit=300),
        tooltip=["separator:N", "round:Q", "cuts:Q", "bound:Q", alt.Tooltip("gap_closed:Q", format=".2%")],
    )
    ends = base.transform_joinaggregate(last="max(round)", groupby=["separator"])
    layers = [
        base.mark_line(point=alt.OverlayMarkDef(size=14)),
        ends.transform_filter(alt.datum["round"] == alt.datum.last).mark_circle(size=90, opacity=1),
    ]
    notes = ["Round 0 is the relaxation, and round 1 adds the GMI cuts."]
    if trial.optimum is not None:
        optimum = alt.Chart(data([{"bound": trial.optimum}])).mark_rule(color=GREY, strokeDash=[4, 4])
        layers.append(optimum.encode(y="bound:Q"))
        notes.append(f"The dashed line is the optimum, {trial.optimum:.10g}.")
    heading = title("The bounds", trial.program.name, notes)
    return LayerChart(layer=layers, title=heading, width=size[0], height=size[1])

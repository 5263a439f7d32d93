"""Charts of a shooting experiment: the share of the hits for each facet, and the graphs of the facets."""

from itertools import accumulate

import altair as alt

from pipeline.core.record import counted, listing
from pipeline.functions.chart import GRAPH_SIZE, function_chart
from pipeline.functions.gallery import gallery_chart
from pipeline.render.layout import Chart, data, title
from pipeline.render.style import BLUE, exact
from pipeline.render.window import Size, Window
from pipeline.search import FacetHits, ShootingExperiment

MOST_BARS = 60
MOST_FACETS = 24


def shares_chart(experiment: ShootingExperiment, window: Window | None = None, size: Size = (480, 220)) -> alt.Chart:
    """A bar for each of the facets with the most hits."""
    shown = experiment.facets[:MOST_BARS]
    rows = [
        {
            "facet": number,
            "share": float(facet.share),
            "hits": f"{facet.hits:,} ({float(facet.share):.1%})",
            "so_far": f"{so_far / experiment.shots:.1%}",
            "values": listing(map(exact, facet.function.values), most=32),
        }
        for number, (facet, so_far) in enumerate(zip(shown, accumulate(facet.hits for facet in shown)), 1)
    ]
    notes = [f"{counted(experiment.shots, 'shot')} hit {counted(len(experiment.facets), 'facet')}."]
    if len(shown) < len(experiment.facets):
        notes.append(f"Thinned: the first {len(shown)} are drawn, with {rows[-1]['so_far']} of the hits.")
    numbers = alt.Axis(labelAngle=0, labelOverlap=True, labelSeparation=8, ticks=False)
    return (
        Chart(data(rows), title=title(_heading(experiment), None, notes), width=size[0], height=size[1])
        .mark_bar(color=BLUE)
        .encode(
            x=alt.X("facet:O", title="facet, by falling share", axis=numbers),
            y=alt.Y("share:Q", title="share of the hits", axis=alt.Axis(format="~%")),
            tooltip=["facet:O", "hits:N", alt.Tooltip("so_far:N", title="with those before it"), "values:N"],
        )
    )


def facets_chart(
    experiment: ShootingExperiment, window: Window | None = None, size: Size | None = None
) -> alt.FacetChart:
    """A gallery of the facets with the most hits."""
    shown = experiment.facets[:MOST_FACETS]
    captioned = {f"{number}: {float(facet.share):.1%}": facet.function for number, facet in enumerate(shown, 1)}
    part = f": the first {len(shown)} of {len(experiment.facets):,}" * (len(shown) < len(experiment.facets))
    return gallery_chart(captioned, window, heading=_heading(experiment) + part, size=size)


def facet_chart(facet: FacetHits, window: Window | None = None, size: Size = GRAPH_SIZE) -> alt.LayerChart:
    """The graph of one facet."""
    return function_chart(
        facet.function.set(name=f"A facet with {float(facet.share):.1%} of the hits"), window, size=size
    )


def _heading(experiment: ShootingExperiment) -> str:
    return f"Facets hit for q = {experiment.q}, f = {exact(experiment.f)}"

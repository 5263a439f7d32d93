"""Charts of a shooting experiment: the share of the hits for each facet, and the graphs of the facets."""

from itertools import accumulate

from pipeline.core.record import counted, listing
from pipeline.functions.chart import function_chart
from pipeline.functions.gallery import gallery_chart
from pipeline.render.style import AXIS_FONT, BLUE, Spec, data, exact, title, tooltips
from pipeline.render.window import Window
from pipeline.search import FacetHits, ShootingExperiment

MOST_BARS = 60
MOST_FACETS = 24


def shares_chart(experiment: ShootingExperiment, window: Window | None = None) -> Spec:
    """A bar for each of the facets with the most hits."""
    shown = experiment.facets[:MOST_BARS]
    rows = [
        {
            "facet": number,
            "share": float(facet.share),
            " facet": number,
            " hits": f"{facet.hits:,} ({float(facet.share):.1%})",
            " with those before it": f"{so_far / experiment.shots:.1%}",
            " values": listing(map(exact, facet.function.values), most=32),
        }
        for number, (facet, so_far) in enumerate(zip(shown, accumulate(facet.hits for facet in shown)), 1)
    ]
    notes = [f"{counted(experiment.shots, 'shot')} hit {counted(len(experiment.facets), 'facet')}."]
    if len(shown) < len(experiment.facets):
        notes.append(
            f"Thinned: the first {len(shown)} are drawn, with {rows[-1][' with those before it']} of the hits."
        )
    sparse = {"labelAngle": 0, "labelOverlap": True, "labelSeparation": 8, "ticks": False}
    numbers = {"title": "facet, by falling share", **sparse, **AXIS_FONT}
    shares = {"title": "share of the hits", "format": "~%", **AXIS_FONT}
    return {
        "data": data(rows),
        "mark": {"type": "bar", "color": BLUE},
        "encoding": {
            "x": {"field": "facet", "type": "ordinal", "axis": numbers},
            "y": {"field": "share", "type": "quantitative", "axis": shares},
            "tooltip": tooltips(rows),
        },
        "width": 480,
        "height": 220,
        "title": title(_heading(experiment), None, notes),
    }


def facets_chart(experiment: ShootingExperiment, window: Window | None = None) -> Spec:
    """A gallery of the facets with the most hits."""
    shown = experiment.facets[:MOST_FACETS]
    captioned = {f"{number}: {float(facet.share):.1%}": facet.function for number, facet in enumerate(shown, 1)}
    part = f": the first {len(shown)} of {len(experiment.facets):,}" * (len(shown) < len(experiment.facets))
    return gallery_chart(captioned, window, heading=_heading(experiment) + part)


def facet_chart(facet: FacetHits, window: Window | None = None) -> Spec:
    """The graph of one facet."""
    return function_chart(facet.function.set(name=f"A facet with {float(facet.share):.1%} of the hits"), window)


def _heading(experiment: ShootingExperiment) -> str:
    return f"Facets hit for q = {experiment.q}, f = {exact(experiment.f)}"

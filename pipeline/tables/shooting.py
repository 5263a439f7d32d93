"""The rows of a shooting experiment."""

from collections.abc import Iterator

from pipeline.search import FacetHits, ShootingExperiment
from pipeline.tables.registry import Row, register


@register(FacetHits, "facet")
def facet(hit: FacetHits) -> Iterator[Row]:
    yield {"hits": hit.hits, "share": hit.share, "values": repr(hit.function.values_at_end_points())}


@register(ShootingExperiment, "facets")
def facets(experiment: ShootingExperiment) -> Iterator[Row]:
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, **row} for row in facet(hit))


@register(ShootingExperiment, "values")
def values(experiment: ShootingExperiment) -> Iterator[Row]:
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, "x": x, "value": y} for x, y in zip(hit.function.points, hit.function.values))

"""The rows of a shooting experiment."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.search import FacetHits, ShootingExperiment


def facet_rows(hit: FacetHits) -> Iterator[Row]:
    yield {"hits": hit.hits, "share": hit.share, "values": repr(hit.function.values_at_end_points())}


def facets_rows(experiment: ShootingExperiment) -> Iterator[Row]:
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, **row} for row in facet_rows(hit))


def values_rows(experiment: ShootingExperiment) -> Iterator[Row]:
    for number, hit in enumerate(experiment.facets, 1):
        yield from ({"facet": number, "x": x, "value": y} for x, y in zip(hit.function.points, hit.function.values))

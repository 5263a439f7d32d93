"""The rows of a facet verdict."""

from collections.abc import Iterator

from pipeline.records.facets import FacetVerdict
from pipeline.tables.registry import Row, register


@register(FacetVerdict, "summary")
def summary(result: FacetVerdict) -> Iterator[Row]:
    yield {
        "name": result.function.name,
        "status": result.status,
        "f": result.f,
        "extremality": result.verdict.status,
        "reason": result.reason,
    }


@register(FacetVerdict, "balance")
def balance(result: FacetVerdict) -> Iterator[Row]:
    return ({"inequality": str(c), "x": c.x, "y": c.y, "weight": c.weight} for c in result.balance)

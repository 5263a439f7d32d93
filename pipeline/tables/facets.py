"""The rows of a facet verdict."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.records.facets import FacetVerdict


def summary_rows(result: FacetVerdict) -> Iterator[Row]:
    yield {
        "name": result.function.name,
        "status": result.status,
        "f": result.f,
        "extremality": result.verdict.status,
        "reason": result.reason,
    }


def balance_rows(result: FacetVerdict) -> Iterator[Row]:
    return ({"inequality": str(c), "x": c.x, "y": c.y, "weight": c.weight} for c in result.balance)

"""The rows of parameter regions."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.regions.records import Comparison, ParameterRegions, Region


def cells_rows(regions: ParameterRegions) -> Iterator[Row]:
    """Each cell with a point of it. The last row has no conditions if it stands for the undecided rest."""
    blank = {f"at_{name}": None for name in regions.family.parameters}
    for cell in regions.cells:
        point = {f"at_{name}": x for name, x in cell.point}
        yield (
            {"status": cell.status, "conditions": " and ".join(cell.inequalities), "reason": cell.reason}
            | blank
            | point
        )
    if not regions.is_complete:
        yield {"status": "undecided", "conditions": None, "reason": "whatever no decided cell holds"} | blank


def conditions_rows(region: Region) -> Iterator[Row]:
    return ({"status": region.status, "condition": text} for text in region.inequalities)


def findings_rows(comparison: Comparison) -> Iterator[Row]:
    for claim, holds, point in (
        ("sufficient", comparison.is_sufficient, comparison.too_weak),
        ("necessary", comparison.is_necessary, comparison.too_strong),
    ):
        values = dict(point or ())
        yield {"claim": claim, "holds": holds} | {
            f"at_{x}": values.get(x) for x in comparison.regions.family.parameters
        }

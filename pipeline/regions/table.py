"""The tables of a region, of the cells of a box, and of a comparison."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.regions.expressions import chained
from pipeline.regions.records import Comparison, ParameterRegions, Region, radicals_of
from pipeline.regions.solving import solved


def cell_table(regions: ParameterRegions) -> Iterator[Row]:
    """A row for each cell, with a point of it. If the box is not covered, a last row stands for the undecided rest."""
    names, radicals = regions.family.parameters, radicals_of(regions.family)
    blank = {f"at_{name}": None for name in names}
    for cell in regions.cells:
        point = {f"at_{name}": x for name, x in cell.point}
        conditions = " and ".join(cell.inequalities)
        row = {"status": cell.status, "conditions": conditions, "reason": cell.reason} | blank | point
        if len(regions.axes) == 1:
            row["intervals"] = " or ".join(map(chained, solved(names, (cell.inequalities,), radicals)))
        yield row
    if not regions.is_complete:
        yield {"status": "undecided", "conditions": None, "reason": "whatever no decided cell holds"} | blank


def condition_table(region: Region) -> Iterator[Row]:
    """A row for each condition of a region."""
    return ({"status": region.status, "condition": text} for text in region.inequalities)


def comparison_table(comparison: Comparison) -> Iterator[Row]:
    """A row for sufficiency and one for necessity, each with its counterexample."""
    for claim, holds, point in (
        ("sufficient", comparison.is_sufficient, comparison.too_weak),
        ("necessary", comparison.is_necessary, comparison.too_strong),
    ):
        values = dict(point or ())
        place = {f"at_{name}": values.get(name) for name in comparison.regions.family.parameters}
        yield {"claim": claim, "holds": holds} | place

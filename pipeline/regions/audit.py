"""The audits of loaded or edited regions.

Proving regions again takes as long as finding them. So an audit analyses only the member at each cell's sample point,
and the record is shown as "not yet checked" until `verify` has accepted it.
"""

import warnings
from collections.abc import Mapping

from pipeline.checker.rejection import Rejected
from pipeline.core.trust import NOT_CHECKED, SampledResult, Standing, audited, is_unchecked, with_standing
from pipeline.errors import InputError
from pipeline.evidence.verification import verify
from pipeline.exact import Number
from pipeline.regions.members import status_of_member
from pipeline.regions.records import Comparison, Definition, ParameterRegions, Region, point_text
from pipeline.regions.slices import slice_of
from pipeline.regions.verification import check_findings, has_saved_condition


def audit_region(region: Region) -> Region:
    """Test a region at its sample point. A cell without its family is tested by the regions that hold it."""
    if region.family is not None:
        _test_sample_points(region.family, {"the region": region})
    return with_standing(region, Standing.SAMPLED)


def audit_regions(regions: ParameterRegions) -> ParameterRegions:
    """Test each cell at its sample point."""
    _test_sample_points(regions.family, {f"cell {k}": cell for k, cell in enumerate(regions.cells, 1)})
    return with_standing(regions, Standing.SAMPLED)


def audit_comparison(comparison: Comparison) -> Comparison:
    """Audit the regions, and compare the condition with them again."""
    regions, can_compare = audited(comparison.regions), has_saved_condition(comparison)
    if can_compare:
        try:
            check_findings(comparison)
        except Rejected as rejection:
            raise InputError(str(rejection)) from None
    is_proved = can_compare and not is_unchecked(regions)
    return with_standing(comparison, Standing.CUSTOM if is_proved else Standing.SAMPLED, regions=regions)


def _test_sample_points(family: Definition, cells: Mapping[str, Region]) -> None:
    build = slice_of(family).build
    for name, cell in cells.items():
        if cell.status == "undecided" or not cell.point:
            continue
        values = dict(cell.point)
        if tuple(values) != family.parameters:
            raise InputError(
                f"the point of {name} needs a value for each of {', '.join(family.parameters)}, in this order"
            )
        if not cell.holds(values):
            raise InputError(f"{name} misses its point")
        if (status := status_of_member(build, values)) not in (cell.status, "undecided"):
            raise InputError(f"{name} is not {cell.status} throughout: it is {status} at {point_text(cell.point)}")


def require_status_at(regions: ParameterRegions, cell: Region, values: Mapping[str, Number]) -> None:
    """Raise `InputError` unless the member at a point has the status that a cell of unchecked regions states."""
    if cell.status == "undecided":
        return
    status = status_of_member(slice_of(regions.family).build, values)
    if status == "undecided":
        require_verified(regions)
    elif status != cell.status:
        where = point_text(tuple(values.items()))
        raise InputError(f"these regions do not hold: they state {cell.status}, but it is {status} at {where}")


def require_verified(record: SampledResult) -> None:
    """Verify a record before an answer is given that cannot carry a mark, such as a formula or a truth value."""
    if isinstance(record, Comparison) and not has_saved_condition(record):
        require_verified(record.regions)
        warnings.warn(f"this comparison is {NOT_CHECKED}: its condition was a Python function", stacklevel=4)
    elif (verification := verify(record)).outcome == "rejected":
        raise InputError(f"this {type(record).__name__} does not hold: {verification.reason}")

"""The rows of functions, of perturbations and of cuts."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.procedures.cuts import Cut


def coefficients_rows(cut: Cut) -> Iterator[Row]:
    for kind, values in (("integer", cut.integer), ("continuous", cut.continuous)):
        yield from ({"kind": kind, "column": k, "coefficient": value} for k, value in enumerate(values))

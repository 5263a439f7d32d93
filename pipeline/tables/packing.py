"""The rows of a bound for bin packing, and of a cut for a knapsack."""

from collections import Counter
from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.dual_feasible import BinPackingBound, KnapsackCut


def sizes_rows(bound: BinPackingBound) -> Iterator[Row]:
    for size, count in sorted(Counter(bound.sizes).items()):
        yield {"size": size, "items": count, "value": bound.function(size / bound.capacity)}


def coefficients_rows(cut: KnapsackCut) -> Iterator[Row]:
    for column, (weight, coefficient) in enumerate(zip(cut.weights, cut.coefficients)):
        yield {"column": column, "weight": weight, "coefficient": coefficient}

"""Two uses of dual-feasible functions: lower bounds for bin packing, and cuts for a knapsack."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate
from operator import itemgetter
from typing import Any

from pipeline.core.record import counted, listing, required, sequence
from pipeline.core.steps import Progress, pipeable
from pipeline.core.table import Row
from pipeline.core.trust import StageResult, edit_note, made
from pipeline.dual_feasible import families
from pipeline.dual_feasible.checker import check_bound, check_cut
from pipeline.dual_feasible.families import HALF
from pipeline.dual_feasible.function import DualFeasibleFunction, require_dual_feasible
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number, to_numbers
from pipeline.exact.nodes import Node
from pipeline.stages.complex.stage import build_complex

# The limits of the search over the parameters k and c.
_LARGEST_K = 20
_LARGEST_C = 100
_MOST_VALUES_OF_C = 64  # of the form capacity/size


class BinPackingBound(StageResult):
    """Items of some `sizes` need at least `bins` bins of the `capacity`, since the `function` φ is dual-feasible.

    A bin holds items with Σφ(w/C) ≤ 1, so the bound is the `total` Σφ(w/C) over all items, rounded up.

    >>> int(bin_packing_bound([6, 6, 6], 10))
    3
    """

    sizes: tuple[Number, ...] = sequence()
    capacity: Number = required()
    function: DualFeasibleFunction = required()
    bins: int = required()

    def _require(self) -> None:
        _shares(self.sizes, self.capacity, "item")

    @property
    def total(self) -> Number:
        """Σφ(w/C) over all items."""
        return sum((n * self.function(w / self.capacity) for w, n in Counter(self.sizes).items()), Fraction(0))

    def __int__(self) -> int:
        return self.bins

    def __repr__(self) -> str:
        name = self.function.name or "the function"
        claim = f"at least {counted(self.bins, 'bin')}, since {name} sums to {brief(self.total)}"
        return f"<BinPackingBound{edit_note(self)}: {claim}>"


class KnapsackCut(StageResult):
    """Σ `coefficients`[j] · xⱼ ≤ 1, for integers x ≥ 0 with Σ `weights`[j] · xⱼ ≤ `capacity`, from a `function`.

    >>> knapsack_cut(families.phi_fs_1(1), [6, 5, 3], 10).coefficients
    (Fraction(1, 1), Fraction(1, 2), Fraction(0, 1))
    """

    weights: tuple[Number, ...] = sequence()
    capacity: Number = required()
    function: DualFeasibleFunction = required()
    coefficients: tuple[Number, ...] = sequence()

    def _require(self) -> None:
        if len(_shares(self.weights, self.capacity, "weight")) != len(self.coefficients):
            raise InputError("a cut has a coefficient for each weight")

    def __repr__(self) -> str:
        terms = (f"{brief(a)}·x{j}" for j, a in enumerate(self.coefficients, 1) if a)
        return f"<KnapsackCut{edit_note(self)} {listing(terms, ' + ') or 0} ≤ 1>"


def bin_packing_bound(sizes: Iterable[NumberLike], capacity: NumberLike) -> BinPackingBound:
    """The best lower bound on the number of bins that the families give, with the function that proves it.

    It tries `phi_x`; `phi_mt_0` at every size; `phi_fs_1` and `phi_vb_2` for k ≤ 20; and `phi_ccm_1`, `phi_bj_1`,
    `phi_ll_2` and `phi_dg_1` for c in quarters up to 10, and for up to 64 values c = C/w ≤ 100. The winner is
    proved maximal. So the bound is never below ⌈Σw/C⌉, nor below that of Martello and Toth.

    >>> bin_packing_bound([35] * 5, 100)
    <BinPackingBound: at least 3 bins, since phi_fs_1(k=2) sums to 5/2>
    """
    weights, room = to_numbers(sizes, "the sizes"), to_number(capacity)
    items = sorted(Counter(_shares(weights, room, "item")).items())
    # The sort is stable, so among equal totals the simplest function comes first.
    for total, build in sorted(_candidates(items), key=itemgetter(0), reverse=True):
        if build_complex(function := build()).is_maximal:
            return made(BinPackingBound, sizes=tuple(weights), capacity=room, function=function, bins=math.ceil(total))
    raise AssertionError("the identity is maximal")


@pipeable
def knapsack_cut(fn: DualFeasibleFunction, weights: Iterable[NumberLike], capacity: NumberLike) -> KnapsackCut:
    """The inequality Σφ(aⱼ/b)xⱼ ≤ 1, which holds for all integers x ≥ 0 with Σaⱼxⱼ ≤ b.

    φ need not be maximal, but must be superadditive and stay in [0, 1], which makes it dual-feasible.

    >>> knapsack_cut(families.phi_bj_1("5/2"), [40, 35, 20], 100)
    <KnapsackCut 1/2·x1 + 3/8·x2 ≤ 1>
    """
    given, room = to_numbers(weights, "the weights"), to_number(capacity)
    for violation in build_complex(require_dual_feasible(fn)).violations:
        if violation.condition != "symmetry":
            raise InputError(f"the function is not known to be dual-feasible: {violation}")
    coefficients = tuple(fn(share) for share in _shares(given, room, "weight"))
    return made(KnapsackCut, weights=tuple(given), capacity=room, function=fn, coefficients=coefficients)


def _shares(sizes: Iterable[Number], capacity: Number, noun: str) -> list[Number]:
    """Each size divided by the capacity. It is an error if one lies outside [0, 1]; the message calls it a `noun`."""
    if capacity <= 0:
        raise InputError(f"the capacity must be positive, but is {brief(capacity)}")
    for k, size in enumerate(sizes, 1):
        if not 0 <= size <= capacity:
            fault = "is negative" if size < 0 else f"exceeds the capacity {brief(capacity)}, so it never fits"
            raise InputError(f"{noun} {k}, {brief(size)}, {fault}")
    return [size / capacity for size in sizes]


def _candidates(items: list[tuple[Number, int]]) -> Iterator[tuple[Number, Callable[[], DualFeasibleFunction]]]:
    """For each function to try, its total over the (share, count) of the items, and a callable that builds it.

    Building a function costs more than its total, so only the best ones are built.
    """

    def candidate(family: Any, formula: Callable[..., Number], *parameters: Any) -> tuple[Number, Any]:
        return sum((n * formula(*parameters, x) for x, n in items), Fraction(0)), partial(family, *parameters)

    xs = [x for x, _ in items]
    counts = [0, *accumulate(n for _, n in items)]
    volumes = [Fraction(0), *accumulate(n * x for x, n in items)]
    yield volumes[-1], families.phi_x
    small = [x for x in xs if 0 < x < HALF] + [HALF]
    for t in small:  # prefix sums make it cheap to try every size
        low, high = bisect_left(xs, t), bisect_right(xs, 1 - t)
        yield volumes[high] - volumes[low] + counts[-1] - counts[high], partial(families.phi_mt_0, t)
    for k in range(1, _LARGEST_K + 1):
        yield candidate(families.phi_fs_1, families.fekete_schepers, k)
        yield candidate(families.phi_vb_2, families.vanderbeck, max(k, 2))
    suggested = [1 / x for x in small if 1 / x <= _LARGEST_C]
    thinned = suggested[:: math.ceil(len(suggested) / _MOST_VALUES_OF_C)]
    for c in sorted({*thinned, *(Fraction(quarters, 4) for quarters in range(5, 41))}):
        yield candidate(families.phi_ccm_1, families.carlier_clautiaux_moukrim, c)
        yield candidate(families.phi_bj_1, families.burdett_johnson, c)
        if c % 1 and (k := max(math.ceil(1 / (c % 1)), 2)) <= _LARGEST_K:
            yield candidate(families.phi_ll_2, families.letchford_lodi_mirrored, c, k)
            yield candidate(families.phi_dg_1, families.dash_gunluk, c, k)


def size_table(bound: BinPackingBound) -> Iterator[Row]:
    """A row for each distinct size, with the number of such items and the value of φ."""
    for size, count in sorted(Counter(bound.sizes).items()):
        yield {"size": size, "items": count, "value": bound.function(size / bound.capacity)}


def coefficient_table(cut: KnapsackCut) -> Iterator[Row]:
    """A row for each variable of the knapsack."""
    for column, (weight, coefficient) in enumerate(zip(cut.weights, cut.coefficients)):
        yield {"column": column, "weight": weight, "coefficient": coefficient}


def verify_bound(document: Node, progress: Progress) -> str:
    """Check the document of a bound, and return the sentence that this proves."""
    check_bound(document["fields"], progress)
    return f"the items need at least {counted(document['fields']['bins'].integer(), 'bin')}"


def verify_cut(document: Node, progress: Progress) -> str:
    """Check the document of a cut, and return the sentence that this proves."""
    check_cut(document["fields"], progress)
    return "the cut is valid for the knapsack"

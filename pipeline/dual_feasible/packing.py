"""Two uses of dual-feasible functions: lower bounds for bin packing, and cuts for a knapsack."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, repeat
from operator import itemgetter

from pipeline.core.codec import from_document, to_document
from pipeline.core.forms import INTEGER, NUMBER, Form, Key, Object, list_of, numbers
from pipeline.core.record import counted, listing, required, sequence
from pipeline.core.steps import Progress, pipeable
from pipeline.core.table import Row
from pipeline.core.trust import StageResult, audited, edit_note, made
from pipeline.dual_feasible.candidates import exact_candidates, exact_proposals, proposals
from pipeline.dual_feasible.checker import check_bound, check_cut
from pipeline.dual_feasible.function import DualFeasibleFunction, require_dual_feasible
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact import Number, NumberLike, brief, to_integer, to_list, to_number, to_numbers
from pipeline.exact.nodes import Node
from pipeline.stages.complex.stage import build_complex

_MOST_PROPOSALS = 50  # the first is the best, unless rounding has overrated it
_LARGEST_DEMAND = 10**18


class BinPackingBound(StageResult):
    """Items of some `sizes` need at least `bins` bins of the `capacity`, since the `function` φ is dual-feasible.

    A bin holds items with Σφ(w/C) ≤ 1, so the bound is the `total` Σφ(w/C) over all items, rounded up.
    `demands` tells how many items have each of the sizes; it is empty if each stands for one item.

    >>> int(bin_packing_bound([6, 6, 6], 10))
    3
    """

    sizes: tuple[Number, ...] = sequence()
    capacity: Number = required()
    function: DualFeasibleFunction = required()
    bins: int = required()
    demands: tuple[int, ...] = sequence()

    def _require(self) -> None:
        _shares(self.sizes, self.capacity, "item")
        if self.demands and (len(self.demands) != len(self.sizes) or min(self.demands) < 0):
            raise InputError("a bound with demands has one for each size, and none is negative")

    @property
    def counts(self) -> dict[Number, int]:
        """The number of items of each size, in increasing order of size."""
        return _counts(self.sizes, self.demands)

    @property
    def total(self) -> Number:
        """Σφ(w/C) over all items."""
        return sum((n * self.function(w / self.capacity) for w, n in self.counts.items()), Fraction(0))

    def __int__(self) -> int:
        return self.bins

    def __repr__(self) -> str:
        name = self.function.name or "the function"
        claim = f"at least {counted(self.bins, 'bin')}, since {name} sums to {brief(self.total)}"
        return f"<BinPackingBound{edit_note(self)}: {claim}>"


class KnapsackCut(StageResult):
    """Σ `coefficients`[j] · xⱼ ≤ 1, for integers x ≥ 0 with Σ `weights`[j] · xⱼ ≤ `capacity`, from a `function`.

    >>> from pipeline.dual_feasible import phi_fs_1
    >>> knapsack_cut(phi_fs_1(1), [6, 5, 3], 10).coefficients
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


def bin_packing_bound(
    sizes: Iterable[NumberLike] | Iterable[tuple[NumberLike, int]] | Mapping[NumberLike, int],
    capacity: NumberLike,
    *,
    functions: Iterable[DualFeasibleFunction] = (),
) -> BinPackingBound:
    """The best lower bound on the number of bins that the families give, with the function that proves it.

    `sizes` has a size for each item, or (size, demand) pairs, or maps sizes to demands. Your own `functions` compete
    too. The winner is proved dual-feasible, and its sum is exact. The bound is never below ⌈Σw/C⌉, nor below that of
    Martello and Toth. docs/dual_feasible.md lists the parameters that are tried.

    >>> bin_packing_bound([35] * 5, 100)
    <BinPackingBound: at least 3 bins, since phi_fs_1(k=2) sums to 5/2>
    >>> bin_packing_bound({27: 2, 47: 2, 51: 1, 74: 1}, 100)
    <BinPackingBound: at least 4 bins, since phi_thirds(t=27/100) sums to 19/6>
    """
    (weights, demands), room = _sizes_and_demands(sizes), to_number(capacity)
    items = _counts(_shares(weights, room, "item"), demands)

    def total(function: DualFeasibleFunction) -> Number:
        return sum((n * function(x) for x, n in items.items()), Fraction(0))

    own = [functions] if isinstance(functions, DualFeasibleFunction) else to_list(functions, "the functions")
    for number, function in enumerate(own, 1):
        with blaming(f"function {number}"):
            _require_superadditive(function)
    xs, counts = list(items), list(items.values())
    best, winner = max([*exact_candidates(xs, counts), *((total(phi), phi) for phi in own)], key=itemgetter(0))
    for estimate, build in islice(proposals(xs, counts), _MOST_PROPOSALS):
        if estimate <= float(best) * (1 + 1e-11):
            break
        if (found := total(function := build())) > best and build_complex(function).is_maximal:
            best, winner = found, function
    for found, function in exact_proposals(xs, counts):
        if found <= best:
            break
        if build_complex(function).is_maximal:
            best, winner = found, function
    fields = {"sizes": tuple(weights), "demands": demands, "capacity": room}
    return made(BinPackingBound, **fields, function=winner, bins=math.ceil(best))


def _sizes_and_demands(given: object) -> tuple[list[Number], tuple[int, ...]]:
    """The demands are empty if they are all 1."""
    entries = list(given.items()) if isinstance(given, Mapping) else to_list(given, "the sizes")
    is_pair = [isinstance(entry, Iterable) and not isinstance(entry, str) for entry in entries]
    if not any(is_pair):
        return to_numbers(entries, "the sizes"), ()
    pairs = [list(entry) if has_parts else [entry] for entry, has_parts in zip(entries, is_pair)]
    for number, pair in enumerate(pairs, 1):
        if len(pair) != 2 or not 0 <= to_integer(pair[1], f"demand {number}") <= _LARGEST_DEMAND:
            raise InputError(f"item {number} must be a size and a demand from 0 to 10^18, and not {excerpt(pair)}")
    demands = tuple(to_integer(demand, "a demand") for _, demand in pairs)
    return to_numbers([size for size, _ in pairs], "the sizes"), () if set(demands) == {1} else demands


def _counts(sizes: Iterable[Number], demands: Sequence[int]) -> dict[Number, int]:
    counts: Counter[Number] = Counter()
    for size, demand in zip(sizes, demands or repeat(1)):
        counts[size] += demand
    return {size: counts[size] for size in sorted(counts) if counts[size]}


def _require_superadditive(function: object) -> None:
    """Refuse a function that is not superadditive with values in [0, 1]. One that is so is dual-feasible."""
    for violation in build_complex(require_dual_feasible(function)).violations:
        if violation.condition != "symmetry":
            raise InputError(f"the function is not known to be dual-feasible: {violation}")


@pipeable
def knapsack_cut(fn: DualFeasibleFunction, weights: Iterable[NumberLike], capacity: NumberLike) -> KnapsackCut:
    """The inequality Σφ(aⱼ/b)xⱼ ≤ 1, which holds for all integers x ≥ 0 with Σaⱼxⱼ ≤ b.

    φ need not be maximal, but must be superadditive and stay in [0, 1], which makes it dual-feasible.

    >>> from pipeline.dual_feasible import phi_bj_1
    >>> knapsack_cut(phi_bj_1("5/2"), [40, 35, 20], 100)
    <KnapsackCut 1/2·x1 + 3/8·x2 ≤ 1>
    """
    given, room = to_numbers(weights, "the weights"), to_number(capacity)
    _require_superadditive(fn)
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


_FUNCTION = Form(to_document, from_document, {"type": "object", "required": ["kind", "version"]})
_FIELDS = Object(
    Key("sizes", numbers(0)),
    Key("capacity", NUMBER),
    Key("function", _FUNCTION, 'A document of the kind "dual_feasible_function".'),
    Key("bins", INTEGER),
    Key("demands", list_of(INTEGER), "How many items have each size; by default one.", default=(), since=2),
    build=BinPackingBound,
)
BOUND = Object(
    Key("fields", _FIELDS, get=lambda bound: bound),
    build=lambda fields: audited(fields),
    needs_version_2=lambda written: "demands" in written["fields"],
)


def size_table(bound: BinPackingBound) -> Iterator[Row]:
    """A row for each distinct size, with the number of such items and the value of φ."""
    for size, count in bound.counts.items():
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

"""The records of perturbations that cannot be listed piece by piece, and the type `Perturbation` of all kinds."""

from fractions import Fraction
from itertools import pairwise

from pipeline import limits as size_limits
from pipeline.core.pclass import assemble
from pipeline.core.record import Interval, Record, counted, listing, require_intervals, required, sequence, span
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.exact.linear import in_group
from pipeline.functions.periodic import DiscreteFunction, PiecewiseLinearFunction
from pipeline.functions.piecewise import Triple
from pipeline.stages.system.counted import OrbitPerturbation, odd_zigzag

_ZERO, _ONE = Fraction(0), Fraction(1)


class ZigzagPerturbation(Record):
    """The same odd zigzag (0, 1, 0, −1, 0) on each of very many subintervals of one `width`, and 0 elsewhere.

    Each of the `runs` is (start, count): that many subintervals, which begin `period` apart. No two of them overlap.

    >>> zigzag = ZigzagPerturbation(width=Fraction(1, 10), period=Fraction(1, 10), runs=[(Fraction(1, 5), 3)])
    >>> print(zigzag("13/40"), zigzag("3/8"), zigzag("3/5"))
    1 -1 0
    """

    width: Number = required()
    period: Number = required()
    runs: tuple[tuple[Number, int], ...] = sequence()

    def _require(self) -> None:
        if not 0 < self.width <= self.period or any(count < 1 for _, count in self.runs):
            raise InputError("a zigzag needs 0 < width ≤ period, and a cell in each run")

    @property
    def cell_count(self) -> int:
        """The number of subintervals."""
        return sum(count for _, count in self.runs)

    @property
    def support(self) -> tuple[Interval, ...]:
        """For each run, the interval from its first subinterval to its last."""
        return tuple((start, start + (count - 1) * self.period + self.width) for start, count in self.runs)

    def __call__(self, x: NumberLike) -> Number:
        point = to_number(x) % 1
        for start, count in self.runs:
            index, offset = (point - start) // self.period, (point - start) % self.period
            if 0 <= index < count and offset < self.width:
                return odd_zigzag(offset / self.width)
        return Fraction(0)

    def limits(self, x: NumberLike) -> Triple:
        """The value three times: the zigzag is continuous."""
        value = self(x)
        return value, value, value

    def is_continuous(self) -> bool:
        return True

    def explicit(self) -> PiecewiseLinearFunction:
        """The same function with every breakpoint listed, if they are within the limit."""
        size_limits.require_few_breakpoints(4 * self.cell_count)
        starts = sorted(start + k * self.period for start, count in self.runs for k in range(count))
        if any(end > start for end, start in zip([_ZERO, *(x + self.width for x in starts)], [*starts, _ONE])):
            raise InputError("the cells of a zigzag must lie in [0, 1], and must not overlap")
        quarter, rise = self.width / 4, 4 / self.width
        corners: list[tuple[Number, Number, Number]] = []  # each breakpoint, with its value and the slope after it
        end: Number = _ZERO
        for start in starts:
            if start != end or not corners:  # where two subintervals touch, the slope does not change
                corners += [(end, _ZERO, _ZERO)] * (start != end) + [(start, _ZERO, rise)]
            end = start + self.width
            corners += [(start + quarter, _ONE, -rise), (end - quarter, -_ONE, rise)]
        xs, values, slopes = zip(*corners, *[(end, _ZERO, _ZERO)] * (end != 1), (_ONE, _ZERO, _ZERO))
        triples = tuple((value, value, value) for value in values)
        return assemble(PiecewiseLinearFunction, breakpoints=xs, triples=triples, slopes=slopes[:-1], f=None, name=None)

    def __mul__(self, factor: NumberLike) -> PiecewiseLinearFunction:
        """A multiple, listed piece by piece."""
        return self.explicit() * to_number(factor)

    __rmul__ = __mul__

    def __repr__(self) -> str:
        cells = counted(self.cell_count, "cell") if self.cell_count < 10**15 else f"{brief(self.cell_count)} cells"
        return f"<ZigzagPerturbation: {cells} of width {brief(self.width)} in {listing(map(span, self.support))}>"


class MicroperiodicPerturbation(Record):
    """A function that is constant on the cosets of a dense group T, within some special intervals, and else 0.

    T consists of the integer combinations of the `generators`. Each of the `pieces` is (interval, cosets):
    in that open interval, each (representative, value) of the cosets puts the value on representative + T.

    >>> from pipeline import kzh_minimal_has_only_crazy_perturbation_1_perturbation
    >>> perturbation = kzh_minimal_has_only_crazy_perturbation_1_perturbation()
    >>> print(perturbation("219/800 + 77*sqrt(2)/7752"), perturbation("3/10"))
    1 0
    """

    generators: tuple[Number, ...] = sequence()
    pieces: tuple[tuple[Interval, tuple[tuple[Number, Number], ...]], ...] = sequence()

    def _require(self) -> None:
        require_intervals(self.support, "a special interval")
        if any(first[1] > second[0] for first, second in pairwise(sorted(self.support))):
            raise InputError("the special intervals of a microperiodic perturbation must not overlap")

    @property
    def support(self) -> tuple[Interval, ...]:
        """The special intervals."""
        return tuple(interval for interval, _ in self.pieces)

    def __call__(self, x: NumberLike) -> Number:
        x = to_number(x) % 1
        cosets = (coset for (a, b), cosets in self.pieces if a < x < b for coset in cosets)
        return next((value for start, value in cosets if in_group(x - start, self.generators)), Fraction(0))

    def __mul__(self, factor: NumberLike) -> MicroperiodicPerturbation:
        scalar = to_number(factor)
        pieces = [(interval, [(start, scalar * v) for start, v in cosets]) for interval, cosets in self.pieces]
        return MicroperiodicPerturbation(generators=self.generators, pieces=pieces)

    __rmul__ = __mul__

    def __repr__(self) -> str:
        group = " + ".join(f"({brief(t)})Z" for t in self.generators)
        return f"<MicroperiodicPerturbation: cosets of {group} in {listing(map(span, self.support))}>"


type Perturbation = (
    PiecewiseLinearFunction | DiscreteFunction | ZigzagPerturbation | MicroperiodicPerturbation | OrbitPerturbation
)


def normalized(perturbation: PiecewiseLinearFunction) -> PiecewiseLinearFunction:
    """The multiple of a nonzero perturbation whose largest absolute value or limit is 1."""
    return perturbation / max(abs(value) for triple in perturbation.triples for value in triple)

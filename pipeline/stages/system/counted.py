"""The unknowns, equations and perturbations for a covering whose orbits are too long to list, and are counted.

π̃(x) is the sum of the increments left of x, which `pipeline.orbits` numbers as *atoms*, and all increments of one
unknown are equal. So an equation needs only the number of atoms that each unknown has below x, y and x + y.
`PrefixSums` gives those numbers without listing the atoms.

Since the increments of π̃ are equal along the moves, Δπ̃ is constant along each additive edge. So the corners of ΔP are
enough, with one exception: an edge that is additive only in the limit from one side allows no jump along it. On such an
edge, one more point is taken for each unknown jump that it meets.

If (0, 1/1000) and its 166 copies by 3/1000 have the slope s₁, and the gaps s₂, then π̃(1/2) = (167 s₁ + 333 s₂)/1000.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain, pairwise
from typing import Any, Literal

lazy import flint

from pipeline import limits, limits as size_limits
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Interval, Record, counted, listing, require_intervals, required, sequence, span
from pipeline.core.steps import Progress
from pipeline.core.trust import made
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, to_number, to_numbers
from pipeline.exact.linear import Elimination
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.functions.piecewise import Triple
from pipeline.orbits import Grid, Increments, PrefixSums, count_orbits, increments, size_of
from pipeline.stages.complex.face_indices import CONES
from pipeline.stages.complex.record import Vertex, vertex_of
from pipeline.stages.components.counted import counted_components
from pipeline.stages.components.moves import CodedLine
from pipeline.stages.components.record import Covering, Move
from pipeline.stages.faces.record import is_partial
from pipeline.stages.system.corners import chosen_corners, tight_corners
from pipeline.stages.system.layout import Corner, Jump
from pipeline.stages.system.record import Equation, SymbolicPerturbation, SymbolicSystem, Unknown, anchors_of


def odd_zigzag(t: Number) -> Number:
    """The function through 0, 1, 0, −1, 0 at the quarters of [0, 1]."""
    return 4 * t if 4 * t <= 1 else 2 - 4 * t if 4 * t <= 3 else 4 * t - 4


class OrbitPerturbation(Record):
    """A function with π̃(0) = 0 whose slopes and jumps repeat along the `moves`, on the multiples of 1/`grid`.

    Each of the `slopes` is (interval, slope): π̃ is affine there and on every copy. Each of the `jumps` is (point,
    side, amount), and repeats at every copy of the point. Other slopes and jumps are 0. To this is added the odd zigzag
    (0, 1, 0, −1, 0) on every copy of the subintervals of the grid that begin at the `zigzags`.

    >>> tiny = Fraction(1, 10**30)
    >>> move = Move(kind="translation", offset=2 * tiny, domain=("1/4", "1/2"))
    >>> teeth = OrbitPerturbation(grid=10**30, moves=[move], zigzags=["1/4"])
    >>> print(teeth(Fraction(3, 10) + tiny / 4), teeth(Fraction(3, 10) + 5 * tiny / 4))
    1 0
    """

    grid: int = required()
    moves: tuple[Move, ...] = sequence()
    slopes: tuple[tuple[Interval, Number], ...] = sequence()
    jumps: tuple[tuple[Number, Literal[1, -1], Number], ...] = sequence()
    zigzags: tuple[Number, ...] = sequence()

    def _require(self) -> None:
        if self.grid < 1:
            raise InputError("the grid of a perturbation must be a positive integer")
        require_intervals([*(move.image for move in self.moves), *(i for i, _ in self.slopes)], "an interval")
        grid = Grid(self.grid)
        atoms = [*(grid.jump(x, side) for x, side, _ in self.jumps), *map(grid.before, self.zigzags)]
        if not all(0 <= atom < grid.size for atom in atoms):
            raise InputError("a jump or a zigzag of this perturbation lies outside [0, 1]")
        if _increments(self).sums.total:
            raise InputError("the slopes and jumps of a perturbation must add up to 0 over a period")

    def __call__(self, x: NumberLike) -> Number:
        return self.limits(x)[0]

    def limits(self, x: NumberLike) -> Triple:
        """The value, the right limit and the left limit."""
        return self._limits(_increments(self), to_number(x))

    def _limits(self, known: Increments, x: Number) -> Triple:
        scaled, below = x % 1 * self.grid, known.sums.below
        first, t = 3 * int(scaled // 1), scaled % 1
        if not t:
            return below(first), below(first + 1), below((first or 3 * self.grid) - 1)
        rise = known.folding.root(first + 1)
        value = below(first + 1) + t * known.at_root.get(rise, 0) + odd_zigzag(t) * (rise in self._zigzag_roots(known))
        return value, value, value

    def _zigzag_roots(self, known: Increments) -> set[int]:
        return {known.folding.root(Grid(self.grid).before(x, 1)) for x in self.zigzags}

    def is_continuous(self) -> bool:
        return not any(amount for _, _, amount in self.jumps)

    @property
    def support(self) -> tuple[Interval, ...]:
        """A few intervals outside which the perturbation is locally constant."""
        known, grid = _increments(self), Grid(self.grid)
        changes = count_orbits(
            known.folding, self._zigzag_roots(known) | {root for root, amount in known.at_root.items() if amount}
        )
        spans = filter(None, (changes.span(*(k * grid.size // 32 for k in pair)) for pair in pairwise(range(33))))
        found: list[Interval] = []
        for first, last in spans:
            a, b = Fraction(first // 3, grid.q), Fraction(last // 3 + 1, grid.q)
            found.append((found.pop()[0] if found and a - found[-1][1] < Fraction(1, 32) else a, b))
        return tuple(found)

    def _breakpoint_counts(self) -> tuple[PrefixSums, PrefixSums]:
        """Prefix sums that count the grid's breakpoints, two atoms for each, and the subintervals with a zigzag."""
        known, grid = _increments(self), Grid(self.grid)
        root, zigzags = known.folding.root, self._zigzag_roots(known)
        breaks = {0, grid.size - 1}
        for k in grid.boundaries(known.folding, [*known.at_root, *zigzags]) - {0, grid.q}:
            left, into, out_of, right = around = [root(atom) for atom in range(3 * k - 2, 3 * k + 2)]
            amounts = [known.at_root.get(atom, 0) for atom in around]
            if amounts[0] != amounts[3] or amounts[1] or amounts[2] or left in zigzags or right in zigzags:
                breaks |= {into, out_of}
        return count_orbits(known.folding, breaks), count_orbits(known.folding, zigzags)

    @property
    def piece_count(self) -> int:
        """How many pieces `explicit` would list."""
        breaks, zigzags = self._breakpoint_counts()
        return int(breaks.total // 2 + 2 * zigzags.total)

    def explicit(self) -> PiecewiseLinearFunction:
        """The same function with every breakpoint listed, if they are within the limit."""
        size_limits.require_few_breakpoints(self.piece_count + 1)
        (breaks, zigzags), known, grid = self._breakpoint_counts(), _increments(self), Grid(self.grid)
        xs = [grid.point(breaks.atom(rank)) for rank in (*range(0, breaks.total, 2), breaks.total - 1)]
        xs += [Fraction(4 * (zigzags.atom(i) // 3) + k, 4 * grid.q) for i in range(zigzags.total) for k in (1, 3)]
        xs.sort()
        return PiecewiseLinearFunction(xs, [self._limits(known, x) for x in xs]).merged()

    def __mul__(self, factor: NumberLike) -> PiecewiseLinearFunction:
        """A multiple, listed piece by piece."""
        return self.explicit() * to_number(factor)

    __rmul__ = __mul__

    def __repr__(self) -> str:
        what = "zigzags" if self.zigzags else "slopes" if self.is_continuous() else "slopes and jumps"
        where = listing(map(span, self.support))
        return f"<OrbitPerturbation: {what} that recur along {counted(len(self.moves), 'move')} in {where}>"


@lru_cache(maxsize=4)  # a perturbation is evaluated many times in a row, and has no slot in which to cache this
def _increments(perturbation: OrbitPerturbation) -> Increments:
    rises = [(interval, slope / perturbation.grid) for interval, slope in perturbation.slopes]
    return increments(Grid(perturbation.grid), perturbation.moves, rises, perturbation.jumps, Fraction(0))


class OrbitUnknowns(SymbolicPerturbation):
    """A g whose unknowns repeat along the `moves`: one jump stands for the equal jumps at all copies of its point.

    The k-th slope holds on every copy of the subintervals of `seeds[k]`, on the grid of the multiples of 1/`grid`.
    """

    grid: int = required()
    moves: tuple[Move, ...] = sequence()
    seeds: tuple[tuple[Interval, ...], ...] = sequence()

    def _at(self, x: Number, side: int) -> list[Number]:
        counts, first, t = atom_counts(self), 3 * int(x * self.grid // 1), x * self.grid % 1
        before = coefficients_of(self, counts.below(first + (1 if t else side)))
        after = coefficients_of(self, counts.below(first + 2)) if t else before
        return [a + t * (b - a) for a, b in zip(before, after)]

    def expression(self) -> Any:
        limits.require_few_breakpoints(sum(size_of(unknown.intervals) for unknown in self.unknowns))
        return super().expression()

    def substitute(self, values: Iterable[NumberLike]) -> PiecewiseLinearFunction:
        return self.compact(values).explicit()

    def compact(self, values: Iterable[NumberLike]) -> OrbitPerturbation:
        """The function that `substitute` gives, without listing its pieces."""
        given = to_numbers(values, "the values of the unknowns")
        if len(given) != len(self.unknowns):
            raise InputError(f"there are {len(self.unknowns)} unknowns but {len(given)} values")
        slopes = sorted((interval, value) for seeds, value in zip(self.seeds, given) for interval in seeds)
        jumps = [(u.point, u.side, value) for u, value in zip(self.unknowns, given) if u.point is not None and value]
        return OrbitPerturbation(grid=self.grid, moves=self.moves, slopes=slopes, jumps=jumps)


@lru_cache(maxsize=2)  # a record has no slot in which to cache this
def atom_counts(g: OrbitUnknowns) -> PrefixSums:
    """Prefix sums that count the atoms of each unknown, as a matrix of one row."""
    size = len(g.unknowns)
    limits.require_at_most(size * size, limits.MATRIX_ENTRIES, "the entries of a matrix")
    units = [flint.fmpz_mat(1, size) for _ in range(size)]
    for k, unit in enumerate(units):
        unit[0, k] = 1
    rises = [(interval, unit) for seeds, unit in zip(g.seeds, units) for interval in seeds]
    jumps = [(u.point, u.side or 0, unit) for u, unit in zip(g.unknowns, units) if u.point is not None]
    return increments(Grid(g.grid), g.moves, rises, jumps, flint.fmpz_mat(1, size), size).sums


def coefficients_of(g: OrbitUnknowns, counts: flint.fmpz_mat) -> list[Number]:
    """The coefficients of the unknowns in a sum of atoms: a length for each slope, and a count for each jump."""
    return [Fraction(int(count), g.grid if k < len(g.seeds) else 1) for k, count in enumerate(counts.entries())]


_MOST_REMEMBERED = 1_000_000  # the most entries of rows to cache; most corners repeat an earlier row


def orbit_unknowns(covering: Covering) -> OrbitUnknowns:
    """A slope for each component, and then a jump for each orbit of the points where π̃ may jump."""
    function, (grid, _, found) = covering.complex.piecewise, counted_components(covering.complex, covering.steps)
    found.sort(key=lambda roots: not roots.is_covered)
    jumps = [(grid.point(atom), -1 if atom % 3 else 1) for atom in sorted(a for roots in found for a in roots.ends)]
    if not function.is_two_sided_discontinuous():  # then π̃ jumps only where π does
        jumps = [(x, side) for x, side in jumps if function.limits(x)[side] != function(x)]
    unknowns = [
        assemble(Unknown, name=f"s{k}", intervals=component.intervals, point=None, side=None)
        for k, component in enumerate(covering.components + covering.uncovered_components, 1)
    ]
    unknowns += [
        assemble(Unknown, name=f"d{k}", intervals=(), point=x, side=side) for k, (x, side) in enumerate(jumps, 1)
    ]
    return assemble(
        OrbitUnknowns,
        unknowns=tuple(unknowns),
        grid=grid.q,
        moves=tuple(assemble(Move, **fields_of(move) | {"edge": None}) for move in covering.steps[-1].moves),
        seeds=tuple(tuple(roots.seeds) for roots in found),
    )


def orbit_system(covering: Covering, progress: Progress | None = None) -> SymbolicSystem:
    """The equations π̃(f) = π̃(1) = 0 and Δπ̃ = 0 at the tight corners, without those that earlier ones imply."""
    g = orbit_unknowns(covering)
    # If an interval is uncovered a zigzag decides, so the equations are chosen when they are first read.
    equations = partial(_equations, covering, g) if covering.uncovered_components else _equations(covering, g, progress)
    return made(SymbolicSystem, covering=covering, g=g, equations=equations)


def _equations(covering: Covering, g: OrbitUnknowns, progress: Progress | None = None) -> tuple[Equation, ...]:
    complex, line = covering.complex, CodedLine(covering.complex)
    size, counts, elimination = 3 * line.one, atom_counts(g), Elimination(len(g.unknowns))
    below = lru_cache(_MOST_REMEMBERED // len(g.unknowns))(counts.below)
    # Naming one jump at 0 makes the source give every cone, without refining the complex at the other jumps.
    jumps = [Jump(0, 1)] if len(g.unknowns) > len(g.seeds) else []
    source = partial(chosen_corners, covering.faces) if is_partial(covering.faces) else tight_corners
    anchors = [Corner(line.lattice.encode([x])[0], None, cone) for x, cone in anchors_of(complex)]
    equations: list[Equation] = []
    seen: set[tuple[Any, ...]] = set()
    for x, y, cone in chain(anchors, source(complex, line, jumps), _jumps_on_limit_edges(covering, line, g)):
        if len(seen) * len(g.unknowns) > _MOST_REMEMBERED:
            seen.clear()
        if y is None:
            row = below(3 * x + cone[0])
        else:
            a, b, c = (below((3 * t + side) % size) for t, side in zip((x, y, x + y), cone))
            row = a + b - c
        if row.is_zero() or (entries := tuple(row.entries())) in seen:
            continue
        seen.add(entries)
        if elimination.add((k, flint.fmpq(n)) for k, n in enumerate(entries) if n):
            point = {"x": line.number(x), "y": None if y is None else line.number(y), "cone": cone}
            equations.append(assemble(Equation, **point, coefficients=tuple(coefficients_of(g, row))))
            if progress:
                progress("equations", len(equations), len(g.unknowns))
            if not elimination.freedom:
                break
    return tuple(equations)


def _jumps_on_limit_edges(covering: Covering, line: CodedLine, g: OrbitUnknowns) -> Iterator[Corner]:
    """For each unknown jump, the corners at one point where it meets an edge that is additive in the limit."""
    function, grid, counts = covering.complex.piecewise, Grid(g.grid), atom_counts(g)
    waiting = set(range(len(g.seeds), len(g.unknowns)))
    for move in g.moves:
        low, high = grid.inside(move.domain)
        inside = counts.below(high) - counts.below(low)
        met = [k for k in sorted(waiting) if inside[0, k]]
        middle = (move.domain[0] + move.domain[1]) / 2
        if not met or all(_vertex(function, move, middle).slacks[2::2]):  # no two-dimensional cone is tight
            continue
        waiting.difference_update(met)
        for k in met:
            own = counts.map(partial(_entry, k))
            vertex = _vertex(function, move, grid.point(own.atom(own.below(low))))
            x, y = line.lattice.encode([vertex.x, vertex.y])
            yield from (Corner(x, y, cone) for cone, slack in zip(CONES, vertex.slacks) if not slack)


def _vertex(function: PiecewiseLinearFunction, move: Move, x: Number) -> Vertex:
    """The point of a move's edge at which it moves x."""
    return vertex_of(function, x, move.offset % 1 if move.kind == "translation" else move(x))


def _entry(k: int, row: flint.fmpz_mat) -> int:
    return int(row[0, k])

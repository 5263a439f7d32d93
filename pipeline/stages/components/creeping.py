"""The components of a rational covering that creeps: all copies of the covered intervals at once.

The idea: with breakpoints on the multiples of 1/q, the moves permute the cells of that grid. A cell is covered iff its
orbit meets a covered interval. `records.orbits.folding` leaves one root of each orbit, in a few ranges. So it is enough
to sort the roots into components, and to say which of the points among them end an interval.

The encoding is that of `records.orbits.atoms`. The roots are cut into *stretches* at the seams: points near a fold, a
breakpoint or a covered root. A stretch is a single covered cell, a run of uncovered cells, or a jump at a seam.

The invariant: a move that carries a point carries the cells on both sides. So what holds around a root holds around
every point of its orbit.

If (0, 1/1000) is covered and x ↦ x + 3/1000 acts on (0, 1/2), the cells 0, 1 and 2 are roots. The first is covered and
the other two are one stretch. The 167 covered intervals are the copies of the one, and the gaps those of the other.
"""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from pipeline import limits
from pipeline.core.pclass import assemble
from pipeline.core.record import Interval, span
from pipeline.core.steps import Progress
from pipeline.errors import InputError
from pipeline.functions.model import own_slope
from pipeline.orbits.copies import MOST_LISTED, Copies
from pipeline.orbits.folding import Folding, require_room
from pipeline.orbits.grid import Grid, folding_of, inner_jumps
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.cover import Cover, Entry, cover_by_polygons, steps_of
from pipeline.stages.components.covered import UNCOVERED, CoveredSet, Partition, unsettled
from pipeline.stages.components.moves import Arrow, Line
from pipeline.stages.components.record import Component, Covering, Step
from pipeline.stages.faces.record import AdditiveFaces


class Roots(NamedTuple):
    """A component, by the roots of its orbits."""

    is_covered: bool
    seeds: list[Interval]  # its cells are the copies of the cells of these
    ranges: list[tuple[int, int]]  # all its roots
    ends: list[int]  # the roots of the jumps at which its intervals end


class Orbits(NamedTuple):
    """The `components`, from left to right, and the `folding` that gives their other atoms."""

    grid: Grid
    folding: Folding
    components: list[Roots]


def orbit_steps(faces: AdditiveFaces, progress: Progress | None) -> tuple[Step, ...]:
    """A step for each polygon that adds something, and then one with all the moves that could."""
    cover = Cover(faces.complex, not faces.complex.piecewise.is_two_sided_discontinuous())
    cover_by_polygons(cover, faces, progress)
    arrows: dict[tuple[int, ...], Arrow] = {}
    for arrow in map(cover.line.arrow, unsettled(cover, faces, 1, progress)):
        if not cover.is_exhausted(arrow):
            arrows.setdefault(min(arrow[:4], arrow.inverse()[:4]), arrow)
            limits.require_at_most(len(arrows), limits.LISTED_FACES, "moves between intervals that are not yet covered")
    return steps_of(cover.line, [*cover.log, Entry("orbits", (), None, list(arrows.values()), None)])


def orbit_covering(
    faces: AdditiveFaces, steps: tuple[Step, ...], budget: int, progress: Progress | None = None
) -> Covering:
    """The covering that follows from some steps, of which the last has the kind "orbits"."""
    function = faces.complex.piecewise
    grid, folding, found = orbits_of(faces.complex, steps, progress)
    require_room(folding.folds, len(found))
    cuts = tuple(map(grid.before, function.breakpoints))
    sets = [Copies(grid, folding, cuts, tuple(roots.ranges), tuple(roots.ends)) for roots in found]
    components: dict[bool, list[Component]] = {True: [], False: []}
    for roots, copies in zip(found, sets):
        is_few = copies.size <= MOST_LISTED + len(cuts)
        slope = own_slope(faces.function, function.slopes[bisect_right(cuts, roots.ranges[0][0]) - 1])
        component = assemble(Component, intervals=tuple(copies) if is_few else copies, slope=slope)
        components[roots.is_covered].append(component)
    return assemble(
        Covering,
        faces=faces,
        components=tuple(components[True]),
        uncovered_components=tuple(components[False]),
        steps=steps,
        budget=budget,
    )


def require_on_pieces(complex: Complex, steps: Sequence[Step]) -> None:
    """What `orbit_covering` needs of steps that no stage made. Whether they hold is for the audit to say."""
    xs = complex.piecewise.breakpoints
    if not all(isinstance(x, Fraction) for x in xs):
        raise InputError('a step of the kind "orbits" needs rational breakpoints')
    grid = Grid(Line(complex).one)
    for step in steps:
        moved = [interval for move in step.moves for interval in (move.domain, move.image)]
        for a, b in (*step.intervals, *filter(None, [step.source]), *moved):
            if not 0 <= a < b <= 1 or b > xs[bisect_right(xs, a)]:
                raise InputError(f"{span((a, b))} is not within one piece of the function")
            grid.inside((a, b))


def orbits_of(complex: Complex, steps: Sequence[Step], progress: Progress | None = None) -> Orbits:
    """Sort the roots into components. Touching intervals join where every perturbation is continuous."""
    line, is_continuous = Line(complex), not complex.piecewise.is_two_sided_discontinuous()
    grid, breakpoints = Grid(line.one), set(line.xs)
    classes = _covered_by(line, steps[:-1], is_continuous)
    affine = [interval for intervals in classes for interval in intervals]
    folding = folding_of(grid, steps[-1].moves, affine, progress and partial(progress, "orbits"))
    root = folding.root
    covered = {interval: root(grid.before(interval[0], 1)) for interval in affine}
    smooth = {root(atom) for interval in affine for atom in inner_jumps(grid, interval)}
    seams = sorted(grid.seams(folding, covered.values()) | breakpoints)

    # The stretches of cells, by their first rise.
    stretches = [(3 * k + 1, 3 * after - 1) for k, after in pairwise(seams) if root(3 * k + 1) == 3 * k + 1]
    starts, parts = [low for low, _ in stretches], Partition(len(stretches))

    def stretch(rise: int) -> int:
        return bisect_right(starts, root(rise)) - 1

    for intervals in classes:
        for interval in intervals[1:]:
            parts.unite(stretch(covered[intervals[0]]), stretch(covered[interval]))
    is_covered = set(map(stretch, covered.values()))
    for k in seams:
        if k not in breakpoints and is_covered.isdisjoint(around := (stretch(3 * k - 2), stretch(3 * k + 1))):
            parts.unite(*around)

    found: dict[int, Roots] = {}
    for i, (low, high) in enumerate(stretches):
        roots = found.setdefault(parts.roots[i], Roots(i in is_covered, [], [], []))
        roots.ranges.append((low, high))
        if not roots.is_covered:
            roots.seeds.append((Fraction(low // 3, grid.q), grid.point(high)))
    for interval, rise in covered.items():
        found[parts.roots[stretch(rise)]].seeds.append(interval)
    for k in seams:
        for jump, own, other in ((3 * k - 1, 3 * k - 2, 3 * k + 1), (3 * k, 3 * k + 1, 3 * k - 2)):
            if 0 <= jump < grid.size and root(jump) == jump:
                roots = found[parts.roots[stretch(own)]]
                roots.ranges.append((jump, jump + 1))
                may_jump = roots.is_covered and not is_continuous and jump not in smooth
                if k in breakpoints or may_jump or found[parts.roots[stretch(other)]] is not roots:
                    roots.ends.append(jump)
    return Orbits(grid, folding, list(found.values()))


def _covered_by(line: Line, steps: Sequence[Step], joins_touching: bool) -> list[list[Interval]]:
    """The intervals that some steps cover, in classes of one slope."""
    covered = CoveredSet(line, joins_touching)
    for step in steps:
        label = UNCOVERED
        for each in line.spans([*step.intervals, *filter(None, [step.source])]):
            label = covered.add(*each, label)
    return [list(map(line.interval, spans)) for spans in covered.components()]

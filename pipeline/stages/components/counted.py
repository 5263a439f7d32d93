"""The components of a covering whose orbits are too long to list, and are counted. The breakpoints are rational.

With breakpoints on the multiples of 1/q, the moves permute the subintervals of that grid. A subinterval is covered iff
its orbit meets a covered interval. `pipeline.orbits` numbers the rises and jumps on the grid (the *atoms*), and finds
the least atom of each orbit (its *root*). The roots lie in a few ranges. So it is enough to sort the roots into
components, and to decide which jumps among them are the ends of intervals.

The ranges of roots are cut at the *boundaries*: the breakpoints, the ends of the ranges, and the ends of each covered
subinterval. What lies between two boundaries is a *run*: one covered subinterval, or consecutive uncovered ones.

A move that carries a point also carries the subintervals on both sides of it. So what holds around a root holds around
every point of its orbit.

If (0, 1/1000) is covered and x ↦ x + 3/1000 acts on (0, 1/2), the subintervals 0, 1 and 2 are roots. The first is
covered, and the other two form one run. The 167 covered intervals are the copies of the first, and the gaps between
them are the copies of that run.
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
from pipeline.core.trust import made
from pipeline.errors import InputError
from pipeline.functions.model import own_slope
from pipeline.orbits import Copies, Folding, Grid, folding_of, require_room
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.cover import Cover, LogEntry, cover_by_polygons, steps_of
from pipeline.stages.components.covered import UNCOVERED, CoveredSet, DisjointSets, useful_faces
from pipeline.stages.components.moves import Arrow, CodedLine
from pipeline.stages.components.record import Component, Covering, Step
from pipeline.stages.faces.record import AdditiveFaces

# A component is listed as a tuple if it has at most this many intervals more than the function has breakpoints.
MOST_LISTED = 200


class ComponentRoots(NamedTuple):
    """A component, given by the roots of its orbits."""

    is_covered: bool
    seeds: list[Interval]  # its subintervals are the copies of the subintervals of these
    ranges: list[tuple[int, int]]  # all its roots
    ends: list[int]  # the roots of the jumps at which its intervals end


class CountedComponents(NamedTuple):
    """The `components`, from left to right, and the `folding` that maps each atom to its root."""

    grid: Grid
    folding: Folding
    components: list[ComponentRoots]


def orbit_steps(faces: AdditiveFaces, progress: Progress | None) -> tuple[Step, ...]:
    """A step for each polygon that covers something new, and then one step with all moves that are not exhausted."""
    cover = Cover(faces.complex, not faces.complex.piecewise.is_two_sided_discontinuous())
    cover_by_polygons(cover, faces, progress)
    arrows: dict[tuple[int, ...], Arrow] = {}
    for arrow in map(cover.line.arrow, useful_faces(cover, faces, 1, progress)):
        if not cover.is_exhausted(arrow):
            arrows.setdefault(min(arrow[:4], arrow.inverse()[:4]), arrow)
            limits.require_at_most(len(arrows), limits.LISTED_FACES, "moves between intervals that are not yet covered")
    return steps_of(cover.line, [*cover.log, LogEntry("orbits", (), None, list(arrows.values()), None)])


def orbit_covering(
    faces: AdditiveFaces, steps: tuple[Step, ...], budget: int, progress: Progress | None = None
) -> Covering:
    """The covering that follows from some steps, of which the last has the kind "orbits"."""
    function = faces.complex.piecewise
    grid, folding, found = counted_components(faces.complex, steps, progress)
    require_room(folding.folds, len(found))
    cuts = tuple(map(grid.before, function.breakpoints))
    sets = [Copies(grid, folding, cuts, tuple(roots.ranges), tuple(roots.ends)) for roots in found]
    components: dict[bool, list[Component]] = {True: [], False: []}
    for roots, copies in zip(found, sets):
        is_few = copies.size <= MOST_LISTED + len(cuts)
        slope = own_slope(faces.function, function.slopes[bisect_right(cuts, roots.ranges[0][0]) - 1])
        component = assemble(Component, intervals=tuple(copies) if is_few else copies, slope=slope)
        components[roots.is_covered].append(component)
    return made(
        Covering,
        faces=faces,
        components=tuple(components[True]),
        uncovered_components=tuple(components[False]),
        steps=steps,
        budget=budget,
    )


def require_on_pieces(complex: Complex, steps: Sequence[Step]) -> None:
    """Check that loaded steps are fit for `orbit_covering`: each interval is on the grid and within one piece.

    Whether the steps are true is left to the audit.
    """
    xs = complex.piecewise.breakpoints
    if not all(isinstance(x, Fraction) for x in xs):
        raise InputError('a step of the kind "orbits" needs rational breakpoints')
    grid = Grid(CodedLine(complex).one)
    for step in steps:
        moved = [interval for move in step.moves for interval in (move.domain, move.image)]
        for a, b in (*step.intervals, *filter(None, [step.source]), *moved):
            if not 0 <= a < b <= 1 or b > xs[bisect_right(xs, a)]:
                raise InputError(f"{span((a, b))} is not within one piece of the function")
            grid.inside((a, b))


def counted_components(complex: Complex, steps: Sequence[Step], progress: Progress | None = None) -> CountedComponents:
    """Sort the roots into components. Touching intervals join where every perturbation is continuous."""
    line, is_continuous = CodedLine(complex), not complex.piecewise.is_two_sided_discontinuous()
    grid, breakpoints = Grid(line.one), set(line.xs)
    classes = _covered_by(line, steps[:-1], is_continuous)
    affine = [interval for intervals in classes for interval in intervals]
    folding = folding_of(grid, steps[-1].moves, affine, progress and partial(progress, "orbits"))
    root = folding.root
    covered = {interval: root(grid.before(interval[0], 1)) for interval in affine}
    without_jump = {root(atom) for interval in affine for atom in grid.inner_jumps(interval)}
    boundaries = sorted(grid.boundaries(folding, covered.values()) | breakpoints)

    # Each run is a range of atoms that begins with a rise.
    runs = [(3 * k + 1, 3 * after - 1) for k, after in pairwise(boundaries) if root(3 * k + 1) == 3 * k + 1]
    starts, parts = [low for low, _ in runs], DisjointSets(len(runs))

    def run_of(rise: int) -> int:
        return bisect_right(starts, root(rise)) - 1

    for intervals in classes:
        for interval in intervals[1:]:
            parts.unite(run_of(covered[intervals[0]]), run_of(covered[interval]))
    is_covered = set(map(run_of, covered.values()))
    for k in boundaries:
        if k not in breakpoints and is_covered.isdisjoint(around := (run_of(3 * k - 2), run_of(3 * k + 1))):
            parts.unite(*around)

    found: dict[int, ComponentRoots] = {}
    for i, (low, high) in enumerate(runs):
        roots = found.setdefault(parts.roots[i], ComponentRoots(i in is_covered, [], [], []))
        roots.ranges.append((low, high))
        if not roots.is_covered:
            roots.seeds.append((Fraction(low // 3, grid.q), grid.point(high)))
    for interval, rise in covered.items():
        found[parts.roots[run_of(rise)]].seeds.append(interval)
    for k in boundaries:
        for jump, own, other in ((3 * k - 1, 3 * k - 2, 3 * k + 1), (3 * k, 3 * k + 1, 3 * k - 2)):
            if 0 <= jump < grid.size and root(jump) == jump:
                roots = found[parts.roots[run_of(own)]]
                roots.ranges.append((jump, jump + 1))
                may_jump = roots.is_covered and not is_continuous and jump not in without_jump
                if k in breakpoints or may_jump or found[parts.roots[run_of(other)]] is not roots:
                    roots.ends.append(jump)
    return CountedComponents(grid, folding, list(found.values()))


def _covered_by(line: CodedLine, steps: Sequence[Step], joins_touching: bool) -> list[list[Interval]]:
    """The intervals that some steps cover, in classes of one slope."""
    covered = CoveredSet(line, joins_touching)
    for step in steps:
        label = UNCOVERED
        for each in line.spans([*step.intervals, *filter(None, [step.source])]):
            label = covered.add(*each, label)
    return [list(map(line.interval, spans)) for spans in covered.components()]

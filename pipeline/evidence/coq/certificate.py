"""The evidence for a verdict, as the data that the checker in `library/` takes.

That checker works on integers: a point x becomes q·x, and a value v becomes top·v. It also writes additivity in the
symmetric form π(x) + π(y) + π(z) = 1 for x + y + z = f modulo 1. So its only moves are reflections, and a translation
is two of them. A direction is an integer, of which the sign is the side.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import compress, islice
from math import lcm
from typing import Any, NamedTuple

from flint import fmpz_mat

from pipeline import limits
from pipeline.core.record import Interval
from pipeline.errors import InputError, LimitError
from pipeline.exact import Number
from pipeline.functions.model import GROUP, model_of
from pipeline.functions.periodic import DiscreteFunction, PiecewiseLinearFunction, piecewise, refined
from pipeline.functions.piecewise import Cone
from pipeline.stages.components.cover import Cover, cover_by_edges, cover_by_polygons, steps_of
from pipeline.stages.components.record import Step
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.counted import OrbitPerturbation
from pipeline.stages.system.record import SymbolicSystem, Unknown
from pipeline.stages.system.stage import symbolic_perturbation, system_of
from pipeline.stages.verdict.perturbations import ZigzagPerturbation
from pipeline.stages.verdict.record import Verdict


class Term(NamedTuple):
    """A constructor of the library, applied to integers."""

    name: str
    arguments: tuple[int, ...] = ()


type Pairs = list[tuple[int, int]]
type Datum = int | Term | PiecewiseLinearFunction | list[int] | list[Term] | Pairs | list[Pairs]


class Certificate(NamedTuple):
    """A `theorem` of `Verdicts.v`, and its `arguments` by name. Then come f, if it `takes_f`, and the table."""

    theorem: str
    arguments: dict[str, Datum]
    takes_f: bool = True


class Scale(NamedTuple):
    """The factors that make all points and values integers, and the slopes too."""

    q: int
    top: int

    def point(self, x: Any) -> int:
        return int(x * self.q)

    def wrapped(self, x: Number, direction: int) -> int:
        """The point modulo the period, with the end of the period in place of 0 if it is approached from the left."""
        return self.point(x) % self.q or (self.q if direction < 0 else 0)


def certificate_of(verdict: Verdict) -> Certificate:
    """The certificate of an audited verdict, or an `InputError` that says why it has none."""
    if not isinstance(verdict, Verdict) or model_of(verdict.function) is not GROUP:
        raise InputError("a proof in Coq is written only for the functions of the infinite group problem")
    if isinstance(verdict.function, DiscreteFunction):
        raise InputError("a proof in Coq is about real functions, not finite groups; analyze the interpolation instead")
    pi = piecewise(verdict.function)
    _require_listed(pi, verdict.f, "the function")
    if verdict.status == "undecided":
        raise InputError("an undecided verdict has no proof in Coq")
    if verdict.status == "not_minimal":
        return _violation(verdict, pi)
    assert verdict.f is not None
    return (_extremality if verdict.status == "extreme" else _two_functions)(verdict, pi, verdict.f)


def _require_listed(function: PiecewiseLinearFunction, f: Number | None, what: str) -> None:
    numbers = (f or Fraction(0), *function.breakpoints, *(v for triple in function.triples for v in triple))
    if not all(isinstance(x, Fraction) for x in numbers):
        raise InputError(f"a proof in Coq needs rational data, but {what} has an irrational number")
    _require_few_breakpoints(len(function.breakpoints), what)


def _require_few_breakpoints(count: int, what: str) -> None:
    limits.require_at_most(count, limits.COQ_BREAKPOINTS, f"the breakpoints of {what} in a proof in Coq")


def _denominator(numbers: Iterable[Any]) -> int:
    return lcm(*(x.denominator for x in numbers))


def _scale(functions: Sequence[PiecewiseLinearFunction], points: Iterable[Number], refinement: int = 1) -> Scale:
    q = refinement * _denominator([*points, *(x for each in functions for x in each.breakpoints)])
    values = [v for each in functions for triple in each.triples for v in triple]
    return Scale(q, _denominator([*values, *(slope / q for each in functions for slope in each.slopes)]))


def _directions(cone: Cone) -> tuple[int, int]:
    """Directions for x and y that lead into the cone. If they are opposed, the longer decides the side of x + y."""
    u, v, side = cone
    return (u + side * (u == side), v + side * (v == side)) if u * v < 0 else (u, v)


# Not minimal.


def _violation(verdict: Verdict, pi: PiecewiseLinearFunction) -> Certificate:
    witness = verdict.witness
    assert witness is not None
    scale = _scale([pi], [witness.x, witness.y or Fraction(0), verdict.f or Fraction(0)])
    x, y, side = scale.point(witness.x), scale.point(witness.y or 0), witness.cone[0]
    if witness.condition == "symmetry":
        return Certificate("asymmetric_by_check", {**scale._asdict(), "point": x, "side": side})
    u, v = _directions(witness.cone)
    violation = {
        "origin": Term("NotZeroAtOrigin"),
        "range": Term("OutOfRange", (x, side)),
        "f": Term("NeverOne"),
        "subadditivity": Term("NotSubadditive", (x, u, y, v)),
    }[witness.condition]
    return Certificate("never_minimal_by_check", {**scale._asdict(), "witness": violation}, takes_f=False)


# Not extreme.


def _two_functions(verdict: Verdict, pi: PiecewiseLinearFunction, f: Number) -> Certificate:
    """The tables of π ± επ̃, on the same breakpoints, which symmetry maps to each other."""
    assert verdict.epsilon is not None
    change = _listed_perturbation(verdict) * verdict.epsilon
    points = {*pi.breakpoints, *change.breakpoints}
    xs = sorted(points | {(f - x) % 1 for x in points})
    _require_listed(change, None, "the perturbation")
    _require_few_breakpoints(len(xs), "the perturbed functions")
    above, below = refined(pi + change, xs), refined(pi - change, xs)
    scale = _scale([pi, above, below], [f])
    x, side = next((x, side) for x, t in zip(change.breakpoints, change.triples) for side in (0, 1, -1) if t[side])
    arguments = {**scale._asdict(), "above": above, "below": below, "point": scale.point(x), "side": side}
    return Certificate("not_extreme_by_check", arguments)


def _listed_perturbation(verdict: Verdict) -> PiecewiseLinearFunction:
    perturbation = verdict.perturbation
    if isinstance(perturbation, PiecewiseLinearFunction):
        return perturbation.merged()
    if isinstance(perturbation, ZigzagPerturbation):
        _require_few_breakpoints(2 * perturbation.cell_count, "the perturbation")
    elif isinstance(perturbation, OrbitPerturbation):
        _require_few_breakpoints(perturbation.piece_count, "the perturbation")
    else:
        raise InputError("a proof in Coq needs a piecewise linear perturbation, but this one is microperiodic")
    return perturbation.explicit()


# Extreme.


def _extremality(verdict: Verdict, pi: PiecewiseLinearFunction, f: Number) -> Certificate:
    steps, system = _listed_argument(verdict)
    limits.require_at_most(len(system.unknowns), limits.COQ_UNKNOWNS, "the unknowns in a proof in Coq")
    points = [x for step in steps for interval in (*step.intervals, step.source or ()) for x in interval]
    points += [x for equation in system.equations for x in (equation.x, equation.y) if x is not None]
    # With three units in each interval, a jump at either end has a unit of its own, and one is left for the slope.
    scale = _scale([pi], [f, *points], refinement=3)
    terms = list(islice((t for step in steps for t in _step_terms(step, pi, f, scale)), limits.COQ_STEPS + 1))
    if len(terms) > limits.COQ_STEPS:
        raise _too_many_steps()
    unknowns, runs = _runs(system.unknowns, scale)
    rows = {corner: _row(corner, runs, len(unknowns)) for corner in _corners(system, f, scale)}
    corners = _independent(rows)
    inverse = _inverse([rows[corner] for corner in corners])
    limits.require_at_most(sum(map(len, inverse)), limits.COQ_ENTRIES, "the entries of a matrix in a proof in Coq")
    return Certificate(
        "extreme_by_check",
        {**scale._asdict(), "steps": terms, "unknowns": unknowns, "runs": runs, "corners": corners, "inverse": inverse},
    )


def _too_many_steps() -> LimitError:
    return LimitError(f"past the limit on the steps of a covering in a proof in Coq: at most {limits.COQ_STEPS:,}")


def _listed_argument(verdict: Verdict) -> tuple[Sequence[Step], SymbolicSystem]:
    """A covering by polygons and the moves of edges, and its system. If the verdict counts orbits, this lists them."""
    if all(step.kind in ("face", "move", "period") for step in verdict.covering.steps):
        return verdict.covering.steps, verdict.system
    pi, faces = verdict.complex.piecewise, classify_additive_faces(verdict.complex)
    cover = Cover(verdict.complex, joins_touching=not pi.is_two_sided_discontinuous())
    cover_by_polygons(cover, faces, None)
    cover_by_edges(cover, faces, limits.COQ_STEPS, None)
    if cover.pending:
        raise _too_many_steps()
    components = [list(map(cover.line.interval, spans)) for spans in cover.components()]
    return steps_of(cover.line, cover.log), system_of(verdict.covering, symbolic_perturbation(pi, components))


def _step_terms(step: Step, pi: PiecewiseLinearFunction, f: Number, scale: Scale) -> Iterator[Term]:
    """The steps of `Covering.v` that prove as much as one step of the covering."""

    def mirror(interval: Interval) -> Interval:
        low = (f - interval[1]) % 1
        return low, low + interval[1] - interval[0]

    def reflection(source: Interval, target: Interval) -> Term | None:
        r, middle = source[0] + target[1], (source[0] + source[1]) / 2
        sides = (side for side in (0, 1, -1) if pi.limits(f - r)[side] + pi(middle) + pi(r - middle) == 1)
        return next((Term("Move", (scale.point(r), side, *map(scale.point, source))) for side in sides), None)

    def translation(source: Interval, target: Interval) -> list[Term]:
        # Symmetry comes last if the edge leads from the source to the target, and first if it leads back.
        ways = ([reflection(source, via), reflection(via, target)] for via in (mirror(target), mirror(source)))
        return next([first, second] for first, second in ways if first and second)

    if step.face:
        xs, ys, sums = step.face.projections
        parts = [(low % 1, low % 1 + high - low) for low, high in (xs, ys)] + [mirror(sums)]
        total = parts[0][0] - xs[0] + parts[1][0] - ys[0] + parts[2][0] + sums[1]
        yield Term("Polygon", tuple(map(scale.point, (total, *(x for part in parts for x in part)))))
        yield from filter(None, [reflection(parts[2], mirror(parts[2]))])
        return
    assert step.source is not None
    (low, high), [target], [move] = step.source, step.intervals, step.moves
    if move.kind == "reflection":
        yield from filter(None, [reflection(step.source, target)])
    elif step.kind == "move":
        yield from translation(step.source, target)
    else:  # a translation that is shorter than the source is repeated, in both directions
        shift = abs(move.offset)
        while high < target[1]:
            high = min(high + shift, target[1])
            yield from translation((low, high - shift), (low + shift, high))
        while low > target[0]:
            low = max(low - shift, target[0])
            yield from translation((low + shift, high), (low, high - shift))


def _runs(unknowns: Sequence[Unknown], scale: Scale) -> tuple[list[int], Pairs]:
    """For each unknown, a point where it is the rise over one unit. Then the runs of `System.v`."""
    jumps = {(scale.point(u.point), u.side): k for k, u in enumerate(unknowns) if u.point is not None}
    rises, runs = {k: x if side == 1 else x - 1 for (x, side), k in jumps.items()}, []
    for a, b, k in sorted((*map(scale.point, each), k) for k, u in enumerate(unknowns) for each in u.intervals):
        rises.setdefault(k, a + 1)
        if (a, 1) in jumps:
            runs.append((a + 1, jumps[a, 1]))
        runs += [(b - 1, k), (b, jumps[b, -1])] if (b, -1) in jumps else [(b, k)]
    return [rises[k] for k in range(len(unknowns))], runs


def _corners(system: SymbolicSystem, f: Number, scale: Scale) -> Iterator[Term]:
    """Corners whose equations imply those of the system. The first two say that a perturbation is 0 at f and at 1."""

    def corner(x: Number, y: Number, u: int, v: int) -> Term:
        return Term("Corner", (*map(scale.wrapped, (x, y, f - x - y), (u, v, -u - v)), u, v))

    yield from (Term("Corner", (x, 0, scale.point(f), 0, 0)) for x in (0, scale.q))
    for equation in system.equations:
        if equation.y is not None:
            # The symmetric form has f − x − y in place of x + y, so symmetry there is an equation of its own.
            yield corner(equation.x + equation.y, Fraction(0), equation.cone[2], 0)
            yield corner(equation.x, equation.y, *_directions(equation.cone))


def _row(corner: Term, runs: Pairs, width: int) -> list[int]:
    """The coefficients of the equation of a corner, as `System.v` derives them."""
    *points, u, v = corner.arguments
    row = [0] * width
    for x, direction in zip(points, (u, v, -u - v)):
        side, start = (direction > 0) - (direction < 0), 0
        for end, k in runs:
            row[k] += 2 * (min(x + side, end) - min(x + side, start))
            row[k] -= min(x + 2 * side, end) - min(x + 2 * side, start)
            start = end
    return row


def _independent(rows: dict[Term, list[int]]) -> list[Term]:
    """The corners whose rows do not follow from earlier ones."""
    corners = list(rows)
    reduced, _, rank = fmpz_mat(list(rows.values())).transpose().rref()
    return [next(compress(corners, row)) for row in reduced.tolist()[:rank]]


def _inverse(rows: list[list[int]]) -> list[Pairs]:
    """The rows of the inverse matrix, each scaled to integers, as pairs of an entry that is not 0 and its column."""
    scaled = []
    for row in fmpz_mat(rows).inv().tolist():
        common = _denominator(row)
        scaled.append([(int(entry * common), k) for k, entry in enumerate(row) if entry])
    return scaled

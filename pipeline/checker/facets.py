"""The proof that a function is a facet, or that it is not.

A minimal π is a *facet* if no other minimal π′ is additive at every point where π is. Additivity in the limit does not
count. A certificate rests on a verdict about extremality, on another function π′, or on a linear system. If
the steps of that system leave intervals uncovered, lower bounds on π′ − π deal with those.
"""

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from operator import itemgetter

from pipeline.checker.certificate import (
    check_certificate,
    check_full_rank,
    read_problem,
    replay_equations,
    replay_steps,
    with_coded_points,
)
from pipeline.checker.covering import CoveredIntervals, ProofState, read_move
from pipeline.checker.function import (
    Cone,
    Function,
    Interval,
    projections,
    read_cone,
    read_face,
    read_function,
    read_interval,
)
from pipeline.checker.minimality import check_minimal, low_corners
from pipeline.checker.rejection import Progress, Rejected, check, check_each, checking, silent
from pipeline.checker.system import Equation, SparseRow, combination, rank, read_equation
from pipeline.exact import Number
from pipeline.exact.nodes import Node


class FacetProofState(ProofState):
    """What the steps have proved of π̃ = π′ − π, for any minimal π′ that is additive wherever π is.

    This π̃ is bounded and is additive where π is, but it inherits neither continuity nor additivity in the limit.

    Lemma. The rules of `covering` hold for it.

    Proof. Along an edge that is itself additive, π̃(γ(x)) ∓ π̃(x) is constant. If π is continuous on one side of 0,
    then π′ is linear there, with some slope s. So π′(x) − sx is monotone, and π̃ has one-sided limits.
    """

    sides = (0,)

    def may_jump(self, x: Number, side: int) -> bool:
        return True

    def is_additive_at(self, x: Number, y: Number, cone: Cone) -> bool:
        """Whether Δπ is 0 on the whole face that the cone enters, and not only in the limit."""
        return super().is_additive_at(x, y, cone) and self.pi.has_constant_slack(self.pi.pieces_in_cone(x, y, cone))


def check_facet_certificate(document: Node, verdict: Node, system: Node | None, progress: Progress = silent) -> None:
    """Raise `Rejected` unless the document proves its status, with its saved verdict and system."""
    is_facet = document["status"].one_of("facet", "not_facet") == "facet"
    kind = document["function"].optional("kind", Node.text)
    check(kind in (None, "function"), "facets belong to the group problem")
    pi, _ = read_problem(document, read_function)
    if (system is None) if is_facet else ("other" not in document):
        _check_by_extremality(pi, is_facet, verdict, progress)
        return
    with checking("minimality"):
        f = document["f"].number()
        check_minimal(pi, f, progress)
    if is_facet and system:
        with_coded_points(pi, system, partial(_check_interpolation, system, progress))
        with checking("the bounds"):
            _check_bounds(pi, _uncovered_intervals(system), _items(document, "bounds"), progress)
        return
    with checking("the other function"):
        check_other(pi, f, read_function(document["other"]), progress)


def _check_by_extremality(pi: Function, is_facet: bool, verdict: Node, progress: Progress) -> None:
    """Require a verdict on extremality that implies the status, by one of two lemmas.

    Lemma. A facet is extreme. For if π ± π̃ are both minimal, they are additive wherever π is.

    Lemma (Köppe and Zhou). A continuous extreme function is a facet. For π′ is linear on both sides of 0, and so is
    Lipschitz continuous. Then |Δπ̃| is at most a multiple of Δπ, and a multiple of π̃ = π′ − π is effective.
    """
    with checking("the verdict"):
        check((verdict["status"].value == "extreme") == is_facet, "its status does not imply this one")
        check(pi.is_continuous or not is_facet, "an extreme function that jumps need not be a facet")
        check_certificate(verdict, read_function, progress)


def check_other(pi: Function, f: Number, other: Function, progress: Progress = silent) -> None:
    """Require that the other function π′ is minimal, differs from π, and is additive wherever π is.

    Lemma. If Δπ is 0 at a point inside a face, then it is 0 on the whole face. Δπ′ is affine on the faces of the common
    refinement of both complexes, so it is 0 on such a face too if it tends to 0 at the corners.
    """
    check(other.order == pi.order, "it is not a function on the same group")
    check((other.xs, other.table) != (pi.xs, pi.table), "it is the same function")
    check_minimal(other, f, progress)
    with suppress(Rejected):  # a shortcut: it suffices that π is the mean of π′ and a third minimal function
        xs = sorted({*pi.xs, *other.xs})
        opposite = [[2 * a - b for a, b in zip(pi.limits(x), other.limits(x))] for x in xs]
        return check_minimal(Function(xs, opposite), f, progress)
    # Each piece is its own shape, since π′ may differ on pieces where π looks alike.
    for x, y, cone, _ in low_corners(pi, pi.xs[0], other.xs, lambda piece: piece, progress):
        if other.slack(x, y, cone) != 0:
            check(not pi.has_constant_slack(pi.pieces_in_cone(x, y, cone)), "it lacks an additivity at ({}, {})", x, y)


def _items(node: Node, key: str) -> list[Node]:
    """The items of a list that may be left out if it is empty."""
    return node.optional(key, list) or []


def _uncovered_intervals(system: Node) -> list[Interval]:
    """The interval of each uncovered component. Nothing is proved of them, so no two may share a slope."""
    components = [node.each("intervals", read_interval) for node in _items(system, "uncovered_components")]
    check(all(len(intervals) == 1 for intervals in components), "an uncovered component is not a single interval")
    return [interval for [interval] in components]


def _disjoint(intervals: Sequence[Interval], among: CoveredIntervals) -> CoveredIntervals:
    """Add each interval as a class of its own. It must overlap none that is there."""
    for interval in intervals:
        check(not among.meeting(interval), "{} overlaps another interval", interval)
        among.add([interval])
    return among


def _check_interpolation(system: Node, progress: Progress, pi: Function, points: Node) -> None:
    """Require that the equations, with those that the `balance` proves, force the interpolation of π̃ = π′ − π to be 0.

    On an uncovered interval π̃ is only bounded, and may have no limits. So let π̃(x±) be a Banach limit of the sequence
    π̃(x ± 2⁻ⁿ): it is linear and monotone, ignores a shift of n, and is the usual limit where there is one. The
    *interpolation* is affine on each uncovered (a, b), from π̃(a+) to π̃(b−), and is π̃ everywhere else.

    Lemma. If none of x, y and x + y lies in an uncovered interval, then the interpolation satisfies each equation and
    inequality that π̃ satisfies along a cone at (x, y).

    Proof. Each cone contains a ray on which each of x, y and x + y moves by 0, ±t or ±2t. Put t = 2⁻ⁿ, and take the
    Banach limit of Δπ̃. Its three terms are values or limits that the interpolation shares with π̃.

    Lemma. At a corner where Δπ tends to 0, the limit of Δπ̃ is that of Δπ′, and so is not negative. A *balance* is a
    sum of such limits with positive weights. If the equations force that sum to be 0, then each limit in it is 0.
    """
    state = FacetProofState(pi)
    replay_steps(state, points, progress)
    with checking("the uncovered intervals"):
        intervals = _uncovered_intervals(points)
        check(not intervals or all(step["kind"].value != "orbits" for step in points["steps"]), "they are not listed")
        _disjoint(intervals, state.covered)  # from here on, the state describes the interpolation
        uncovered = _disjoint(intervals, CoveredIntervals())
        for node in _items(points, "equations") + _items(points, "balance") if intervals else ():
            for _, x, _ in read_equation(node).terms(pi):
                _require_outside(x, uncovered)
    unknowns, rows = replay_equations(state, system, points, progress, _items(points, "uncovered_components"))

    def weighted_row(nodes: tuple[Node, Node]) -> tuple[Number, SparseRow]:
        corner, weight = nodes[0], nodes[1]["weight"].number()
        x, y, cone = corner["x"].number(), corner["y"].number(), read_cone(corner["cone"])
        check(weight > 0, "its weight is not positive")
        check(pi.slack(x, y, cone) == 0, "the slack does not tend to 0 at ({}, {})", x, y)
        return weight, unknowns.row(Equation(x, y, cone))

    with checking("the balance"):
        corners = list(zip(_items(points, "balance"), _items(system, "balance")))
        terms = check_each("corner", corners, weighted_row, progress)
        check(not terms or rank([*rows, combination(terms)]) == rank(rows), "the equations do not make its sum 0")
    check_full_rank([*rows, *(row for _, row in terms)], unknowns.count)


def _require_outside(x: Number, uncovered: CoveredIntervals) -> None:
    """Require that a point of [0, 1] lies in no uncovered interval."""
    k = bisect_left(uncovered.intervals, x, key=itemgetter(0))
    check(k == 0 or uncovered.intervals[k - 1][1] <= x, "{} lies in an uncovered interval", x)


def _check_bounds(pi: Function, intervals: Sequence[Interval], bounds: Sequence[Node], progress: Progress) -> None:
    """Require that the bounds prove π̃ ≥ 0 on each uncovered interval, given that the interpolation of π̃ is 0.

    Each bound is a translation with its edge, on which one of x and y is a fixed u that lies in no uncovered interval.

    Lemma. Suppose that Δπ tends to 0 from one side of the edge, for all y in an open interval I. If π̃ ≥ 0 on I + u,
    then π̃ ≥ 0 on I. If Δπ is 0 on the edge itself, then the converse holds too.

    Proof. Fix y in I, and let t be 2⁻ⁿ, −2⁻ⁿ or 0, according to the side. Since π′ is subadditive,
    π̃(u + t) + π̃(y) ≥ π̃(y + u + t) − Δπ(u + t, y). For large n, y + u + t lies in I + u. The Banach limit of π̃(u + t)
    is 0 and Δπ(u + t, y) tends to 0, so π̃(y) ≥ 0. If Δπ is 0 on the edge, so is Δπ′, and π̃(y + u) = π̃(y).

    Lemma. If π̃ ≥ 0 everywhere, then π̃ = 0. For π and π′ are both symmetric, and so π̃(x) + π̃(f − x) = 0.
    """
    uncovered, unbounded = _disjoint(intervals, CoveredIntervals()), set(intervals)

    def check_bound(node: Node) -> None:
        move, face = read_move(node), read_face(node["edge"])
        check(move.sign == 1, "it is not a translation")
        check(move.domain in unbounded, "{} is not an uncovered interval that still needs a bound", move.domain)
        if not ProofState(pi).edge(face).extends(move):
            check(FacetProofState(pi).edge(face).implies(move), "it does not follow from its edge")
        [u] = (part for part in projections(face) if not isinstance(part, Interval))
        _require_outside(pi.wrapped(u), uncovered)
        for interval, _ in uncovered.meeting(move.image(move.domain)):
            check(interval not in unbounded, "it rests on {}, which has no bound so far", interval)
        unbounded.remove(move.domain)

    check_each("bound", bounds, check_bound, progress)
    check(not unbounded, "there is none for {}", min(unbounded, default=None))

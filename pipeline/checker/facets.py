"""The proof that a function is a facet, or that it is not.

A minimal π is a *facet* if no other minimal π′ is additive at every point where π is. Additivity in the limit does not
count. A certificate rests on a verdict about extremality, on another function π′, or on a linear system.
"""

from contextlib import suppress
from functools import partial

from pipeline.checker.certificate import (
    check_certificate,
    check_full_rank,
    read_problem,
    replay_system,
    with_coded_points,
)
from pipeline.checker.covering import ProofState
from pipeline.checker.function import Cone, Function, read_cone, read_function
from pipeline.checker.minimality import check_minimal, low_corners
from pipeline.checker.rejection import Progress, Rejected, check, check_each, checking, silent
from pipeline.checker.system import Equation, SparseRow, combination, rank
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
        with_coded_points(pi, system, partial(_check_uniqueness, system, progress))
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
    for x, y, cone, _ in low_corners(pi, pi.xs[0], other.xs, lambda _: True, progress):
        if other.slack(x, y, cone) != 0:
            check(not pi.has_constant_slack(pi.pieces_in_cone(x, y, cone)), "it lacks an additivity at ({}, {})", x, y)


def _check_uniqueness(system: Node, progress: Progress, pi: Function, points: Node) -> None:
    """Require that the equations, with those that the `balance` proves, force π̃ = π′ − π to be 0.

    Lemma. At a corner where Δπ tends to 0, the limit of Δπ̃ is that of Δπ′, and so is not negative. A *balance* is a
    sum of such limits with positive weights. If the equations force that sum to be 0, then each limit in it is 0.
    """
    unknowns, rows = replay_system(FacetProofState(pi), system, points, progress)

    def weighted_row(nodes: tuple[Node, Node]) -> tuple[Number, SparseRow]:
        corner, weight = nodes[0], nodes[1]["weight"].number()
        x, y, cone = corner["x"].number(), corner["y"].number(), read_cone(corner["cone"])
        check(weight > 0, "its weight is not positive")
        check(pi.slack(x, y, cone) == 0, "the slack does not tend to 0 at ({}, {})", x, y)
        return weight, unknowns.row(Equation(x, y, cone))

    with checking("the balance"):
        corners = list(zip(points["balance"], system["balance"])) if "balance" in system else []
        terms = check_each("corner", corners, weighted_row, progress)
        check(not terms or rank([*rows, combination(terms)]) == rank(rows), "the equations do not make its sum 0")
    check_full_rank([*rows, *(row for _, row in terms)], unknowns.count)

"""A facet, or not.

A minimal π is a facet if no other minimal π′ is additive at every point where π is. Limits do not count.
"""

from contextlib import suppress
from functools import partial

from pipeline.checker.certificate import check_certificate, check_full_rank, on_points, read_problem, replay_system
from pipeline.checker.corners import low_corners
from pipeline.checker.covered import Knowledge
from pipeline.checker.determined import Equation
from pipeline.checker.function import Cone, Function, read_cone, read_function
from pipeline.checker.minimal import check_minimal
from pipeline.checker.rank import Row, combination, rank
from pipeline.checker.rejection import Progress, Rejected, check, check_each, checking, silent
from pipeline.exact import Number
from pipeline.exact.nodes import Node


class StrictKnowledge(Knowledge):
    """What is proved of π̃ = π′ − π. It is bounded and is additive where π is, but inherits no limit and no continuity.

    The rules of `covered` hold for it. Along a true edge, π̃(γ(x)) ∓ π̃(x) is constant. And if π is continuous on a
    side of 0, then π′ is linear there, with some slope s; so π′(x) − sx is monotone, and π̃ has one-sided limits.
    """

    sides = (0,)

    def may_jump(self, x: Number, side: int) -> bool:
        return True

    def is_additive_at(self, x: Number, y: Number, cone: Cone) -> bool:
        """Δπ must be 0 all the way into the corner."""
        return super().is_additive_at(x, y, cone) and self.pi.is_flat(self.pi.entered(x, y, cone))


def check_facet_certificate(document: Node, verdict: Node, system: Node | None, progress: Progress = silent) -> None:
    """Raise `Rejected` unless the document, with its parts, proves its status."""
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
        on_points(pi, system, partial(_check_alone, system, progress))
        return
    with checking("the other function"):
        check_other(pi, f, read_function(document["other"]), progress)


def _check_by_extremality(pi: Function, is_facet: bool, verdict: Node, progress: Progress) -> None:
    """Lemma. A facet is extreme, since π ± π̃, if both are minimal, have all the additivities of π.

    Lemma (Köppe and Zhou). An extreme π that is continuous is a facet. For π′ is linear on both sides of 0, and so
    is Lipschitz. Then |Δπ̃| is at most a multiple of Δπ, and a multiple of π̃ is effective.
    """
    with checking("the verdict"):
        check((verdict["status"].value == "extreme") == is_facet, "its status does not imply this one")
        check(pi.is_continuous or not is_facet, "an extreme function that jumps need not be a facet")
        check_certificate(verdict, read_function, progress)


def check_other(pi: Function, f: Number, other: Function, progress: Progress = silent) -> None:
    """Lemma. If Δπ is 0 at a point inside a face, it is 0 on the whole face. Δπ′ is affine on the faces of the common
    complex, and so it is 0 there too if it tends to 0 at their corners.
    """
    check(other.order == pi.order, "it is not a function on the same group")
    check((other.xs, other.table) != (pi.xs, pi.table), "it is the same function")
    check_minimal(other, f, progress)
    with suppress(Rejected):  # a quick way, if π is the mean of π′ and a third minimal function
        xs = sorted({*pi.xs, *other.xs})
        opposite = [[2 * a - b for a, b in zip(pi.limits(x), other.limits(x))] for x in xs]
        return check_minimal(Function(xs, opposite), f, progress)
    for x, y, cone, _ in low_corners(pi, pi.xs[0], other.xs, lambda _: True, progress):
        if other.slack(x, y, cone) != 0:
            check(not pi.is_flat(pi.entered(x, y, cone)), "it lacks an additivity at ({}, {})", x, y)


def _check_alone(system: Node, progress: Progress, pi: Function, points: Node) -> None:
    """Lemma. Where Δπ tends to 0, the limit of Δπ̃ is that of Δπ′, and is not negative. If a sum of such limits with
    positive weights is 0 by the equations, then each is 0.
    """
    unknowns, rows = replay_system(StrictKnowledge(pi), system, points, progress)

    def weighted_row(nodes: tuple[Node, Node]) -> tuple[Number, Row]:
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

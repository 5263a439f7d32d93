"""What each status must prove."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from pipeline.checker import determined, perturbed
from pipeline.checker.covered import Knowledge
from pipeline.checker.determined import Unknowns
from pipeline.checker.function import Function, read_function
from pipeline.checker.integers import in_integers
from pipeline.checker.intervals import read_interval
from pipeline.checker.minimal import check_minimal, check_violation
from pipeline.checker.rank import Row, rank
from pipeline.checker.recurring import OrbitUnknowns, Recurring, check_recurring
from pipeline.checker.rejection import Progress, Rejected, check, check_each, checking, silent
from pipeline.exact import Number
from pipeline.exact.nodes import Node

# From the "function" of a document to the checker's own form of it. Each model has one.
Reader: TypeAlias = Callable[[Node], Function]


def check_certificate(document: Node, read: Reader, progress: Progress = silent) -> None:
    """Raise `Rejected` unless a saved verdict proves its status."""
    status = document["status"].one_of("extreme", "not_extreme", "not_minimal", "not_maximal")
    pi, f = read_problem(document, read)
    if status not in ("extreme", "not_extreme"):
        check(status == f"not_{pi.best}", f"the status of such a function cannot be {status}")
        with checking("the violation"):
            check(document.each("violations", partial(check_violation, pi, f)), "there is none")
        return
    with checking(f"{pi.best}ity"):
        f = document["f"].number()
        check_minimal(pi, f, progress)
    if status == "not_extreme":
        with checking("the perturbation"):
            _check_perturbation(pi, f, document["perturbation"], document["epsilon"].number(), progress)
    else:
        on_points(pi, document, partial(_check_extreme, document, progress))


def on_points(pi: Function, document: Node, work: Callable[[Function, Node], None]) -> None:
    """Work on a covering in integers; but an "orbits" step has a grid of its own, and needs the numbers themselves."""
    if _orbits_step(document):
        work(pi, document)
    else:
        in_integers(pi, document, work)


def read_problem(document: Node, read: Reader) -> tuple[Function, Number | None]:
    given, f = document["function"], document.optional("f", Node.number)
    with checking("the function"):
        pi = read(given)
        if f is not None:
            pi.check_f(f)
    return pi, f


def _check_perturbation(pi: Function, f: Number, node: Node, epsilon: Number, progress: Progress) -> None:
    kind = node["kind"].one_of("function", "zigzag", "microperiodic", "orbit_perturbation")
    tilde = read_function(node) if kind == "function" else None
    check(epsilon > 0, "epsilon is not positive")
    check(pi.order in (None, tilde and tilde.order), "it is not a function on the same finite group")
    if tilde:
        perturbed.check_explicit(pi, f, tilde, epsilon, progress)
    elif kind == "zigzag":
        perturbed.check_zigzag(pi, perturbed.read_zigzag(node), epsilon, progress)
    elif kind == "orbit_perturbation":
        check_recurring(pi, f, Recurring(node), epsilon, progress)
    else:
        pieces = node.each("pieces", perturbed.read_special_interval)
        perturbed.check_microperiodic(pi, node["generators"].numbers(), pieces, epsilon, progress)


def _orbits_step(document: Node) -> Node | None:
    """The last step, if it is of the kind "orbits". That lists no intervals, so it is checked with the unknowns."""
    with checking("the covering"):
        return next((step for step in list(document["steps"])[-1:] if step["kind"].value == "orbits"), None)


def replay_steps(knowledge: Knowledge, document: Node, progress: Progress = silent) -> None:
    stop = -1 if _orbits_step(document) else None
    check_each("step", list(document["steps"])[:stop], knowledge.replay, progress)


def _check_extreme(document: Node, progress: Progress, pi: Function, points: Node) -> None:
    """`points` is the document again, from which points are read in the way that `pi` holds them."""
    unknowns, rows = replay_system(Knowledge(pi), document, points, progress)
    check_full_rank(rows, unknowns.count)


def replay_system(
    knowledge: Knowledge, document: Node, points: Node, progress: Progress
) -> tuple[Unknowns | OrbitUnknowns, list[Row]]:
    """The unknowns of π̃, and rows that they satisfy."""
    replay_steps(knowledge, points, progress)
    with checking("the unknowns"):
        unknowns: Unknowns | OrbitUnknowns
        if orbits := _orbits_step(document):
            unknowns = OrbitUnknowns(knowledge, orbits, document["unknowns"])
        else:
            slopes, jumps = determined.read_unknowns(points["unknowns"])
            determined.check_unknowns(knowledge, slopes, jumps)
            unknowns = Unknowns(knowledge.pi, slopes, jumps)
        extents = [_extent(unknown) for unknown in points["unknowns"] if "point" not in unknown]
        check(list(map(_extent, points["components"])) == extents, "the slopes are not those of the components")
    with checking("the equations"):
        f, equations = points["f"].number(), list(zip(points["equations"], document["equations"]))

    def checked_row(nodes: tuple[Node, Node]) -> Row:
        equation = determined.read_equation(nodes[0])
        determined.check_equation(knowledge, f, equation)
        row, written = unknowns.row(equation), nodes[1].optional("coefficients", Node.numbers)
        check(written is None or written == unknowns.coefficients(row), "its coefficients are not those of its vertex")
        return row

    return unknowns, check_each("equation", equations, checked_row, progress)


def _extent(node: Node) -> object:
    """Where a component, or its slope, is said to be."""
    return node["copies"].value if "copies" in node else None, "intervals" in node and node["intervals"].pairs()


def check_full_rank(rows: Sequence[Row], count: int) -> None:
    found = rank(rows)
    check(found == count, f"the equations: their rank is {found}, but there are {count} unknowns")


def unproved_components(document: Node, read: Reader) -> list[int]:
    """Replay the steps of a saved covering, which raises `Rejected` at a false one. List what they leave unproved."""
    knowledge = Knowledge(read(document["function"]))
    replay_steps(knowledge, document)

    def is_proved(component: Node) -> bool:
        try:
            return len(set(map(knowledge.class_of, component.each("intervals", read_interval)))) == 1
        except Rejected:
            return False

    return [k for k, component in enumerate(document["components"]) if not is_proved(component)]

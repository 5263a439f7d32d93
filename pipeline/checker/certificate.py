"""What a saved verdict must prove, for each status.

- "not_minimal" needs a violation of a condition of minimality.
- "not_extreme" needs minimality, and an effective perturbation that is not 0.
- "extreme" needs minimality, steps that cover [0, 1], and equations of full rank for the unknowns that are left.
"""

from collections.abc import Callable, Sequence
from functools import partial

from pipeline.checker.coding import in_integers
from pipeline.checker.covering import ProofState
from pipeline.checker.function import Function, read_function, read_interval
from pipeline.checker.minimality import check_minimal, check_violation
from pipeline.checker.orbits import OrbitPerturbation, OrbitUnknowns, check_orbit_perturbation
from pipeline.checker.perturbations import (
    check_explicit,
    check_microperiodic,
    check_zigzag,
    read_special_interval,
    read_zigzag,
)
from pipeline.checker.rejection import Progress, Rejected, check, check_each, checking, silent
from pipeline.checker.system import (
    SparseRow,
    Unknowns,
    check_equation,
    check_unknowns,
    rank,
    read_equation,
    read_unknowns,
)
from pipeline.exact import Number
from pipeline.exact.nodes import Node

# Reads the "function" of a document as a `Function`. Each model has its own reader, which gives its own subclass.
type Reader = Callable[[Node], Function]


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
        with_coded_points(pi, document, partial(_check_extreme, document, progress))


def with_coded_points(pi: Function, document: Node, work: Callable[[Function, Node], None]) -> None:
    """Call `work` with the points coded as integers, unless an "orbits" step needs the numbers for its own grid."""
    if _orbits_step(document):
        work(pi, document)
    else:
        in_integers(pi, document, work)


def read_problem(document: Node, read: Reader) -> tuple[Function, Number | None]:
    """The function of a document, and its right-hand side if it has one."""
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
        check_explicit(pi, f, tilde, epsilon, progress)
    elif kind == "zigzag":
        check_zigzag(pi, read_zigzag(node), epsilon, progress)
    elif kind == "orbit_perturbation":
        check_orbit_perturbation(pi, f, OrbitPerturbation(node), epsilon, progress)
    else:
        pieces = node.each("pieces", read_special_interval)
        check_microperiodic(pi, node["generators"].numbers(), pieces, epsilon, progress)


def _orbits_step(document: Node) -> Node | None:
    """The last step, if its kind is "orbits". Such a step lists no intervals, so it is checked with the unknowns."""
    with checking("the covering"):
        return next((step for step in list(document["steps"])[-1:] if step["kind"].value == "orbits"), None)


def replay_steps(state: ProofState, document: Node, progress: Progress = silent) -> None:
    """Replay the steps of a document in order, except for a final "orbits" step."""
    stop = -1 if _orbits_step(document) else None
    check_each("step", list(document["steps"])[:stop], state.replay, progress)


def _check_extreme(document: Node, progress: Progress, pi: Function, points: Node) -> None:
    """Require a covering and a system of full rank. `points` is as in `replay_system`."""
    unknowns, rows = replay_system(ProofState(pi), document, points, progress)
    check_full_rank(rows, unknowns.count)


def replay_system(
    state: ProofState, document: Node, points: Node, progress: Progress
) -> tuple[Unknowns | OrbitUnknowns, list[SparseRow]]:
    """Check the steps, the unknowns and the equations. Return the unknowns of π̃, and the rows that they satisfy.

    `points` is the same document, but yields its numbers in the coding of `state.pi`. Points are read from it, and all
    other numbers from `document`.
    """
    replay_steps(state, points, progress)
    return replay_equations(state, document, points, progress)


def replay_equations(
    state: ProofState, document: Node, points: Node, progress: Progress, uncovered: Sequence[Node] = ()
) -> tuple[Unknowns | OrbitUnknowns, list[SparseRow]]:
    """The part of `replay_system` after the steps. The `uncovered` components have a slope too, after the others."""
    with checking("the unknowns"):
        unknowns: Unknowns | OrbitUnknowns
        if orbits := _orbits_step(document):
            unknowns = OrbitUnknowns(state, orbits, document["unknowns"])
        else:
            slopes, jumps = read_unknowns(points["unknowns"])
            check_unknowns(state, slopes, jumps)
            unknowns = Unknowns(state.pi, slopes, jumps)
        extents = [_extent(unknown) for unknown in points["unknowns"] if "point" not in unknown]
        components = [*points["components"], *uncovered]
        check(list(map(_extent, components)) == extents, "the slopes are not those of the components")
    with checking("the equations"):
        f, equations = points["f"].number(), list(zip(points["equations"], document["equations"]))

    def checked_row(nodes: tuple[Node, Node]) -> SparseRow:
        equation = read_equation(nodes[0])
        check_equation(state, f, equation)
        row, written = unknowns.row(equation), nodes[1].optional("coefficients", Node.numbers)
        check(written is None or written == unknowns.coefficients(row), "its coefficients are not those of its vertex")
        return row

    return unknowns, check_each("equation", equations, checked_row, progress)


def _extent(node: Node) -> object:
    """The intervals or the copies that a component, or the unknown for its slope, claims to consist of."""
    return node["copies"].value if "copies" in node else None, "intervals" in node and node["intervals"].pairs()


def check_full_rank(rows: Sequence[SparseRow], count: int) -> None:
    found = rank(rows)
    check(found == count, f"the equations: their rank is {found}, but there are {count} unknowns")


def unproved_components(document: Node, read: Reader) -> list[int]:
    """Replay the steps of a saved covering, and list the indices of the components that they do not prove.

    A false step raises `Rejected`.
    """
    state = ProofState(read(document["function"]))
    replay_steps(state, document)

    def is_proved(component: Node) -> bool:
        try:
            return len(set(map(state.class_of, component.each("intervals", read_interval)))) == 1
        except Rejected:
            return False

    return [k for k, component in enumerate(document["components"]) if not is_proved(component)]

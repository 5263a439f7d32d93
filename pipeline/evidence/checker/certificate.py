"""What each status must prove."""

from collections.abc import Iterator
from contextlib import contextmanager

from pipeline.documents.nodes import Node
from pipeline.errors import DocumentError
from pipeline.evidence.checker.covered import Knowledge
from pipeline.evidence.checker.determined import Unknowns, equation_row, rank
from pipeline.evidence.checker.function import Function, Rejected, check, read_function
from pipeline.evidence.checker.minimal import check_minimal, check_violation
from pipeline.evidence.checker.perturbed import check_explicit, check_microperiodic, check_zigzag
from pipeline.exact import Number


@contextmanager
def _checking(part: str) -> Iterator[None]:
    """Name the part that fails. Evidence that is missing or malformed proves nothing."""
    try:
        yield
    except (Rejected, DocumentError) as error:
        raise Rejected(f"{part}: {error}") from None


def check_certificate(document: Node) -> None:
    """Raise `Rejected` unless the document proves its status."""
    status = document["status"].one_of("extreme", "not_extreme", "not_minimal")
    given, f = document["function"], document.optional("f", Node.number)
    with _checking("the function"):
        pi = read_function(given)
        order = len(given["points"].numbers()) - 1 if "points" in given else None
        check(f is None or (0 < f < 1 and (order is None or f * order % 1 == 0)), "f is no right-hand side")
    if status == "not_minimal":
        with _checking("the violation"):
            check(document.each("violations", lambda violation: check_violation(pi, f, violation)), "there is none")
        return
    with _checking("minimality"):
        f = document["f"].number()
        check_minimal(pi, f)
    if status == "extreme":
        _check_extreme(document, pi, f, order)
        return
    with _checking("the perturbation"):
        perturbation, epsilon = document["perturbation"], document["epsilon"].number()
        kind = perturbation["kind"].one_of("function", "zigzag", "microperiodic")
        check(epsilon > 0, "epsilon is not positive")
        if order is not None:
            on_the_group = kind == "function" and len(perturbation["points"].numbers()) == order + 1
            check(on_the_group, "it is not a function on the same finite group")
        if kind == "function":
            check_explicit(pi, f, read_function(perturbation), epsilon)
        else:
            (check_zigzag if kind == "zigzag" else check_microperiodic)(pi, perturbation, epsilon)


def _check_extreme(document: Node, pi: Function, f: Number, order: int | None) -> None:
    knowledge = Knowledge(pi, order)
    with _checking("the covering"):
        steps, equations = list(document["steps"]), list(document["equations"])
    for number, step in enumerate(steps, 1):
        with _checking(f"step {number}"):
            knowledge.replay(step)
    with _checking("the unknowns"):
        unknowns = Unknowns(knowledge, document["unknowns"])
        components = [component.each("intervals", Node.interval) for component in document["components"]]
        check(components == unknowns.slopes, "the slopes are not those of the components")
    rows = []
    for number, equation in enumerate(equations, 1):
        with _checking(f"equation {number}"):
            rows.append(equation_row(pi, f, unknowns, equation))
    found = rank(rows)
    check(found == unknowns.count, f"the equations: their rank is {found}, but there are {unknowns.count} unknowns")


def unproved_components(document: Node) -> list[int]:
    """Replay the steps of a saved covering, which raises `Rejected` at a false one. List what they leave unproved."""
    given = document["function"]
    knowledge = Knowledge(read_function(given), len(given["points"].numbers()) - 1 if "points" in given else None)
    for number, step in enumerate(document["steps"], 1):
        with _checking(f"step {number}"):
            knowledge.replay(step)

    def is_proved(component: Node) -> bool:
        try:
            return (
                len({id(knowledge.class_of(interval)) for interval in component.each("intervals", Node.interval)}) == 1
            )
        except Rejected:
            return False

    return [k for k, component in enumerate(document["components"]) if not is_proved(component)]

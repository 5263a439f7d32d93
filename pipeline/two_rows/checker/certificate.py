"""Reads the document of a verdict for two rows, and checks the evidence that its method calls for."""

import json
from bisect import bisect_right
from fractions import Fraction

from pipeline.checker.rejection import NoCertificate, Progress, Rejected, check, checking
from pipeline.evidence.verification import verify
from pipeline.exact import brief
from pipeline.exact.nodes import Node, require_known_version
from pipeline.limits import require_at_most
from pipeline.two_rows import limits
from pipeline.two_rows.checker.lifting import check_lifting
from pipeline.two_rows.checker.polygons import (
    Piece,
    Point,
    Polygonal,
    check_composition,
    check_minimal_on_polygons,
    values_on_triangulation,
)
from pipeline.two_rows.checker.triangulation import Triangulated, check_full_rank, check_minimal, check_perturbation

_IDENTITY = [(1, 0), (0, 1)]


def _rationals(node: Node, count: int | None = None) -> list[Fraction]:
    numbers = node.numbers(count)
    rationals = [x for x in numbers if isinstance(x, Fraction)]
    check(len(rationals) == len(numbers), "a number is irrational")
    return rationals


def _rational(node: Node) -> Fraction:
    return _rationals(Node([node.value], node.path))[0]


def _point(node: Node) -> Point:
    x, y = _rationals(node, 2)
    return x, y


def _forms(node: Node, count: int) -> list[tuple[int, int]]:
    forms = [[entry.integer() for entry in form] for form in node]
    check([len(form) for form in forms] == [2] * count, f"there should be {count} forms of two integers")
    return [(a, b) for a, b in forms]


def _fields(node: Node, kind: str) -> Node:
    """The fields of a part of the document. With another kind or a later version they could mean something else."""
    node["kind"].one_of(kind)
    require_known_version(node, 1)
    return node["fields"]


def _triangulated(node: Node) -> Triangulated:
    rows = list(_fields(node, "two_row_grid_function")["values"])
    require_at_most(len(rows), limits.FINEST_GRID, "the order of a grid in the plane")
    return Triangulated(list(map(_rationals, rows)))


def _function(node: Node) -> Triangulated | Polygonal:
    if node["kind"].value != "two_row_polygonal_function":
        return _triangulated(node)
    cells = [_fields(cell, "two_row_cell") for cell in _fields(node, "two_row_polygonal_function")["cells"]]
    limits.require_few_cells(len(cells))
    return Polygonal(
        [Piece([*map(_point, c["vertices"])], _point(c["gradient"]), _rational(c["constant"])) for c in cells]
    )


def check_verdict(document: Node, progress: Progress) -> str:
    """The sentence that the document proves, or `Rejected`."""
    status = document["status"].one_of("extreme", "not_extreme", "not_minimal", "undecided")
    if status == "undecided":
        raise NoCertificate("the verdict is undecided, so it claims nothing about extremality")
    with checking("the function"):
        pi, f = _function(document["function"]), _point(document["function"]["fields"]["f"])
        check(f[0] % 1 or f[1] % 1, "f is integral")
    if "polygon" in (fields := document["function"]["fields"]) or "point" in fields:
        with checking("the lifting"):
            _check_lifting(fields, pi, progress)
    with checking("the method"):
        methods = ["triangulation", "one_row", *["three_slopes"] * (status == "extreme")]
        method = document["method"].one_of(*(["violation"] if status == "not_minimal" else methods))
        has_step = "epsilon" in document or "perturbation" in document
        check(status == "not_extreme" or not has_step, "only the status not_extreme has a perturbation")
        check(method == "one_row" or "one_row" not in document, "it needs no verdict for one row")
        check(method == "violation" or "violation" not in document, "a minimal function has no violation")
    with checking(f"the {method.replace('_', ' ')}"):
        if method == "violation":
            _check_violation(_fields(document["violation"], "two_row_violation"), pi, f)
        elif method == "triangulation":
            _check_on_triangulation(document, pi, f, progress)
        elif not isinstance(pi, Polygonal):
            check(False, "this method is for functions on polygons")
        elif method == "one_row":
            _check_by_one_row(document, pi, f, progress)
        else:
            _check_three_slopes(pi, f, progress)
    claim = "minimal but not extreme" if status == "not_extreme" else status.replace("_", " ")
    return f"the function is {claim}, for f = ({brief(f[0])}, {brief(f[1])})"


def _check_lifting(fields: Node, pi: Triangulated | Polygonal, progress: Progress) -> None:
    polygon = list(map(_point, fields["polygon"]))
    require_at_most(len(polygon), limits.VERTICES, "the vertices of a lattice-free polygon")
    if not isinstance(pi, Polygonal):
        raise Rejected("a function on a grid has no polygon")
    check_lifting(pi, polygon, _point(fields["point"]), progress)


def _check_violation(violation: Node, pi: Triangulated | Polygonal, f: Point) -> None:
    x = _point(violation["x"])
    match violation["condition"].one_of("origin", "nonnegativity", "symmetry", "subadditivity"):
        case "origin":
            check(x[0] % 1 == 0 == x[1] % 1, "{} is not the origin", x)
            amount = abs(pi(x))
        case "nonnegativity":
            amount = -pi(x)
        case "symmetry":
            y = _point(violation["y"])
            check(all((s + t - u) % 1 == 0 for s, t, u in zip(x, y, f)), "{} and {} do not add up to f", x, y)
            amount = abs(pi(x) + pi(y) - 1)
        case _:
            y = _point(violation["y"])
            amount = pi((x[0] + y[0], x[1] + y[1])) - pi(x) - pi(y)
    check(amount > 0, "the condition holds at {}", x)
    check(amount == _rational(violation["amount"]), "the condition fails by {}, and not by the stated amount", amount)


def _check_on_triangulation(document: Node, pi: Triangulated | Polygonal, f: Point, progress: Progress) -> None:
    forms = _IDENTITY
    if isinstance(pi, Polygonal):
        forms, q = _forms(document["forms"], 2), document["order"].integer()
        check(q > 0, "the order is not positive")
        limits.require_small_order(q)
        pi = Triangulated(values_on_triangulation(pi, forms[0], forms[1], q))
        s, t = (a * f[0] + b * f[1] for a, b in forms)
        f = (s, t)
    check(document.optional("order", Node.integer) in (None, pi.q), "the function has another order")
    limits.require_small_order(pi.q)
    if document["status"].value == "extreme":
        check_minimal(pi.table, f, progress)
        check_full_rank(pi, f, progress)
        return
    rho, its_forms = document["perturbation"], _IDENTITY
    if rho["kind"].value == "two_row_composition":
        composition = _fields(rho, "two_row_composition")
        rho, its_forms = composition["inner"], _forms(composition["forms"], 2)
    check(its_forms == forms, "the perturbation is in other coordinates")
    check_perturbation(pi, _triangulated(rho), _rational(document["epsilon"]), f, progress)


def _check_three_slopes(pi: Polygonal, f: Point, progress: Progress) -> None:
    gradients = {piece.gradient for piece in pi.pieces}
    check(len(gradients) <= 3, f"there are {len(gradients)} gradients")
    check(any(a * d != b * c for a, b in gradients for c, d in gradients), "the gradients do not span the plane")
    check_minimal_on_polygons(pi, f, progress)


def _check_by_one_row(document: Node, pi: Polygonal, f: Point, progress: Progress) -> None:
    """g(a · x) has the status of g, since its perturbations are constant along a · x = t too."""
    verdict, (a,) = document["one_row"], _forms(document["forms"], 1)
    verdict["kind"].one_of("verdict")
    function = verdict["function"]
    check(function.optional("kind", Node.text) in (None, "function"), "the function of one row is not periodic")
    check("limits" not in function and "points" not in function, "the function of one row is not continuous")
    replayed = verify(json.dumps(verdict.value, default=str), progress=progress)
    check(replayed, "{}", replayed.reason)
    check(verdict["status"].value == document["status"].value, "it has another status")
    check(verdict.optional("epsilon", _rational) == document.optional("epsilon", _rational), "it has another ε")
    check("perturbation" not in document, "the perturbation must be that of the verdict for one row")
    check((a[0] * f[0] + a[1] * f[1] - _rational(verdict["f"])) % 1 == 0, "it has another f")
    xs, values = _rationals(function["breakpoints"]), _rationals(function["values"])

    def g(t: Fraction) -> Fraction:
        k = bisect_right(xs, t)
        return values[k - 1] + (values[k] - values[k - 1]) * (t - xs[k - 1]) / (xs[k] - xs[k - 1])

    check_composition(pi, a, xs, g)

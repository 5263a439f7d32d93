"""All cells, for one or two parameters: cut the box into pieces until each lies in a proved cell."""

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from itertools import count, groupby
from typing import Any, NamedTuple, TypeVar

from pipeline.regions.pieces import Curve, Piece, Plane
from pipeline.regions.proving import Prover

_Kind = TypeVar("_Kind")
_PIECES_PER_UNIT_OF_WORK = 20
_LAST_CHANCES = 3
_FEW_CONDITIONS = 30


class Label(NamedTuple):
    """A status, with its reason if it is "undecided"."""

    status: str
    reason: str = ""


Labelled = tuple[Piece, Label]
OUT_OF_BUDGET = Label("undecided", "the budget ran out")


def decompose(
    prover: Prover, plane: Plane, pieces: Iterable[Piece], budget: int, report: Callable[[float], None]
) -> list[Labelled]:
    """Label every point of some bounded pieces. `report` hears the share of their area that is done.

    The largest piece goes first, so that a budget leaves only a thin rim. A wall counts as large as the
    part that it bounds, and half of it as a quarter of that. Beside a cell of many conditions, where the cells are
    small and costly, a piece counts for less.
    """
    pending: list[tuple[float, int, float, Piece]] = []
    tickets = count()
    for piece in pieces:
        heappush(pending, (-plane.area(piece), next(tickets), plane.area(piece), piece))
    whole, done = sum(weight for _, _, weight, _ in pending), 0.0
    labelled: list[Labelled] = []
    while pending:
        _, _, weight, piece = heappop(pending)
        # With the budget spent, a piece gets a few more chances to show a part that is proved already.
        for _ in range(1 if prover.work < budget or not plane.dimension(piece) else _LAST_CHANCES):
            if proof := prover.known(point := plane.sample(piece)):
                break
        if len(labelled) >= _PIECES_PER_UNIT_OF_WORK * budget or (proof is None and prover.work >= budget):
            labelled.append((piece, OUT_OF_BUDGET))
            continue
        proof = proof or prover.prove(point)
        dimension = plane.dimension(piece)
        part, rest = plane.carve(piece, point, proof.conditions) if dimension else (piece, [])
        label = Label(proof.status, proof.reason)
        if label.status == "undecided" and not plane.dimension(part):
            label = label if (status := prover.status_of(point)) == "undecided" else Label(status)
        labelled.append((part, label))
        size = plane.area(piece) if rest else 0.0
        for other in rest:
            share = min(plane.area(other if plane.dimension(other) == dimension else part) / size, 1) if size else 1
            own = weight * share ** (plane.ring.count / dimension)
            heappush(pending, (-own / (1 + len(proof.conditions) / _FEW_CONDITIONS) ** 2, next(tickets), own, other))
        if plane.dimension(part) == plane.ring.count:
            done += plane.area(part)
            report(min(done / whole, 1) if whole else 1)
    return labelled


class _Run(NamedTuple):
    """Neighbours over one x that have one label. It holds its curves at the ends that are `closed`."""

    label: Any
    lower: Curve | None
    upper: Curve | None
    closed: tuple[bool, bool]


def joined(labelled: list[tuple[Piece, _Kind]]) -> list[tuple[Piece, _Kind]]:
    """The same labels on fewer pieces: neighbours join from below to above, and then from left to right."""
    xs = sorted({x for piece, _ in labelled for x in (piece.left, piece.right) if x})
    place = {x: 2 * k for k, x in enumerate(xs)}  # the open interval after x has the next place
    columns: list[list[tuple[Piece, _Kind]]] = [[] for _ in range(2 * len(xs))]
    for entry in sorted(labelled, key=lambda entry: entry[0].rank):
        piece = entry[0]
        assert piece.left is not None and piece.right is not None
        first, last = place[piece.left], place[piece.right]
        for column in columns[first + 1 : last] or [columns[first]]:
            column.append(entry)
    result: list[tuple[Piece, _Kind]] = []
    began: dict[_Run, int] = {}
    for here, column in enumerate(columns):
        runs = dict.fromkeys(_runs(column), here)
        for run, start in began.items():
            if run in runs:
                runs[run] = start
                continue
            spans = [(xs[start // 2], xs[here // 2])] if start % 2 or here - start > 1 else []
            spans += [(xs[k // 2],) * 2 for k in {start, here - 1} if k % 2 == 0]
            bounds = {(run.lower, run.upper): None}
            bounds |= {(curve, curve): None for curve, held in zip((run.lower, run.upper), run.closed) if held}
            result += [(Piece(*span, *bound), run.label) for span in spans for bound in bounds]
        began = runs
    return result


def _runs(column: list[tuple[Piece, Any]]) -> Iterable[_Run]:
    for label, group in groupby(column, key=lambda entry: entry[1]):
        pieces = [piece for piece, _ in group]
        yield _Run(label, pieces[0].lower, pieces[-1].upper, (pieces[0].is_on_a_curve, pieces[-1].is_on_a_curve))

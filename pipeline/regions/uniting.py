"""Fewer cells, for three or more parameters: short lists of conditions that proved cells are shown to fill.

As in the plane, a list is guessed from sample points. It is accepted only if, with the cells taken away
from it one by one, each remainder has a certificate of being empty.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import attrgetter, or_

from toolz import groupby

from pipeline.regions.implication import Logic
from pipeline.regions.polynomials import ANY, ZERO, Conditions, Polynomial, both, without
from pipeline.regions.proving import Proof

# Each status gets so many searches for certificates. Past them, its cells stay as they are.
_SEARCHES_TO_SHORTEN, _SEARCHES_TO_FILL = 1_500, 1_500
MOST_CELLS_TO_FILL_A_BOX = 50
_MOST_REMAINDERS = 5_000
_MOST_FAILURES = 3


def united(
    logic: Logic, proofs: Sequence[Proof], box: Conditions, report: Callable[[float], None]
) -> tuple[list[Proof], bool]:
    """The cells within a box, merged where that can be shown; and whether the decided ones are shown to fill it."""
    merged: list[Proof] = []
    groups = sorted(groupby(attrgetter("status"), proofs).values(), key=len)
    polynomials = sorted({p for proof in proofs for p in proof.conditions} | set(box), key=attrgetter("complexity"))
    for done, group in enumerate(groups):
        report(done / len(groups))
        logic.allowance = _SEARCHES_TO_SHORTEN
        group.sort(key=lambda proof: ZERO in proof.conditions.values())
        cells = [proof._replace(conditions=logic.essential(both(box, proof.conditions))) for proof in group]
        is_worth_trying = logic.allowance > 0 and cells[0].status != "undecided"
        merged += _of_one_status(logic, group, cells, polynomials, box) if is_worth_trying else cells
    decided = [cell for cell in merged if cell.status != "undecided"]
    logic.allowance = _SEARCHES_TO_FILL
    conditions = [cell.conditions for cell in decided]
    is_complete = len(conditions) <= MOST_CELLS_TO_FILL_A_BOX and Filling(logic, conditions).fills(box)
    return decided if is_complete else merged, is_complete


def _of_one_status(
    logic: Logic, proofs: list[Proof], own: list[Proof], polynomials: list[Polynomial], box: Conditions
) -> list[Proof]:
    """`own` has the cells of the proofs, with fewer conditions."""
    samples, logic.allowance = logic.samples, _SEARCHES_TO_FILL
    wanted = reduce(or_, (samples.satisfying(cell.conditions.items()) for cell in own))
    unwanted = samples.satisfying([]) & ~wanted
    stated = {proof.point: both(box, proof.conditions) for proof in proofs}

    def is_within(cell: Proof, other: Proof) -> bool:
        """The conditions that were dropped as implied may be the very ones that show it."""
        is_merged = cell.conditions is not short[cell.point]
        return logic.implies(both(box, cell.conditions) if is_merged else stated[cell.point], other.conditions)

    short = {cell.point: cell.conditions for cell in own}
    filling, merged, failures = Filling(logic, list(short.values())), [], 0
    while own and failures < _MOST_FAILURES:
        seed = own[0]
        around = wanted | samples.satisfying(seed.conditions.items())
        guess = logic.essential(both(box, samples.guess(seed.point, around, unwanted, polynomials, polynomials)))
        if logic.implies(stated[seed.point], guess) and filling.fills(guess):
            merged.append(seed._replace(conditions=guess))
            wanted &= ~samples.satisfying(guess.items())
        else:
            merged.append(seed)
            failures += 1
        own = [cell for cell in own[1:] if not is_within(cell, merged[-1])]
        merged = [cell for cell in merged if cell is merged[-1] or not is_within(cell, merged[-1])]
    return merged + own


class Filling:
    """Shows that some cells fill a set, within a bounded search."""

    def __init__(self, logic: Logic, cells: Sequence[Conditions]) -> None:
        self.logic = logic
        self.cells = [(cell, logic.samples.satisfying(cell.items())) for cell in cells]

    def fills(self, whole: Conditions) -> bool:
        logic, pending = self.logic, [whole]
        for _ in range(_MOST_REMAINDERS):
            if not pending:
                return True
            rest = pending.pop()
            if logic.is_empty(rest):
                continue
            cell = self._next_cell(rest)
            if cell is None:
                return False
            pending += without(rest, cell)
        return False

    def _next_cell(self, rest: Conditions) -> Conditions | None:
        """The cell with the most samples of what is left; if there are none, one that seems to meet it."""
        samples = self.logic.samples.satisfying(rest.items())
        if samples:
            cell, held = max(self.cells, key=lambda cell: (cell[1] & samples).bit_count(), default=({}, 0))
            return cell if held & samples else None
        near = [cell for cell, _ in self.cells if all(rest.get(p, ANY) & signs for p, signs in cell.items())]
        near.sort(key=lambda cell: sum(bool(rest.get(p, ANY) & ~signs) for p, signs in cell.items()))
        return next((cell for cell in near if not self.logic.is_empty(both(rest, cell))), None)

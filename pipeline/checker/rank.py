"""The rank of sparse rows, by Gaussian elimination."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import Any, TypeAlias

from flint import nmod, nmod_mat

from pipeline import limits
from pipeline.checker.coding import Uncoded, coded
from pipeline.exact import Number

Row: TypeAlias = dict[int, Number]  # the coefficients that are not 0, by column
_SHORT = 20  # FLINT is faster than we are on longer rows


def rank(rows: Sequence[Row]) -> int:
    """Lemma. A minor that is not 0 modulo a prime is not 0. So if the rank there is as large as can be, it is right."""
    coding, codes = coded([entry for row in rows for entry in row.values()])
    if len(codes) > _SHORT and not isinstance(coding, Uncoded):
        prime, residue = coding.reduction(codes[codes != 0].tolist())
        entries = (nmod(residue(code), prime) for code in codes.tolist())
        found, rest = _eliminate([dict(zip(row, entries)) for row in rows], _SHORT)
        columns = set().union(*rest)
        _require_room(len(rest) * len(columns))
        if rest:
            found += nmod_mat([[int(row.get(k, 0)) for k in columns] for row in rest], prime).rank()
        if found == min(len(rows), len(set().union(*rows))):
            return found
    return _eliminate(rows, limits.MATRIX_ENTRIES)[0]


def _eliminate(given: Sequence[dict[int, Any]], longest: int) -> tuple[int, list[dict[int, Any]]]:
    """Pivot in the shortest row, on its rarest column, until all rows are too long. Give the count and those rows."""
    rows = {i: {k: entry for k, entry in row.items() if entry != 0} for i, row in enumerate(given)}
    holders: dict[int, set[int]] = defaultdict(set)
    for i, row in rows.items():
        for k in row:
            holders[k].add(i)
    queue = [(len(row), i) for i, row in rows.items()]
    heapify(queue)
    pivots, size = 0, sum(map(len, rows.values()))
    while queue and queue[0][0] <= longest:
        length, i = heappop(queue)
        if not length or len(rows.get(i, ())) != length:  # the row is spent, or is queued again
            continue
        row = rows.pop(i)
        for k in row:
            holders[k].remove(i)
        column = min(row, key=lambda k: len(holders[k]))
        for j in list(holders[column]):
            other, factor = rows[j], rows[j][column] / row[column]
            size -= len(other)
            for k, entry in row.items():
                other[k] = other.get(k, 0) - factor * entry
                holders[k].add(j)
                if other[k] == 0:
                    del other[k]
                    holders[k].remove(j)
            size += len(other)
            heappush(queue, (len(other), j))
        pivots += 1
        _require_room(size)
    return pivots, [row for row in rows.values() if row]


def _require_room(entries: int) -> None:
    limits.require_at_most(entries, limits.MATRIX_ENTRIES, "the entries of a matrix")


def combination(terms: Sequence[tuple[Number, Row]]) -> Row:
    total: Row = {}
    for factor, row in terms:
        for k, entry in row.items():
            total[k] = total.get(k, 0) + factor * entry
    return {k: entry for k, entry in total.items() if entry != 0}

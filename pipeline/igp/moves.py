"""Moves as scripts know them: one for each map, with all of its domains."""

from collections import defaultdict

from pipeline.core.record import Interval, Record, sequence
from pipeline.errors import InputError
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.functions.periodic import Function
from pipeline.paper.pieces import Domain, domain
from pipeline.paper.queries import covering_for

__all__ = ["generate_functional_directed_moves"]


class FunctionalDirectedMove(Record):
    """x ↦ sign · x + offset on some open `domains`. It indexes as its `directed_move`, (sign, offset)."""

    directed_move: tuple[int, Number] = sequence()
    domains: tuple[Interval, ...] = sequence()

    def __getitem__(self, index: int) -> Number | int:
        return self.directed_move[index]

    def __call__(self, x: NumberLike) -> Number:
        if not self.can_apply(x):
            raise InputError(f"{brief(to_number(x))} is not in the domain of {self}")
        return self.apply_ignoring_domain(x)

    def sign(self) -> int:
        return self.directed_move[0]

    def can_apply(self, x: NumberLike) -> bool:
        return any(a < to_number(x) < b for a, b in self.domains)

    def apply_ignoring_domain(self, x: NumberLike) -> Number:
        sign, offset = self.directed_move
        return sign * to_number(x) + offset

    def intervals(self) -> list[Domain]:
        return [domain(ends, False, False) for ends in self.domains]

    def range_intervals(self) -> list[Domain]:
        return [domain(sorted(map(self.apply_ignoring_domain, ends)), False, False) for ends in self.domains]

    def __repr__(self) -> str:
        pair = f"({self.sign()}, {brief(self.directed_move[1])})"
        return f"<FunctionalDirectedMove {pair} with domain {self.intervals()}, range {self.range_intervals()}>"


def generate_functional_directed_moves(fn: Function) -> list[FunctionalDirectedMove]:
    """The translations and reflections of the maximal additive edges, the identity included.

    >>> from pipeline import drlm_not_extreme_1
    >>> generate_functional_directed_moves(drlm_not_extreme_1())[1]
    <FunctionalDirectedMove (-1, 6/7) with domain [<Int(2/7, 4/7)>], range [<Int(2/7, 4/7)>]>
    """
    covering = covering_for(fn)
    domains = defaultdict[tuple[int, Number], set[Interval]](set)
    for x, y, _ in (face.projections for face in covering.faces.maximal() if face.dimension == 1):
        if x[1] == 0:
            domains[1, x[0]].add(y)
    for move in covering.moves:
        if move.edge and move.kind == "translation":
            domains[1, move.offset].add(move.domain)
        elif move.edge:
            domains[-1, move.offset] |= {move.domain, move.image}
    return [FunctionalDirectedMove(directed_move=pair, domains=tuple(sorted(ends))) for pair, ends in domains.items()]

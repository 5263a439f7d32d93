"""The tests with the options of existing scripts, and the parts of the extremality test: perturbations and moves."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from pipeline import paper
from pipeline.core.record import Interval, Record, sequence
from pipeline.errors import InputError, UndecidedError
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.functions.periodic import Function
from pipeline.paper.pieces import Domain, domain
from pipeline.paper.queries import covering_for
from pipeline.procedures import restrict_to_finite_group
from pipeline.stages.analysis import analyze
from pipeline.stages.components.stage import DEFAULT_BUDGET
from pipeline.stages.system.record import nullity
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.perturbations import Perturbation
from pipeline.stages.verdict.stage import perturbation_from
lazy from pipeline.igp.plots import plot_perturbation_diagram

_log = logging.getLogger("pipeline")


def minimality_test(
    fn: Function, show_plots: bool | NumberLike = False, f: NumberLike = None, full_certificates: bool = True
) -> bool:
    """`pipeline.minimality_test`. The option `full_certificates` is accepted and has no effect."""
    return paper.minimality_test(fn, show_plots, f)


def extremality_test(
    fn: Function,
    show_plots: bool | NumberLike = False,
    f: NumberLike = None,
    max_num_it: object = None,
    phase_1: bool = False,
    finite_dimensional_test_first: bool = False,
    show_all_perturbations: bool = False,
    crazy_perturbations: bool = True,
    full_certificates: bool = True,
    *,
    budget: int = DEFAULT_BUDGET,
) -> bool:
    """`pipeline.extremality_test`. With `show_plots`, `show_all_perturbations` draws each of `generate_perturbations`.

    In cutgeneratingfunctionology the other options shorten the test, or exclude a kind of perturbation. Here they
    have no effect, so True is always proved.

    >>> from pipeline import kzh_minimal_has_only_crazy_perturbation_1
    >>> extremality_test(kzh_minimal_has_only_crazy_perturbation_1(), crazy_perturbations=False)
    False
    """
    is_extreme = paper.extremality_test(fn, show_plots, f, budget=budget)
    if show_plots is True and show_all_perturbations and not is_extreme:
        for perturbation in islice(generate_perturbations(fn, f=f, budget=budget), 1, None):
            _show_perturbation(fn, perturbation, f)
    return is_extreme


def generate_perturbations(
    fn: Function, show_plots: bool = False, f: NumberLike = None, *, budget: int = DEFAULT_BUDGET
) -> Iterator[Perturbation]:
    """The effective perturbation of the verdict, if it has one, and then a basis of the linear system's solutions.

    >>> from pipeline import drlm_not_extreme_1, gmic
    >>> len(list(generate_perturbations(gmic()))), len(list(generate_perturbations(drlm_not_extreme_1())))
    (0, 1)
    """
    verdict = analyze(fn, f, budget=budget)
    if verdict.status == "undecided":
        raise UndecidedError(verdict.reason)
    if verdict.perturbation is None:
        return
    solutions = (perturbation_from(verdict.system, solution) for solution in verdict.system.kernel())
    for perturbation in dict.fromkeys([verdict.perturbation, *solutions]):
        if show_plots:
            _show_perturbation(fn, perturbation, f)
        yield perturbation


def _show_perturbation(fn: Function, perturbation: Perturbation, f: NumberLike) -> None:
    plot_perturbation_diagram(fn, perturbation, f=f).show()


def finite_dimensional_extremality_test(
    function: Function,
    show_plots: bool = False,
    f: NumberLike = None,
    warn_about_uncovered_intervals: bool = True,
    show_all_perturbations: bool = False,
    full_certificates: bool = True,
) -> bool:
    """Whether π is minimal, and the linear system in the slopes and jumps of a perturbation has only the zero solution.

    False proves that π is not extreme. True proves extremality only if all intervals are covered, and a warning
    is logged if they are not.

    >>> from pipeline import drlm_backward_3_slope, gmic
    >>> [finite_dimensional_extremality_test(h) for h in (gmic(), drlm_backward_3_slope(1/12, 1/3))]
    [True, False]
    """
    covering = covering_for(function, f)
    if not covering.complex.is_minimal:
        return False
    system = build_symbolic_system(covering)
    dimension = nullity(system)
    _log.info("Finite dimensional test: Solution space has dimension %s", dimension)
    if show_plots:
        for solution in system.kernel()[: None if show_all_perturbations else 1]:
            _show_perturbation(function, perturbation_from(system, solution), f)
    if not dimension and covering.uncovered_components and warn_about_uncovered_intervals:
        _log.warning("Some intervals are uncovered, so this does NOT prove extremality; extremality_test decides it.")
    return not dimension


def simple_finite_dimensional_extremality_test(
    fn: Function,
    show_plots: bool = False,
    f: NumberLike = None,
    oversampling: NumberLike = 3,
    order: NumberLike = None,
    show_all_perturbations: bool = False,
    full_certificates: bool = True,
) -> bool:
    """Whether the restriction to a finite group is extreme. `restrict_to_finite_group` says what that proves.

    >>> from pipeline import drlm_not_extreme_1
    >>> [simple_finite_dimensional_extremality_test(drlm_not_extreme_1(), oversampling=k) for k in (1, 3)]
    [True, False]
    """
    restriction = restrict_to_finite_group(fn, f, oversampling if order is None else None, order)
    return extremality_test(restriction, show_plots, show_all_perturbations=show_all_perturbations)


class FunctionalDirectedMove(Record):
    """The map x ↦ sign · x + offset, with all the open intervals on which it is a move.

    `directed_move` is the pair (sign, offset), and indexing the move indexes that pair.
    """

    directed_move: tuple[int, Number] = sequence()
    domains: tuple[Interval, ...] = sequence()

    def __getitem__(self, index: int) -> Number | int:
        return self.directed_move[index]

    def __call__(self, x: NumberLike) -> Number:
        if not self.can_apply(x):
            raise InputError(f"{brief(to_number(x))} is not in the domain of {self}")
        return self.apply_ignoring_domain(x)

    def sign(self) -> int:
        """1 for a translation, and -1 for a reflection."""
        return self.directed_move[0]

    def can_apply(self, x: NumberLike) -> bool:
        """Whether x lies in one of the domains."""
        return any(a < to_number(x) < b for a, b in self.domains)

    def apply_ignoring_domain(self, x: NumberLike) -> Number:
        sign, offset = self.directed_move
        return sign * to_number(x) + offset

    def intervals(self) -> list[Domain]:
        """The domains, as open intervals."""
        return [domain(ends, False, False) for ends in self.domains]

    def range_intervals(self) -> list[Domain]:
        """The images of the domains, as open intervals."""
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

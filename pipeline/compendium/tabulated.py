"""The functions without parameters. Their breakpoints and values are listed in tabulated.txt."""

import re
from fractions import Fraction
from pathlib import Path

from pipeline.compendium.definition import PERTURBATION_SERIES, SOFTWARE, Published, published
from pipeline.exact import sqrt, to_number
from pipeline.functions.periodic import PiecewiseLinearFunction
from pipeline.stages.verdict.perturbations import MicroperiodicPerturbation

# The publications that define these functions.
_BHK16 = "Basu, Hildebrand, Köppe (2016), Light on the infinite group relaxation"
_DRLM10 = "Dey, Richard, Li, Miller (2010), On the extreme inequalities of infinite group problems"
_HKZ18 = f"Hong, Köppe, Zhou (2018), {PERTURBATION_SERIES}. V. Software for the continuous and discontinuous 1-row case"
_HKZ22 = (
    f"Hildebrand, Köppe, Zhou (2022), {PERTURBATION_SERIES}. "
    "VII. Inverse semigroup theory, closures, decomposition of perturbations"
)
_KZ17 = (
    "Köppe, Zhou (2017), New computer-based search strategies for extreme functions "
    "of the Gomory–Johnson infinite group problem"
)
_KZ18 = (
    f"Köppe, Zhou (2018), {PERTURBATION_SERIES}. "
    "VI. The curious case of two-sided discontinuous minimal valid functions"
)
_HILDEBRAND = f"Hildebrand (2013, unpublished); reported in {_BHK16}"


def _read(name: str) -> PiecewiseLinearFunction:
    """The function of this name in tabulated.txt, whose first lines describe the format."""
    table = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8")
    (entry,) = re.findall(rf"^{name} (.*\n(?: .*\n)+)", table, re.MULTILINE)
    q, d, *texts = entry.split()
    nodes = [[to_number(part) for part in text.split(":")] for text in texts]
    triples = [[value / int(d) for value in (node[1:] * 3)[:3]] for node in nodes]
    return PiecewiseLinearFunction([*(node[0] / int(q) for node in nodes), 1], [*triples, triples[0]])


def _tabulated(name: str, source: str, description: str) -> Published[PiecewiseLinearFunction, []]:
    """A family without parameters, whose one member is read from the file when it is called."""

    def formula() -> PiecewiseLinearFunction:
        return _read(name)

    formula.__name__ = formula.__qualname__ = name
    formula.__doc__ = f"{description}\n\n>>> {name}()\n<PiecewiseLinearFunction {name}: ...>"
    return published(source)(formula)


_FIVE_SLOPES = (_HILDEBRAND, "One of the first continuous extreme functions with five slopes.")
hildebrand_5_slope_22_1 = _tabulated("hildebrand_5_slope_22_1", *_FIVE_SLOPES)
hildebrand_5_slope_24_1 = _tabulated("hildebrand_5_slope_24_1", *_FIVE_SLOPES)
hildebrand_5_slope_28_1 = _tabulated("hildebrand_5_slope_28_1", *_FIVE_SLOPES)

_TWO_SIDED = (_HILDEBRAND, "One of the first extreme functions that jump on both sides of 0.")
hildebrand_2_sided_discont_1_slope_1 = _tabulated("hildebrand_2_sided_discont_1_slope_1", *_TWO_SIDED)
hildebrand_2_sided_discont_2_slope_1 = _tabulated("hildebrand_2_sided_discont_2_slope_1", *_TWO_SIDED)

hildebrand_discont_3_slope_1 = _tabulated(
    "hildebrand_discont_3_slope_1", _HILDEBRAND, "Discontinuous with three slopes. It is extreme, but no facet."
)

_FULL = (_KZ17, "Extreme. Its only maximal additive edges come from symmetry and from the axes.")
kzh_5_slope_fulldim_1 = _tabulated("kzh_5_slope_fulldim_1", *_FULL)
kzh_5_slope_fulldim_2 = _tabulated("kzh_5_slope_fulldim_2", *_FULL)
kzh_5_slope_fulldim_3 = _tabulated("kzh_5_slope_fulldim_3", *_FULL)
kzh_5_slope_fulldim_4 = _tabulated("kzh_5_slope_fulldim_4", *_FULL)
kzh_5_slope_fulldim_5 = _tabulated("kzh_5_slope_fulldim_5", *_FULL)

_COVERS = (_KZ17, "Extreme. Its additive polygons alone cover every interval.")
kzh_5_slope_fulldim_covers_1 = _tabulated("kzh_5_slope_fulldim_covers_1", *_COVERS)
kzh_5_slope_fulldim_covers_2 = _tabulated("kzh_5_slope_fulldim_covers_2", *_COVERS)
kzh_5_slope_fulldim_covers_3 = _tabulated("kzh_5_slope_fulldim_covers_3", *_COVERS)
kzh_5_slope_fulldim_covers_4 = _tabulated("kzh_5_slope_fulldim_covers_4", *_COVERS)
kzh_5_slope_fulldim_covers_5 = _tabulated("kzh_5_slope_fulldim_covers_5", *_COVERS)
kzh_5_slope_fulldim_covers_6 = _tabulated("kzh_5_slope_fulldim_covers_6", *_COVERS)
kzh_6_slope_fulldim_covers_1 = _tabulated("kzh_6_slope_fulldim_covers_1", *_COVERS)
kzh_6_slope_fulldim_covers_2 = _tabulated("kzh_6_slope_fulldim_covers_2", *_COVERS)
kzh_6_slope_fulldim_covers_3 = _tabulated("kzh_6_slope_fulldim_covers_3", *_COVERS)
kzh_6_slope_fulldim_covers_4 = _tabulated("kzh_6_slope_fulldim_covers_4", *_COVERS)
kzh_6_slope_fulldim_covers_5 = _tabulated("kzh_6_slope_fulldim_covers_5", *_COVERS)

_SEARCHED = (_KZ17, "Extreme, found by a computer search on a grid.")
kzh_5_slope_q22_f10_1 = _tabulated("kzh_5_slope_q22_f10_1", *_SEARCHED)
kzh_5_slope_q22_f10_2 = _tabulated("kzh_5_slope_q22_f10_2", *_SEARCHED)
kzh_5_slope_q22_f10_3 = _tabulated("kzh_5_slope_q22_f10_3", *_SEARCHED)
kzh_5_slope_q22_f10_4 = _tabulated("kzh_5_slope_q22_f10_4", *_SEARCHED)
kzh_5_slope_q22_f2_1 = _tabulated("kzh_5_slope_q22_f2_1", *_SEARCHED)
kzh_7_slope_1 = _tabulated("kzh_7_slope_1", *_SEARCHED)
kzh_7_slope_2 = _tabulated("kzh_7_slope_2", *_SEARCHED)
kzh_7_slope_3 = _tabulated("kzh_7_slope_3", *_SEARCHED)
kzh_7_slope_4 = _tabulated("kzh_7_slope_4", *_SEARCHED)

_PATTERNED = (_KZ17, "Extreme for f = 1/2, found by prescribing a pattern of additive faces.")
kzh_6_slope_1 = _tabulated("kzh_6_slope_1", *_PATTERNED)
kzh_10_slope_1 = _tabulated("kzh_10_slope_1", *_PATTERNED)
kzh_28_slope_1 = _tabulated("kzh_28_slope_1", *_PATTERNED)
kzh_28_slope_2 = _tabulated("kzh_28_slope_2", *_PATTERNED)

kzh_2q_example_1 = _tabulated(
    "kzh_2q_example_1", _KZ17, "Not extreme, although its restriction with oversampling 2 is."
)

kzh_minimal_has_only_crazy_perturbation_1 = _tabulated(
    "kzh_minimal_has_only_crazy_perturbation_1",
    _KZ18,
    "Not extreme, although it has no piecewise continuous perturbation.",
)

drlm_not_extreme_1 = _tabulated(
    "drlm_not_extreme_1", _DRLM10, "Not extreme, although it interpolates an extreme function of order 7."
)

drlm_not_extreme_2 = _tabulated(
    "drlm_not_extreme_2", _DRLM10, "Not extreme, although it is a pointwise limit of extreme functions."
)

zhou_two_sided_discontinuous_cannot_assume_any_continuity = _tabulated(
    "zhou_two_sided_discontinuous_cannot_assume_any_continuity",
    "Zhou (2014, unpublished)",
    "Minimal. Its perturbations jump where it does not.",
)

_NOT_MINIMAL = (SOFTWARE, "An example of a function that is not minimal.")
not_minimal_1 = _tabulated("not_minimal_1", *_NOT_MINIMAL)
not_minimal_2 = _tabulated("not_minimal_2", *_NOT_MINIMAL)
not_minimal_wrong_range = _tabulated("not_minimal_wrong_range", *_NOT_MINIMAL)

not_extreme_1 = _tabulated("not_extreme_1", SOFTWARE, "Continuous and minimal, with horizontal pieces. Not extreme.")

minimal_no_covered_interval = _tabulated(
    "minimal_no_covered_interval", SOFTWARE, "1/2 everywhere but at 0 and at f = 1/2. Minimal, and nowhere covered."
)

equiv5_random_discont_1 = _tabulated(
    "equiv5_random_discont_1", _HKZ18, "A random discontinuous function that illustrates the diagrams. Not minimal."
)

example7slopecoarse2 = _tabulated(
    "example7slopecoarse2", _HKZ18, "Continuous with seven slopes. Minimal, and not extreme."
)

equiv7_example_1 = _tabulated(
    "equiv7_example_1", _HKZ22, "Minimal, with a jump on one side of 0. It leaves (0, 1/2) uncovered."
)

_MOVES = (_HKZ22, "A continuous minimal function that illustrates translations and reflections.")
equiv7_minimal_2_covered_2_uncovered = _tabulated("equiv7_minimal_2_covered_2_uncovered", *_MOVES)
equiv7_example_3 = _tabulated("equiv7_example_3", *_MOVES)
equiv7_example_xyz_1 = _tabulated("equiv7_example_xyz_1", *_MOVES)
equiv7_example_xyz_2 = _tabulated("equiv7_example_xyz_2", *_MOVES)
equiv7_example_xyz_3 = _tabulated("equiv7_example_xyz_3", *_MOVES)
equiv7_example_post_1 = _tabulated("equiv7_example_post_1", *_MOVES)
equiv7_example_post_2 = _tabulated("equiv7_example_post_2", *_MOVES)
equiv7_example_post_3 = _tabulated("equiv7_example_post_3", *_MOVES)
equiv7_example_post_4 = _tabulated("equiv7_example_post_4", *_MOVES)


def kzh_minimal_has_only_crazy_perturbation_1_perturbation() -> MicroperiodicPerturbation:
    """The perturbation of `kzh_minimal_has_only_crazy_perturbation_1` that Köppe and Zhou published.

    >>> kzh_minimal_has_only_crazy_perturbation_1_perturbation()
    <MicroperiodicPerturbation: cosets of (77*sqrt(2)/7752)Z + (77/2584)Z in (219/800, 269/800), ...>
    """
    intervals = [(Fraction(219, 800), Fraction(269, 800)), (Fraction(371, 800), Fraction(421, 800))]
    return MicroperiodicPerturbation(
        generators=(77 * sqrt(2) / 7752, Fraction(77, 2584)),
        pieces=[((a, b), ((a, Fraction(1)), (b, Fraction(-1)))) for a, b in intervals],
    )

"""For each requirement of the checker, a claim that fails just that one. See delete_requirements.py."""

import json
from fractions import Fraction as F

import pytest

import pipeline as cgf
from pipeline import limits
from pipeline.checker.coding import Uncoded
from pipeline.checker.covering import Move, ProofState, compose, gcd, join, reach
from pipeline.checker.function import Function, Interval, read_function
from pipeline.checker.minimality import check_minimal
from pipeline.checker.perturbations import Zigzag, check_microperiodic, check_zigzag
from pipeline.checker.rejection import Rejected
from pipeline.checker.system import Unknowns, check_equation, check_unknowns, rank, read_equation
from pipeline.core.codec import to_document
from pipeline.exact.nodes import Node
from tests.support.mutation import replaced
from tests.support.specimens import verdict_of

ROOT = cgf.sqrt(2)
SEVENTHS = {"breakpoints": ["0", "2/7", "4/7", "6/7", "1"], "values": ["0", "4/5", "1/5", "1", "0"]}


def hundredths(a, b):
    return Interval(a * F(1, 100), b * F(1, 100))


def shift(offset, a, b, sign=1):
    return Move(sign, offset * F(1, 100), hundredths(a, b))


def face(*ends):
    return [(F(a), F(b)) for a, b in zip(ends[::2], ends[1::2])]


def function(h):
    return read_function(Node(to_document(h)))


def state_of(*classes, h=None):
    """That some intervals are covered, for gmic(4/5) or another function."""
    state = ProofState(function(h or cgf.gmic("4/5")))
    for intervals in classes:
        state.covered.add([hundredths(*interval) for interval in intervals])
    return state


def wild(*classes):
    """The same, where perturbations may jump anywhere."""
    return state_of(*classes, h=cgf.minimal_no_covered_interval())


def on_fifths():
    return state_of(h=cgf.restrict_to_finite_group(cgf.gmic("4/5")))


def step(state, **parts):
    state.replay(Node(parts))


def zigzag(width, period, *runs, h=None, epsilon=F(1, 10**6)):
    cells = Zigzag(F(width), F(period), [(F(start), F(count)) for start, count in runs])
    check_zigzag(function(h or cgf.minimal_no_covered_interval()), cells, epsilon)


def cosets(*pieces, generators=(F(1), ROOT), epsilon=F(1, 1000), h=None):
    """By default on a function that is 1/2 but at 0 and 1/2. A piece is (a, b, point, value), in hundredths."""
    pieces = [(hundredths(a, b), [(x * F(1, 100), F(value))]) for a, b, x, value in pieces]
    check_microperiodic(function(h or cgf.minimal_no_covered_interval()), generators, pieces, epsilon)


def continuous(xs, values):
    return Function(list(map(F, xs)), [[F(value)] * 3 for value in values])


EDGE = [["1/5", "1/5"], ["0", "3/5"], ["1/5", "4/5"]]
BY_A_FIFTH = {"kind": "translation", "offset": "1/5", "domain": ["0", "3/5"], "edge": EDGE}
BY_TWO_FIFTHS = {"kind": "translation", "offset": "2/5", "domain": ["0", "2/5"]}
TRIANGLE = [["0", "4/5"]] * 3
FALSE_CLAIMS = {
    r"\(1/2, 1/2\) is empty": lambda: hundredths(50, 50),
    r"\(1/2, 1/5\) is empty": lambda: compose(shift(0, 50, 60), shift(10, 0, 20)),
    # Functions
    "differ in number": lambda: continuous([0, 1], [0, 0, 0]),
    r"not given on \[0, 1\]": lambda: continuous([0, 2], [0, 0]),
    "do not increase": lambda: continuous([0, "2/3", "1/3", 1], [0, 1, 1, 0]),
    "not periodic": lambda: continuous([0, 1], [0, 1]),
    "not a cyclic group": lambda: read_function(Node({"points": ["0", "1/3", "1"], "values": ["0", "1", "0"]})),
    "value at 0": lambda: check_minimal(continuous([0, 1], ["1/2", "1/2"]), F(1, 2)),
    "symmetry fails at 0": lambda: check_minimal(function(cgf.gmic("4/5") / 2), F(4, 5)),
    "subadditivity fails": lambda: check_minimal(continuous([0, "1/5", "3/5", "4/5", 1], [0, 0, 1, 1, 0]), F(4, 5)),
    # Moves
    "not one map": lambda: join(shift(1, 0, 20), shift(2, 10, 30), bool),
    "domains are apart": lambda: join(shift(1, 0, 10), shift(1, 20, 30), bool),
    "continuity at 1/10": lambda: join(shift(40, 0, 10), shift(40, 10, 30), lambda x: x != F(1, 10)),
    "continuity at 1/2": lambda: join(shift(40, 0, 10), shift(40, 10, 30), lambda x: x != F(1, 2)),
    "needs translations": lambda: reach(shift(10, 0, 10, sign=-1)),
    "translation by 0": lambda: reach(shift(0, 0, 10)),
    "too long": lambda: gcd(shift(6, 0, 9), shift(10, 0, 5), Uncoded()),
    "no rational ratio": lambda: gcd(shift(ROOT, 0, 50), shift(1, 0, 50), Uncoded()),
    # Faces
    "one piece": lambda: state_of().polygon(face(0, "1/2", 0, "1/2", 0, 1)),
    "dimension 2": lambda: state_of().polygon(face("1/5", "1/5", 0, "1/5", 0, 1)),
    "dimension 1": lambda: state_of().edge(face(0, 0, 0, 0, 0, 0)),
    "slopes differ": lambda: state_of().polygon(face(0, "4/5", "4/5", 1, "4/5", 1)),
    "not additive$": lambda: state_of().polygon(face(0, "4/5", 0, "4/5", 1, "8/5")),
    "three intervals": lambda: step(state_of(), kind="face", face=TRIANGLE[:2], intervals=TRIANGLE),
    # Covered intervals
    "is not covered$": lambda: state_of([(0, 10)]).class_of(hundredths(5, 15)),
    "not covered at 1/10": lambda: state_of([(0, 10), (20, 30)]).class_of(hundredths(5, 25)),
    "with one slope": lambda: state_of([(0, 10)], [(10, 30)]).class_of(hundredths(5, 25)),
    "continuity is assumed at 1/10": lambda: wild([(0, 10), (10, 30)]).class_of(hundredths(5, 25)),
    "not on a finite group": lambda: state_of().group_interval(F(0)),
    "1/10 is not in the group": lambda: on_fifths().group_interval(F(1, 10)),
    "not in the domain": lambda: state_of().carry(shift(20, 0, 10), hundredths(5, 15)),
    "reach of the translation$": lambda: state_of().period(shift(1, 0, 10), hundredths(20, 30)),
    "no longer than": lambda: state_of().period(shift(5, 0, 50), hundredths(20, 25)),
    "no irrational ratio": lambda: state_of().dense(shift(1, 0, 50), shift(2, 0, 50), None),
    "reach of the translations": lambda: state_of().dense(shift(1, 0, 50), shift(ROOT, 0, 50), hundredths(60, 70)),
    "jumps on both sides": lambda: wild().dense(shift(1, 0, 40), shift(ROOT, 0, 40), None),
    # Steps
    "from its edge": lambda: state_of().cited(Node(BY_A_FIFTH | {"domain": ["0", "4/5"]})),
    "from earlier steps": lambda: state_of().cited(Node(BY_TWO_FIFTHS)),
    "number of moves": lambda: step(state_of(), kind="face", face=TRIANGLE, intervals=TRIANGLE, moves=[BY_A_FIFTH]),
    "no use for a source": lambda: step(
        state_of([(80, 100)]), kind="face", face=TRIANGLE, intervals=TRIANGLE, source=["4/5", "1"]
    ),
    "intervals that it claims": lambda: step(state_of(), kind="face", face=TRIANGLE, intervals=[["0", "1"]] * 3),
    "from the two moves": lambda: step(
        state_of(), kind="compose", moves=[BY_A_FIFTH] * 2, result=BY_TWO_FIFTHS | {"domain": ["0", "3/5"]}
    ),
    # The system
    "no step has connected": lambda: check_unknowns(
        state_of([(0, 80)], [(80, 100)]), [[hundredths(0, 80), hundredths(80, 100)]], []
    ),
    "do not fill": lambda: check_unknowns(state_of([(0, 80)]), [[hundredths(0, 80)]], []),
    "may jump": lambda: check_unknowns(
        wild([(0, 50), (50, 100)]), [[hundredths(0, 50), hundredths(50, 100)]], [(F(0), 1), (F(1), -1)]
    ),
    "left to right": lambda: Unknowns(state_of().pi, [[hundredths(0, 100)]], [(F(1), -1), (F(0), 1)]),
    "need not vanish": lambda: check_equation(state_of(), F(4, 5), (F(1, 5), None, (0, 0, 0))),
    "not additive at": lambda: check_equation(state_of(), F(4, 5), (F(4, 5), F(4, 5), (0, 0, 0))),
    "cannot come from": lambda: read_equation(Node({"x": "0", "y": "0", "cone": [1, 1, -1]})),
    # Zigzags
    "no width": lambda: zigzag(0, "1/4", (0, 1)),
    "of a run overlap": lambda: zigzag("1/4", "1/8", (0, 3)),
    "has no cells": lambda: zigzag("1/2", "1/2", (0, 0)),
    "no whole number": lambda: zigzag("1/4", "1/4", (0, "3/2")),
    "before 0": lambda: zigzag("1/2", "1/2", ("-1/2", 1)),
    "after 1": lambda: zigzag("1/2", "1/2", (1, 1)),
    "two cells overlap": lambda: zigzag("1/3", "1/3", (0, 1), ("1/6", 1)),
    "too large to be proved": lambda: zigzag("1/2", "1/2", (0, 1), epsilon=F(1)),
    "meets the additive face": lambda: zigzag("4/5", "4/5", (0, 1), h=cgf.gmic("4/5")),
    "cells onto cells": lambda: zigzag("1/4", "1/4", (0, 1)),
    # Cosets
    "special intervals overlap": lambda: cosets((10, 30, 15, 1), (20, 40, 35, -1)),
    "not dense": lambda: cosets((10, 20, 15, 1), (30, 40, 35, -1), generators=(F(1), F(1, 2))),
    "too large for the slack": lambda: cosets((10, 20, 15, 1), (30, 40, 35, -1), epsilon=F(1)),
    "tight sector": lambda: cosets((73, 75, 74, -1), (75, 77, 76, 1), h=verdict_of("two_sided").function),
    "along the tight ray": lambda: cosets((10, 20, 15, 1), (30, 40, 35, 1)),
    "fixed point": lambda: cosets((0, 100, 50, 1)),
}


@pytest.mark.parametrize("complaint", FALSE_CLAIMS)
def test_a_false_claim_is_rejected(complaint):
    with pytest.raises(Rejected, match=complaint):
        FALSE_CLAIMS[complaint]()


def test_the_true_claims_beside_them_are_granted():
    zigzag("1/2", "1/2", (0, 1))
    cosets((10, 20, 15, 1), (30, 40, 35, -1))
    assert gcd(shift(6, 0, 10), shift(10, 0, 6), Uncoded()) == shift(2, 0, 14)
    assert join(shift(40, 10, 30), shift(40, 0, 10), bool) == shift(40, 0, 30)
    assert state_of().period(shift(-5, 5, 50), hundredths(20, 26)) == hundredths(0, 50)
    assert wild().dense(shift(1, 0, 39), shift(ROOT, 0, 39), hundredths(1, 2)) == hundredths(0, 40)
    assert on_fifths().group_interval(F(1, 5)) == hundredths(20, 40)


def rejection_of(document):
    result = cgf.verify(json.dumps(document))
    assert result.outcome == "rejected", result
    return result.reason


def test_a_move_cannot_be_made_of_the_gap_between_two_domains():
    """The function is not extreme, and the third step would cover [1/7, 1] with the move of the second."""

    def sevenths(*ends):
        return [[f"{a}/7", f"{b}/7"] for a, b in zip(ends[::2], ends[1::2])]

    def by(offset, a, b, **more):
        return {"kind": "translation", "offset": f"{offset}/7", "domain": sevenths(a, b)[0], **more}

    apart = [by(0, 6, 7, edge=sevenths(0, 0, 6, 7, 6, 7)), by(1, 0, 1, edge=sevenths(1, 1, 0, 1, 1, 2))]
    steps = [
        {"kind": "face", "face": sevenths(0, 2, 4, 6, 4, 6), "intervals": sevenths(0, 2, 4, 6, 4, 6)},
        {"kind": "compose", "moves": apart, "result": by(-1, 2, 7)},
        {"kind": "period", "moves": [by(-1, 2, 7)], "source": ["4/7", "6/7"], "intervals": sevenths(1, 7)},
    ]
    whole = [{"intervals": [["0", "1"]]}]
    document = {"kind": "verdict", "version": 1, "status": "extreme", "function": SEVENTHS, "f": "6/7", "steps": steps}
    document |= {"components": whole, "unknowns": whole, "equations": [{"x": "1", "cone": [0, 0, 0]}]}
    assert rejection_of(document) == "step 2: the interval (6/7, 1/7) is empty"


@pytest.mark.parametrize(
    ("name", "path", "value", "complaint"),
    [
        ("discrete", ("function", "breakpoints"), ["0", "1"], 'both "points" and "breakpoints"'),
        ("discrete", ("function", "limits"), [["0"] * 3] * 8, 'both "points" and "limits"'),
        ("discontinuous", ("function", "values"), ["0"] * 7, '"values" contradict its "limits"'),
        ("continuous", ("f",), "8/5", "not between 0 and 1"),
        ("discrete", ("f",), "1/2", "not in the group"),
        ("continuous", ("components", 0, "intervals"), [["0", "1"]], "not those of the components"),
        ("not_subadditive", ("violations",), [], "there is none"),
        ("discrete_not_extreme", ("perturbation",), {"kind": "function", **SEVENTHS}, "same finite group"),
    ],
)
def test_a_document_that_contradicts_itself(name, path, value, complaint):
    assert complaint in rejection_of(replaced(to_document(verdict_of(name)), path, value))


def test_a_minimal_function_has_no_violation():
    document = to_document(verdict_of("continuous")) | {"status": "not_minimal"}
    violation = {"condition": "symmetry", "x": "0", "y": "0", "cone": [0, 0], "amount": "1"}
    assert "x + y is not f" in rejection_of(document | {"violations": [violation]})
    for condition in ("origin", "range", "f", "symmetry", "subadditivity"):
        violation = {"condition": condition, "x": "0", "y": "3/5", "cone": [0, 0, 0], "amount": "0"}
        assert "holds there" in rejection_of(document | {"violations": [violation]})


def test_the_outcome_names_a_finite_group():
    """The interpolation of this function is not extreme."""
    reason = cgf.verify(verdict_of("discrete")).reason
    assert reason == "the function is extreme on the cyclic group of order 7, for f = 6/7"


@pytest.mark.parametrize("end", ["1/977", "sqrt(2)/100", "7/30"])
def test_a_point_may_lie_off_the_lattice_of_the_breakpoints(end):
    document = to_document(verdict_of("continuous"))
    corner = {"kind": "face", "face": [["0", end]] * 3, "intervals": [["0", end]] * 3}
    assert cgf.verify(json.dumps(document | {"steps": [corner, *document["steps"]]}))
    corner["face"] = [["0", end], ["0", end], ["0", "1"]]
    assert rejection_of(document | {"steps": [corner, *document["steps"]]}).startswith("step 1")


def test_numbers_too_long_for_str_are_checked_and_reported():
    document = to_document(cgf.analyze(cgf.gmic(F(1, 2) + F(1, 10**4400 + 7))))
    assert cgf.verify(json.dumps(document))
    assert "≈0.5" in rejection_of(document | {"steps": document["steps"][1:]})


@pytest.mark.parametrize("unit", [F(1), F(2**70, 3), ROOT])
def test_the_rank_of_rows_that_are_long_or_dependent(unit):
    """The rows of a Vandermonde matrix are independent."""
    for size in (3, 22 if unit == 1 else 5):
        rows = [{k: unit * (i + 1) ** k for k in range(size)} for i in range(size)]
        assert rank(rows) == size
        assert rank([*rows[1:], {k: rows[1][k] - unit * rows[2][k] for k in range(size)}]) == size - 1


def test_progress_is_shown_for_each_long_part():
    shown = {}
    assert cgf.verify(verdict_of("discontinuous"), progress=lambda what, *counts: shown.update({what: counts}))
    assert list(shown) == ["vertices", "steps", "equations"] and all(done == total for done, total in shown.values())


def test_a_matrix_past_the_limit_is_refused_before_it_is_made(monkeypatch):
    verdict = verdict_of("discontinuous")
    monkeypatch.setattr(limits, "MATRIX_ENTRIES", 10)
    with pytest.raises(cgf.LimitError, match="entries of a matrix"):
        cgf.verify(verdict)

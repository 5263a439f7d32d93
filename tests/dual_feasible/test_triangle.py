"""The checker on dual-feasible functions: it stays in the triangle, and respects φ ≥ 0."""

import json
import random
from fractions import Fraction as F
from itertools import pairwise, product

import pytest

import pipeline as cgf
from pipeline import dual_feasible as dff
from pipeline.checker.covering import ProofState
from pipeline.checker.function import CONES
from pipeline.checker.minimality import check_minimal
from pipeline.checker.rejection import Rejected
from pipeline.core.codec import to_document
from pipeline.exact.nodes import Node
from pipeline.functions.model import checker_reader
from tests.support import dual_feasible as brute_force
from tests.support.mutation import replaced


def triangle(phi):
    return checker_reader(Node(to_document(phi)))


def assert_rejected(document, complaint):
    result = cgf.verify(json.dumps(document))
    assert result.outcome == "rejected" and complaint in result.reason, result


def drawn(xs, values):
    return {"kind": "dual_feasible_function", "version": 1, "breakpoints": xs.split(), "values": values.split()}


@pytest.mark.parametrize("seed", range(30))
def test_maximality_is_that_of_brute_force(seed):
    """A maximal function, perhaps changed at one place, and perhaps at its mirror image too."""
    rng, phi = random.Random(seed), brute_force.maximal_function(seed, largest=5)
    rows = [list(row) for row in phi.triples]
    i, side, change = rng.randrange(len(rows) - 1), rng.choice([0, 1]), F(rng.randint(-1, 1), 20)
    rows[i][side] += change
    rows[-1 - i][-side] -= change * (rng.random() < 0.8)
    rows[0][-1], rows[-1][1] = rows[0][0], rows[-1][0]
    changed = dff.from_breakpoints_and_limits(phi.breakpoints, rows)
    try:
        check_minimal(triangle(changed), F(1))
    except Rejected:
        assert not brute_force.is_maximal(changed) and cgf.verify(cgf.analyze(changed))
    else:
        assert brute_force.is_maximal(changed) and cgf.verify(cgf.analyze(changed))


def test_just_the_corners_of_the_triangle_count():
    phi, thirds = triangle(dff.phi_x()), [F(k, 3) for k in range(4)]
    true = {
        (x % 1, y % 1, (a, b, c))
        for x, y, (a, b, c) in product(thirds, thirds, CONES)
        if (x, a) >= (0, 0) and (y, b) >= (0, 0) and (x + y, c) <= (1, 0)
    }
    assert {c for c in product(thirds[:3], thirds[:3], CONES) if ProofState(phi).is_additive_at(*c)} == true


def test_a_face_beyond_the_triangle_proves_nothing():
    """In the group its periodic form, 0, would be additive on every face."""
    state, cells = ProofState(triangle(dff.phi_x())), list(pairwise(map(F, range(-1, 3))))
    for face in product(cells, repeat=3):
        if face != ((0, 1),) * 3:
            with pytest.raises(Rejected):
                state.polygon(face)
    assert state.polygon(((F(0), F(1)),) * 3) == [(0, 1)] * 3


def test_a_perturbation_vanishes_only_where_the_function_is_0_or_1():
    document = to_document(cgf.analyze(dff.phi_bj_1("3/2"))) | {"status": "extreme"}
    phi = triangle(dff.phi_bj_1("3/2"))
    assert [x for x in range(7) if phi.is_pinned(F(x, 6), 0, 1)] == [0, 1, 2, 4, 5, 6]
    assert_rejected(document, "not covered")
    document = to_document(cgf.analyze(dff.phi_x()))
    assert_rejected(document | {"equations": [{"x": "1/2", "cone": [-1, 0, -1]}]}, "need not vanish")
    assert_rejected(document | {"equations": [{"x": "0", "cone": [-1, 0, -1]}]}, "no such value or limit")


def test_a_perturbation_may_not_make_the_function_negative():
    """φ − x would perturb every function."""
    phi = dff.phi_bj_1("5/2")
    document = to_document(cgf.analyze(phi)) | {"status": "not_extreme", "epsilon": "1/100"}
    values = [str(phi(x) - x) for x in phi.breakpoints]
    explicit = {"kind": "function", "breakpoints": document["function"]["breakpoints"], "values": values}
    assert_rejected(document | {"perturbation": explicit}, "negative")
    pieces = zip(pairwise(document["function"]["breakpoints"]), phi.slopes)
    slopes = [{"interval": list(piece), "slope": str(slope - 1)} for piece, slope in pieces]
    recurring = {"kind": "orbit_perturbation", "grid": "5", "slopes": slopes, "zigzags": []}
    assert_rejected(document | {"perturbation": recurring, "epsilon": "1/10000"}, "negative")


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"status": "not_minimal"}, "cannot be not_minimal"),
        ({"f": "1/2"}, "f is not 1"),
        ({"function": drawn("0 1", "0 1/2")}, "value at 1"),
        ({"function": {"kind": "dual_feasible_function", "points": ["0", "1"], "values": ["0", "1"]}}, 'no "points"'),
    ],
)
def test_a_false_verdict(changes, complaint):
    assert_rejected(to_document(cgf.analyze(dff.phi_x())) | changes, complaint)


def test_a_violation_beyond_the_triangle_is_none():
    document = to_document(cgf.analyze(dff.phi_ccm_1())) | {"status": "not_maximal"}
    violation = {"condition": "superadditivity", "x": "3/4", "y": "3/4", "cone": [0, 0, 0], "amount": "1/2"}
    assert_rejected(document | {"violations": [violation]}, "outside the triangle")
    violation = {"condition": "symmetry", "x": "0", "y": "0", "cone": [0, 0, 0], "amount": "1"}
    assert_rejected(document | {"violations": [violation]}, "x + y is not f")
    assert_rejected(to_document(cgf.analyze(cgf.not_minimal_2())) | {"status": "not_maximal"}, "cannot be")


@pytest.mark.parametrize(
    ("key", "value", "complaint"),
    [
        ("bins", 4, "more than the total"),
        ("capacity", "-100", "not positive"),
        ("sizes", ["135"], "no such value"),
        ("function", drawn("0 1", "0 2"), "above 1"),
        ("function", drawn("0 1", "1/2 1"), "value at 0"),
        ("function", drawn("0 1/2 1", "0 -1 1"), "negative"),
        ("function", drawn("0 1/4 1", "0 3/4 1"), "superadditivity fails"),
    ],
)
def test_a_false_bound(key, value, complaint):
    bound = dff.bin_packing_bound([35] * 5, 100)
    assert cgf.verify(bound).reason == "the items need at least 3 bins"
    assert_rejected(replaced(to_document(bound), ("fields", key), value), complaint)


def test_a_false_cut():
    cut = dff.knapsack_cut(dff.phi_simple(), [3, 4, 8], 10)
    assert cgf.verify(cut) and cut.coefficients == (0, 0, 1)
    assert "coefficient 2" in cgf.verify(cut.set(coefficients=[0, F(1, 10), 1])).reason
    assert_rejected(replaced(to_document(cut), ("fields", "coefficients"), ["0", "0", "1", "9"]), "differ in number")

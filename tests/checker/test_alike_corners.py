"""The checker tests one of many corners that look alike. A fault in any one copy must still be found."""

import json
from fractions import Fraction

import pytest

import pipeline as cgf
from pipeline.checker.function import read_function
from pipeline.checker.perturbations import Zigzag, check_zigzag
from pipeline.checker.rejection import Rejected
from pipeline.exact.nodes import Node

COPIES = 4


def is_accepted(function, width, starts):
    zigzag = Zigzag(width, width, [(start, Fraction(1)) for start in starts])
    try:
        check_zigzag(read_function(Node(json.loads(cgf.to_json(function)))), zigzag, width / 10**4)
    except Rejected:
        return False
    return True


def is_effective(function, width, starts):
    zigzag = cgf.ZigzagPerturbation(width=width, period=width, runs=[(start, 1) for start in starts]).explicit()
    return all(cgf.minimality_test(function + sign * width / 10**4 * zigzag, function.f) for sign in (1, -1))


@pytest.mark.parametrize("family", [cgf.drlm_not_extreme_1, cgf.equiv7_example_1, cgf.equiv7_example_3])
def test_a_zigzag_is_accepted_only_with_all_its_copies(family):
    function = cgf.multiplicative_homomorphism(family(), COPIES)
    intervals = cgf.analyze(function).covering.uncovered
    width = min(b - a for a, b in intervals) / 4
    starts = sorted(x for a, b in intervals for x in (a, b - width))
    assert is_effective(function, width, starts) and is_accepted(function, width, starts)
    for k, start in enumerate(starts):
        for changed in ([], [start + (-1) ** k * width / 2]):
            wrong = starts[:k] + changed + starts[k + 1 :]
            assert not is_effective(function, width, wrong) and not is_accepted(function, width, wrong)


def test_a_microperiodic_perturbation_is_accepted_only_with_all_its_copies():
    verdict = cgf.analyze(cgf.multiplicative_homomorphism(cgf.kzh_minimal_has_only_crazy_perturbation_1(), 2))
    assert cgf.verify(verdict)
    pieces = verdict.perturbation.pieces
    for k, (interval, cosets) in enumerate(pieces):
        doubled = (interval, [(x, 2 * value) for x, value in cosets])
        wrong = verdict.perturbation.set(pieces=[*pieces[:k], doubled, *pieces[k + 1 :]])
        assert cgf.find_epsilon_for_crazy_perturbation(verdict.function, wrong) == 0
        document = json.loads(cgf.to_json(verdict))
        document |= {"perturbation": json.loads(cgf.to_json(wrong)), "epsilon": "1/1000000000"}
        assert "not additive along the tight ray" in cgf.verify(json.dumps(document)).reason

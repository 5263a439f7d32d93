"""The statement in Coq is about the group problem, so a dual-feasible function has no such proof."""

import pytest

import pipeline as cgf
from tests.support.dual_feasible import maximal_function


def test_a_proof_in_coq_is_refused():
    with pytest.raises(cgf.InputError, match="only for the functions of the infinite group problem"):
        cgf.proof(cgf.analyze(maximal_function(0)), "coq")

"""Programs that were written for tuples of intervals."""

from fractions import Fraction

import pytest

import pipeline as cgf
from pipeline.orbits import measure_of, size_of, visible
from tests.stages.components.long_orbits import bhk_with_a_sliver, step_function


def test_copies_behave_like_their_tuple():
    verdict = cgf.analyze(bhk_with_a_sliver(Fraction(3, 40000), [Fraction(1, 4000)]))
    copies, components = verdict.covering.uncovered, verdict.covering.components
    listed = tuple(copies)
    assert isinstance(copies, cgf.Copies) and copies == listed == copies and hash(copies) == hash(listed)
    assert copies != listed[1:] and copies + listed == listed * 2 == listed + copies
    assert sum((c.intervals for c in components), ()) == tuple(i for c in components for i in c)
    for part in (*components, verdict.system.g):
        assert cgf.from_json(cgf.to_json(part)) == part


def test_an_interval_is_found_without_a_walk():
    copies = cgf.analyze(step_function(10**30)).covering.uncovered
    assert (copies.index(copies[-1]), copies.count(copies[-1]), copies.count((0, 1))) == (copies.size - 1, 1, 0)
    with pytest.raises(ValueError, match="not among"):
        copies.index(copies[0], 1)


def test_the_interface_agrees_on_copies_and_their_tuple():
    copies = cgf.analyze(step_function(10**4)).covering.uncovered
    listed = tuple(copies)
    assert isinstance(copies, cgf.Copies)
    assert (size_of(copies), measure_of(copies)) == (size_of(listed), measure_of(listed))
    window = listed[10][0], listed[14][1]
    assert visible(copies, window, most=5) == (listed[9:15], False)
    assert visible(copies, window, most=4) == visible(copies, None, most=5) == (copies.outline, True)
    assert visible(listed, window, most=4) == (listed, False)

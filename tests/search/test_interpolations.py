"""The scripts' enumeration builds its interpolations directly."""

import pytest

import pipeline as cgf
from pipeline.core.pclass import fields_of
from pipeline.search.enumeration import extreme_interpolations


@pytest.mark.parametrize(("q", "f"), [(2, "1/2"), (7, "3/7"), (12, "1/2"), (13, "12/13")])
def test_they_are_those_of_the_discrete_functions(q, f):
    expected = map(cgf.interpolate_to_infinite_group, cgf.extreme_group_functions(q, f))
    assert list(map(fields_of, extreme_interpolations(q, f))) == list(map(fields_of, expected))

"""The additive faces of one function combine as the sets of their faces do."""

import operator
from itertools import product

import pytest

import pipeline as cgf


def faces_of(function):
    return cgf.classify_additive_faces(cgf.build_complex(function))


@pytest.mark.parametrize("family", [cgf.gj_2_slope, cgf.hildebrand_discont_3_slope_1])
def test_against_sets(family):
    whole = faces_of(family())
    tests = [lambda f: f.dimension == 2, lambda f: f.dimension < 2, lambda f: f.intervals[0] < f.intervals[1], callable]
    for a, b in product([whole, *map(whole.filter, tests)], repeat=2):
        for combine in (operator.sub, operator.and_, operator.or_):
            expected = combine(set(a), set(b))
            assert combine(a, b) == whole.filter(expected.__contains__) and bool(combine(a, b)) == bool(expected)
        for compare in (operator.le, operator.lt, operator.ge, operator.gt):
            assert compare(a, b) == compare(set(a), set(b))


def test_two_functions_are_refused():
    with pytest.raises(cgf.InputError, match="differences"):
        faces_of(cgf.gmic("1/5")) - faces_of(cgf.gmic("2/5"))
    with pytest.raises(TypeError):
        faces_of(cgf.gmic()) | 1

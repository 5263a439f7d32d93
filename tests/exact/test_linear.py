import random
from fractions import Fraction as F

import pytest
import sympy

from pipeline.exact import linear, to_number
from pipeline.exact.linear import Elimination, kernel


@pytest.mark.parametrize("by_flint", [False, True])
def test_the_kernel_is_that_of_sympy(by_flint, monkeypatch):
    monkeypatch.setattr(linear, "_MOST_ENTRIES_FOR_FLINT", 1000 if by_flint else -1)
    rng = random.Random(1)
    for _ in range(60):
        height, width = rng.randint(0, 6), rng.randint(1, 6)
        rows = [[F(rng.choice([0, 0, 1, -1, 2]), rng.randint(1, 2)) for _ in range(width)] for _ in range(height)]
        expected = sympy.Matrix(height, width, [x for row in rows for x in row]).nullspace()
        assert list(kernel(rows, width)) == [tuple(map(to_number, vector)) for vector in expected]


def test_a_kernel_over_a_number_field():
    root = to_number("sqrt(2)")
    assert list(kernel([[root, F(2)], [F(1), root]], 2)) == [(-root, 1)]
    assert list(kernel([[root, F(2)], [F(1), -root]], 2)) == []


def test_a_chain_deeper_than_the_stack():
    system = Elimination(5000)
    for k in reversed(range(1, 5000)):
        assert system.add([(k, F(1)), (k - 1, F(1))])
    assert not system.add([(4999, F(1)), (0, F(1))])
    assert system.add([(4998, F(1)), (0, F(1))]) and system.freedom == 0

import numpy as np
import pytest

from pipeline.exact.double_description import exact_product


@pytest.mark.parametrize("size", [2**30, 2**31 - 1, 2**31, 2**62, 10**40])
def test_a_product_and_a_sum_of_its_entries_are_exact(size):
    product = exact_product(np.array([[size, -size]]), np.array([[size], [-size]]))
    assert (product + product).tolist() == [[4 * size**2]]

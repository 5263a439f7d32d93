import pytest

from pipeline import LimitError, dual_feasible as dff


def test_the_counts():
    assert [len(list(dff.search_extreme_functions(q))) for q in range(2, 11)] == [1, 1, 1, 2, 1, 3, 3, 3, 3]
    assert [len(set(dff.search_extreme_functions(q, jumps=True))) for q in range(1, 6)] == [1, 2, 3, 7, 11]


def test_published_extreme_functions_are_found():
    assert {dff.phi_fs_1(4), dff.phi_vb_2(5), dff.phi_ccm_1("5/2")} <= set(dff.search_extreme_functions(5, jumps=True))
    assert dff.phi_bj_1("7/3") in dff.search_extreme_functions(7)
    with pytest.raises(LimitError):
        dff.search_extreme_functions(10**6)

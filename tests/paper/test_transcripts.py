"""The paper's three sessions, typed as printed."""

# ruff: noqa: F403, F405
# fmt: off
import logging
from fractions import Fraction

import pytest

from pipeline import *


@pytest.fixture
def log(caplog):
    """Returns the messages since the last call."""
    caplog.set_level(logging.INFO, "pipeline")

    def messages():
        found = caplog.messages
        caplog.clear()
        return found

    return messages


def test_basic_use():
    assert "Gomory" in gmic.__doc__
    h = gmic()
    assert repr(h.end_points()) == "[0, 4/5, 1]"
    assert repr(h.values_at_end_points()) == "[0, 1, 0]"
    assert h(4/5) == 1
    assert "5/4*x" in repr(h.which_function(1/2))
    assert extremality_test(gmic(4/5), False) is True
    h = piecewise_function_from_breakpoints_and_limits(bkpt=[0, 1/5, 2/5, 3/5, 4/5, 1],
        limits=[(0, 0, 0), (1, 1, 1), (2/5, 2/5, 0), (1/2, 3/5, 2/5), (3/5, 1, 3/5), (0, 0, 0)])
    assert repr(h.limits_at_end_points()) == (
        "[[0, 0, 0], [1, 1, 1], [2/5, 2/5, 0], [1/2, 3/5, 2/5], [3/5, 1, 3/5], [0, 0, 0]]")


def test_extremality(log):
    h = gmic()
    log()
    assert extremality_test(h) is True
    assert log() == [
        "pi(0) = 0", "pi is subadditive.", "pi is symmetric.", "Thus pi is minimal.",
        "Computing maximal additive faces...", "Computing maximal additive faces... done",
        "Computing covered intervals...", "Computing covered intervals... done",
        "All intervals are covered (or connected-to-covered). 2 components.",
        "Finite dimensional test: Solution space has dimension 0", "Thus the function is extreme."]
    h = gmic(1/5)
    assert extremality_test(h) is True
    log()
    h = drlm_backward_3_slope(f=1/12, bkpt=4/12)
    assert log() == ["Conditions for extremality are NOT satisfied."]
    assert extremality_test(h) is False
    assert {"Thus pi is minimal.", "Uncovered intervals: [5/12, 2/3]", "Thus the function is NOT extreme."} < {*log()}
    h = gomory_fractional()
    log()
    assert minimality_test(h) is False
    assert log() == ["pi(0) = 0", "pi is not minimal because it does not stay in the range of [0, 1]."]
    assert "gmic" in dir(extreme_functions)


def test_finite_groups(log):
    h = gmic(f=4/5)
    hr = restrict_to_finite_group(h)
    assert discrete_function_from_points_and_values(points=[0, 1/5, 2/5, 3/5, 4/5, 1],
        values=[0, 1/4, 1/2, 3/4, 1, 0]) == hr
    assert extremality_test(hr) is True
    assert log()[-1] == "Thus the function is extreme."
    ha = automorphism(hr, 2)
    hi = interpolate_to_infinite_group(ha)
    assert hi(1/10) == Fraction(3, 8)


def test_silence_by_default(capsys, caplog):
    assert extremality_test(drlm_backward_3_slope(f=1/12, bkpt=4/12)) is False
    assert capsys.readouterr() == ("", "") and not caplog.records


def test_show_plots_saves_each_diagram_where_there_is_no_screen(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert extremality_test(drlm_backward_3_slope(f=1/12, bkpt=4/12), show_plots=True) is False
    assert minimality_test(gomory_fractional(), True) is False
    assert len(list(tmp_path.glob("*/chart.html"))) == capsys.readouterr().err.count(str(tmp_path)) == 4

import altair as alt
import pytest
from pyrsistent import PClass, field

import pipeline as cgf


class Tally(PClass):
    counts = field()


class LongTally(Tally):
    pass


@cgf.chart.register(Tally)
def bars(tally, colour="black"):
    return alt.Chart({"values": [{"n": n} for n in tally.counts]}).mark_bar(color=colour).encode(y="n:Q")


@cgf.chart.register(Tally, "dots")
def dots(tally):
    return {"data": {"values": [{"n": n} for n in tally.counts]}, "mark": "point"}


def test_a_registered_class_has_views_and_options():
    tally = LongTally(counts=(1, 2))
    assert cgf.chart(tally).to_dict()["mark"] == {"type": "bar", "color": "black"}
    assert cgf.pipe(tally, cgf.chart(colour="red")).to_dict()["mark"]["color"] == "red"
    assert isinstance(cgf.chart(tally, "dots"), alt.Chart) and cgf.chart(tally, "dots").to_dict()["mark"] == "point"
    assert "text/html" in tally._repr_mimebundle_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cgf.chart(Tally(counts=()), "pie"), "no view 'pie'; it has default, dots"),
        (lambda: cgf.chart(Tally(counts=()), "dots", colour="red"), "takes no colour"),
        (lambda: cgf.chart(3), r"chart.register\(int\)"),
        (lambda: cgf.chart.register(bars), r"write @chart.register\(Kind\)"),
    ],
)
def test_a_wrong_call_says_what_is_possible(call, message):
    with pytest.raises(cgf.InputError, match=message):
        call()

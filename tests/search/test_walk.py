import pytest

import pipeline as cgf
from pipeline.search import walk


def test_it_finds_many_slopes_and_repeats_itself():
    h = cgf.find_extreme_function(37, "25/37", slopes=6, seed=1)
    assert cgf.number_of_slopes(h) >= 6 and h.is_continuous() and all((37 * x) % 1 == 0 for x in h.breakpoints)
    assert cgf.verify(cgf.analyze(h)).reason == "the function is extreme, for f = 25/37"
    assert h == cgf.find_extreme_function(37, "25/37", slopes=6, seed=1)


@pytest.mark.parametrize(("q", "f"), [(2, "1/2"), (3, "2/3"), (7, "6/7"), (12, "1/3"), (17, "16/17")])
def test_in_a_small_group_it_agrees_with_the_complete_search(q, f):
    complete = list(cgf.search_extreme_functions(q, f))
    most = max(map(cgf.number_of_slopes, complete))
    assert cgf.find_extreme_function(q, f, most) in complete and cgf.find_extreme_function(q, f, most + 1) is None


@pytest.mark.parametrize("most_vertices", [4_000, 1])
def test_it_stops_at_its_budget_even_if_every_face_is_too_large(most_vertices, monkeypatch):
    monkeypatch.setattr(walk, "_MOST_VERTICES", most_vertices)
    calls = []
    assert cgf.find_extreme_function(40, "1/2", 15, budget=3, progress=lambda *call: calls.append(call)) is None
    assert calls == [("faces", done, 3) for done in (1, 2, 3)]


@pytest.mark.parametrize("arguments", [{"slopes": 0}, {"seed": -1}, {"seed": "x"}, {"budget": 0}, {"q": 10**6}])
def test_bad_input(arguments):
    with pytest.raises(cgf.InputError):
        cgf.find_extreme_function(**{"q": 40, "f": "1/2", "slopes": 3, **arguments})

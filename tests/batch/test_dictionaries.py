import pipeline as cgf


def test_the_keys_of_a_dictionary_name_its_functions():
    first, second, bad = cgf.analyze_many({"mine": cgf.gmic(), 2: cgf.not_extreme_1(), "bad": "text"}, jobs=1)
    assert [(v.function.name, v.status) for v in (first, second)] == [("mine", "extreme"), ("2", "not_extreme")]
    assert first.function == cgf.gmic() and bad.status == "error"

"""A function brings its model to the stages, and the group model needs no extension."""

import pickle
import subprocess
import sys

import pytest

import pipeline as cgf
from pipeline.functions import model
from pipeline.functions.model import GROUP, model_named, model_of, models


def test_each_function_has_the_model_that_built_it():
    for each in models():
        function = each.function([0, 1], [(0, 0, 0), (0, 0, 0)])
        assert model_of(function) is model_named(each.name) is pickle.loads(pickle.dumps(each)) is each
        assert cgf.build_complex(function).witness.model == each.name
    assert models()[0] is model_of(cgf.gmic()) is GROUP


def test_the_model_of_an_absent_extension_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(model, "extensions", tuple)
    assert models() == [GROUP]
    with pytest.raises(cgf.InputError, match=r"dual_feasible.*not installed"):
        model_named("dual_feasible")


def test_a_periodic_function_loads_no_extension():
    code = "import sys, pipeline as p; repr(p.build_complex(p.not_minimal_2())); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "pipeline.functions.model" in loaded and "dual_feasible" not in loaded

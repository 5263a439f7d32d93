"""The families that a command knows by name: those of the compendium, and the dual-feasible ones."""

from typing import Any

from pipeline.compendium.catalog import is_listed, look_up
from pipeline.compendium.definition import Family, did_you_mean
from pipeline.errors import InputError, excerpt
from pipeline.functions.model import model_named

DUAL_FEASIBLE: dict[str, Family[Any]] = model_named("dual_feasible").families()


def is_known(name: str) -> bool:
    return name in DUAL_FEASIBLE or is_listed(name)


def named_family(name: str, must_be_dual_feasible: bool = False) -> Family[Any]:
    if name in DUAL_FEASIBLE:
        return DUAL_FEASIBLE[name]
    if must_be_dual_feasible and is_listed(name):
        raise InputError(f'{name} is periodic, and no dual-feasible function; see "cgf list --dual-feasible"')
    if must_be_dual_feasible or name.startswith("phi_"):
        advice = did_you_mean(name, DUAL_FEASIBLE)
        raise InputError(f"no file or dual-feasible function is called {excerpt(name)}{advice}")
    return look_up(name)

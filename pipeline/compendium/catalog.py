"""The families of the compendium, listed by the status of their default members.

The lists are only for browsing. No verdict is read from them, and the tests compare them with computed verdicts.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from pipeline.compendium import gomory_johnson, many_slopes, richard_li_miller, rounding, tabulated, weak_facet
from pipeline.compendium.definition import Family, did_you_mean
from pipeline.errors import InputError, excerpt


class Listing:
    """A set of families. Each is an attribute, so that the Tab key completes its name, and iteration gives them all."""

    def __init__(self, description: str, families: Iterable[Family[Any]]) -> None:
        self.__doc__ = description
        self._families = {family.name: family for family in sorted(families, key=lambda family: family.name)}

    def __getattr__(self, name: str) -> Family[Any]:
        if name.startswith("_") or name not in self._families:
            raise AttributeError(
                f"no function {name!r} is listed here{did_you_mean(name, vars(self).get('_families', ()))}"
            )
        return self._families[name]

    def __getitem__(self, name: str) -> Family[Any]:
        return self._families[name]

    def __contains__(self, item: object) -> bool:
        return item in self._families or item in self._families.values()

    def __dir__(self) -> list[str]:
        return list(self._families)

    def __iter__(self) -> Iterator[Family[Any]]:
        return iter(self._families.values())

    def __len__(self) -> int:
        return len(self._families)

    def __repr__(self) -> str:
        return f"<{len(self)} functions: {', '.join(self._families)}>"


_ALL: dict[str, Family[Any]] = {
    family.name: family
    for module in (gomory_johnson, many_slopes, richard_li_miller, rounding, tabulated, weak_facet)
    for family in vars(module).values()
    if isinstance(family, Family) and family is not rounding.generate_example_e_for_psi_n
}
_NOT_MINIMAL = {
    *("equiv5_random_discont_1", "gomory_fractional", "not_minimal_1", "not_minimal_2", "not_minimal_wrong_range")
}
_NOT_EXTREME = {
    *("bhk_irrational_extreme_limit_to_rational_nonextreme", "drlm_gj_2_slope_extreme_limit_to_nonextreme"),
    *("chen_3_slope_not_extreme", "drlm_not_extreme_1", "drlm_not_extreme_2", "equiv7_example_1"),
    *("equiv7_example_3", "equiv7_example_post_1", "equiv7_example_post_3", "equiv7_example_xyz_1"),
    *("equiv7_example_xyz_2", "equiv7_example_xyz_3", "equiv7_minimal_2_covered_2_uncovered"),
    *("example7slopecoarse2", "kzh_2q_example_1", "kzh_minimal_has_only_crazy_perturbation_1"),
    *("minimal_no_covered_interval", "not_extreme_1", "zhou_two_sided_discontinuous_cannot_assume_any_continuity"),
}
_NOT_PIECEWISE_LINEAR = {"bccz_counterexample", "kzh_extreme_and_weak_facet_but_not_facet"}


def _listing(description: str, names: Iterable[str]) -> Listing:
    return Listing(description, (_ALL[name] for name in names))


extreme_functions = _listing(
    "The piecewise linear functions that are extreme with their default parameters.",
    _ALL.keys() - _NOT_MINIMAL - _NOT_EXTREME - _NOT_PIECEWISE_LINEAR,
)
non_extreme_functions = _listing("The functions that are minimal but not extreme by default.", _NOT_EXTREME)
non_minimal_functions = _listing("The functions that are not minimal.", _NOT_MINIMAL)
LISTINGS = {
    "extreme": extreme_functions,
    "minimal but not extreme": non_extreme_functions,
    "not minimal": non_minimal_functions,
    "extreme but not piecewise linear": _listing(
        "The functions that can be evaluated, but not analyzed.", _NOT_PIECEWISE_LINEAR
    ),
}


def is_listed(name: str) -> bool:
    """Whether the compendium has a family of this name."""
    return name in _ALL


def look_up(name: str) -> Family[Any]:
    """The family of this name. If there is none, the `InputError` suggests similar names."""
    if name not in _ALL:
        raise InputError(f"no file or compendium function is called {excerpt(name)}{did_you_mean(name, _ALL)}")
    return _ALL[name]

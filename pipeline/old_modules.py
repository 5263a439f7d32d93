"""Lets the pickles of earlier releases load. A pickle names the module of each class and function that it holds.

Where such a module is gone, importing it gives a stand-in that finds each name in its present place.
tests/samples holds a pickle from each release.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# The modules in which a release defined something that a pickle can hold, by package.
_RELEASED = {
    "batch": "many sweeps",
    "charts": "",
    "compendium": "catalog gomory_johnson irrational lifting limiting many_slopes rounding tabulated",
    "documents": "decoding encoding registry",
    "dual_feasible": "answers constructors families packing",
    "evidence": "essential proofs space verification",
    "exact": "reading simplest",
    "igp": "absent extremality groups moves pieces plots",
    "io": "decoding encoding files",
    "paper": "pieces plots queries",
    "procedures": "cuts facets fill_ins groups homomorphisms lifting merge sampling",
    "quantities": "",
    "readers": "files",
    "records": "additive_faces base cells complex components constructors dual_feasible face facets formulas function "
    "layout orbit_perturbation orbit_unknowns perturbations piecewise standing sweep system verdict",
    "records.orbits": "atoms copies folding",
    "regions": "questions records",
    "search": "enumeration experiment shooting walk",
    "stages": "analysis epsilon microperiodic",
    "stages.complex": "right_hand_side",
    "stages.verdict": "epsilon microperiodic",
    "tables": "record registry",
}
# The present address of what those modules held, where it is no public name.
_ADDRESSES = {
    "CantorFunction": "pipeline.compendium.rounding:CantorFunction",
    "Coefficients": "pipeline.stages.system.layout:deferred_coefficients",
    "Corner": "pipeline.stages.system.layout:Corner",
    "DualFeasibleFunction": "pipeline.dual_feasible.function:DualFeasibleFunction",
    "Folding": "pipeline.orbits.folding:Folding",
    "FunctionalDirectedMove": "pipeline.igp.extremality:FunctionalDirectedMove",
    "Grid": "pipeline.orbits.grid:Grid",
    "Jump": "pipeline.stages.system.layout:Jump",
    "Layout": "pipeline.stages.system.layout:Layout",
    "LinearFunction": "pipeline.functions.piecewise:LinearFunction",
    "NotOfferedError": "pipeline.igp.signatures:NotOfferedError",
    "NumberList": "pipeline.functions.piecewise:NumberList",
    "OrbitUnknowns": "pipeline.stages.system.counted:OrbitUnknowns",
    "Pairing": "pipeline.orbits.folding:Pairing",
    "Spot": "pipeline.stages.system.layout:Term",
    "Standing": "pipeline.core.trust:Standing",
    "WeightedCorner": "pipeline.procedures.facet_verdict:WeightedCorner",
    "_restore": "pipeline.core.record:_restore",
    "_restore_equation": "pipeline.stages.system.record:_restore_equation",
}


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name in _ADDRESSES:
            return resolve_name(_ADDRESSES[name])
        # Its own package comes first, since `igp` and `dual_feasible` each have an `extremality_test` of their own.
        for package in () if name.startswith("_") else (".".join(self.__name__.split(".")[:2]), "pipeline"):
            module = import_module(package)
            if not isinstance(module, _StandIn) and hasattr(module, name):
                return getattr(module, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


class _Finder:
    """The last finder that Python asks, so a module that still exists never reaches it."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith("pipeline."):
            return None
        package, _, last = (inner := name.removeprefix("pipeline.")).rpartition(".")
        is_released = inner in _RELEASED or last in _RELEASED.get(package, "").split()
        is_extension = inner in ("dual_feasible", "regions", "search")
        return ModuleSpec(name, self, is_package=True) if is_released and not is_extension else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _StandIn(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def install() -> None:
    sys.meta_path.append(_Finder())

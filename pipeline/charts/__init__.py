"""Altair charts of every record. Importing Altair is slow, so that waits until a chart is drawn."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol, cast

from pipeline.charts.registry import VIEWS, AnyDrawing, draw
from pipeline.compendium.rounding import CantorFunction
from pipeline.dual_feasible.packing import BinPackingBound, KnapsackCut
from pipeline.errors import InputError, excerpt
from pipeline.evidence.space import EquivariantPart, PerturbationSpace
from pipeline.procedures.cuts import LiftingFunction, SublinearFunction
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.base import Record, notebook_view
from pipeline.records.complex import Complex
from pipeline.records.components import Component, Covering, Move, Step
from pipeline.records.dual_feasible import DualFeasibleFunction, Subject
from pipeline.records.face import Face
from pipeline.records.facets import FacetVerdict
from pipeline.records.function import DiscreteFunction, PiecewiseLinearFunction
from pipeline.records.orbit_perturbation import OrbitPerturbation
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.piecewise import LinearFunction
from pipeline.records.sweep import Sweep
from pipeline.records.system import SymbolicPerturbation, SymbolicSystem, Unknown
from pipeline.records.verdict import Verdict
from pipeline.regions.records import Comparison, ParameterRegions, Region
from pipeline.search import FacetHits, ShootingExperiment
from pipeline.stages.piping import pipeable
from pipeline.tables.record import Table

__all__ = ["chart", "gallery"]


class _Charting(Protocol):
    def __call__(self, record: object = ..., view: str | None = ..., **options: Any) -> Any: ...
    def register(self, kind: type, view: str | None = None) -> Callable[[AnyDrawing], AnyDrawing]: ...


def _register(kind: type, view: str | None = None) -> Callable[[AnyDrawing], AnyDrawing]:
    """Make the decorated function the chart of a class, or its named `view`. The first view is the default.

    The function takes a record, and returns an Altair chart or a Vega-Lite dictionary. Further keywords
    of `chart` go to it. The record then draws itself in a notebook and in a report.
    """
    if not isinstance(kind, type) or not isinstance(view, str | None):
        raise InputError(f'write @chart.register(Kind) or @chart.register(Kind, "view"); found {excerpt((kind, view))}')

    def decorator(drawing: AnyDrawing) -> AnyDrawing:
        VIEWS.add(kind, view, drawing)
        if issubclass(kind, Record):
            notebook_view.register(kind, _in_a_notebook)
        elif kind.__module__ != "builtins" and not hasattr(kind, "_repr_mimebundle_"):
            kind._repr_mimebundle_ = _in_a_notebook  # type: ignore[attr-defined]
        return drawing

    return decorator


def _in_a_notebook(record: object, include: object = None, exclude: object = None) -> Any:
    return chart(record)._repr_mimebundle_()


def _with_register(function: Any) -> _Charting:
    function.register = _register
    return cast(_Charting, function)


@_with_register
@pipeable
def chart(record: object, view: str | None = None, *, window: object = None, **options: Any) -> Any:
    """An ordinary Altair chart of a record, or of a list of functions. It zooms and pans; tooltips are exact.

    A covering also has the views "intervals", "steps" and "moves"; a system has "matrix", "basis" and "linked".
    With `window=((x0, x1), (y0, y1))` the chart holds only that detail; a range that is None is made to fit.
    Past a stated size a chart thins its detail, and its subtitle says so.
    `@chart.register(Kind)` gives a class of your own a chart.

    >>> from pipeline import gmic
    >>> chart(gmic("4/5")).to_dict()["title"]["text"]
    'gmic(f=4/5)'
    """
    return draw(record, view, window=window, **options)


@pipeable
def gallery(
    functions: Iterable[Subject | Verdict] | Mapping[str, Subject],
    columns: int | None = None,
    title: str | None = None,
    window: object = None,
    size: object = None,
) -> Any:
    """Many functions as small multiples on the same axes, in one Altair chart.

    They may come from any iterable, which is read no further than can be drawn. A verdict stands for its function,
    and the keys of a dictionary are the captions. `size` is (width, height) of a panel, in pixels.

    >>> from pipeline import gmic
    >>> gallery(gmic(f) for f in ("1/5", "2/5", "3/5")).title.text
    '3 functions'
    """
    if VIEWS.of(functions):
        raise InputError(f"a gallery takes several functions, as a list or an iterator, not {excerpt(functions)}")
    return draw(functions, columns=columns, heading=title, window=window, size=size)


def show_chart(record: object) -> None:
    from pipeline.charts.output import show

    show(chart(record))


def _ours(kind: type, module: str, *views: str) -> None:
    """The view "name" is drawn by the function name_chart of the module, which is imported when first needed."""
    for view in views:
        chart.register(kind, view)(cast(Any, f"{__name__}.{module}:{view}_chart"))


_ours(PiecewiseLinearFunction, "function", "function")
_ours(DiscreteFunction, "function", "function")
_ours(DualFeasibleFunction, "function", "function")
_ours(BinPackingBound, "packing", "bound")
_ours(KnapsackCut, "packing", "cut")
_ours(OrbitPerturbation, "perturbation", "perturbation")
_ours(ZigzagPerturbation, "perturbation", "perturbation")
_ours(MicroperiodicPerturbation, "perturbation", "perturbation")
_ours(Face, "face", "face")
_ours(Complex, "complex", "complex")
_ours(AdditiveFaces, "faces", "faces")
_ours(Covering, "components", "components", "intervals", "moves")
_ours(Covering, "steps", "steps")
_ours(Component, "parts", "component")
_ours(Move, "parts", "move")
_ours(Step, "parts", "step")
_ours(PerturbationSpace, "space", "space")
_ours(EquivariantPart, "space", "equivariant")
_ours(SymbolicSystem, "system", "system", "matrix", "basis", "linked")
_ours(Verdict, "verdict", "verdict")
_ours(Sweep, "sweep", "sweep")
_ours(ShootingExperiment, "shooting", "shares", "facets")
_ours(FacetHits, "shooting", "facet")
_ours(ParameterRegions, "regions", "regions")
_ours(Region, "regions", "region")
_ours(Comparison, "regions", "comparison")
_ours(FacetVerdict, "facets", "facet")
_ours(Unknown, "system", "unknown")
_ours(SymbolicPerturbation, "system", "unknowns")
_ours(LinearFunction, "formulas", "linear")
_ours(SublinearFunction, "formulas", "sublinear")
_ours(LiftingFunction, "formulas", "lifting")
_ours(CantorFunction, "formulas", "cantor")
_ours(Table, "rows", "rows")

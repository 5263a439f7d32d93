"""Altair charts of every record. Importing Altair is slow, so that waits until a chart is drawn."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from pipeline.errors import InputError, excerpt
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.base import notebook_view
from pipeline.records.complex import Complex
from pipeline.records.components import Covering
from pipeline.records.face import Face
from pipeline.records.function import DiscreteFunction, PiecewiseLinearFunction
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.sweep import Sweep
from pipeline.records.system import SymbolicSystem
from pipeline.records.verdict import Verdict
from pipeline.stages.piping import pipeable

__all__ = ["chart"]

# For each kind of record: the module that draws it, and its views, the default first.
# The view "name" is drawn by the function name_chart.
_VIEWS: dict[type, tuple[str, tuple[str, ...]]] = {
    PiecewiseLinearFunction: ("function", ("function",)),
    DiscreteFunction: ("function", ("function",)),
    ZigzagPerturbation: ("perturbation", ("perturbation",)),
    MicroperiodicPerturbation: ("perturbation", ("perturbation",)),
    Face: ("faces", ("face",)),
    Complex: ("complex", ("complex",)),
    AdditiveFaces: ("faces", ("faces",)),
    Covering: ("components", ("components", "intervals", "steps", "moves")),
    SymbolicSystem: ("system", ("system", "matrix", "basis")),
    Verdict: ("verdict", ("verdict",)),
    Sweep: ("sweep", ("sweep",)),
}


@pipeable
def chart(record: object, view: str | None = None) -> Any:
    """An ordinary Altair chart of a function, a face, a perturbation, a stage's result or a sweep.

    A covering also has the views "intervals", "steps" and "moves"; a system has "matrix" and "basis".
    Tooltips give exact values. Past a stated size a chart thins its detail, and its subtitle says so.

    >>> from pipeline import gmic
    >>> chart(gmic("4/5")).to_dict()["title"]["text"]
    'gmic(f=4/5)'
    """
    for kind, (module, views) in _VIEWS.items():
        if isinstance(record, kind):
            if view is not None and view not in views:
                raise InputError(f"{kind.__name__} has no view {excerpt(view)}; it has {', '.join(views)}")
            return getattr(import_module(f"{__name__}.{module}"), f"{view or views[0]}_chart")(record)
    raise InputError(f"there is no chart of {excerpt(record)}; functions, faces, stages' results and sweeps have one")


def show_chart(record: object) -> None:
    from pipeline.charts.output import show

    show(chart(record))


for _kind in _VIEWS:
    notebook_view.register(_kind, lambda record: chart(record)._repr_mimebundle_())

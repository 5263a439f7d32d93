"""Altair charts of every record. Importing Altair is slow, so that waits until a chart is drawn."""

from __future__ import annotations

from collections.abc import Iterable
from importlib import import_module
from typing import Any

from pipeline.errors import InputError, excerpt
from pipeline.io.text import FilePath, write_whole
from pipeline.records.additive_faces import AdditiveFaces
from pipeline.records.base import notebook_view
from pipeline.records.complex import Complex
from pipeline.records.components import Covering
from pipeline.records.face import Face
from pipeline.records.function import DiscreteFunction, Function, PiecewiseLinearFunction, require_function
from pipeline.records.perturbations import MicroperiodicPerturbation, ZigzagPerturbation
from pipeline.records.sweep import Sweep
from pipeline.records.system import SymbolicSystem
from pipeline.records.verdict import Verdict
from pipeline.stages.complex import build_complex
from pipeline.stages.components import merge_components
from pipeline.stages.faces import classify_additive_faces
from pipeline.stages.piping import pipeable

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


def report(subjects: Function | Verdict | Iterable[Function | Verdict], path: FilePath | None = None) -> str:
    """One self-contained HTML page on a function or a verdict, or on several. It is also written to `path`, if given.

    The verdict comes first, then each stage's charts and tables, then the proof. The page works offline,
    and the same input gives the same bytes.

    >>> from pipeline import gmic
    >>> report(gmic()).startswith("<!doctype html>")
    True
    """
    from pipeline.charts.page import report_page

    page = report_page(
        list(subjects) if isinstance(subjects, Iterable) and not isinstance(subjects, str) else [subjects]
    )
    if path is not None:
        write_whole(path, page)
    return page


def plot_with_colored_slopes(fn: Function) -> Any:
    """The graph of a function, with a colour for each slope.

    >>> from pipeline import gmic
    >>> type(plot_with_colored_slopes(gmic())).__name__
    'LayerChart'
    """
    return chart(require_function(fn))


def plot_2d_diagram_with_cones(fn: Function) -> Any:
    """The complex ΔP, with the vertices and limit cones where Δπ is 0 or negative.

    >>> from pipeline import not_minimal_2
    >>> plot_2d_diagram_with_cones(not_minimal_2()).title.text
    'The complex ΔP of not_minimal_2'
    """
    return chart(build_complex(fn))


def plot_2d_diagram(fn: Function) -> Any:
    """The maximal additive faces of ΔP, with their projections.

    >>> from pipeline import gmic
    >>> plot_2d_diagram(gmic()).title.text
    'Additive faces of gmic(f=4/5)'
    """
    return chart(classify_additive_faces(build_complex(fn)))


def plot_covered_intervals(fn: Function) -> Any:
    """The graph of a function, with a colour for each covered component, and the uncovered intervals marked.

    >>> from pipeline import gmic
    >>> plot_covered_intervals(gmic()).title.text
    'Covered intervals of gmic(f=4/5)'
    """
    return chart(merge_components(classify_additive_faces(build_complex(fn))), "intervals")


def show_chart(record: object) -> None:
    from pipeline.charts.output import show

    show(chart(record))


for _kind in _VIEWS:
    notebook_view.register(_kind, lambda record: chart(record)._repr_mimebundle_())

"""Pages that show verdicts with their stages and proofs."""

from __future__ import annotations

from collections.abc import Iterable

from pipeline.documents.writing import FilePath, write_whole
from pipeline.errors import InputError as InputError
from pipeline.errors import excerpt as excerpt
from pipeline.records.additive_faces import AdditiveFaces as AdditiveFaces
from pipeline.records.base import notebook_view as notebook_view
from pipeline.records.complex import Complex as Complex
from pipeline.records.components import Covering as Covering
from pipeline.records.face import Face as Face
from pipeline.records.function import DiscreteFunction as DiscreteFunction
from pipeline.records.function import Function
from pipeline.records.function import PiecewiseLinearFunction as PiecewiseLinearFunction
from pipeline.records.function import require_function as require_function
from pipeline.records.perturbations import MicroperiodicPerturbation as MicroperiodicPerturbation
from pipeline.records.perturbations import ZigzagPerturbation as ZigzagPerturbation
from pipeline.records.sweep import Sweep as Sweep
from pipeline.records.system import SymbolicSystem as SymbolicSystem
from pipeline.records.verdict import Verdict
from pipeline.stages.complex import build_complex as build_complex
from pipeline.stages.components import merge_components as merge_components
from pipeline.stages.faces import classify_additive_faces as classify_additive_faces
from pipeline.stages.piping import pipeable as pipeable


def report(subjects: Function | Verdict | Iterable[Function | Verdict], path: FilePath | None = None) -> str:
    """One self-contained HTML page on a function or a verdict, or on several. It is also written to `path`, if given.

    The verdict comes first, then each stage's charts and tables, then the proof. The page works offline,
    and the same input gives the same bytes.

    >>> from pipeline import gmic
    >>> report(gmic()).startswith("<!doctype html>")
    True
    """
    from pipeline.reports.page import report_page  # loads Altair

    page = report_page(
        list(subjects) if isinstance(subjects, Iterable) and not isinstance(subjects, str) else [subjects]
    )
    if path is not None:
        write_whole(path, page)
    return page

"""Cut-generating functions for two rows: continuous, piecewise linear and periodic modulo Z².

`analyze` and the five stages take them, and pass them to the modules of the same subject here.

>>> from pipeline import analyze, verify
>>> verdict = analyze(trivial_lifting([(0, 0), (2, 0), (0, 2)], ("1/2", "1/2")))
>>> verdict.status, bool(verify(verdict))
('extreme', True)

| modules | subject |
|---|---|
| `functions`, `cells`, `constructors`, `lifting` | the functions, and how they are made |
| `complex`, `faces`, `covering`, `system`, `verdict` | the five stages, each with its record |
| `geometry`, `grid`, `polygons`, `reductions` | their kernels |
| `checker` | what `verify` runs; it shares only numbers and sparse elimination with the rest |
| `documents`, `tables`, `charts`, `proofs`, `files`, `cuts` | saving, showing, reading and using them |

docs/two_rows.md has the theorems and their proofs.
"""

from typing import TYPE_CHECKING

from pipeline.core.kinds import Kind
from pipeline.index import lazy_names

if TYPE_CHECKING:
    from pipeline.two_rows.cells import Cell as Cell
    from pipeline.two_rows.complex import Complex as Complex, Violation as Violation
    from pipeline.two_rows.constructors import (
        from_grid_values as from_grid_values,
        from_one_row as from_one_row,
        sequential_merge as sequential_merge,
        triangulated as triangulated,
        trivial_lifting as trivial_lifting,
    )
    from pipeline.two_rows.covering import Covering as Covering, TriangleClass as TriangleClass
    from pipeline.two_rows.cuts import cut_from_tableau_rows as cut_from_tableau_rows
    from pipeline.two_rows.faces import AdditiveFaces as AdditiveFaces, Face as Face
    from pipeline.two_rows.functions import (
        Composition as Composition,
        GridFunction as GridFunction,
        PolygonalFunction as PolygonalFunction,
    )
    from pipeline.two_rows.system import LinearSystem as LinearSystem, SymbolicSystem as SymbolicSystem
    from pipeline.two_rows.verdict import Verdict as Verdict
else:
    __getattr__, __dir__ = lazy_names(__name__)

__reader__ = (".files:entries", "Read a square table of values, with its f, as a function of two rows.")

_MAPS = {"values": ".charts:values_chart", "gradients": ".charts:gradients_chart", "slacks": ".charts:slack_chart"}

__kinds__ = (
    Kind(
        ".functions:GridFunction",
        "two_row_grid_function",
        tables={"values": ".tables:value_rows", "cells": ".tables:cell_rows"},
        charts=_MAPS,
        stages={"build_complex": ".complex:build_complex"},
    ),
    Kind(
        ".functions:PolygonalFunction",
        "two_row_polygonal_function",
        tables={"cells": ".tables:cell_rows"},
        charts=_MAPS | {"polygon": ".charts:polygon_chart"},
        stages={"build_complex": ".complex:build_complex"},
    ),
    Kind(
        ".complex:Complex",
        "two_row_complex",
        form=".documents:COMPLEX",
        tables={"tight_pairs": ".tables:tight_pair_rows", "violations": ".tables:violation_rows"},
        charts={"slacks": ".charts:slack_chart"},
        audit=".verdict:audit_stage",
        stages={"classify_additive_faces": ".faces:classify_additive_faces"},
    ),
    Kind(
        ".faces:AdditiveFaces",
        "two_row_faces",
        form=".documents:FACES",
        tables={"types": ".tables:type_rows", "faces": ".tables:face_rows"},
        charts={"types": ".charts:faces_chart"},
        audit=".verdict:audit_stage",
        stages={"merge_components": ".covering:merge_components"},
    ),
    Kind(
        ".covering:Covering",
        "two_row_covering",
        form=".documents:COVERING",
        tables={"classes": ".tables:class_rows", "triangles": ".tables:triangle_rows"},
        charts={"classes": ".charts:classes_chart", "supports": ".charts:supports_chart"},
        audit=".verdict:audit_stage",
        stages={"build_symbolic_system": ".system:build_symbolic_system"},
    ),
    Kind(
        ".system:SymbolicSystem",
        "two_row_system",
        form=".documents:SYSTEM",
        tables={"systems": ".tables:system_rows", "equations": ".tables:equation_rows"},
        charts={"unknowns": ".charts:unknowns_chart"},
        audit=".verdict:audit_stage",
        stages={"solve": ".verdict:solve"},
    ),
    Kind(
        ".verdict:Verdict",
        "two_row_verdict",
        form=".documents:VERDICT",
        tables={"verdict": ".tables:verdict_rows"},
        charts={"verdict": ".charts:verdict_chart"},
        audit=".verdict:audit_verdict",
        check=".checker.certificate:check_verdict",
        proof=".proofs:Writer",
    ),
    Kind(".functions:Composition", "two_row_composition", charts={"inner": ".charts:composition_chart"}),
    Kind(".cells:Cell", "two_row_cell"),
    Kind(".complex:Violation", "two_row_violation"),
    Kind(".faces:Face", "two_row_face"),
    Kind(".covering:TriangleClass", "two_row_triangle_class"),
    Kind(".system:LinearSystem", "two_row_linear_system", tables={"terms": ".tables:term_rows"}),
)

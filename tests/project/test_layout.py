import ast
import inspect
from pathlib import Path

import pytest

import pipeline

PACKAGE = Path(pipeline.__file__).parent
BASE = ("pipeline.errors", "pipeline.limits", "pipeline.exact")


def imports_of(folder):
    """The modules of the package that a folder imports."""
    found = set()
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                found |= {f"{node.module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
    return {name for name in found if name.startswith("pipeline")}


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("exact", BASE),
        ("records", (*BASE, "pipeline.records")),
        ("stages", (*BASE, "pipeline.records", "pipeline.stages")),
        ("evidence/checker", (*BASE, "pipeline.evidence.checker", "pipeline.documents.nodes")),
    ],
)
def test_imports_run_one_way(folder, allowed):
    assert imports_of(folder) and [name for name in imports_of(folder) if not name.startswith(allowed)] == []


def test_public_functions_have_an_example():
    functions = [name for name in pipeline.__all__ if name != "pipe" and inspect.isfunction(getattr(pipeline, name))]
    assert len(functions) > 50 and [name for name in functions if ">>>" not in getattr(pipeline, name).__doc__] == []

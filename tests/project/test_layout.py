"""What import-linter and ruff cannot see."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pipeline

PACKAGE = Path(pipeline.__file__).parent
HEAVY = {"altair", "sympy", "vl_convert", "highspy", "distributed", "markdown_it", "numpy.random"}


def own_imports():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("pipeline"):
                yield path, node


def test_no_module_imports_a_private_name():
    imported = [(path.name, alias.name) for path, node in own_imports() for alias in node.names]
    assert imported and [pair for pair in imported if pair[1][0] == "_" and pair[1] != "__version__"] == []


def test_an_import_hides_in_a_function_only_to_put_off_a_heavy_library():
    script = "import sys, pipeline, pipeline.cli; print(*sys.modules)"
    loaded = set(subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split())
    assert "pipeline.cli" in loaded and not loaded & HEAVY
    hidden = {node.module for _, node in own_imports() if node.col_offset}
    assert hidden and not hidden & loaded


def test_public_functions_have_an_example():
    functions = [name for name in pipeline.__all__ if name != "pipe" and inspect.isfunction(getattr(pipeline, name))]
    assert len(functions) > 50 and [name for name in functions if ">>>" not in getattr(pipeline, name).__doc__] == []

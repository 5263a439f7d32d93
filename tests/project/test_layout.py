"""What import-linter and ruff cannot see."""

import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pipeline
from pipeline.core.kinds import all_kinds, load
from pipeline.core.trust import StageResult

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


def modules_after(code):
    script = f"import sys, pipeline; {code}; print(*sys.modules)"
    return set(subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split())


def test_importing_the_package_loads_next_to_nothing():
    loaded = modules_after("pass")
    assert 0 < len([name for name in loaded if name.startswith("pipeline")]) <= 5 and "numpy" not in loaded


def test_an_analysis_loads_no_chart_reader_batch_or_extension():
    loaded = modules_after("pipeline.verify(pipeline.from_json(pipeline.to_json(pipeline.analyze(pipeline.gmic()))))")
    ours = [name for name in loaded if name.startswith("pipeline")]
    assert "pipeline.stages.analysis" in ours and not loaded & HEAVY
    assert [name for name in ours if re.search("chart|render|readers|batch|regions|search", name)] == []


def test_the_command_loads_no_heavy_library():
    loaded = modules_after("import pipeline.cli")
    assert "pipeline.cli" in loaded and not loaded & HEAVY


def test_each_part_that_a_kind_names_exists():
    for kind in all_kinds():
        parts = [kind.record, kind.form, kind.audit, kind.check]
        assert all(load(part) for part in [*parts, *kind.tables.values(), *kind.charts.values()] if part)
        assert not issubclass(load(kind.record), StageResult) or kind.audit


def test_an_audit_does_not_depend_on_what_was_imported():
    code = "c = pipeline.build_complex(pipeline.gmic()); pipeline.classify_additive_faces(c.set(f=c.f))"
    assert "pipeline.stages.faces" in modules_after(code)


def test_public_functions_have_an_example():
    functions = [name for name in pipeline.__all__ if name != "pipe" and inspect.isfunction(getattr(pipeline, name))]
    assert len(functions) > 50 and [name for name in functions if ">>>" not in getattr(pipeline, name).__doc__] == []

"""The index of the packages, and the lazy loading of their public names.

A package lists its public names once, as imports under `if TYPE_CHECKING:` in its `__init__.py`. Type checkers and
editors read that block as it stands. `lazy_names` reads it too, and imports each name when it is first used.
"""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

# The packages that declare `__kinds__` or `__commands__`. They are searched in this order.
_CORE = (
    "core",
    "functions",
    "stages.complex",
    "stages.faces",
    "stages.components",
    "stages.system",
    "stages.verdict",
    "evidence",
    "procedures",
    "compendium",
    "batch",
)
# Everything else works without any one of these folders.
_EXTENSIONS = ("dual_feasible", "regions", "search", "programs", "two_rows")


@cache
def extensions() -> tuple[str, ...]:
    """The full names of the extensions whose folders are present."""
    return tuple(filter(_file_of, (f"pipeline.{name}" for name in _EXTENSIONS)))


@cache
def packages() -> tuple[str, ...]:
    """The full names of the core's packages, and then of the extensions."""
    return (*(f"pipeline.{name}" for name in _CORE), *extensions())


@cache
def readers() -> dict[str, tuple[str, str]]:
    """The `__reader__` of each extension that has one, by the extension's name: an address, and the help of its flag.

    Every command that reads a file lists these flags, so the declarations are read without importing the extensions.
    """
    found = {}
    for package in extensions():
        for node in statements_of(package, containing="__reader__"):
            match node:
                case ast.Assign(targets=[ast.Name("__reader__")], value=value):
                    address, about = ast.literal_eval(value)
                    found[package.removeprefix("pipeline.")] = (package + address, about)
    return found


def statements_of(module: str, containing: str = "") -> list[ast.stmt]:
    """The statements of one of our modules, which is not imported. There are none if it is absent or lacks the text."""
    source = path.read_bytes() if (path := _file_of(module)) else b""
    return ast.parse(source).body if containing.encode() in source else []


def _file_of(module: str) -> Path | None:
    path = Path(__file__).parents[1].joinpath(*module.split("."))
    return next(filter(Path.is_file, (path / "__init__.py", path.with_suffix(".py"))), None)


def lazy_names(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and the `__dir__` of a package. The first also gives its `__all__`, and its submodules."""
    module = sys.modules[package]

    def get(name: str) -> Any:
        if name == "__all__":
            return public_names(package)
        value = _find(package, name)
        setattr(module, name, value)
        return value

    return get, lambda: sorted({*vars(module), *public_names(package)})


def _find(package: str, name: str) -> Any:
    if not name.startswith("_"):
        if (source := _sources(package).get(name, package)) != package:
            return getattr(import_module(source), name)
        if name.islower() and _file_of(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        for source in _starred(package):
            if name in import_module(source).__all__:
                return getattr(import_module(source), name)
    raise AttributeError(f"module {package!r} has no attribute {name!r}")


def public_names(package: str) -> list[str]:
    """The `__all__` of a package whose names are lazy."""
    return sorted({*_sources(package), *(name for part in _starred(package) for name in import_module(part).__all__)})


def _sources(package: str) -> dict[str, str]:
    return {name: source for source, name in _imports(package) if name != "*"}


def _starred(package: str) -> list[str]:
    return [source for source, name in _imports(package) if name == "*"]


@cache
def _imports(package: str) -> list[tuple[str, str]]:
    """(module, name) for each import under the package's `if TYPE_CHECKING:`, but for those of absent extensions."""
    block = next(node.body for node in statements_of(package) if isinstance(node, ast.If))
    absent = tuple(f"pipeline.{name}." for name in _EXTENSIONS if f"pipeline.{name}" not in extensions())
    found = [(str(node.module), item.name) for node in block if isinstance(node, ast.ImportFrom) for item in node.names]
    return [(source, name) for source, name in found if not f"{source}.{name}.".startswith(absent)]

"""`Kind`, the one declaration of how a class of records is saved, tabulated, drawn, audited and verified.

Each package lists its kinds as `__kinds__` in its `__init__.py`. A declaration names each part as "module:name", so
the part is imported only when it is used. The decorators `document`, `table.register` and `chart.register` build the
same declaration for a user's class.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib import import_module
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

from pipeline.errors import InputError, excerpt
from pipeline.index import packages

# A class or a function, or its address as "module:name".
type Part = str | Callable[..., Any]
type ViewType = Literal["tables", "charts"]
_NO_VIEWS: Mapping[str, Part] = frozendict()


class Kind(NamedTuple):
    """The parts of one class of records. Only `record` is required.

    | field | meaning |
    |---|---|
    | `record` | the class |
    | `name`, `version` | the "kind" and the newest "version" of its documents; without a name it is not saved |
    | `form` | the `Form` of its documents (see forms.py); by default each field is saved under "fields" |
    | `upgrade` | (JSON fields, old version) → the JSON fields of the newest version |
    | `tables`, `charts` | record → rows, and record → chart, by the name of the view; the first is the default |
    | `audit` | record → an equal record whose claims hold, or `InputError` |
    | `check` | (`Node`, progress) → the sentence that `verify` has proved, or `Rejected` |
    | `stages` | by the name of a stage, the function that it calls for this class, with the same arguments |
    | `proof` | (record, `Typesetter`) → a writer, whose `title()` and `blocks()` make up the text of `proof` |
    | `statement` | record → the blocks of a document that state its result, which a report puts before its chart |
    """

    record: Part
    name: str | None = None
    version: int = 1
    form: str | None = None
    upgrade: Part | None = None
    tables: Mapping[str, Part] = _NO_VIEWS
    charts: Mapping[str, Part] = _NO_VIEWS
    audit: Part | None = None
    check: Part | None = None
    stages: Mapping[str, Part] = _NO_VIEWS
    proof: Part | None = None
    statement: Part | None = None


# What users' decorators have declared, in the order in which they ran.
_DECLARED: dict[type, Kind] = {}


def load(part: Part) -> Any:
    """The object that a part stands for, imported if the part is an address."""
    return _imported(part) if isinstance(part, str) else part


_imported = cache(resolve_name)


@cache
def _kinds_in(package: str) -> dict[Part, Kind]:
    """The `__kinds__` of a package by their record, with each address that starts with a dot made absolute."""

    def absolute(value: Any) -> Any:
        if isinstance(value, dict):
            return {view: absolute(part) for view, part in value.items()}
        return package + value if isinstance(value, str) and value.startswith(".") else value

    kinds = (Kind(*map(absolute, kind)) for kind in getattr(import_module(package), "__kinds__", ()))
    return {kind.record: kind for kind in kinds}


def _own_kind(cls: type) -> Kind | None:
    """The declaration of exactly this class, from the package that defines it. The core declares lists and maps."""
    if cls in _DECLARED:
        return _DECLARED[cls]
    package = cls.__module__.rpartition(".")[0]
    if package in packages():
        return _kinds_in(package).get(f"{cls.__module__}:{cls.__qualname__}")
    return _kinds_in("pipeline.core").get(cls)


def library_kinds() -> Iterator[Kind]:
    """The kinds that our own packages declare, those of the core first."""
    for package in packages():
        yield from _kinds_in(package).values()


def all_kinds() -> Iterator[Kind]:
    """Our kinds, and then the users', the latest first."""
    yield from library_kinds()
    yield from reversed(_DECLARED.values())


def kind_named(name: str) -> Kind | None:
    """The kind that reads the documents of this name. Only declared kinds are found, so a file cannot name code."""
    return next((kind for kind in all_kinds() if kind.name == name), None)


def kind_with(part: str, cls: type) -> Kind | None:
    """The kind of the class, or else of its nearest base, that has such a part: a "name" or an "audit", say."""
    return next((kind for kind in map(_own_kind, cls.__mro__) if kind and getattr(kind, part)), None)


def own_stages(record: object) -> Mapping[str, Part]:
    """The `stages` that the kind of a record declares."""
    cls: Any = type(record)
    return _stages_of(cls)


@cache  # every call of a stage asks
def _stages_of(cls: type) -> Mapping[str, Part]:
    kind = kind_with("stages", cls)
    return kind.stages if kind else _NO_VIEWS


def views_of(record: object, of_type: ViewType) -> dict[str, Part]:
    """The views of a record's class by name, and then those that it inherits."""
    views: dict[str, Part] = {}
    for kind in filter(None, map(_own_kind, type(record).__mro__)):
        for name, view in getattr(kind, of_type).items():
            views.setdefault(name, view)
    return views


def chosen_view(record: object, of_type: ViewType, name: str | None) -> Part:
    """The named view, or the default one, of a record that has some."""
    views = views_of(record, of_type)
    if name is not None and (not isinstance(name, str) or name not in views):
        raise InputError(f"{type(record).__name__} has no view {excerpt(name)}; it has {', '.join(views)}")
    return views[name or next(iter(views))]


def declare(cls: type, **parts: Any) -> None:
    """Add parts to the declaration of a class, or replace them."""
    owner = kind_named(parts["name"]) if "name" in parts else None
    # Running a notebook's cell again defines its class again, under the same name.
    if owner and (taken := _full_name(load(owner.record))) != _full_name(cls):
        raise InputError(f"the kind {excerpt(owner.name)} already belongs to {taken}")
    kind = (_own_kind(cls) or Kind(cls))._replace(**parts)
    _DECLARED.pop(cls, None)
    _DECLARED[cls] = kind
    _stages_of.cache_clear()


def declare_view(cls: type, of_type: ViewType, name: str | None, view: Part) -> None:
    """Add a view to the declaration of a class, or replace one. Without a name it is the default view."""
    if not isinstance(cls, type):
        raise InputError(f"register takes a class, as in @register(MyRecord), and not {excerpt(cls)}")
    views = dict(getattr(_own_kind(cls) or Kind(cls), of_type))
    declare(cls, **{of_type: views | {name or next(iter(views), "default"): view}})


def _full_name(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"

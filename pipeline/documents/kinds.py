"""The kinds of document. A file can only name a kind that the running program has registered."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from pipeline.documents.nodes import Node, require_known_version
from pipeline.errors import InputError, excerpt

Json: TypeAlias = dict[str, Any]


class Kind(NamedTuple):
    """How the instances of some `types` are saved.

    `write` gives all but the kind. It may name an older "version", if that holds the record, so that older
    releases can read it. `read` takes every version up to `version`. `schema` is None where schemas/ has a
    hand-written one.
    """

    name: str
    types: tuple[type, ...]
    version: int
    write: Callable[[Any], Json]
    read: Callable[[Node], Any]
    schema: Callable[[], Json] | None = None


_BY_NAME: dict[str, Kind] = {}
_BY_TYPE: dict[type, Kind] = {}


def register(kind: Kind) -> None:
    def where(kind: Kind) -> str:
        return f"{kind.types[0].__module__}.{kind.types[0].__qualname__}"

    # Running a notebook's cell again defines its class again, under the same name.
    if kind.name in _BY_NAME and where(_BY_NAME[kind.name]) != where(kind):
        raise InputError(f"the kind {excerpt(kind.name)} already belongs to {where(_BY_NAME[kind.name])}")
    _BY_NAME[kind.name] = kind
    _BY_TYPE.update(dict.fromkeys(kind.types, kind))


def kinds() -> list[Kind]:
    return list(_BY_NAME.values())


def kind_for(cls: type) -> Kind | None:
    return next((_BY_TYPE[base] for base in cls.__mro__ if base in _BY_TYPE), None)


def kind_of(node: Node) -> str:
    """The kind of a document, if this release can read its version."""
    name = node["kind"].text()
    if name not in _BY_NAME:
        raise node["kind"].damaged(
            f"should be one of {', '.join(_BY_NAME)}, but is {excerpt(name, 40)}; "
            "for a kind of your own, first import the module that registers it"
        )
    require_known_version(node, _BY_NAME[name].version)
    return name


def to_document(record: object) -> Json:
    kind = kind_for(type(record))
    if kind is None:
        raise InputError(f"{excerpt(record)} has no saved form; the decorator `document` gives a PClass one")
    return {"kind": kind.name, "version": kind.version, **kind.write(record)}


def from_document(node: Node) -> Any:
    return _BY_NAME[kind_of(node)].read(node)

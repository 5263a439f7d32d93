"""`table`, and the rows that each kind of record has registered."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, TypeVar

from pyrsistent import PClass

from pipeline.errors import InputError, excerpt
from pipeline.records.pclass import fields_of
from pipeline.records.standing import StageResult, audited
from pipeline.records.views import Views
from pipeline.stages.piping import pipeable
from pipeline.tables.record import Table, table_of_rows

Row: TypeAlias = Mapping[str, Any]
Rows = TypeVar("Rows", bound=Callable[[Any], Iterable[Row]])
_VIEWS = Views[Callable[[Any], Iterable[Row]]]()


def register(kind: type, view: str | None = None) -> Callable[[Rows], Rows]:
    """A decorator for a function that yields the rows of a `kind` of record, as dictionaries.

    The first view of a kind is its default.
    """

    def decorate(rows: Rows) -> Rows:
        _VIEWS.add(kind, view, rows)
        return rows

    return decorate


@pipeable
def table(record: object, view: str | None = None) -> Table:
    """Tidy rows of a record, as a `Table`: a sequence of dictionaries, with exact text beside each float.

    | record | views, the default first |
    |---|---|
    | function | "pieces", "breakpoints"; a discrete one has "points" |
    | `Complex` | "vertices", "tight_vertices", "faces", "violations" |
    | `AdditiveFaces` | "faces", "maximal" |
    | `Covering` | "components", "moves", "steps" |
    | `SymbolicSystem` | "equations", "unknowns" |

    A verdict is one row. Any other `PClass` is one row of its fields, until `@table.register(Kind)` gives it rows.
    A list, a stream or a map gives the rows of all its items; an item may also be a dictionary, which is a row.

    >>> from pipeline import gmic, table
    >>> table(gmic("4/5"))
    start  end  start_value  end_value  slope
    0      4/5  0            1          5/4
    4/5    1    1            0          -5
    """
    return record if isinstance(record, Table) and view is None else table_of_rows(rows_of(record, view))


table.register = register  # type: ignore[attr-defined]


def has_rows(record: object) -> bool:
    """Whether a kind of record has registered rows."""
    return isinstance(record, Table) or bool(_VIEWS.of(record))


def rows_of(record: object, view: str | None) -> Iterable[Row]:
    if _VIEWS.of(record):
        return _VIEWS.chosen(record, view)(audited(record) if isinstance(record, StageResult) else record)
    if isinstance(record, Table):
        return [dict(zip(record.columns, row)) for row in record.rows]
    if isinstance(record, PClass):
        if view is not None:
            raise InputError(f"{type(record).__name__} has no view {excerpt(view)}")
        return [{name: value for name, value in fields_of(record).items() if name[0] != "_"}]
    if isinstance(record, Mapping):
        return _joined(record.items(), "key", view)
    if isinstance(record, Iterable) and not isinstance(record, (str, bytes)):
        return _joined(enumerate(record), "item", view)
    raise InputError(f"there is no table of {excerpt(record)}; records, and lists and maps of them, have one")


def _joined(items: Iterable[tuple[Any, Any]], label: str, view: str | None) -> Iterator[Row]:
    for key, item in items:
        if isinstance(item, Mapping):
            yield item if label == "item" else {label: key, **item}
        elif isinstance(item, PClass) or _VIEWS.of(item):
            yield from ({label: key, **row} for row in rows_of(item, view))
        else:
            yield {label: key, "value": item}

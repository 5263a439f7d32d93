"""`Table`, with its output as dictionaries, CSV, text and HTML, and `table`, which gives the table of any record."""

import csv
import html
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from pyrsistent import PClass

from pipeline import limits
from pipeline.core.kinds import chosen_view, declare_view, load, views_of
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record, counted, sequence
from pipeline.core.steps import pipeable
from pipeline.core.trust import NOT_CHECKED, StageResult, audited, is_unchecked
from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic, Number, brief, show

type Entry = Number | int | bool | float | str | None
_SHOWN_ROWS = 30
# What a spreadsheet would run as a formula, or turn into a number or a date.
_NOT_LEFT_AS_TEXT = re.compile(r"\s*[-=+@'＝＋－＠]|[\t\r\n]|[\s\d./:,eE%+-]*\d[\s\d./:,eE%+-]*$")


class Table(Record):
    """Tidy `rows` under named `columns`. It is a sequence of dictionaries, which pandas and Polars take as it is.

    `rows` holds exact numbers. In the dictionaries an exact column x is a float, with its text in x_exact.

    >>> rows = Table(columns=["name", "f"], rows=[("gmic", Fraction(4, 5))])
    >>> rows[0], rows.to_csv()
    ({'name': 'gmic', 'f': 0.8, 'f_exact': '4/5'}, 'name,f,f_exact\\r\\ngmic,0.8,4/5\\r\\n')
    """

    columns: tuple[str, ...] = sequence()
    rows: tuple[tuple[Entry, ...], ...] = sequence()

    def _require(self) -> None:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise InputError("each row of a table needs a cell for each column")
        names = self._names(self._column_types())
        if len(set(names)) < len(names):
            raise InputError(f"the columns of a table need different names, but are {excerpt(names)}")

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return self._dictionaries(self.rows)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return self.set(rows=self.rows[index])
        return next(self._dictionaries([self.rows[index]]))

    def to_csv(self) -> str:
        """Comma-separated values. Text that a spreadsheet would take for a formula or a number begins with '."""
        types, text = self._column_types(), io.StringIO()
        names = self._names(types)
        text_columns = {name for name, cls in zip(self.columns, types) if cls is str}
        writer = csv.writer(text)
        writer.writerow(map(_as_text, names))
        writer.writerows(
            [_as_text(v) if k in text_columns else "" if v != v else v for k, v in row.items()] for row in self
        )
        return text.getvalue()

    def _column_types(self) -> list[type]:
        """The common type of each column, since a column of a data frame has a single type."""
        columns = zip(*self.rows) if self.rows else [()] * len(self.columns)
        return [_column_type(column) for column in columns]

    def _names(self, types: list[type]) -> list[str]:
        return [n for name, cls in zip(self.columns, types) for n in [name, f"{name}_exact"][: 1 + (cls is Fraction)]]

    def _dictionaries(self, rows: Iterable[tuple[Entry, ...]]) -> Iterator[dict[str, Any]]:
        types = self._column_types()
        names = self._names(types)
        return (
            dict(zip(names, (v for cls, entry in zip(types, row) for v in _plain_values(cls, entry)))) for row in rows
        )

    def _shown(self) -> tuple[list[list[str]], str]:
        rows = [["" if entry is None else brief(entry) for entry in row] for row in self.rows[:_SHOWN_ROWS]]
        return rows, f"... {counted(len(self), 'row')} in all" if len(self) > _SHOWN_ROWS else ""

    def __repr__(self) -> str:
        rows, rest = self._shown()
        texts = [
            ["".join(c if c.isprintable() else " " for c in entry) for entry in row] for row in [self.columns, *rows]
        ]
        widths = [max(map(len, column)) for column in zip(*texts)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in texts]
        return "\n".join(filter(None, [*lines, rest])) or "<Table with no rows>"

    def _repr_html_(self) -> str:
        def line(tag: str, entries: Iterable[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(entry)}</{tag}>" for entry in entries) + "</tr>"

        rows, rest = self._shown()
        body = "".join(line("td", row) for row in rows)
        # The classes keep a notebook from typesetting a name with dollar signs.
        head = f'<table class="tex2jax_ignore mathjax_ignore"><thead>{line("th", self.columns)}</thead>'
        return f"{head}<tbody>{body}</tbody></table>" + (rest and f"<p>{rest}</p>")

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Any:
        return {"text/html": self._repr_html_()}


Sequence.register(Table)


def _column_type(column: Iterable[Entry]) -> type:
    found = set(map(type, column))
    is_full, found = type(None) not in found, found - {type(None)}
    if found & {Fraction, Algebraic} and found <= {Fraction, Algebraic, int}:
        return Fraction
    if found in ({int}, {bool}) and is_full:
        # No data frame holds an integer past 64 bits.
        return Fraction if any(abs(entry) >> 63 for entry in column) else found.pop()  # type: ignore[arg-type,operator]
    return float if found and found <= {int, float, Fraction, Algebraic} else str


def _plain_values(cls: type, entry: Any) -> tuple[Any, ...]:
    """An entry as plain values. A missing one is NaN or "", since Polars cannot type a column that starts with None."""
    if cls is str:
        return ("" if entry is None else show(entry),)
    if cls in (int, bool):
        return (entry,)
    try:
        real = math.nan if entry is None else float(entry)
    except OverflowError:
        real = math.inf if entry > 0 else -math.inf
    return (real,) if cls is float else (real, "" if entry is None else show(entry))


def _as_text(text: str) -> str:
    return "'" + text if _NOT_LEFT_AS_TEXT.match(text) else text


def table_of_rows(rows: Iterable[Mapping[str, Any]]) -> Table:
    """The table of some dictionaries. Where a row lacks a key, the entry is None."""
    given = list(islice(rows, limits.TABLE_ROWS + 1))
    limits.require_at_most(len(given), limits.TABLE_ROWS, "the rows of a table")
    for row in given:
        if not isinstance(row, Mapping):
            raise InputError(f"a row of a table is a dictionary, and not {excerpt(row)}")
    keys = list(dict.fromkeys(key for row in given for key in row))
    entries = tuple(tuple(map(_entry, map(row.get, keys))) for row in given)
    found = assemble(Table, columns=tuple(map(str, keys)), rows=entries)  # `_entry` has seen to their types
    found._require()
    return found


def _entry(value: Any) -> Entry:
    if type(value) in (Fraction, int, bool, str):
        return value  # type: ignore[no-any-return]
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (Fraction, Algebraic, int, float, str)):
        return value
    if isinstance(value, (tuple, list)):
        return f"({', '.join(show(_entry(item)) for item in value)})"
    return str(value)


# A row of a table, by the names of the columns.
type Row = Mapping[str, Any]


def register[Rows: Callable[[Any], Iterable[Row]]](kind: type, view: str | None = None) -> Callable[[Rows], Rows]:
    """A decorator for a function that yields the rows of a `kind` of record, as dictionaries.

    The first view of a kind is its default.
    """

    def decorate(rows: Rows) -> Rows:
        declare_view(kind, "tables", view, rows)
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
    """Whether the record is a table, or its kind declares one."""
    return isinstance(record, Table) or bool(views_of(record, "tables"))


def rows_of(record: object, view: str | None) -> Iterable[Row]:
    """The rows of `table(record, view)`, as dictionaries of exact values."""
    if views_of(record, "tables"):
        rows: Callable[[Any], Iterable[Row]] = load(chosen_view(record, "tables", view))
        record = audited(record) if isinstance(record, StageResult) else record
        return ({**row, "note": NOT_CHECKED} for row in rows(record)) if is_unchecked(record) else rows(record)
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
        if isinstance(item, Mapping) and not isinstance(item, PClass):
            yield item if label == "item" else {label: key, **item}
        elif isinstance(item, PClass) or views_of(item, "tables"):
            yield from ({label: key, **row} for row in rows_of(item, view))
        else:
            yield {label: key, "value": item}


def joined_rows(rows: Iterable[Iterable[Row]], label: str = "") -> Iterator[Row]:
    """The rows of several parts; with a label, each part gets its number, from 1."""
    return ({label: k, **row} if label else row for k, part in enumerate(rows, 1) for row in part)

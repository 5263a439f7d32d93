"""The record that holds rows, and its forms as text.

`table`, and the rows that each kind of record has registered.
"""

import csv
import html
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, TypeAlias, TypeVar

import numpy as np
from pyrsistent import PClass

from pipeline import limits
from pipeline.core.kinds import chosen_view, declare_view, load, views_of
from pipeline.core.pclass import fields_of
from pipeline.core.record import Record, counted, sequence
from pipeline.core.steps import pipeable
from pipeline.core.trust import StageResult, audited
from pipeline.errors import InputError, excerpt
from pipeline.exact import Algebraic, Number, brief, show

Cell: TypeAlias = Number | int | bool | float | str | None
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
    rows: tuple[tuple[Cell, ...], ...] = sequence()

    def _require(self) -> None:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise InputError("each row of a table needs a cell for each column")
        names = self._names(self._kinds())
        if len(set(names)) < len(names):
            raise InputError(f"the columns of a table need different names, but are {excerpt(names)}")

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return self._plain(self.rows)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return self.set(rows=self.rows[index])
        return next(self._plain([self.rows[index]]))

    def to_csv(self) -> str:
        """Comma-separated values. Text that a spreadsheet would take for a formula or a number begins with '."""
        kinds, text = self._kinds(), io.StringIO()
        names = self._names(kinds)
        words = {name for name, kind in zip(self.columns, kinds) if kind is str}
        writer = csv.writer(text)
        writer.writerow(map(_as_text, names))
        writer.writerows([_as_text(v) if k in words else "" if v != v else v for k, v in row.items()] for row in self)
        return text.getvalue()

    def _kinds(self) -> list[type]:
        """One type for each column, since a data frame has no other kind."""
        columns = zip(*self.rows) if self.rows else [()] * len(self.columns)
        return [_kind(column) for column in columns]

    def _names(self, kinds: list[type]) -> list[str]:
        return [n for name, kind in zip(self.columns, kinds) for n in [name, f"{name}_exact"][: 1 + (kind is Fraction)]]

    def _plain(self, rows: Iterable[tuple[Cell, ...]]) -> Iterator[dict[str, Any]]:
        kinds = self._kinds()
        names = self._names(kinds)
        return (dict(zip(names, (v for kind, cell in zip(kinds, row) for v in _values(kind, cell)))) for row in rows)

    def _shown(self) -> tuple[list[list[str]], str]:
        rows = [["" if cell is None else brief(cell) for cell in row] for row in self.rows[:_SHOWN_ROWS]]
        return rows, f"... {counted(len(self), 'row')} in all" if len(self) > _SHOWN_ROWS else ""

    def __repr__(self) -> str:
        rows, rest = self._shown()
        texts = [
            ["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in [self.columns, *rows]
        ]
        widths = [max(map(len, column)) for column in zip(*texts)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in texts]
        return "\n".join(filter(None, [*lines, rest])) or "<Table with no rows>"

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Iterable[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        rows, rest = self._shown()
        body = "".join(line("td", row) for row in rows)
        # The classes keep a notebook from typesetting a name with dollar signs.
        head = f'<table class="tex2jax_ignore mathjax_ignore"><thead>{line("th", self.columns)}</thead>'
        return f"{head}<tbody>{body}</tbody></table>" + (rest and f"<p>{rest}</p>")

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> Any:
        return {"text/html": self._repr_html_()}


Sequence.register(Table)


def _kind(column: Iterable[Cell]) -> type:
    found = set(map(type, column))
    is_full, found = type(None) not in found, found - {type(None)}
    if found & {Fraction, Algebraic} and found <= {Fraction, Algebraic, int}:
        return Fraction
    if found in ({int}, {bool}) and is_full:
        # No data frame holds an integer past 64 bits.
        return Fraction if any(abs(cell) >> 63 for cell in column) else found.pop()  # type: ignore[arg-type,operator]
    return float if found and found <= {int, float, Fraction, Algebraic} else str


def _values(kind: type, cell: Any) -> tuple[Any, ...]:
    """A cell as plain values. A gap is NaN or empty text, since Polars cannot type a column that begins with None."""
    if kind is str:
        return ("" if cell is None else show(cell),)
    if kind in (int, bool):
        return (cell,)
    try:
        real = math.nan if cell is None else float(cell)
    except OverflowError:
        real = math.inf if cell > 0 else -math.inf
    return (real,) if kind is float else (real, "" if cell is None else show(cell))


def _as_text(text: str) -> str:
    return "'" + text if _NOT_LEFT_AS_TEXT.match(text) else text


def table_of_rows(rows: Iterable[Mapping[str, Any]]) -> Table:
    """The table of some dictionaries. A key that a row lacks is a gap."""
    given = list(islice(rows, limits.TABLE_ROWS + 1))
    limits.require_at_most(len(given), limits.TABLE_ROWS, "the rows of a table")
    for row in given:
        if not isinstance(row, Mapping):
            raise InputError(f"a row of a table is a dictionary, and not {excerpt(row)}")
    keys = list(dict.fromkeys(key for row in given for key in row))
    return Table(columns=map(str, keys), rows=[[_cell(row.get(key)) for key in keys] for row in given])


def _cell(value: Any) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (Fraction, Algebraic, int, float, str)):
        return value
    if isinstance(value, (tuple, list)):
        return f"({', '.join(show(_cell(item)) for item in value)})"
    return str(value)


Row: TypeAlias = Mapping[str, Any]
Rows = TypeVar("Rows", bound=Callable[[Any], Iterable[Row]])


def register(kind: type, view: str | None = None) -> Callable[[Rows], Rows]:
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
    """Whether a kind of record has registered rows."""
    return isinstance(record, Table) or bool(views_of(record, "tables"))


def rows_of(record: object, view: str | None) -> Iterable[Row]:
    if views_of(record, "tables"):
        rows: Callable[[Any], Iterable[Row]] = load(chosen_view(record, "tables", view))
        return rows(audited(record) if isinstance(record, StageResult) else record)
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
        elif isinstance(item, PClass) or views_of(item, "tables"):
            yield from ({label: key, **row} for row in rows_of(item, view))
        else:
            yield {label: key, "value": item}


def joined_rows(rows: Iterable[Iterable[Row]], label: str = "") -> Iterator[Row]:
    """The rows of several parts; with a label, each part gets its number, from 1."""
    return ({label: k, **row} if label else row for k, part in enumerate(rows, 1) for row in part)

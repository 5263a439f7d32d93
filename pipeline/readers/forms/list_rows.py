"""Two bracketed lists a row, the breakpoints and the values: "[0, 4/5]","[0, 1]"."""

import re
from collections.abc import Iterator
from functools import partial

from pipeline.errors import InputError, blaming, excerpt
from pipeline.functions.names import role_of
from pipeline.readers.brackets import INNERMOST, plain_numbers
from pipeline.readers.cells import read_cell, read_list
from pipeline.readers.columns import DELIMITERS, WHITESPACE, split, without_comment
from pipeline.readers.entries import Entry, Source, row_entries
from pipeline.readers.lines import has_hash_label, is_blank, is_comment, is_title
from pipeline.readers.raw_function import Given, Reading

_PUNCTUATION = " \t,;\"'“”()[]|"
_LIST_OF_NUMBERS = re.compile(r"""\[([\s"']*(?:[-−+.\d$\\√]|sqrt)[^][]*)\]""")
_ONE_WORD_LABEL = re.compile(r'\s*"?#[^\s",;|[]+"?[,;|\t][\s"]*\[')
_LIST = "\0"  # stands for a list while the rest of a row is split

Header = tuple[str, ...]


def entries(source: Source) -> Iterator[Entry] | None:
    rows = [(number, text) for number, text in source.content if not is_title(text)]
    if not any(len(lists_in(text)) >= 2 for _, text in rows):
        return None
    first, header = rows[0][0], Header()
    for number, text in source.head:
        if number < rows[0][0] and (roles := _header(text)) and not (header and is_comment(text)):
            is_idle = roles == ("x", "value") and (is_comment(text) or not _has_cells(text))
            header = () if is_idle else roles  # saved batches have no such header in their digests
            # Below a header, a line of several cells is a row, however damaged.
            first = next(n for n, row in source.content if n > number and (n == rows[0][0] or _has_cells(row)))
    return row_entries(source, first, f"lists {header}", partial(_parse, header), partial(_skips, header))


def lists_in(line: str) -> list[str]:
    return _LIST_OF_NUMBERS.findall(plain_numbers(line))


def _has_cells(line: str) -> bool:
    return bool(re.search(r"[,;\t|]", line.strip(" ,;\t|")))


def _header(line: str) -> Header:
    """The role of each column, if the line names them. A column of indices may have no name."""
    line = re.sub(r"^\s*#(?![,;|])", "", without_comment(line)).strip(" \t|").rstrip(",;")
    for delimiter in DELIMITERS:
        roles = tuple(role_of(cell) or "ignored" for cell in split(line[:1000], delimiter))
        if roles.count("x") == roles.count("value") == 1 and (delimiter != WHITESPACE or "ignored" not in roles):
            return roles
    return ()


def _skips(header: Header, line: str) -> bool:
    if is_comment(line):
        is_labelled = has_hash_label(line) and len(lists_in(line)) >= 2
        return not (is_labelled and (header[:1] in (("name",), ("ignored",)) or _ONE_WORD_LABEL.match(line)))
    return is_blank(line) or ("[" not in line and bool(header) and _header(line) == header)


def _parse(header: Header, line: str, reading: Reading) -> Given:
    parts = INNERMOST.split(plain_numbers(line))
    if len(parts) != 5:  # a name or a comment may hold brackets too
        parts = _LIST_OF_NUMBERS.split(plain_numbers(without_comment(line)))
    if len(parts) != 5:
        raise InputError(f"expected two bracketed lists, the breakpoints and the values, not {excerpt(line)}")
    xs, values = parts[3:0:-2] if header and header.index("value") < header.index("x") else parts[1::2]
    given = Given(read_list(reading, xs, "the breakpoints"), read_list(reading, values, "the values"))
    if not "".join(parts[::2]).strip(_PUNCTUATION):
        return given
    named = _other_cells(header, _LIST.join(parts[::2]))
    with blaming("f"):
        f = read_cell(reading, named["f"]) if named.get("f") else None
    return given._replace(f=f, name=named.get("name") or None)


def _other_cells(header: Header, line: str) -> dict[str, str]:
    """The cells of a row by their roles. The lists show where the header and the row line up."""
    line = without_comment(line)
    if header[-1:] in ((), ("x",), ("value",)):
        line = re.sub(rf"""({_LIST}["'\s,;]*)#[^{_LIST}]*$""", r"\1", line)
    rest = line.replace(_LIST, "").strip(_PUNCTUATION)
    if not rest:
        return {}
    places = [i for i, role in enumerate(header) if role in ("x", "value")]
    for delimiter in DELIMITERS if header else ():
        cells = split(line, delimiter)
        found = [i for i, cell in enumerate(cells) if cell.strip("'“”") == _LIST]
        if len(found) == 2 and found[1] - found[0] == places[1] - places[0]:
            by_column = {i - found[0] + places[0]: cell.strip("'") for i, cell in enumerate(cells) if cell}
            if all(0 <= i < len(header) and header[i] not in ("right", "left") for i in by_column):
                return {header[i]: cell for i, cell in by_column.items()}
    raise InputError(
        f"cannot tell what {excerpt(rest)} beside the two lists is; "
        'name the columns in a header, the lists as "breakpoints" and "values"'
    )

"""The forms that a file may have, a module each.

A form is a function `entries(source)`. It looks at the head of the source, and gives None if the file is not
of its kind. Otherwise it gives an `Entry` for each function, whose `parse` yields a `Given`: plain numbers,
with f and a name. `documents.given.built` makes the function. To add a form, write such a module, and list it
below before any form that would take its files. Each line must be used, be plainly a title or a comment
(see `readers.lines`), or be refused.
"""

from collections.abc import Iterator

from pipeline.readers.entries import Entry, Source
from pipeline.readers.forms import (
    assignments,
    facets,
    four_lines,
    json_objects,
    list_rows,
    nested_lists,
    sideways,
    table,
    tabular,
)

FORMS = (
    json_objects.entries,
    assignments.entries,
    four_lines.entries,
    nested_lists.entries,
    list_rows.entries,
    facets.entries,
    sideways.entries,
    table.entries,
)


def entries_in(source: Source) -> Iterator[Entry]:
    source = tabular.as_plain_table(source)
    return next(entries for form in FORMS if (entries := form(source)) is not None)

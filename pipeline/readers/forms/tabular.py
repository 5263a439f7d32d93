"""A table in LaTeX. It is rewritten with tabs between its cells, and then read in any form that has columns."""

import re
from collections.abc import Iterator

from pipeline.readers.entries import Source, source_of
from pipeline.readers.lines import Line, is_blank, is_numeric, stated_f

_ENVIRONMENT = r"(?:tabular[x*]?|longtable|array|[pb]?matrix)"
_BRACES = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_BEGIN = re.compile(rf"\\begin\{{{_ENVIRONMENT}\}}(?:\[\w*\]|{_BRACES})*")
_END = re.compile(rf"\\end\{{{_ENVIRONMENT}\}}")
_ROW_END = re.compile(r"\\\\(?:\[[^]]*\])?|\\tabularnewline")
_RULES = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot|bfseries|bf|centering)\b"
    rf"|\\(?:cline|cmidrule(?:\(\w*\))?|label|rowcolor){_BRACES}"
)
_WRAPPER = re.compile(rf"\\(?:multicolumn\{{\d+\}}{_BRACES}|text(?:bf|it|tt)?|emph|math(?:rm|bf)|caption)({_BRACES})")


def as_plain_table(source: Source) -> Source:
    texts = [text.strip() for _, text in source.content]
    if any(text.startswith(('{"', "[")) for text in texts[:1]) or not any(map(_is_tabular, texts)):
        return source
    lines = source.held()
    is_enclosed = any(_BEGIN.search(text) for _, text in lines)
    has_row_ends = any(_ROW_END.search(text) for _, text in lines)
    return source_of(_rows(lines, is_enclosed, has_row_ends), source.reading)


def _is_tabular(text: str) -> bool:
    if '":' in text:
        return False
    has_cells = "&" in text and (_ROW_END.search(text) or is_numeric(text.replace("&", ";")))
    return bool(has_cells or _BEGIN.search(text) or text.startswith(r"\documentclass"))


def _rows(lines: list[Line], is_enclosed: bool, has_row_ends: bool) -> Iterator[Line]:
    inside, begun = not is_enclosed, ""
    for number, line in lines:
        text = _WRAPPER.sub(lambda found: found[1][1:-1], _RULES.sub("", re.sub(r"(?<!\\)%.*", "", line)))
        for piece in re.split(f"({_BEGIN.pattern}|{_END.pattern})", text):
            if _BEGIN.match(piece) or _END.match(piece):
                yield from [(number, _cells(begun)), (number, "")]
                inside, begun = piece.startswith(r"\begin"), ""
            elif not inside:  # the prose of a document
                is_kept = "&" in piece or is_numeric(piece) or stated_f(piece)
                yield number, _cells(_ROW_END.sub("", piece)) if is_kept else ""
            elif line.strip() and not is_blank(piece):
                *ended, begun = _ROW_END.split(f"{begun} {piece}")
                if not has_row_ends or not (is_enclosed or "&" in begun):
                    ended, begun = [*ended, begun], ""
                yield from ((number, _cells(row)) for row in ended if row.strip())
            elif not line.strip() and not is_enclosed and not begun:
                yield number, ""
    yield lines[-1][0], _cells(begun)


def _cells(row: str) -> str:
    cells = re.split(r"(?<!\\)&", row)
    return "\t".join(re.sub(r"\\([&#_%])", r"\1", " ".join(cell.split())) for cell in cells)

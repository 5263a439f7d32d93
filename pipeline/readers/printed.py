"""Rewrites what programs and papers print, so that the forms see only plain rows and lists.

That is a transcript of a session, a printed matrix or data frame, or a table in LaTeX. Lines keep their numbers.
"""

import re
from collections.abc import Iterator

from pipeline.errors import InputError, excerpt
from pipeline.readers.lines import Line, OpenFile, is_blank, is_numeric, open_file, stated_f
from pipeline.readers.literals import PROMPT, from_transcript

_TYPE = r"(?:<(?:dbl|int|num|chr|char|lgl|fct)>|[fiu](?:8|16|32|64)|str|(?:Float|Int)\d+\??|Rational\S*|String)"
# Each pattern with its replacement, which has as many lines.
_PRINTED = [
    (re.compile(pattern, re.MULTILINE), plain)
    for pattern, plain in [
        (r"\x1b\[[\d;]*m", ""),  # the colours of a terminal
        (r"^ *Out ?\[\d+\](?://\w+)?[:=] ?|^const (?=\w+ *=)", ""),  # Mathematica, IPython; Julia
        # The block comments of Matlab, Julia and Mathematica.
        (r"(?s)^ *(?:%\{ *$.*?^ *%\}|#=\s.*?=#)|\(\* .{,2000}?\*\)", lambda comment: "\n" * comment[0].count("\n")),
        (r"^ *\d+(?:[×x]\d+|-element) (?:Matrix|Vector|Array|DataFrame|table)\b.*", ""),  # Julia, Matlab
        (rf"^(?:[ \t|│┆]*+{_TYPE}(?![^\s|])){{2,}}[ |│]*$", ""),  # the types of the columns
        (r"│", " "),  # Polars, Julia
        (r"┆", "\t"),
        (r"^ *\[(\d+),\](?= )", r"\1"),  # R
        # The names that columns get by default.
        (
            r'^([ \t,;"]*(?:Row +)?)(?:[VXx]1|Var1|column_0|\[,1\])(["\t ,;]+)(?:[VXx]2|Var2|column_1|\[,2\])(?="? *$)',
            r"\1x\2y",
        ),
        (r"\A([ ,]+|(?=0,1\n0\.0,))0([ ,]+)1$(?=\n0[. ,])", r"\1x\2y"),
        (r"^( +[^\W\d].*)\n(x|bkpt|breakpoint) *$", r"\n\2\1"),  # pandas, with x as its index
        (r"^(x|bkpt|breakpoint)(\n(?:\d.*\n)+)Name: (\w+), dtype.*", r"\1 \3\2"),
        (r"^(\w+ =)(\n\n?)( +[-\d]\S* +\S.*)(?=\n\n|\n*\Z)", r"\2\1 [\3]"),  # a vector in Matlab
    ]
]
_ABBREVIATED = re.compile(
    r"^#.*\d more (?:row|variable)s?|\d (?:row|column)s? omitted|omitted \d+ rows"
    r"|^[\s│]*(?:\.{2,3}|[…⋮]),?(?:[\s│┆]+(?:\.{3}|[…⋮]))+[\s│]*$",
    re.MULTILINE,
)


def as_plain_text(source: OpenFile) -> OpenFile:
    """The file without what was printed around its numbers. If its head shows nothing of that, it is unchanged."""
    head = "\n".join(text[:1000] for _, text in source.head)
    if _ABBREVIATED.search(head) or any(pattern.search(head) for pattern, _ in _PRINTED):
        source = open_file(_without_frames(source.all_lines()), source.reading)
    if any(PROMPT.match(text) for _, text in source.content):
        source = open_file(from_transcript(source.all_lines()), source.reading)
    return _without_latex(source)


def _without_frames(lines: list[Line]) -> Iterator[Line]:
    text = "\n".join(line.replace("\n", "\r") for _, line in lines)  # a row of CSV may hold line breaks
    if found := _ABBREVIATED.search(text):
        raise InputError(f"{excerpt(found[0].strip())} shows that this print leaves out numbers; write a CSV file")
    for pattern, plain in _PRINTED:
        text = pattern.sub(plain, text)  # type: ignore[call-overload]
    return ((number, line.replace("\r", "\n")) for (number, _), line in zip(lines, text.split("\n")))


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


def _without_latex(source: OpenFile) -> OpenFile:
    """The file with its LaTeX tables rewritten as tab-separated rows. Any other file is returned as it is."""
    texts = [text.strip() for _, text in source.content]
    if any(text.startswith(('{"', "[")) for text in texts[:1]) or not any(map(_is_tabular, texts)):
        return source
    lines = source.all_lines()
    is_enclosed = any(_BEGIN.search(text) for _, text in lines)
    has_row_ends = any(_ROW_END.search(text) for _, text in lines)
    return open_file(_latex_rows(lines, is_enclosed, has_row_ends), source.reading)


def _is_tabular(text: str) -> bool:
    if '":' in text:
        return False
    has_fields = "&" in text and (_ROW_END.search(text) or is_numeric(text.replace("&", ";")))
    return bool(has_fields or _BEGIN.search(text) or text.startswith(r"\documentclass"))


def _latex_rows(lines: list[Line], is_enclosed: bool, has_row_ends: bool) -> Iterator[Line]:
    inside, begun = not is_enclosed, ""
    for number, line in lines:
        text = _WRAPPER.sub(lambda found: found[1][1:-1], _RULES.sub("", re.sub(r"(?<!\\)%.*", "", line)))
        for piece in re.split(f"({_BEGIN.pattern}|{_END.pattern})", text):
            if _BEGIN.match(piece) or _END.match(piece):
                yield from [(number, _tab_separated(begun)), (number, "")]
                inside, begun = piece.startswith(r"\begin"), ""
            elif not inside:  # the prose of a document
                is_kept = "&" in piece or is_numeric(piece) or stated_f(piece)
                yield number, _tab_separated(_ROW_END.sub("", piece)) if is_kept else ""
            elif line.strip() and not is_blank(piece):
                *ended, begun = _ROW_END.split(f"{begun} {piece}")
                if not has_row_ends or not (is_enclosed or "&" in begun):
                    ended, begun = [*ended, begun], ""
                yield from ((number, _tab_separated(row)) for row in ended if row.strip())
            elif not line.strip() and not is_enclosed and not begun:
                yield number, ""
    yield lines[-1][0], _tab_separated(begun)


def _tab_separated(row: str) -> str:
    fields = re.split(r"(?<!\\)&", row)
    return "\t".join(re.sub(r"\\([&#_%])", r"\1", " ".join(field.split())) for field in fields)

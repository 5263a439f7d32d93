"""Array literals, as any language writes them, and the statements and transcripts that hold them.

The decoration is taken off once, here, which leaves the forms `name = [0, 4/5, 1]` and `[[0, 0], [4/5, 1]]`.
Nothing is evaluated. Decoration that could change the numbers is left on, so that the file is refused.
"""

import re
from collections.abc import Iterable, Iterator

from pipeline import limits
from pipeline.errors import InputError, excerpt
from pipeline.functions.names import contradicts, list_role
from pipeline.readers.fields import undecorated, without_comment
from pipeline.readers.lines import Line, has_words, is_blank, is_comment, stated_f

# The text inside an innermost list, or a list of lists.
type Nested = str | list[Nested]

NAME = re.compile(r"^\s*([^\W\d][\w.]*)\s*(?::?=|<-)\s*")
_ASSIGNMENT = re.compile(r"([^\W\d][\w ()+-]{0,30}?)\s*(?::?=|<-|:)\s*(.*)", re.DOTALL)
_NEXT_ASSIGNMENT = re.compile(r"[,;]\s*(?=[^\W\d]\w*\s*(?::?=|<-))")
_TRAILING_COMMENT = re.compile(r"(?<=[][;,])\s*(?:%|#(?![A-Z#])).*|\s%\s*[^\W\d].*")  # #NV is a damaged number
_CONSTRUCTOR = r"(?:\w+\.)?piecewise_function_from_breakpoints_and_(values|slopes|limits)"
_TWO_ARGUMENTS = r"\(\s*(?:(?:bkpt|points) *= *)?(\[[^]]*\]|\w+)\s*,\s*(?:\w+ *= *)?(\[.*\]|\w+)\s*\)"
# The calls and dictionaries that name their lists, each as assignments.
_NAMING = [
    (_CONSTRUCTOR + _TWO_ARGUMENTS, r"x = \2; \1 = \3"),
    (_CONSTRUCTOR + r"\(\s*(\1 *=.*)\)", r"\2"),  # keywords in the other order
    (r"(\w+), *(\w+) *= *(\[[^]]*\]), *(\[.*\])", r"\1 = \3; \2 = \4"),
    (rf"(?:\w+\.)?discrete_function_from_points_and_values{_TWO_ARGUMENTS}", r"x = \1; y = \2; model = finite"),
    (r"(?:\w+\.)?(?:data\.frame|DataFrame|tibble|dict|list|cbind)\(\s*(\{.*\}|\w+ *=.*)\s*\)", r"\1"),
    (r"\{\s*(\w[\w ]* =.*?)[\s,]*\}", r"\1"),
]


def with_square_brackets(text: str) -> str:
    """The text without decoration, and with square brackets around every list.

    Braces are lists, except in LaTeX. Parentheses are lists only if they enclose a comma or a semicolon, and are not
    a call.
    """
    text = undecorated(text)
    pieces = re.split(r"([()])", text if "\\" in text else text.replace("{", "[").replace("}", "]"))
    opened: list[int] = []
    lists: set[int] = set()
    for i, piece in enumerate(pieces):
        if piece == "(":
            opened.append(i)
        elif piece == ")" and opened:
            start = opened.pop()
            if start in lists and not pieces[start - 1][-1:].isalpha():
                pieces[start], pieces[i] = "[", "]"
        elif opened and ("," in piece or ";" in piece):
            lists.add(opened[-1])
    return "".join(pieces)


def nested_lists(text: str) -> list[Nested]:
    """Parse the square brackets of a text. Only separators may stand between the lists."""
    stack: list[list[Nested]] = [[]]
    pieces = re.split(r"([][])", text)
    for before, between, after in zip(["", *pieces[1::2]], pieces[::2], [*pieces[1::2], ""]):
        is_innermost = before + after == "[]"
        if between.strip(" \t\n,;\"'") and not is_innermost:
            raise InputError(f"cannot tell what {excerpt(between.strip())} beside the lists is")
        if after == "[":
            stack.append([])
            limits.require_at_most(len(stack) - 1, limits.NESTING, "nesting")
        elif after == "]":
            if len(stack) == 1:
                raise InputError("a bracket is closed that was not opened")
            inner = stack.pop()
            stack[-1].append(between if is_innermost else inner)
    if len(stack) > 1:
        raise InputError("a bracket is opened and not closed")
    return stack[0]


def statements(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines without comments. A line that leaves a bracket open is joined to those up to its closing."""
    parts: list[str] = []
    first = depth = 0
    for number, text in lines:
        if is_comment(text) or (parts and is_blank(text)):
            continue
        first, text = first if parts else number, without_comment(text)
        parts.append(text := _TRAILING_COMMENT.sub("", text) if parts or re.search("[][;]", text) else text)
        depth += sum(map(text.count, "[({")) - sum(map(text.count, "])}"))
        if depth <= 0 or (len(parts) == 1 and not re.search(r"(?:^|[=:,]|<-)\s*[\w.]*[\[({]", text)):
            text = "\n".join(parts).strip()
            yield first, re.sub(r"(?<=\S) *\.\.\. *\n", " ", text) if text.endswith(";") else text  # Matlab's
            parts, depth = [], 0
    if parts:
        yield first, "\n".join(parts).strip()


def assignments(statement: str) -> list[tuple[str, str]]:
    """Each name with its value, undecorated. A part of the statement that is no assignment has the name ""."""
    text = statement.replace("\n", " ").strip(' \t",;')
    text = re.sub(r"""(?<=[{, ])["'](\w[\w ]*)["']\s*:""", r"\1 =", text) if "{" in text else text
    for pattern, named in _NAMING:
        if found := re.fullmatch(pattern, NAME.sub("", text)):
            text = found.expand(named)
    parts = [part.strip().rstrip(",;") for part in _NEXT_ASSIGNMENT.split(undecorated(text))]
    return [(found[1], found[2]) if (found := _ASSIGNMENT.fullmatch(part)) else ("", part) for part in parts]


_CHANGE = re.compile(r"(\w+)(?:\.\w+\(|\s*\.?[-+*/^]=|\s*(?:=|<-)(?P<value>.*))|\w+!\((\w+)", re.DOTALL)


def without_code(lines: Iterable[Line]) -> Iterator[Line]:
    """The statements, except those that only show a list. One that changes a list by code is refused."""
    given: set[str] = set()  # the names that have a list so far
    for number, text in lines:
        change = _CHANGE.match(text)
        is_data = change and change["value"] and (stated_f(text) or not _is_computed(change["value"]))
        if change and not is_data and given & {change[1], change[3]}:
            raise _may_change(number, text)
        if is_data:
            given |= {name for name, value in assignments(text[:2000]) if "[" in with_square_brackets(value)}
        if is_data or not (given and re.search(r"[(\[]", text) and _is_query(text, given)):
            yield number, text


def _is_computed(value: str) -> bool:
    return "[" not in with_square_brackets(value)[:80] and has_words(undecorated(value))


def _may_change(number: int, text: str) -> InputError:
    return InputError(f"line {number}: {excerpt(text)} may change the numbers, and code is never run")


PROMPT = re.compile(
    r"\s*(?:sage:|>>>|(?:julia|octave:\d+|>)>|>(?= [^\W\d][\w.]*(?:$|[(\[$]| ?<-| ?=))|In ?\[\d+\]:=?)(?!\s*[-.\d]) ?"
)
_CONTINUATION = re.compile(r"\s*\.{3,4}: ?|\.{3} |\+ ")
# A request to show something, with the name of that.
_QUERY = re.compile(r"(?:(?:print|println|show|disp|display)[ (])?(?:\w+\.)?(\w+)(?:\(\))?\)?;?")


def from_transcript(lines: list[Line]) -> Iterator[Line]:
    """The lines of a transcript that hold its data: what was typed if that has a literal, and else what was printed."""
    typed: dict[int, str] = {}
    for number, text in lines:
        if prompt := PROMPT.match(text) or (number - 1 in typed and _CONTINUATION.match(text)):
            typed[number] = text[prompt.end() :]
    given: set[str] = set()  # the names that have a literal so far
    kept = []
    for number, text in statements((number, typed.get(number, text)) for number, text in lines):
        names = {name for name, value in assignments(text) if _is_literal(value)} if number in typed else set()
        is_assignment = re.match(rf"{NAME.pattern}\S", text) or stated_f(text)
        if names or is_assignment or number < next(iter(typed)) or not (text or number in typed):
            kept.append((number, text))
        elif number in typed and given & set(re.findall(r"\w+", text)) and not _is_query(text, given):
            raise _may_change(number, text)
        given |= names
    if given:
        yield from kept
        return
    if all(number in typed or is_blank(text) for number, text in lines):
        raise InputError("the transcript neither assigns nor prints a list of numbers, and code is never run")
    label = ""
    for number, text in lines:
        if number in typed:
            query = _QUERY.fullmatch(re.sub(r"^\[(\w+)\(\w+\) for .*", _name_of_list, typed[number].strip()))
            label = f"{query[1]} = " if query and (list_role(query[1]) or contradicts(query[1], "value")) else ""
            if not label and contradicts(typed[number], "value") and "slope" in typed[number]:
                yield number, f"# {typed[number]}"  # for `require_no_slopes`
        else:
            yield number, label + re.sub(r"^\[1\] (.*)", r"[\1]", text) if re.match(r"\w*[\[({]", text) else text
            label = ""


def _name_of_list(comprehension: re.Match[str]) -> str:
    return comprehension[1] if contradicts(comprehension[1], "value") else "values"


def _is_query(text: str, names: set[str]) -> bool:
    query = _QUERY.fullmatch(text)
    is_one_call = re.match(r"\w*(?:[pP]lot|len)\w*[(\[]", text) and not re.search(r";\s*[^\W\d]", text)
    return bool(is_one_call or (query and query[1] in names))


def _is_literal(value: str) -> bool:
    text = with_square_brackets(value)
    return text.startswith("[") and not has_words(re.sub(r"(?i)\b(?:nan?|none|missing)\b", "", text))

"""A result as a theorem: as text that fits on a screen, and typeset for a report or a notebook."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from toolz import groupby
lazy import sympy

from pipeline.core.record import counted
from pipeline.core.trust import edit_note
from pipeline.exact import brief
from pipeline.regions.expressions import chained, chains_of
from pipeline.regions.records import (
    Comparison,
    Definition,
    ParameterRegions,
    Region,
    formula_in_sympy,
    parameters_of,
    radicals_of,
)
from pipeline.regions.solving import Clause, solved
from pipeline.render.document import Block, Document, Paragraph, Verbatim, one_line
lazy from pipeline.render.as_html import Html

_SCREEN_LINES, _SCREEN_COLUMNS, _INDENT = 22, 100, 15
_LATEX = {"<": "<", "<=": r"\le", "==": "=", "!=": r"\ne"}


class Line(NamedTuple):
    """One of the sets that make up a status: a clause with perhaps a reason, or else only `words`."""

    clause: Clause | None
    words: str = ""

    def __str__(self) -> str:
        text = self.words if self.clause is None else chained(self.clause) + (self.words and f" ({self.words})")
        return one_line(text)  # no reason is checked, so none may add a line to the theorem


def _height(lines: Sequence[Line]) -> int:
    """The number of lines on a screen, where long ones wrap."""
    return sum(math.ceil((_INDENT + len(str(line))) / _SCREEN_COLUMNS) for line in lines)


def _lines(names: tuple[str, ...], cells: Sequence[Region], family: Definition | None) -> list[Line]:
    """The cells of one status in solved form. Solving stops once they fill a screen."""
    lines: list[Line] = []
    radicals = radicals_of(family)
    groups = groupby(lambda cell: cell.reason, cells).values() if len(names) == 1 else ([cell] for cell in cells)
    for group in groups:
        clauses = solved(names, tuple(cell.inequalities for cell in group), radicals)
        lines += [Line(clause, group[0].reason) for clause in clauses]
        if len(names) > 1 and _height(lines) > _SCREEN_LINES:
            break
    return lines


def statement(regions: ParameterRegions) -> dict[str, list[Line]]:
    """The lines of each status. The shortest are given in full, and the others as "otherwise" or by their count."""
    names, cells = regions.family.parameters, groupby(lambda cell: cell.status, regions.cells)
    full = {status: _lines(names, cells.get(status, []), regions.family) for status in regions.statuses}
    if not regions.is_complete:
        full["undecided"].append(Line(None, "wherever no cell is proved"))
    shown, room = {}, _SCREEN_LINES - 2 * len(full)  # each status keeps room for a summary
    for status in sorted(full, key=lambda status: _height(full[status])):
        if _height(full[status]) <= room + 2:
            shown[status] = full[status]
            room -= _height(full[status]) - 2
    long = [status for status in full if status not in shown]
    for status in long:
        reasons = list(dict.fromkeys(cell.reason for cell in cells[status] if cell.reason))
        reason = f" ({reasons[0][:120]}{', among other reasons' * (len(reasons) > 1)})" if reasons else ""
        if status == "undecided" or (len(long) == 1 and regions.is_complete):
            shown[status] = [Line(None, f"otherwise{reason}")]
        elif len(names) == 1:
            first = [line for line in full[status][: room // len(long) + 1] if _height([line]) == 1]
            shown[status] = [*first, Line(None, f"... ({len(full[status]):,} intervals and points in all)")]
        else:
            shown[status] = [Line(None, f"{counted(len(cells[status]), 'cell')}, which its table lists{reason}")]
    return {status: shown[status] for status in full}


def _box(regions: ParameterRegions) -> str:
    return ", ".join(f"{brief(low)} < {name} < {brief(high)}" for name, low, high in regions.axes)


def theorem_text(regions: ParameterRegions) -> str:
    """The theorem as plain text."""
    lines = [
        f"  {'or' if k else status.replace('_', ' ') + ':':>12} {line}"
        for status, own in statement(regions).items()
        for k, line in enumerate(own)
    ]
    return "\n".join([f"{regions.family} for {_box(regions)}", *lines])


def theorem_blocks(result: ParameterRegions | Region | Comparison) -> list[Block]:
    """The theorem with its formulas typeset."""
    if isinstance(result, Comparison):
        condition = "The published condition" if result.condition is None else f"The condition {result.condition}"
        finding = f'{condition}, for the status "{result.status.replace("_", " ")}", is {result}.'
        return [*theorem_blocks(result.regions), Paragraph(Verbatim(finding))]
    if isinstance(result, Region):
        lead = f"{_escaped(str(result.family or 'The family'))} is"
        cases = {result.status: _lines(parameters_of(result), [result], result.family)}
    else:
        box = [text for name, low, high in result.axes for text in (f"{low} < {name}", f"{name} < {high}")]
        lead, cases = f"For {_typeset(box)}, {_escaped(str(result.family))} is", statement(result)
    items = [f"- **{status.replace('_', ' ')}** {' or '.join(_phrases(lines))}" for status, lines in cases.items()]
    document = Document()
    document.add_markdown(f"**Theorem{edit_note(result)}.** {lead}\n\n" + ";\n".join(items) + ".")
    return document.blocks


def _phrases(lines: Sequence[Line]) -> Iterator[str]:
    for clause, words in lines:
        if clause is None:
            yield f"{'in ' * words[0].isdigit()}{_escaped(words)}"
        else:
            yield (f"where {_typeset(clause)}" if clause else "always") + (words and f" ({_escaped(words)})")


def _escaped(text: str) -> str:
    """Text as Markdown that shows it as it stands."""
    return re.sub(r"[\\`*_\[\]<>&$|!#~]", r"\\\g<0>", one_line(text))


def _typeset(clause: Sequence[str]) -> str:
    def latex(part: str) -> str:
        return _LATEX.get(part) or str(sympy.latex(sympy.together(formula_in_sympy(part))))

    return ", ".join(f"${' '.join(map(latex, chain))}$" for chain in chains_of(clause))


def in_a_notebook(result: ParameterRegions | Region | Comparison, chart: Any) -> Any:
    """What a notebook displays: the typeset theorem, followed by the chart if that is HTML."""
    bundle, *metadata = chart if isinstance(chart, tuple) else [chart]
    theorem = "".join(Html().blocks(theorem_blocks(result)))
    bundle = bundle | {"text/html": theorem + bundle.get("text/html", "")}
    return (bundle, *metadata) if metadata else bundle

"""Reads and writes the MPS format. Solvers' readers round to floats and drop small entries, and this one does neither.

Where solvers differ, it follows these rules. A column between integer markers is binary unless it has a bound. A
negative upper bound on a column without a lower one removes the lower bound 0. The right-hand side of the objective is
minus its constant. Further rows of type N are ignored. Two different bounds on one side of a column are an error.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import count

from pipeline.errors import InputError, excerpt
from pipeline.programs.draft import Draft, decimal_text, in_decimals, unsupported
from pipeline.programs.program import Bound, Program, bound, decimal

_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("GENCONS", "PWLOBJ"), "general constraints"),
    **dict.fromkeys(("LAZYCONS", "USERCUTS"), "lazy constraints and user cuts"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
}
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, None))
_FIXED_GAPS = (3, 12, 13, 22, 23, 36, 37, 38, 47, 48)


def read_mps(lines: Sequence[str]) -> Program:
    """The program in free MPS, or else in fixed MPS, where names may hold spaces."""
    try:
        return _Reader().read(lines, str.split)
    except InputError as error:
        try:
            return _Reader().read(lines, _fixed_fields)
        except InputError:
            raise error from None


def _fixed_fields(line: str) -> list[str]:
    if any(line[i : i + 1].strip() for i in _FIXED_GAPS):
        raise InputError("the fields are not in their fixed places")
    return [field for part in _FIXED_FIELDS if (field := line[part].strip())]


class _Reader:
    """The state of reading one file, with a method for the lines of each section."""

    def __init__(self) -> None:
        self.draft = Draft()
        self.number, self.limit = cache(decimal), cache(bound)  # a file repeats its numbers
        self.objective: str | None = None
        self.types: dict[str, str] = {}
        self.entries: dict[str, dict[int, Fraction]] = {}
        self.sides: dict[str, str] = {}
        self.ranges: dict[str, str] = {}
        self.set_names: dict[str, str] = {}
        self.in_markers = False
        self.bounds: dict[tuple[int, int], Bound] = {}  # by column and side

    def read(self, lines: Sequence[str], split: Callable[[str], list[str]]) -> Program:
        sections: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self.sense,
            "OBJNAME": self.objective_name,
            "ROWS": self.row,
            "COLUMNS": self.column,
            "RHS": lambda fields: self.values("RHS", self.sides, fields),
            "RANGES": lambda fields: self.values("RANGES", self.ranges, fields),
            "BOUNDS": self.bound,
        }
        section = ""
        for number, line in enumerate(lines, 1):
            if not (words := line.split()) or line.startswith("*"):
                continue
            # In free MPS a line of data need not be indented, and may begin with the name "RHS".
            head = "" if line[0].isspace() else words[0].upper()
            try:
                if head == "ENDATA":
                    return self.program()
                if head in _UNSUPPORTED:
                    raise unsupported(_UNSUPPORTED[head])
                if head == "NAME" and not self.types:
                    self.draft.name = " ".join(words[1:]) or None
                elif head in sections and (len(words) == 1 or (head.startswith("OBJ") and len(words) == 2)):
                    section = head
                    if words[1:]:
                        sections[head](words[1:])
                elif section:
                    sections[section](words if section.startswith("OBJ") else split(line))
                else:
                    raise InputError(f"expected a section of an MPS file, such as ROWS, and not {excerpt(line)}")
            except InputError as error:
                raise type(error)(str(error) if head == "ENDATA" else f"line {number}: {error}") from None
        raise InputError("the file ends before ENDATA")

    def sense(self, fields: list[str]) -> None:
        if (word := " ".join(fields).upper()) not in ("MIN", "MINIMIZE", "MAX", "MAXIMIZE"):
            raise InputError(f"the sense is MIN or MAX, not {excerpt(word)}")
        self.draft.maximize = word.startswith("MAX")

    def objective_name(self, fields: list[str]) -> None:
        self.objective = " ".join(fields)

    def row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise InputError(f"a row is N, L, G or E, and a name, not {excerpt(' '.join(fields))}")
        kind, name = fields[0].upper(), fields[1]
        if name in self.types:
            raise InputError(f"two rows have the name {excerpt(name)}")
        self.types[name], self.entries[name] = kind, {}
        if kind == "N" and self.objective is None:
            self.objective = name

    def pairs(self, fields: list[str]) -> Iterator[tuple[str, str]]:
        """The one or two pairs of a row and a value on a line."""
        if len(fields) not in (2, 4):
            raise InputError(f"expected one or two rows, each with a value, not {excerpt(' '.join(fields))}")
        for name, value in zip(fields[::2], fields[1::2]):
            if name not in self.types:
                raise InputError(f"there is no row {excerpt(name)}")
            yield name, value

    def column(self, fields: list[str]) -> None:
        if "'MARKER'" in fields:
            if fields[-1] not in ("'INTORG'", "'INTEND'"):
                raise unsupported(f"markers of the type {excerpt(fields[-1])}")
            self.in_markers = fields[-1] == "'INTORG'"
            return
        j = self.draft.column(fields[0] if fields else "")
        if self.in_markers:
            self.draft.integers.add(j)
        for name, value in self.pairs(fields[1:]):
            if j in self.entries[name]:
                raise InputError(f"the column {excerpt(fields[0])} has two entries in the row {excerpt(name)}")
            self.entries[name][j] = self.number(value)

    def without_set_name(self, section: str, fields: list[str], has_name: bool) -> list[str]:
        if has_name and self.set_names.setdefault(section, fields[0]) != fields[0]:
            raise unsupported(f"several sets of {section}")
        return fields[has_name:]

    def values(self, section: str, values: dict[str, str], fields: list[str]) -> None:
        for name, value in self.pairs(self.without_set_name(section, fields, len(fields) % 2 == 1)):
            if name in values:
                raise InputError(f"the row {excerpt(name)} has two values in {section}")
            self.limit(value, -1 if value.startswith("-") else 1)  # a bad number is reported on its own line
            values[name] = value

    def bound(self, fields: list[str]) -> None:
        kind, rest, draft = "".join(fields[:1]).upper(), fields[1:], self.draft
        if kind in ("SC", "SI"):
            raise unsupported("semi-continuous columns")
        has_value = kind in ("UP", "LO", "FX", "LI", "UI")
        if not (has_value or kind in ("FR", "MI", "PL", "BV")) or not 1 + has_value <= len(rest) <= 3:
            raise InputError(f"{excerpt(' '.join(fields))} is no bound")
        has_name = len(rest) == 3 or (
            len(rest) == 2 and not has_value and (rest[1] in draft.positions or rest[0] not in draft.positions)
        )
        name, *value = self.without_set_name("BOUNDS", rest, has_name)
        if (j := draft.positions.get(name)) is None:
            raise InputError(f"there is no column {excerpt(name)}")
        if kind in ("LI", "UI", "BV"):
            draft.integers.add(j)
        for side in (-1,) if kind in ("LO", "LI", "MI") else (1,) if kind in ("UP", "UI", "PL") else (-1, 1):
            limit = self.limit(value[0] if has_value else max(side, 0) if kind == "BV" else None, side)
            if self.bounds.setdefault((j, side), limit) != limit:  # some solvers keep the first, and others the last
                raise InputError(f"the column {excerpt(name)} has two {'lower' if side < 0 else 'upper'} bounds")

    def limits(self, name: str) -> tuple[Bound, Bound]:
        """The bounds on the activity of a row, from its type, its right-hand side and its range."""
        kind, side = self.types[name], self.sides.get(name, "0")
        if name not in self.ranges:
            return None if kind == "L" else self.limit(side, -1), None if kind == "G" else self.limit(side, 1)
        rhs, width = decimal(side), bound(self.ranges[name].lstrip("+-"), 1)
        if kind == "G" or (kind == "E" and not self.ranges[name].startswith("-")):
            return rhs, None if width is None else rhs + width
        return None if width is None else rhs - width, rhs

    def program(self) -> Program:
        draft = self.draft
        draft.upper = dict.fromkeys(draft.integers - {j for j, _ in self.bounds}, Fraction(1))
        for (j, side), limit in self.bounds.items():
            (draft.lower if side < 0 else draft.upper)[j] = limit
            if side > 0 and (limit or 0) < 0:
                draft.lower.setdefault(j, None)
        if self.objective is not None:
            if self.types.get(self.objective) != "N":
                raise InputError(f"the objective {excerpt(self.objective)} is no row of the type N")
            draft.costs, draft.offset = self.entries[self.objective], -decimal(self.sides.get(self.objective, "0"))
        for name, kind in self.types.items():
            if kind != "N":
                draft.add_constraint(name, self.entries[name], *self.limits(name))
        return draft.program()


def mps_lines(program: Program) -> Iterator[str]:
    """The lines of a free MPS file. Every bound is spelt out, so that no solver's defaults matter."""
    constraints = [in_decimals(c) for c in program.constraints if (c.lower, c.upper) != (None, None)]
    names = {c.name for c in constraints}
    for name in (*names, *program.positions):
        if name.split() != [name] or name == "'MARKER'":
            raise InputError(f"free MPS cannot hold the name {excerpt(name)}")
    if headings := [name for name in program.positions if name.upper() in ("NAME", "OBJSENSE")]:
        raise InputError(f"solvers take the column {excerpt(headings[0])} for a heading of MPS; write an LP file")
    # A solver tells whether a line names its set by looking the first word up among the rows or the columns.
    objective, rhs, ranges, bounds = (
        next(name for k in count() if (name := f"{stem}{k or ''}") not in names and name not in program.positions)
        for stem in ("objective", "RHS", "RANGE", "BOUND")
    )
    entries = [[(objective, column.cost)] for column in program.columns]
    for constraint in constraints:
        if constraint.lower is not None and constraint.upper is not None and constraint.lower > constraint.upper:
            raise InputError(f"MPS cannot hold the empty range of {excerpt(constraint.name)}")
        for j, a in constraint.entries:
            entries[j].append((constraint.name, a))

    yield f"NAME {' '.join((program.name or '').split())}"
    yield from ["OBJSENSE", "    MAX"] * program.maximize
    yield from ("ROWS", f" N  {objective}")
    yield from (f" {'L' if c.lower is None else 'E' if c.lower == c.upper else 'G'}  {c.name}" for c in constraints)
    yield "COLUMNS"
    for column, own in zip(program.columns, entries):
        yield from ["    MARKER  'MARKER'  'INTORG'"] * column.is_integer
        yield from (f"    {column.name}  {name}  {decimal_text(a)}" for name, a in own)
        yield from ["    MARKER  'MARKER'  'INTEND'"] * column.is_integer
    yield "RHS"
    sides = [(objective, -program.offset), *((c.name, c.upper if c.lower is None else c.lower) for c in constraints)]
    yield from (f"    {rhs}  {name}  {decimal_text(side)}" for name, side in sides if side)
    yield "RANGES"
    for c in constraints:
        if c.lower is not None and c.upper is not None and c.lower < c.upper:
            yield f"    {ranges}  {c.name}  {decimal_text(c.upper - c.lower)}"
    yield "BOUNDS"
    for column in program.columns:
        for limit, finite, infinite in ((column.lower, "LO", "MI"), (column.upper, "UP", "PL")):
            value = "" if limit is None else f"  {decimal_text(limit)}"
            yield f" {finite if value else infinite} {bounds}  {column.name}{value}"
    yield "ENDATA"

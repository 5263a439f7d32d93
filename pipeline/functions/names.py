"""Recognizing the names that users give to columns, lists and JSON keys, such as "bkpt" or "right limit"."""

import re
from collections.abc import Sequence

_LIMIT = "(?:lim|lims|limit|limits|value|values)?"
_FUNCTION = "(?:pi|π|phi|φ|psi|ψ|f|g|h|y|x|lim|limit|value)?x?"
_ROLES = {
    "x": re.compile(r"(?:x|breakpoint|bkpt|bkpts|bp|point|endpoint|xvalue|xi|node)s?"),
    "value": re.compile(
        r"(?:value|val|y|yvalue|yi|functionvalue|(?:pi|π|phi|φ|h)(?:x|xi|value)?|fx|valuepi|valuesatendpoint)s?"
    ),
    "right": re.compile(rf"{_LIMIT}(?:from)?(?:the)?(?:right|r)(?:hand|sided)?{_LIMIT}|{_FUNCTION}(?:\+0?|plus|right)"),
    "left": re.compile(rf"{_LIMIT}(?:from)?(?:the)?(?:left|l)(?:hand|sided)?{_LIMIT}|{_FUNCTION}(?:-0?|minus|left)"),
    "f": re.compile("f0?|rhs|righthandsidef?"),
    "name": re.compile("name|functionname"),
    "slope": re.compile(
        r"(?:slope(?:after.*)?|derivative|deriv|gradient|d(?:y|pi|π|f)/?dx|steigung|pente|pendiente)s?"
    ),
    "model": re.compile("model"),
    "ignored": re.compile(
        r"(?:|i|index|id|no|nr|n|row(?:name|nr)?|item|key|unnamed:\d+|slopebefore.*|note|comment|remark|status)s?"
    ),
}
_DERIVATIVE = re.compile(r"(?i)[ $\\]*(?:pi|π|phi|φ|[fghy])(?:['′’]|\^?\{?\\?_?prime\}?)(?:\(x\))?[ $]*")
# A formula in the function, such as 1 - pi(x) or pi''(x). Without its signs it would pass for the function.
_FORMULA = re.compile(r"(?i)[ $]*(?:\d* ?[-−]|\d+ ?[*·]) ?\\?(?:pi\b|π|phi\b|φ|[fghy]\()|.*\w(?:''|′′|″)[ $]*(?:\(|$)")
# The columns of a table with a row for each piece. The start of a piece has the role "x".
PIECE_COLUMNS = ("end", "start_value", "end_value", "value_at_start", "value_at_end")
_EXACT = re.compile(r"(?i)[_ ]exact$")
_OTHER_QUANTITY = re.compile(
    r"(?i)slope|d[eé]riv|ableit|grad|rate\b|jump|lim|length|width|step|incr|diff|delta|Δ|change|rise|intercept|integral|err"
    r"|perturb|left|right|rhs|^d[xy]$|['′]"
)


def bare(name: str) -> str:
    """A name in lower case, without spaces, quotes and markup."""
    name = name[:64].lower().translate(str.maketrans("⁺⁻−", "+--"))
    return re.sub(r"""[\s_.^$\\(){}"'#*`]|-(?=[a-z])""", "", name)


def role_of(name: str) -> str | None:
    """What a name stands for: a key of `_ROLES`, such as "x", "value" or "ignored"; None if it is unknown."""
    if _FORMULA.match(name[:64]):
        return None
    name = "slope" if _DERIVATIVE.fullmatch(name[:64]) else bare(name)
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(name)), None)


def list_role(name: str) -> str | None:
    """As `role_of`, with the further role "limits" for a list whose entries hold all three limits at a point."""
    return "limits" if bare(name) in ("limits", "limit", "lims", "triples", "limitsatendpoints") else role_of(name)


def roles_of(header: Sequence[str]) -> list[str | None]:
    """The role of each column. Our own tables give each number twice, and R calls an index "X" or "...1"."""
    stems = [_EXACT.sub("", name) for name in header]
    twice = {bare(stem) for name, stem in zip(header, stems) if name != stem}
    spare = {name for name in header if bare(name) in twice} | {"...1"} | ({"X"} if "x" in header else set())
    names = ["note" if name in spare else stem for name, stem in zip(header, stems)]
    roles = list(map(role_of, names))
    if "x" not in roles and {"start", "end"} <= set(map(bare, names)):
        of_pieces = {"start": "x"} | {bare(column): column for column in PIECE_COLUMNS}
        roles = [of_pieces.get(bare(name), role) for name, role in zip(names, roles)]
    return ["ignored" if role == "slope" and {"value", "end_value"} & set(roles) else role for role in roles]


def contradicts(name: str, role: str) -> bool:
    """Whether a name says that its numbers are something else than those of this role."""
    is_other_role = list_role(name) in {"x", "value", "right", "left", "slope"} - {role}
    is_a_family = re.search(r"(?i)(?:\d|two|three|arbitrary)[ _-](?:slope|step|sided)", name[:64])  # gj_2_slope
    is_other_quantity = _FORMULA.match(name[:64]) or _OTHER_QUANTITY.search(name[:64].strip("'"))
    return is_other_role or bool(is_other_quantity and not is_a_family)


def is_full_header(names: Sequence[str], *others: str) -> bool:
    """Whether these names of columns include x, and the values or something that gives them."""
    roles = roles_of(names)
    return "x" in roles and not {"value", "slope", "end_value", *others}.isdisjoint(roles)

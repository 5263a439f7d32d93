"""Recognizing the names that users give to columns, lists and JSON keys, such as "bkpt" or "right limit"."""

import re

_LIMIT = "(?:lim|lims|limit|limits|value|values)?"
_FUNCTION = "(?:pi|π|phi|φ|f|h|y|x|lim|limit|value)?x?"
_ROLES = {
    "x": re.compile(r"(?:x|breakpoint|bkpt|bkpts|bp|point|endpoint|xvalue|xi|node)s?"),
    "value": re.compile(r"(?:value|val|y|yvalue|yi|functionvalue|(?:pi|π|phi|φ|h)(?:x|xi|value)?|fx|valuepi)s?"),
    "right": re.compile(rf"{_LIMIT}(?:from)?(?:the)?(?:right|r)(?:hand|sided)?{_LIMIT}|{_FUNCTION}(?:\+|plus|right)"),
    "left": re.compile(rf"{_LIMIT}(?:from)?(?:the)?(?:left|l)(?:hand|sided)?{_LIMIT}|{_FUNCTION}(?:-|minus|left)"),
    "f": re.compile("f0?|rhs|righthandsidef?"),
    "name": re.compile("name|functionname"),
    "ignored": re.compile(
        r"(?:|i|index|id|no|nr|n|row|#|unnamed:0|slope(?:after.*|before.*)?|note|comment|remark|status)s?"
    ),
}


def bare(name: str) -> str:
    """A name in lower case, without spaces, quotes and markup."""
    name = name[:64].lower().translate(str.maketrans("⁺⁻−", "+--"))
    return re.sub(r"""[\s_.^$\\(){}"'#*`]|-(?=[a-z])""", "", name)


def role_of(name: str) -> str | None:
    """What a name stands for: "x", "value", "right", "left", "f", "name" or "ignored"; None if it is unknown."""
    name = bare(name)
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(name)), None)


def list_role(name: str) -> str | None:
    """As `role_of`, with the further role "limits" for a list whose entries hold all three limits at a point."""
    return "limits" if bare(name) in ("limits", "limit", "lims", "triples", "limitsatendpoints") else role_of(name)

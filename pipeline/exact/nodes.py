"""Reading untrusted JSON, with errors that say where in the document the fault is."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import Any

from pyrsistent import InvariantException

from pipeline import limits
from pipeline.errors import DocumentError, InputError, LimitError, excerpt
from pipeline.exact import Number
from pipeline.exact.parser import parse_saved_number

VERSION = 2  # the newest format version of the library's own kinds of document
_STRING_OR_BRACKET = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[][{}]', re.DOTALL)


def load_json(text: str, decimals_as_text: bool = False) -> Any:
    """Like `json.loads`, but it enforces the limits, makes no floats, and refuses an object that repeats a key."""
    if text.count("[") + text.count("{") > limits.NESTING:
        depth = 0
        for token in _STRING_OR_BRACKET.findall(text):
            if token[0] != '"':
                depth += 1 if token in "[{" else -1
                if depth > limits.NESTING:
                    limits.require_at_most(depth, limits.NESTING, "nesting")
    try:
        if decimals_as_text:
            return json.loads(text, object_pairs_hook=_object, parse_float=str, parse_int=str, parse_constant=str)
        return json.loads(text, object_pairs_hook=_object, parse_float=Decimal, parse_constant=str)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}" if "\n" in text.strip() else f"column {error.colno}"
        raise DocumentError(f"not valid JSON at {where}: {error.msg.removesuffix(' at')}") from None
    except (ValueError, ArithmeticError) as error:
        if isinstance(error, InputError):
            raise
        raise LimitError("a JSON number is past the limit on the digits of a number") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        keys = [key for key, _ in pairs]
        repeated = next(key for key, first in zip(keys, [*result, None]) if key != first)
        raise DocumentError(f"the key {excerpt(repeated)} appears twice in one JSON object")
    return result


def require_known_version(node: Node, newest: int = VERSION) -> None:
    """Raise `DocumentError` unless the "version" of a document is between 1 and `newest`."""
    version = node["version"].integer()
    if version > newest:
        raise DocumentError(
            f"this document has the format version {excerpt(version)}, and is newer than this release, "
            f"which reads up to {newest}; upgrade cgf-pipeline"
        )
    node["version"].one_of(*range(1, newest + 1))


class Node:
    """A JSON value with its path in the document. Each accessor raises `DocumentError` if the type is wrong.

    A key whose value is null counts as missing, except in `entries`.
    """

    __slots__ = ("_numbers", "path", "value")

    def __init__(self, value: Any, path: str = "", numbers: dict[str, Number] | None = None) -> None:
        self.value, self.path = value, path
        self._numbers = {} if numbers is None else numbers  # a cache, since documents repeat their numbers

    def damaged(self, cause: str) -> DocumentError:
        """An error that names this place in the document, and the cause."""
        return DocumentError(f"damaged document: {self.path.lstrip('.') or 'it'} {cause}")

    def typed[T](self, kind: type[T], description: str) -> T:
        """The value, which must have exactly this type. The description names the type in the error."""
        if type(self.value) is not kind:
            raise self.damaged(f"should be {description}, but is {excerpt(self.value, 40)}")
        return self.value

    def __contains__(self, key: str) -> bool:
        return (self.value if type(self.value) is dict else self.typed(dict, "an object")).get(key) is not None

    def __getitem__(self, key: str) -> Node:
        if key not in self:
            raise self.damaged(f'has no "{key}"')
        return Node(self.value[key], f"{self.path}.{key}", self._numbers)

    def __iter__(self) -> Iterator[Node]:
        items = self.typed(list, "a list")
        return (Node(item, f"{self.path}[{i}]", self._numbers) for i, item in enumerate(items))

    def entries(self) -> list[tuple[str, Node]]:
        """Each key of an object with its value, which may be null."""
        items = self.typed(dict, "an object").items()
        return [(key, Node(value, f"{self.path}.{key}", self._numbers)) for key, value in items]

    def optional[T](self, key: str, read: Callable[[Node], T]) -> T | None:
        """The result of `read` on the value of a key, or None if the key is missing."""
        return read(self[key]) if key in self else None

    def each[T](self, key: str, read: Callable[[Node], T]) -> tuple[T, ...]:
        """The results of `read` on the items of the list under a key. A missing key counts as an empty list."""
        return tuple(map(read, self[key])) if key in self else ()

    def text(self) -> str:
        return self.typed(str, "text")

    def integer(self) -> int:
        return self.typed(int, "an integer")

    def one_of(self, *choices: Any) -> Any:
        """The value, which must equal one of the choices and have its type."""
        if self.value not in choices or type(choices[choices.index(self.value)]) is not type(self.value):
            raise self.damaged(f"should be one of {', '.join(map(str, choices))}, but is {excerpt(self.value, 40)}")
        return self.value

    def number(self) -> Number:
        text = self.typed(str, "a number in a string")
        if text not in self._numbers:
            try:
                self._numbers[text] = parse_saved_number(text)
            except LimitError:
                raise
            except InputError as error:
                raise self.damaged(f"is bad: {error}") from None
        return self._numbers[text]

    def numbers(self, count: int | None = None) -> tuple[Number, ...]:
        try:
            numbers = self._parsed(self.typed(list, "a list"))
        except InputError, TypeError:  # read the items one by one, so that the error names the bad one
            numbers = tuple(item.number() for item in self)
        if count is not None and len(numbers) != count:
            raise self.damaged(f"should hold {count} numbers, but holds {len(numbers)}")
        return numbers

    def _parsed(self, texts: list[Any]) -> tuple[Number, ...]:
        """Parse a list of numbers through the cache, without the cost of a node for each."""
        known = self._numbers
        for text in texts:
            if text not in known:
                known[text] = parse_saved_number(text)
        return tuple(map(known.__getitem__, texts))

    def pairs(self) -> list[tuple[Number, Number]]:
        with suppress(InputError, TypeError):
            if all(type(row) is list and len(row) == 2 for row in self.typed(list, "a list")):
                numbers = self._parsed([*chain(*self.value)])
                return list(zip(numbers[::2], numbers[1::2]))
        return [item.pair() for item in self]

    def pair(self) -> tuple[Number, Number]:
        first, second = self.numbers(2)
        return first, second

    def interval(self) -> tuple[Number, Number]:
        """A pair a < b within [0, 1]."""
        a, b = self.pair()
        if not 0 <= a < b <= 1:
            raise self.damaged("should be an interval within [0, 1]")
        return a, b

    def built[T](self, build: Callable[[], T]) -> T:
        """Call a constructor, and report an `InputError` from it as damage at this place."""
        try:
            return build()
        except DocumentError, LimitError:
            raise
        except InputError as error:
            raise self.damaged(f"is bad: {error}") from None

    def constructed[T](self, build: Callable[[], T]) -> T:
        """Like `built`, but for the constructor of a container or of a user's record, which raises other errors."""
        try:
            return self.built(build)
        except InputError:
            raise
        except (TypeError, ValueError, AttributeError, InvariantException) as error:
            raise self.damaged(f"is bad: {error}") from None

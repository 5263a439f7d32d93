"""Fields that are computed when first read. Whoever reads one sees a plain value."""

from functools import partial
from typing import Any


class _Deferring:
    """Stands before the slot of a field. A `partial` in the slot is a promise of the value."""

    def __init__(self, slot: Any) -> None:
        self.slot = slot

    def __get__(self, record: object, kind: type | None = None) -> Any:
        if record is None:
            return self
        value = self.slot.__get__(record)
        if type(value) is partial:
            self.slot.__set__(record, value := value())
        return value

    def __set__(self, record: object, value: Any) -> None:
        self.slot.__set__(record, value)


def defer(kind: type, name: str) -> None:
    """Let `assemble` take, for this field, a `partial` that gives its value."""
    setattr(kind, name, _Deferring(getattr(kind, name)))


def is_deferred(record: object, name: str) -> bool:
    """Whether such a field has not been computed yet."""
    return type(getattr(type(record), name).slot.__get__(record)) is partial

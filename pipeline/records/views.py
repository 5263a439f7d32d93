"""Named views of kinds of record. Charts and tables each keep one such register."""

from typing import Generic, TypeVar

from pipeline.errors import InputError, excerpt

View = TypeVar("View")


class Views(Generic[View]):
    """For each class its views by name, the default first."""

    def __init__(self) -> None:
        self._views: dict[type, dict[str, View]] = {}

    def add(self, kind: type, name: str | None, view: View) -> None:
        """Add or replace a view. Without a name it is the default one."""
        if not isinstance(kind, type):
            raise InputError(f"register takes a class, as in @register(MyRecord), and not {excerpt(kind)}")
        views = self._views.setdefault(kind, {})
        views[name or next(iter(views), "default")] = view

    def of(self, record: object) -> dict[str, View]:
        """The views of a record's class, then those that it inherits."""
        views: dict[str, View] = {}
        for kind in type(record).__mro__:
            for name, view in self._views.get(kind, {}).items():
                views.setdefault(name, view)
        return views

    def chosen(self, record: object, name: str | None) -> View:
        """The named view, or the default one, of a record that has some."""
        views = self.of(record)
        if name is not None and (not isinstance(name, str) or name not in views):
            raise InputError(f"{type(record).__name__} has no view {excerpt(name)}; it has {', '.join(views)}")
        return views[name or next(iter(views))]

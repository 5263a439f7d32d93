"""Sends work to other processes by value, so that what a notebook or a script defines needs no import there.

cloudpickle does this for functions and ordinary classes. This module adds what it cannot copy: a `PClass`, the
checked collections of its fields, a `Family`, a function under `functools.cache`, a `type` alias, a sentinel, a lazy
import, and annotations with names that are not defined.
"""

import io
import os
import pickle
import sys
from annotationlib import Format, ForwardRef, call_evaluate_function, get_annotations
from functools import cache, lru_cache, reduce
from types import FunctionType, LazyImportType, MemberDescriptorType
from typing import Any, TypeAliasType, get_type_hints

import cloudpickle
from pyrsistent import CheckedPMap, CheckedPSet, CheckedPVector, PClass, field, pmap_field, pset_field, pvector_field
from toolz import identity

from pipeline.compendium.definition import Family
from pipeline.core.kinds import all_kinds, declare
from pipeline.core.pclass import declared_fields
from pipeline.errors import InputError

# Names a class in every process: a random text for the process that defined it, and its `id` there.
type Token = tuple[str, int]

_PROCESS = os.urandom(8).hex()  # a fork keeps it, and also keeps the classes at the same addresses
_TOKENS: dict[type, Token] = {}  # of the classes that were sent or received; this also keeps them alive
_PLAIN_FIELD: Any = field()
_CACHED_FUNCTION = type(cache(len))
_NAMED = (type, FunctionType, TypeAliasType, sentinel, Family, _CACHED_FUNCTION)  # what pickle would send by name
_NOT_COPIED = ("__slots__", "__dict__", "__weakref__", "__annotate_func__", "__annotations_cache__")


class Parcel[Value]:
    """A value for a worker, or from one. It is pickled by value if it leaves the process; threads share it as it is."""

    def __init__(self, value: Value, pickled: bytes | None = None) -> None:
        self._value, self._pickled = value, pickled

    def __reduce__(self) -> tuple[Any, ...]:
        return Parcel, (None, self._pickled or dumps(self._value))

    def open(self) -> Value:
        """The value. It is unpickled only here, since an error inside the queue of a pool would break the pool."""
        try:
            return self._value if self._pickled is None else pickle.loads(self._pickled)
        except (pickle.PickleError, AttributeError, ImportError, TypeError) as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"a step or a result cannot pass between processes ({cause}); use jobs=1") from None


def dumps(value: object) -> bytes:
    """The pickle by value. A step whose globals cannot be copied, such as an open file, is sent by its name."""
    return by_value(value) or pickle.dumps(value)


def by_value(value: object) -> bytes | None:
    """The pickle that holds all that cannot be imported, or None if there is none."""
    file = io.BytesIO()
    try:
        _Pickler(file).dump(value)
    except pickle.PicklingError, AttributeError, ImportError, TypeError:
        return None
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # pyrsistent recognizes these two defaults by their identity.
        if value is _PLAIN_FIELD.initial or value is _PLAIN_FIELD.factory:
            return _field_default, ("initial" if value is _PLAIN_FIELD.initial else "factory",)
        if isinstance(value, LazyImportType):
            return identity, (value.resolve(),)
        if isinstance(value, ForwardRef):  # it holds the namespaces in which it was written
            return ForwardRef, (value.__forward_arg__,)
        if isinstance(value, _NAMED) and not _can_be_imported(value):
            if isinstance(value, FunctionType):
                return super().reducer_override(_with_safe_annotations(value))
            if isinstance(value, TypeAliasType):  # as text, since it may refer to itself
                text = call_evaluate_function(value.evaluate_value, Format.STRING)
                return _alias, (value.__module__, value.__name__, text, value.__type_params__)
            if isinstance(value, sentinel):
                return _sentinel, (value.__module__, value.__name__)
            if isinstance(value, Family):
                return object.__new__, (type(value),), vars(value)
            if not isinstance(value, type):
                return _cached, (value.__wrapped__, value.cache_parameters())
            if issubclass(value, PClass):
                return _reduce_record_class(value)
            if issubclass(value, (CheckedPVector, CheckedPSet, CheckedPMap)) and "pyrsistent" in value.__module__:
                return _reduce_collection_class(value)
        return super().reducer_override(value)


def _can_be_imported(value: Any) -> bool:
    name = value.name if isinstance(value, Family) else getattr(value, "__qualname__", value.__name__)
    module = None if value.__module__ == "__main__" else sys.modules.get(value.__module__)
    return reduce(lambda owner, part: getattr(owner, part, None), name.split("."), module) is value


def _with_safe_annotations(function: FunctionType) -> FunctionType:
    """The function, or a copy with text for annotations that cannot be evaluated, since cloudpickle evaluates them."""
    try:
        get_annotations(function)
    except NameError:
        copy = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
        for name in ("__module__", "__name__", "__qualname__", "__doc__", "__defaults__", "__kwdefaults__", "__dict__"):
            setattr(copy, name, getattr(function, name))
        copy.__annotations__ = get_annotations(function, format=Format.STRING)
        return copy
    return function


def _alias(module: str, name: str, text: str, parameters: tuple[Any, ...]) -> Any:
    def make() -> Any:
        return TypeAliasType(name, text, type_params=parameters)

    make.__module__ = module  # an alias takes the module of the function that makes it
    return make()


def _sentinel(module: str, name: str) -> Any:
    """The original where it exists, and else the one copy of this process."""
    original = getattr(sys.modules.get(module), name, None)
    return original if isinstance(original, sentinel) else _copy_of_sentinel(module, name)


@cache
def _copy_of_sentinel(module: str, name: str) -> Any:
    copy = sentinel(name)
    copy.__module__ = module
    return copy


def _field_default(name: str) -> Any:
    return getattr(_PLAIN_FIELD, name)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _reduce_collection_class(cls: Any) -> tuple[Any, ...]:
    """The class that `pvector_field`, `pset_field` or `pmap_field` made. Calling that again gives the same class."""
    if issubclass(cls, CheckedPMap):
        return _collection_class, (pmap_field, (cls.__key_type__, cls.__value_type__), {})
    declaration = pvector_field if issubclass(cls, CheckedPVector) else pset_field
    return _collection_class, (declaration, (cls.__type__,), {"item_invariant": cls.__invariant__})


def _collection_class(declaration: Any, types: tuple[Any, ...], options: dict[str, Any]) -> Any:
    [cls] = declaration(*types, **options).type
    return cls


def _reduce_record_class(cls: type[PClass]) -> tuple[Any, ...]:
    """The fields make the class. Its methods and its kind may refer to it, so they are added afterwards."""
    token = _TOKENS.setdefault(cls, (_PROCESS, id(cls)))
    body = {"__module__": cls.__module__, "__qualname__": cls.__qualname__, **declared_fields(cls)}
    if "__orig_bases__" in vars(cls):  # a generic class
        body["__orig_bases__"] = vars(cls)["__orig_bases__"]
    attributes = {
        name: value
        for name, value in vars(cls).items()
        if not isinstance(value, MemberDescriptorType) and name not in _NOT_COPIED
    }
    try:  # the worker has no module in which to look up annotations that are text
        attributes["__annotations__"] = get_type_hints(cls, localns={cls.__name__: cls})
    except NameError:
        attributes["__annotations__"] = get_annotations(cls, format=Format.STRING)
    state = (attributes, next((kind for kind in all_kinds() if kind.record is cls), None))
    return _record_class, (token, cls.__name__, cls.__bases__, body), state, None, None, _complete


def _record_class(token: Token, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> type:
    """The class of this token: the original where it exists, so that a result has the class that its caller knows."""
    classes: list[type] = [PClass]
    for cls in classes:
        if _TOKENS.get(cls, (_PROCESS, id(cls))) == token:
            return cls
        classes += cls.__subclasses__()
    copy: type = type(PClass)(name, bases, body)  # type: ignore[misc]
    _TOKENS[copy] = token
    return copy


def _complete(cls: type, state: tuple[dict[str, Any], Any]) -> None:
    attributes, kind = state
    if _TOKENS.get(cls, (_PROCESS, id(cls))) != (_PROCESS, id(cls)):  # a copy
        for name, value in attributes.items():
            setattr(cls, name, value)
        if kind:
            declare(cls, **{part: value for part, value in kind._asdict().items() if value})

"""`Pipeline`, a sequence of named steps that can be called, and `pipe`, which is that of toolz with types."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

from toolz import curry

from pipeline.core.record import Record, sequence
from pipeline.errors import InputError, excerpt
lazy from pipeline.core.run import Run, run_steps

Result = TypeVar("Result", covariant=True)
A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")
D = TypeVar("D")
E = TypeVar("E")
F = TypeVar("F")
G = TypeVar("G")
H = TypeVar("H")
J = TypeVar("J")

if TYPE_CHECKING:
    # `To[A, B]` is a step from A to B. A pipe of more than eight steps is not checked.
    To = Callable[[A], B]

    # fmt: off
    @overload
    def pipe(data: A, /) -> A: ...
    @overload
    def pipe(data: A, a: To[A, B], /) -> B: ...
    @overload
    def pipe(data: A, a: To[A, B], b: To[B, C], /) -> C: ...
    @overload
    def pipe(data: A, a: To[A, B], b: To[B, C], c: To[C, D], /) -> D: ...
    @overload
    def pipe(data: A, a: To[A, B], b: To[B, C], c: To[C, D], d: To[D, E], /) -> E: ...
    @overload
    def pipe(data: A, a: To[A, B], b: To[B, C], c: To[C, D], d: To[D, E], e: To[E, F], /) -> F: ...
    @overload
    def pipe(data: A, a: To[A, B], b: To[B, C], c: To[C, D], d: To[D, E], e: To[E, F], f: To[F, G], /) -> G: ...
    @overload
    def pipe(data: A, a: To[A, B], b: To[B, C], c: To[C, D], d: To[D, E], e: To[E, F], f: To[F, G], g: To[G, H],
             /) -> H: ...
    @overload
    def pipe(data: A, a: To[A, B], b: To[B, C], c: To[C, D], d: To[D, E], e: To[E, F], f: To[F, G], g: To[G, H],
             h: To[H, J], /) -> J: ...
    @overload
    def pipe(data: Any, a: Any, b: Any, c: Any, d: Any, e: Any, f: Any, g: Any, h: Any, i: Any, /, *rest: Any
             ) -> Any: ...
    # fmt: on
    def pipe(data: Any, /, *steps: Any) -> Any:
        """Pass the data through the steps, from left to right. This is `toolz.pipe`."""
else:
    from toolz import pipe as pipe


class Pipeline(Record, Generic[Result]):
    """An immutable sequence of `steps`, each a function of one argument. A call applies them from left to right.

    A step is named after its function; a name that repeats gets `_2`, `_3` and so on. A step that is a pipeline is
    replaced by its steps. `pipeline | step` appends a step, and `run` keeps the result of each.

    >>> from pipeline import gmic, merge_components, standard_pipeline
    >>> short = standard_pipeline.replace("merge_components", merge_components(budget=5)).until("merge_components")
    >>> short
    Pipeline(build_complex, classify_additive_faces, merge_components(budget=5))
    >>> short(gmic())
    <Covering: 2 components from 2 steps, all covered>
    """

    steps: tuple[Any, ...] = sequence()

    def __new__(cls, *steps: Callable[[Any], Any], **fields: Any) -> Self:
        given = [*steps, *fields.pop("steps", ())]
        for step in given:
            if not callable(step):
                raise InputError(f"a step of a pipeline is a function of one argument, and not {excerpt(step)}")
        flat = [part for step in given for part in (step if isinstance(step, Pipeline) else [step])]
        return super().__new__(cls, steps=flat, **fields)

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each step."""
        names: list[str] = []
        for step in self.steps:
            name = base = _name(step)
            number = 1
            while name in names:
                name = f"{base}_{(number := number + 1)}"
            names.append(name)
        return tuple(names)

    def __call__(self, data: Any) -> Result:
        for index, step in enumerate(self.steps):
            try:
                data = step(data)
            except Exception as error:
                error.add_note(f"in the step {self.names[index]}")
                raise
        return data  # type: ignore[no-any-return]

    def run(self, data: Any) -> Run:
        """Apply the steps, and keep the result of each under its name. An error names the step that raised it."""
        return run_steps(dict(zip(self.names, self.steps)), data)

    def replace(self, name: str, step: Callable[[Any], Any]) -> Pipeline[Any]:
        """The pipeline with `step` in place of the named one."""
        index = self._position(name)
        return Pipeline(*self.steps[:index], step, *self.steps[index + 1 :])

    def insert_after(self, name: str, step: Callable[[Any], Any]) -> Pipeline[Any]:
        """The pipeline with one more step, which takes the result of the named one."""
        index = self._position(name) + 1
        return Pipeline(*self.steps[:index], step, *self.steps[index:])

    def until(self, name: str) -> Pipeline[Any]:
        """The pipeline that ends with the named step."""
        return self[: self._position(name) + 1]

    def __or__(self, step: Callable[[Result], A]) -> Pipeline[A]:
        return Pipeline(self, step)

    def __ror__(self, step: Callable[[Any], Any]) -> Pipeline[Result]:
        return Pipeline(step, self)

    def __iter__(self) -> Iterator[Callable[[Any], Any]]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    @overload
    def __getitem__(self, key: int | str) -> Callable[[Any], Any]: ...
    @overload
    def __getitem__(self, key: slice) -> Pipeline[Any]: ...
    def __getitem__(self, key: int | str | slice) -> Any:
        if isinstance(key, slice):
            return Pipeline(*self.steps[key])
        return self.steps[self._position(key) if isinstance(key, str) else key]

    def index(self, step: Callable[[Any], Any]) -> int:
        """The position of a step."""
        return list(map(_call, self)).index(_call(step))

    def count(self, step: Callable[[Any], Any]) -> int:
        """How often a step occurs."""
        return list(map(_call, self)).count(_call(step))

    def __contains__(self, step: object) -> bool:
        return _call(step) in map(_call, self)

    def _position(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"the pipeline has no step {excerpt(name)}; it has {', '.join(self.names) or 'none'}")
        return self.names.index(name)

    def __eq__(self, other: object) -> bool:
        return list(map(_call, self)) == list(map(_call, other)) if isinstance(other, Pipeline) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.names)

    def __repr__(self) -> str:
        return f"Pipeline({', '.join(map(_text, self))})"


Sequence.register(Pipeline)


def _call(step: Any) -> tuple[Any, tuple[Any, ...], dict[str, Any]]:
    """The function of a step, and the arguments that are fixed. A `partial` itself compares only by identity."""
    return (step.func, step.args, step.keywords or {}) if isinstance(step, (partial, curry)) else (step, (), {})


def _name(step: Any) -> str:
    function, _, _ = _call(step)
    return str(getattr(function, "__name__", type(function).__name__))


def _text(step: Any) -> str:
    _, args, options = _call(step)
    fixed = [*map(excerpt, args), *(f"{name}={excerpt(value)}" for name, value in options.items())]
    return _name(step) + (f"({', '.join(fixed)})" if fixed else "")

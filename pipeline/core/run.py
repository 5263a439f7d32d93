"""`Run`, the result of every step of a pipeline, with its table and its saved form.

A stage's result holds its input, so a verdict holds the four results before it. The document of a run saves such a
result as the place where a later one holds it.
"""

import html
from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from typing import Any

from pyrsistent import PClass
lazy import numpy as np

from pipeline.core.codec import VALUE
from pipeline.core.forms import TEXT, Form, Json, Key, Object, Saved, list_of, object_schema
from pipeline.core.kinds import load
from pipeline.core.pclass import assemble, fields_of
from pipeline.core.record import Record, counted, required, sequence
from pipeline.core.table import Row
from pipeline.core.trust import StageResult
from pipeline.errors import InputError, blaming, excerpt
from pipeline.exact.nodes import Node

# The name of a step, and then the fields that lead from its result to a value.
type Path = tuple[str, ...]


class UnknownStepError(InputError, KeyError):
    """A run has no step of some name. It is a `KeyError` too, as in any mapping."""

    __str__ = InputError.__str__  # a KeyError would quote the message


class Run(Record):
    """What `Pipeline.run` gives: a mapping from the name of each step to its result, in the order of the steps.

    `input` is what the first step took, and `result` what the last one gave.

    >>> from pipeline import gmic, standard_pipeline
    >>> run = standard_pipeline.run(gmic())
    >>> run["merge_components"], run.result.status
    (<Covering: 2 components from 2 steps, all covered>, 'extreme')
    """

    input: Any = required()
    names: tuple[str, ...] = sequence()
    results: tuple[Any, ...] = sequence()

    def _require(self) -> None:
        if not len(self.names) == len(set(self.names)) == len(self.results):
            raise InputError("a run needs a different name for each of its results")

    @property
    def result(self) -> Any:
        """The result of the last step."""
        return self.results[-1] if self.results else self.input

    def __getitem__(self, name: str) -> Any:
        if name not in self.names:
            raise UnknownStepError(f"the run has no step {excerpt(name)}; it has {', '.join(self.names) or 'none'}")
        return self.results[self.names.index(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def get(self, name: str, default: Any = None) -> Any:
        """The result of a step, or the default if there is no such step."""
        return self[name] if name in self.names else default

    def keys(self) -> KeysView[str]:
        """The names of the steps."""
        return dict.fromkeys(self.names).keys()

    def values(self) -> ValuesView[Any]:
        """The results of the steps."""
        return dict(self.items()).values()

    def items(self) -> ItemsView[str, Any]:
        """The name and the result of each step."""
        return dict(zip(self.names, self.results)).items()

    def _ipython_display_(self) -> None:
        """In a notebook, show each result as it shows itself, under the name of its step."""
        display = load("IPython.display:display")
        for name, result in self.items():
            heading = f'<h4 class="tex2jax_ignore mathjax_ignore">{html.escape(name)}</h4>'
            display({"text/plain": f"{name}:", "text/html": heading}, raw=True)
            display(result)

    def __repr__(self) -> str:
        lines = "".join(f"\n  {name}: {summary(result)}" for name, result in self.items())
        return f"<Run of {counted(len(self), 'step')}{lines}>"


Mapping.register(Run)


def run_steps(steps: Mapping[str, Callable[[Any], Any]], data: Any) -> Run:
    """Apply the steps in order. An error keeps its class and its traceback, and gains the name of the step."""
    results = [data]
    for name, step in steps.items():
        try:
            results.append(step(results[-1]))
        except Exception as error:
            if error.args == (str(error),):
                error.args = (f"in the step {name}: {error}",)
            else:  # its arguments are data, as those of a KeyError are
                error.add_note(f"in the step {name}")
            raise
    return assemble(Run, input=data, names=tuple(steps), results=tuple(results[1:]))


def summary(result: object) -> str:
    """A result in one line."""
    return " ".join((excerpt(result, 200) if isinstance(result, PClass) else excerpt(result)).split())


def are_equal(a: Any, b: Any) -> bool:
    """Whether two results of any kind are equal. For arrays and data frames `==` gives no truth value."""
    if a is b:
        return True
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(are_equal(a[key], b[key]) for key in a)
    if any(isinstance(a, kind) and isinstance(b, kind) for kind in (list, tuple)):
        return len(a) == len(b) and all(map(are_equal, a, b))
    if any(hasattr(type(x), "equals") and hasattr(type(x), "__array__") for x in (a, b)):  # pandas or Polars
        return type(a) is type(b) and bool(a.equals(b))
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    return bool(a == b)


def run_rows(run: Run) -> Iterator[Row]:
    """The table of a run, with a row for each step."""
    for name, result in run.items():
        yield {"step": name, "type": type(result).__name__, "result": summary(result)}


def _parts(value: object) -> dict[str, Any]:
    """What a value holds directly. Of a stage's result only the records count, since its lists may be very long."""
    if isinstance(value, PClass):
        fields = fields_of(value)
        return {k: v for k, v in fields.items() if isinstance(v, PClass)} if isinstance(value, Record) else fields
    if isinstance(value, (tuple, list)):
        return {str(index): item for index, item in enumerate(value)}
    return {key: item for key, item in value.items() if isinstance(key, str)} if isinstance(value, dict) else {}


def held_records(value: object, path: Path = ()) -> Iterator[tuple[Path, PClass]]:
    """Each record that a value is or holds, from the outside in, with the fields that lead to it."""
    if isinstance(value, PClass):
        yield path, value
    for name, part in _parts(value).items():
        yield from held_records(part, (*path, name))


def _is_same(value: object, held: object) -> bool:
    # An audit passes on an equal copy. Equal functions do not count, since their names may differ.
    return value is held or (isinstance(value, StageResult) and type(value) is type(held) and value == held)


def _entries(run: Run) -> Json:
    """The saved input and steps. Going backward, each is a value or the path to one that is saved already."""
    held: list[tuple[Path, PClass]] = []

    def entry(name: str, value: object, place: str) -> Json:
        if path := next((path for path, record in held if _is_same(value, record)), None):
            return {"held_in": list(path)}
        held.extend(held_records(value, (name,)))
        with blaming(place):
            return {"value": VALUE.write(value)}

    steps = [{"name": k, **entry(k, run[k], f"the result of the step {k}")} for k in reversed(run.names)]
    return {"input": entry("", run.input, "the input of the run"), "steps": steps[::-1]}


def _load_run(saved: Saved) -> Run:
    results: dict[str, Any] = {}

    def read(entry: Node) -> Any:
        if "held_in" not in entry:
            return VALUE.read(entry["value"])
        parts, path = results, _PATH.read(entry["held_in"])
        for name in path:
            if name not in parts:
                raise entry["held_in"].damaged(f"leads to {excerpt(name)}, which no later result holds")
            parts = _parts(value := parts[name])
        if not path:
            raise entry["held_in"].damaged("should name a later step")
        return value

    for step in reversed(list(saved.node["steps"])):
        if (name := step["name"].text()) in results:
            raise step["name"].damaged("is the name of two steps")
        results[name] = read(step)
    return Run(input=read(saved.node["input"]), names=reversed(results), results=reversed(results.values()))


_PATH = list_of(TEXT, least=1)


def _entry_form(**keys: Form) -> Form:
    """The schema of an entry. `_entries` and `_load_run` write and read them together, since they cite each other."""

    def schema(scope: Any) -> Json:
        options = [keys | {"value": VALUE}, keys | {"held_in": _PATH}]
        return {"oneOf": [object_schema({k: form.schema(scope) for k, form in o.items()}, o) for o in options]}

    return Form(dict, lambda node: node, schema)


RUN = Object(
    Key("input", _entry_form(), get=lambda entries: entries["input"]),
    Key("steps", list_of(_entry_form(name=TEXT)), get=lambda entries: entries["steps"]),
    prepare=_entries,
    load=_load_run,
    about='The results of a pipeline. "held_in" is the name of a later step, and the fields that lead from its result.',
)

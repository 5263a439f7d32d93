"""Wrapping our Vega-Lite specifications as Altair charts.

Altair builds and validates an object for each part of a specification, which takes a hundred times as long as a small
analysis. Here only the outer parts become objects, since composing and restyling a chart touch no others.
"""

import json
from pathlib import Path
from typing import Any, ClassVar

import altair as alt
from altair.utils.schemapi import debug_mode

from pipeline.render.output import require_renderer
from pipeline.render.style import Spec


class _Verbatim:
    """A part of a specification as text. Altair asks for its `to_dict`, and neither walks nor copies it."""

    _schema: ClassVar[Spec] = {"type": "object"}

    def __init__(self, part: object) -> None:
        self.text = json.dumps(part)

    def to_dict(self, *args: Any, **options: Any) -> Any:
        return json.loads(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Verbatim) and self.text == other.text

    def __repr__(self) -> str:
        return self.text


class _Trusted:
    """A chart that, as we built it, is validated only on request: the tests do that. A changed copy always is."""

    _is_as_built = False

    def to_dict(self, validate: bool | None = None, **options: Any) -> Any:
        with debug_mode(False):
            return super().to_dict(self._must(validate), **options)  # type: ignore[misc]

    def to_json(self, validate: bool | None = None, *args: Any, **options: Any) -> Any:
        return super().to_json(self._must(validate), *args, **options)  # type: ignore[misc]

    def save(self, fp: Any, format: str | None = None, *args: Any, **options: Any) -> Any:
        if (format or Path(str(fp)).suffix[1:]) in ("svg", "png", "pdf"):
            require_renderer()
        return super().save(fp, format, *args, **options)  # type: ignore[misc]

    def _must(self, validate: bool | None) -> bool:
        return not self._is_as_built if validate is None else validate


class Chart(_Trusted, alt.Chart):
    pass


class LayerChart(_Trusted, alt.LayerChart):
    pass


class FacetChart(_Trusted, alt.FacetChart):
    pass


class ConcatChart(_Trusted, alt.ConcatChart):
    pass


class HConcatChart(_Trusted, alt.HConcatChart):
    pass


class VConcatChart(_Trusted, alt.VConcatChart):
    pass


_KINDS: dict[str, Any] = {
    "layer": LayerChart,
    "facet": FacetChart,
    "concat": ConcatChart,
    "hconcat": HConcatChart,
    "vconcat": VConcatChart,
    "mark": Chart,
}


def altair_chart(specification: Spec, is_ours: bool) -> Any:
    if not is_ours:
        return alt.Chart.from_dict(specification)
    with debug_mode(False):  # no validation of each object as it is made
        chart = _outer(specification)
    object.__setattr__(chart, "_is_as_built", True)
    return chart


def _with_objects(specification: Spec) -> Spec:
    """Altair reads these parts by their attributes."""
    kinds = {"title": alt.TitleParams, "encoding": alt.FacetedEncoding, "resolve": alt.Resolve}
    objects = {name: kind(**part) for name, kind in kinds.items() if isinstance(part := specification.get(name), dict)}
    return specification | objects


def _outer(specification: Spec, is_nested: bool = False) -> Any:
    key, parts = next(key for key in _KINDS if key in specification), _with_objects(specification)
    if "params" in parts:
        kinds = (alt.TopLevelSelectionParameter if "select" in p else alt.VariableParameter for p in parts["params"])
        parts["params"] = [kind(**parameter) for kind, parameter in zip(kinds, parts["params"])]
    if key == "facet":
        parts["spec"] = _inner(parts["spec"])
    elif key == "layer":  # Altair copies each layer four times, so only the first two are objects
        layers = enumerate(parts[key])
        parts[key] = [_inner(p) if "layer" in p else _outer(p) if k < 2 else _inner({"layer": [p]}) for k, p in layers]
    elif key != "mark":
        is_deep = is_nested or key == "concat"
        parts[key] = [_inner(p) if "layer" in p and is_deep else _outer(p, is_nested=True) for p in parts[key]]
    return _KINDS[key](**parts)


def _inner(specification: Spec) -> Any:
    parts: Spec = _with_objects(specification) | {"layer": list(map(_Verbatim, specification["layer"]))}
    return alt.LayerSpec(**parts)

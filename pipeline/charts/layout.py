"""Several charts as one."""

from collections.abc import Sequence

from pipeline.charts.style import Spec


def stacked(*parts: Spec, spacing: int = 24) -> Spec:
    return _joined("vconcat", parts, spacing)


def side_by_side(*parts: Spec, spacing: int = 24) -> Spec:
    return _joined("hconcat", parts, spacing)


def panels(parts: Sequence[Spec], title: Spec, columns: int = 3) -> Spec:
    """In rows, under one title."""
    return _joined("concat", parts, 16) | {"columns": columns, "title": title}


def _joined(key: str, parts: Sequence[Spec], spacing: int) -> Spec:
    """Each part keeps its legends. Its sliders go to the top, where Vega-Lite wants them."""
    sliders = [slider for part in parts if "mark" not in part for slider in part.get("params", ())]
    inner = [{name: value for name, value in part.items() if name != "params" or "mark" in part} for part in parts]
    resolve = {"scale": dict.fromkeys(("color", "fill"), "independent")}
    return {key: inner, "spacing": spacing, "resolve": resolve, **({"params": sliders} if sliders else {})}

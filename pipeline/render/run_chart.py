"""The chart of a `Run`: the chart of each step's result, side by side."""

import inspect
from typing import Any

import altair as alt

from pipeline.core.kinds import chosen_view, load
from pipeline.core.run import Run, summary
from pipeline.errors import InputError
from pipeline.exact import to_integer
from pipeline.render.chart import chart, has_chart
from pipeline.render.layout import OWN_LEGENDS, AnyChart, message, stacked, title
from pipeline.render.style import plain


def run_chart(run: Run, columns: int = 3, size: object = (260, 260)) -> AnyChart:
    """A panel for each step, under its name. `size` goes to each chart that takes one. Other results are text."""
    if (columns := to_integer(columns, "the number of columns")) < 1:
        raise InputError(f"the number of columns must be positive, but is {columns}")
    panels: list[Any] = []
    for number, (name, result) in enumerate(run.items()):
        heading = title(f"{number + 1}. {plain(name)}")
        # Two equal charts in one figure would have selections of the same name.
        same = [earlier for earlier in run.names[:number] if has_chart(result) and run[earlier] == result]
        if same or not (has_chart(result) or isinstance(result, alt.TopLevelMixin)):
            text = f"The same as {same[0]}" if same else summary(result)
            panels.append(message(plain(text, 44), heading, (260, 40)))
        else:
            panels.append(stacked(_chart_of(result, size), title=heading))
    return stacked(alt.concat(*panels, columns=columns, spacing=32, resolve=OWN_LEGENDS))


def _chart_of(result: Any, size: object) -> Any:
    if has_chart(result):
        takes_size = "size" in inspect.signature(load(chosen_view(result, "charts", None))).parameters
        result = chart(result, size=size) if takes_size else chart(result)
    part = result.copy(deep=False)
    part.config = alt.Undefined  # only a whole figure may have a configuration
    return part

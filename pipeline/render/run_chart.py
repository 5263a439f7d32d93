"""The chart of a `Run`: the chart of each step's result, side by side."""

from typing import Any

import altair as alt

from pipeline.core.kinds import chosen_view, load
from pipeline.core.run import Run, are_equal, summary
from pipeline.core.steps import signature_of
from pipeline.errors import InputError
from pipeline.exact import to_integer
from pipeline.render.chart import chart, has_chart
from pipeline.render.layout import OWN_LEGENDS, AnyChart, ConcatChart, message, retitled, title
from pipeline.render.style import plain


def run_chart(run: Run, columns: int = 3, size: object = (260, 260)) -> AnyChart:
    """A panel for each step, under its name. `size` goes to each chart that takes one. Other results are text."""
    if (columns := to_integer(columns, "the number of columns")) < 1:
        raise InputError(f"the number of columns must be positive, but is {columns}")
    panels: list[Any] = []
    for number, (name, result) in enumerate(run.items()):
        heading = f"{number + 1}. {plain(name)}"
        # Two equal charts in one figure would have selections of the same name.
        same = [earlier for earlier in run.names[:number] if has_chart(result) and are_equal(run[earlier], result)]
        if same or not (has_chart(result) or isinstance(result, alt.TopLevelMixin)):
            text = f"The same as {same[0]}" if same else summary(result)
            panels.append(message(plain(text, 44), title(heading), (260, 40)))
        else:
            panels.append(_panel(result, heading, size))
    return ConcatChart(concat=panels, columns=columns, spacing=32, resolve=OWN_LEGENDS)


def _panel(result: Any, heading: str, size: object) -> Any:
    """The heading becomes a line of the chart's title. Each level of nesting would double Altair's work."""
    if has_chart(result):
        takes_size = "size" in signature_of(load(chosen_view(result, "charts", None))).parameters
        result = chart(result, size=size) if takes_size else chart(result)
    part = result.copy(deep=False)
    part.config = alt.Undefined  # only a whole figure may have a configuration
    part.title = retitled(part.title, lambda lines: [heading, *lines])
    return part

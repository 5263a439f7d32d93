"""Names of cutgeneratingfunctionology that are left out on purpose. Each says what to write in its place."""

from collections.abc import Callable
from typing import NoReturn

from pipeline.errors import CgfError

__all__ = [
    "ParametricRealField",
    "SemialgebraicComplex",
    "generate_directed_move_composition_completion",
    "load",
    "plot_completion_diagram",
    "save",
]


class NotOfferedError(CgfError, NotImplementedError):
    """The job is done in another way here, which the message gives."""


def _absent(name: str, way: str) -> Callable[..., NoReturn]:
    def refuse(*arguments: object, **options: object) -> NoReturn:
        raise NotOfferedError(refuse.__doc__)

    refuse.__name__ = refuse.__qualname__ = name
    refuse.__doc__ = f"{name} is left out of pipeline.igp on purpose: {way}."
    return refuse


_NO_COMPLETION = "the moves are composed only as far as the verdict needs"
_REGIONS = "parameter_regions(family, ...) divides the parameters of a family by the status of its functions"

load = _absent(
    "load",
    "a Sage pickle or script can run any code, and needs Sage. In Sage, write h.end_points() and "
    'h.limits_at_end_points() as strings to a JSON file, under "breakpoints" and "limits"; read_function(path) '
    "reads that, and from_json(text) reads what to_json wrote",
)
save = _absent("save", "to_json(record) gives a text that from_json reads, and a plot has its own .save(path)")
plot_completion_diagram = _absent(
    "plot_completion_diagram", f'{_NO_COMPLETION}. chart(analyze(h).covering, "moves") draws them'
)
generate_directed_move_composition_completion = _absent(
    "generate_directed_move_composition_completion",
    f"{_NO_COMPLETION}. analyze(h).covering has those moves, and the components that they cover",
)
ParametricRealField = _absent("ParametricRealField", _REGIONS)
SemialgebraicComplex = _absent("SemialgebraicComplex", _REGIONS)

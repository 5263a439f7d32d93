"""`standard_pipeline`, which holds the five stages in order, and `analyze`, which runs it."""

from functools import partial
from typing import Any

from pipeline.core.pipelines import Pipeline, pipe
from pipeline.core.steps import Progress, pipeable
from pipeline.exact import NumberLike
from pipeline.functions.model import Subject
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.stage import DEFAULT_BUDGET, merge_components
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.record import Verdict
from pipeline.stages.verdict.stage import solve

standard_pipeline: Pipeline[Verdict] = Pipeline(
    build_complex, classify_additive_faces, merge_components, build_symbolic_system, solve
)
"""The five stages, as a `Pipeline`. It gives a `Verdict`, and its methods give variants of it."""


@pipeable
def analyze(
    function: Subject, f: NumberLike = None, *, budget: int = DEFAULT_BUDGET, progress: Progress | None = None
) -> Verdict:
    """Decide whether a function is minimal and whether it is extreme, by the five stages of `standard_pipeline`.

    `f` goes to `build_complex`, `budget` to `merge_components`, and `progress` to every stage that can be long.

    >>> from pipeline import gmic
    >>> analyze(gmic("4/5"))
    <Verdict extreme: The function is extreme: every interval is covered, in 2 components, and ...>
    """
    steps = standard_pipeline.steps
    if f is not None or budget is not DEFAULT_BUDGET or progress is not None:
        options: dict[Any, dict[str, Any]] = {build_complex: {"f": f}, merge_components: {"budget": budget}}
        steps = tuple(partial(step, progress=progress, **options.get(step, {})) for step in steps)
    verdict: Verdict = pipe(function, *steps)
    return verdict

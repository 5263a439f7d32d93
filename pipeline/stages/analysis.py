"""`analyze`, which runs the five stages in order."""

from toolz import pipe

from pipeline.core.steps import Progress, pipeable
from pipeline.exact import NumberLike
from pipeline.functions.model import Subject
from pipeline.stages.complex.stage import build_complex
from pipeline.stages.components.stage import DEFAULT_BUDGET, merge_components
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.record import Verdict
from pipeline.stages.verdict.stage import solve


@pipeable
def analyze(
    function: Subject, f: NumberLike = None, *, budget: int = DEFAULT_BUDGET, progress: Progress | None = None
) -> Verdict:
    """Decide whether a function is minimal and whether it is extreme, by all five stages.

    `f` goes to `build_complex`, `budget` to `merge_components`, and `progress` to every stage that can be long.

    >>> from pipeline import gmic
    >>> analyze(gmic("4/5"))
    <Verdict extreme: The function is extreme: every interval is covered, in 2 components, and ...>
    """
    verdict: Verdict = pipe(
        build_complex(function, f, progress=progress),
        lambda complex: classify_additive_faces(complex, progress=progress),
        lambda faces: merge_components(faces, budget, progress=progress),
        lambda covering: build_symbolic_system(covering, progress=progress),
        lambda system: solve(system, progress=progress),
    )
    return verdict

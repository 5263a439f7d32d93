"""Which additivities matter."""

from collections.abc import Iterator, Sequence

from pipeline.core.steps import Progress
from pipeline.core.trust import audited
from pipeline.errors import InputError
from pipeline.stages.complex.record import cell_of, row_of
from pipeline.stages.components.stage import merge_components
from pipeline.stages.faces.record import AdditiveFaces, face_rows, with_rows
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.record import Verdict, require_verdict
from pipeline.stages.verdict.stage import proves_extremality

Row = tuple[int, ...]


def essential_faces(verdict: Verdict, *, progress: Progress | None = None) -> AdditiveFaces:
    """Additive faces that still prove a function extreme, and of which none can be dropped.

    There may be other such sets, and smaller ones. Of a face and its mirror image it holds at most one.
    The last three stages run about once for each face that the proof cites; `progress` is called each time.

    >>> from pipeline import analyze, gmic
    >>> list(essential_faces(analyze(gmic("4/5"))))
    [F([0, 4/5], [0, 4/5], [0, 4/5]), F([4/5, 1], [4/5, 1], [9/5, 2])]
    """
    verdict = audited(require_verdict(verdict))
    if verdict.status != "extreme":
        raise InputError(f'only an extreme function has essential faces, and this verdict is "{verdict.status}"')
    faces, budget = verdict.faces, verdict.covering.budget

    def suffice(rows: Sequence[Row]) -> bool:
        return proves_extremality(build_symbolic_system(merge_components(with_rows(faces, rows), budget)))

    rows = list(dict.fromkeys(_cited(verdict)))
    if not (all(face in faces for face in with_rows(faces, rows)) and suffice(rows)):
        rows = _all_rows(faces)
        if not suffice(rows):  # a covering of the user's own may rest on faces that it does not hold
            rows = _all_rows(classify_additive_faces(verdict.complex))
    # More faces never prove less, so one pass will do. Blocks that halve make it short where few are needed.
    rows.sort(key=lambda row: sum(cell % 2 for cell in row))  # vertices go first, since larger faces may imply them
    start, size = 0, 1
    while start < len(rows):
        if progress:
            progress("faces", start, len(rows))
        if suffice(rest := rows[:start] + rows[start + size :]):
            rows, size = rest, 2 * size
        elif size > 1:
            size //= 2
        else:
            start += 1
    return with_rows(faces, rows)


def _all_rows(faces: AdditiveFaces) -> list[Row]:
    return [tuple(row) for dimension in range(3) for row in face_rows(faces, dimension).tolist()]


def _cited(verdict: Verdict) -> Iterator[Row]:
    """The faces that the certificate uses, with x ≤ y."""
    complex = verdict.complex
    faces = [face for step in verdict.covering.steps for face in (step.face, *(move.edge for move in step.moves))]
    rows = [row_of(complex, face) for face in faces if face]
    for equation in verdict.system.equations:
        if equation.y is not None:
            x, y = equation.x % 1, equation.y % 1
            rows.append(tuple(cell_of(complex.piecewise.breakpoints, t) for t in (x, y, x + y)))  # type: ignore[arg-type]
    return ((*sorted(row[:2]), row[2]) for row in rows if row)

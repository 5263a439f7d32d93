"""Removing what a certificate does not need: redundant additive faces, and redundant steps of the covering.

`essential_faces` drops faces, and runs the last three stages again to see whether the rest still prove extremality.
`needed_steps` drops steps. The covering records every step that adds something when it is taken, but a later step may
make an earlier one redundant.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pipeline.core.record import Interval
from pipeline.core.steps import Progress
from pipeline.core.trust import audited
from pipeline.errors import InputError
from pipeline.exact import Number
from pipeline.exact.lattice import lattice_of
from pipeline.stages.complex.record import face_index, row_of
from pipeline.stages.components.record import Covering, Move, Step
from pipeline.stages.components.stage import merge_components
from pipeline.stages.faces.record import AdditiveFaces, face_rows, with_rows
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.stage import build_symbolic_system
from pipeline.stages.verdict.record import Verdict, require_verdict
from pipeline.stages.verdict.stage import proves_extremality

# A face F(I, J, K) of ΔP, as the face indices of I, J and K. An odd index is an open interval, an even one a point.
_FaceIndices = tuple[int, ...]
# Testing whether a step is redundant replays all the others. After this many operations on short bit masks, which take
# about 0.1 s, the remaining steps are kept. So are all steps of a covering that has more than `MOST_STEPS`.
MOST_REPLAYED, MOST_STEPS = 1_500_000, 5_000


def essential_faces(verdict: Verdict, *, progress: Progress | None = None) -> AdditiveFaces:
    """An inclusion-minimal set of additive faces that still proves a function extreme.

    There may be other such sets, and smaller ones. It has at most one of F(I, J, K) and F(J, I, K).
    The last three stages run about once for each face that the proof cites; `progress` is called each time.

    >>> from pipeline import analyze, gmic
    >>> list(essential_faces(analyze(gmic("4/5"))))
    [F([0, 4/5], [0, 4/5], [0, 4/5]), F([4/5, 1], [4/5, 1], [9/5, 2])]
    """
    verdict = audited(require_verdict(verdict))
    if verdict.status != "extreme":
        raise InputError(f'only an extreme function has essential faces, and this verdict is "{verdict.status}"')
    faces, budget = verdict.faces, verdict.covering.budget

    def suffice(rows: Sequence[_FaceIndices]) -> bool:
        return proves_extremality(build_symbolic_system(merge_components(with_rows(faces, rows), budget)))

    rows = list(dict.fromkeys(_cited(verdict)))
    if not (all(face in faces for face in with_rows(faces, rows)) and suffice(rows)):
        rows = _all_rows(faces)
        if not suffice(rows):  # an edited covering may use faces that its own record of faces lacks
            rows = _all_rows(classify_additive_faces(verdict.complex))
    # More faces never prove less, so one pass is enough. It drops blocks of faces, whose size doubles after
    # a success and halves after a failure, so it is short if few faces are needed.
    rows.sort(key=lambda row: sum(index % 2 for index in row))  # try vertices first: larger faces may imply them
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


def _all_rows(faces: AdditiveFaces) -> list[_FaceIndices]:
    return [tuple(row) for dimension in range(3) for row in face_rows(faces, dimension).tolist()]


def _cited(verdict: Verdict) -> Iterator[_FaceIndices]:
    """The faces that the certificate uses, with x ≤ y."""
    complex = verdict.complex
    faces = [face for step in verdict.covering.steps for face in (step.face, *(move.edge for move in step.moves))]
    rows = [row_of(complex, face) for face in faces if face]
    for equation in verdict.system.equations:
        if equation.y is not None:
            x, y = equation.x % 1, equation.y % 1
            rows.append(tuple(face_index(complex.piecewise.breakpoints, t) for t in (x, y, x + y)))  # type: ignore[arg-type]
    return ((*sorted(row[:2]), row[2]) for row in rows if row)


class _Claim(NamedTuple):
    """What a step proves: if a perturbation has one slope on `source`, it has one on `covered`, which contains that.

    Both sets are bit masks. The ends of all intervals divide [0, 1] into points and open subintervals, one per bit.
    """

    source: int
    covered: int


def needed_steps(covering: Covering) -> list[Step]:
    """An inclusion-minimal list of steps that still gives the covered components, up to `MOST_REPLAYED`.

    >>> from pipeline import analyze, hildebrand_discont_3_slope_1
    >>> covering = analyze(hildebrand_discont_3_slope_1()).covering
    >>> len(covering.steps), len(needed_steps(covering))
    (6, 5)
    """
    steps = covering.steps
    kept = {k for k, step in enumerate(steps) if not step.result}
    # A step without intervals covers orbits that are counted and not listed.
    if len(kept) <= MOST_STEPS and all(steps[k].intervals for k in kept):
        kept = _irredundant(covering, sorted(kept))
    return [steps[k] for k in sorted(_with_derivations(steps, kept))]


def _irredundant(covering: Covering, numbers: list[int]) -> set[int]:
    """The numbers of the steps that remain when redundant ones are dropped from the given ones."""
    pi, steps = covering.complex.piecewise, [covering.steps[k] for k in numbers]
    groups: list[tuple[Interval, ...]] = [(*step.intervals, *filter(None, [step.source])) for step in steps]
    ends = [x for group in (*groups, *map(tuple, covering.components)) for interval in group for x in interval]
    lattice = lattice_of([*ends, *pi.breakpoints])
    bit = {code: 2 * k for k, code in enumerate(sorted(set(lattice.encode(ends))))}

    def bits(intervals: Iterable[Interval]) -> int:
        found = 0
        for a, b in map(lattice.encode, intervals):
            found |= (1 << bit[b]) - (2 << bit[a])
        return found

    # Perturbations are continuous at these points, so adjacent intervals of one slope join there without a step.
    inner = bit.keys() - lattice.encode(pi.breakpoints)
    joints = 0 if pi.is_two_sided_discontinuous() else sum(1 << bit[x] for x in inner)
    claims = {
        k: _Claim(bits(filter(None, [step.source])) & ~joints, bits(group))
        for k, step, group in zip(numbers, steps, groups)
    }
    goals = [bits(component) & ~joints for component in covering.components]

    once = twice = 0
    for claim in claims.values():
        once, twice = once | claim.covered, twice | once & claim.covered
    # A step is needed if no other covers one of its points. Try later steps first, since they may need earlier ones.
    doubtful = [k for k in reversed(numbers) if not claims[k].covered & ~twice & ~joints]
    budget = MOST_REPLAYED // (1 + len(bit) // 1024)
    for k in doubtful:
        suffice, budget = _suffice((claim for other, claim in claims.items() if other != k), goals, budget)
        if suffice:
            del claims[k]
    return set(claims)


def _suffice(claims: Iterable[_Claim], goals: Sequence[int], budget: int) -> tuple[bool, int]:
    """Whether each claim's source has one slope by the earlier claims, and each goal has one slope by all of them.

    The budget that is left is returned too. If it runs out, the answer is no.
    """
    classes: list[int] = []
    for source, covered in claims:
        budget -= len(classes) + 12
        met = [known for known in classes if known & covered]
        if budget < 0 or (source and not any(source & known == source for known in met)):
            return False, budget
        for known in met:
            classes.remove(known)
            covered |= known
        classes.append(covered)
    return all(any(goal & known == goal for known in classes) for goal in goals), budget - len(goals) * len(classes)


def _with_derivations(steps: Sequence[Step], kept: set[int]) -> set[int]:
    """The kept steps, and recursively the steps that derive the moves which they cite."""
    derived: dict[tuple[str, Number], list[tuple[int, Move]]] = defaultdict(list)
    for k, step in enumerate(steps):
        if step.result:
            derived[step.result.kind, abs(step.result.offset)].append((k, step.result))
    found, waiting = set(kept), list(kept)
    while waiting:
        k = waiting.pop()
        for move in steps[k].moves:
            origins = (j for j, known in derived[move.kind, abs(move.offset)] if j < k and _implies(known, move))
            if not move.edge and (origin := next(origins, k)) not in found:
                found.add(origin)
                waiting.append(origin)
    return found


def _implies(known: Move, move: Move) -> bool:
    """Whether a move is a restriction of a known one, or of its inverse."""
    inverse = -known.offset if known.kind == "translation" else known.offset
    a, b = move.domain
    parts = ((known.offset, known.domain), (inverse, known.image))
    return any(offset == move.offset and low <= a and b <= high for offset, (low, high) in parts)

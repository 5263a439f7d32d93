"""`differences`, which compares two results of one stage, or two runs.

Two functions have different complexes, so one region of additivity may be cut into different faces. Faces are
therefore compared in the complex of the breakpoints of both, and moves after cutting their domains alike.
"""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import product
from operator import attrgetter
from typing import Any, NamedTuple, Self

from toolz import groupby, identity

from pipeline import limits
from pipeline.core.codec import VALUE
from pipeline.core.field_types import checked_fields
from pipeline.core.forms import Key, Object
from pipeline.core.pclass import assemble, edited_fields, fields_of, without_pyrsistent_options
from pipeline.core.record import Record, required
from pipeline.core.run import Run, are_equal, summary
from pipeline.core.table import Row
from pipeline.core.trust import StageResult, audited
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number
from pipeline.exact.lattice import lattice_of
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face_indices import FaceRow
from pipeline.stages.complex.record import Complex
from pipeline.stages.components.record import Move
from pipeline.stages.faces.record import AdditiveFaces, row_set
from pipeline.stages.faces.stage import classify_additive_faces
from pipeline.stages.system.record import Equation

ASPECTS = ("faces", "components", "uncovered_components", "moves", "equations", "status", "results")


class Split(NamedTuple):
    """What only the first has, what only the second has, and what they share. It is false if they agree."""

    only_first: tuple[Any, ...] = ()
    only_second: tuple[Any, ...] = ()
    shared: tuple[Any, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.only_first or self.only_second)


class Differences(Record):
    """How the `first` result or run differs from the `second`. It is false if they agree.

    Each other field has `only_first`, `only_second` and `shared`, as tuples:

    - `faces`: additive faces, in the complex of the breakpoints of both functions;
    - `components`, `uncovered_components`: two are the same if they have the same intervals and slope;
    - `moves`, with their domains cut at the ends of each other's;
    - `equations`: two are the same if they come from the same point and cone;
    - `status`, which before the last stage tells only whether the function is minimal;
    - `results`: of two runs, (name, result) for each step that both have and that gives no stage's result.
      A model with stages of its own has (class name, result) here for each of them.
    """

    first: Any = required()
    second: Any = required()
    faces: Split = required()
    components: Split = required()
    uncovered_components: Split = required()
    moves: Split = required()
    equations: Split = required()
    status: Split = required()
    results: Split = required()

    def __new__(cls, first: Any, second: Any, **edit: Any) -> Self:
        given, splits = checked_fields(cls, without_pyrsistent_options(edit)), _splits(first, second)
        changed = edited_fields(edit)
        for name in given if changed is None else changed & set(given):
            if given[name] != splits[name]:
                raise InputError(f"the {name} follow from the first and the second result; change those")
        return assemble(cls, first=first, second=second, **splits)

    def __bool__(self) -> bool:
        return any(getattr(self, aspect) for aspect in ASPECTS)

    def __repr__(self) -> str:
        lines = [
            f"\n  status: {', '.join(split.only_first) or 'none'} → {', '.join(split.only_second) or 'none'}"
            if aspect == "status"
            else "\n  {}: {:,} only in the first, {:,} only in the second, {:,} shared".format(aspect, *map(len, split))
            for aspect in ASPECTS
            if (split := getattr(self, aspect))
        ]
        return f"<Differences{''.join(lines) or ': none'}>"


def differences(first: StageResult | Run, second: StageResult | Run) -> Differences:
    """Compare two results of one stage, or two runs, in faces, components, moves, equations and status.

    The results may be of two functions. A run counts with the last of its results that a stage gave.

    >>> from pipeline import analyze, drlm_backward_3_slope
    >>> before = analyze(drlm_backward_3_slope("1/12", "1/3"))
    >>> after = analyze(before.function + before.epsilon * before.perturbation)
    >>> change = differences(before.faces, after.faces)
    >>> change.faces.only_first, len(change.faces.only_second) > 0, bool(differences(before, before))
    ((), True, False)
    """
    return Differences(first, second)


def stage_results(value: object) -> list[StageResult]:
    """The results of the stages, from the last to the first, that a result holds; or the last such result of a run."""
    for candidate in reversed([value.input, *value.results]) if isinstance(value, Run) else [value]:
        chain, held = [], [candidate]
        # The input of a stage is the first result among its fields.
        while results := [record for record in held if isinstance(record, StageResult)]:
            chain.append(audited(results[0]))
            held = list(fields_of(chain[-1]).values())
        if chain and hasattr(chain[-1], "is_minimal"):  # it began with a complex
            return chain
    return []


def _splits(first: object, second: object) -> dict[str, Split]:
    for value in (first, second):
        if not isinstance(value, (StageResult, Run)):
            raise InputError(f"differences takes two runs or two results, as analyze gives; not {excerpt(value)}")
    if type(first) is not type(second):
        kinds = f"a {type(first).__name__} and a {type(second).__name__}"
        raise InputError(f"differences takes two results of one stage, or two runs; not {kinds}")
    ours, theirs = _aspects(first), _aspects(second)
    if not isinstance(first, Run) and not ours:
        raise InputError(f"a {type(first).__name__} is no result of the five stages, so it cannot be compared")
    a, b = ({aspect: found.get(aspect, ()) for aspect in ASPECTS} for found in (ours, theirs))
    moves = [move for move in (*a["moves"], *b["moves"]) if isinstance(move, Move)]
    return {
        "faces": _split_faces(a["faces"], b["faces"]),
        **{aspect: _split(a[aspect], b[aspect]) for aspect in ("components", "uncovered_components", "status")},
        "moves": _split(_cut(a["moves"], moves), _cut(b["moves"], moves), _meaning),
        "equations": _split(a["equations"], b["equations"], _meaning),
        "results": _split_results(_other_results(first), _other_results(second)),
    }


def _aspects(value: object) -> dict[str, Any]:
    """What a result has of each aspect. They are found by name, so that a model with stages of its own takes part."""
    chain: list[Any] = stage_results(value)
    if not chain:
        return {}
    found: dict[str, Any] = {"faces": chain[-2] if len(chain) > 1 else classify_additive_faces(chain[-1])}
    for record, aspect in product(chain, ASPECTS[1:-1]):
        if aspect not in found and isinstance(part := getattr(record, aspect, None), (str, tuple)):
            found[aspect] = (part,) if isinstance(part, str) else part
    return {"status": ("minimal" if chain[-1].is_minimal else "not_minimal",)} | found


def _split(first: Iterable[Any], second: Iterable[Any], key: Callable[[Any], Hashable] = identity) -> Split:
    ours, theirs = ({key(item): item for item in items} for items in (first, second))
    return Split(
        tuple(item for k, item in ours.items() if k not in theirs),
        tuple(item for k, item in theirs.items() if k not in ours),
        tuple(item for k, item in ours.items() if k in theirs),
    )


def _meaning(item: Any) -> Any:
    """A move without the edge that it came from, and an equation without the unknowns that it is written in."""
    if isinstance(item, Move):
        return item.kind, item.offset, item.domain
    return (item.x, item.y, item.cone) if isinstance(item, Equation) else item


def _cut(moves: Sequence[Any], others: Sequence[Move]) -> Iterator[Any]:
    """The moves, cut wherever one of the others ends that is the same map."""
    same_map = attrgetter("kind", "offset")
    ends = {key: sorted({x for move in alike for x in move.domain}) for key, alike in groupby(same_map, others).items()}
    for move in moves:
        if not isinstance(move, Move):
            yield move
            continue
        xs = ends[same_map(move)]
        inside = xs[bisect_left(xs, move.domain[0]) : bisect_left(xs, move.domain[1]) + 1]
        yield from [move] if len(inside) == 2 else (move.set(domain=part) for part in zip(inside, inside[1:]))


def _other_results(value: object) -> dict[str, Any]:
    """What is compared as a whole: the results of a model with stages of its own, and those of a run's other steps."""
    chain = stage_results(value)
    own = {type(record).__name__: record for record in reversed(chain) if not isinstance(chain[-1], Complex)}
    steps = value.items() if isinstance(value, Run) else ()
    return own | {name: result for name, result in steps if not stage_results(result)}


def _split_results(first: dict[str, Any], second: dict[str, Any]) -> Split:
    names = [name for name in first if name in second]
    same = [name for name in names if are_equal(first[name], second[name])]
    ours, theirs = (tuple((name, run[name]) for name in names if name not in same) for run in (first, second))
    return Split(ours, theirs, tuple((name, first[name]) for name in same))


def common_breakpoints(complexes: Iterable[Complex]) -> list[Number]:
    """The breakpoints of all the functions, in order."""
    return sorted({x for complex in complexes for x in complex.piecewise.breakpoints})


def _split_faces(first: Any, second: Any) -> Split:
    if not (isinstance(first, AdditiveFaces) and isinstance(second, AdditiveFaces)):
        return _split(first, second)
    breakpoints = common_breakpoints([first.complex, second.complex])
    ours, theirs = (_refined_rows(faces, breakpoints) for faces in (first, second))
    interval = face_indices.face_closures(breakpoints)

    def listed(rows: set[FaceRow]) -> tuple[Any, ...]:
        polygons_first = sorted(rows, key=lambda row: (-max(row[0] % 2 + row[1] % 2 + row[2] % 2, 1), row))
        return tuple(face_indices.face_at(interval, row) for row in polygons_first)

    return Split(listed(ours - theirs), listed(theirs - ours), listed(ours & theirs))


def _refined_rows(faces: AdditiveFaces, breakpoints: list[Number]) -> set[FaceRow]:
    """The faces of the complex of more breakpoints that lie inside the given faces, as rows of face indices."""
    own = faces.complex.piecewise.breakpoints
    if len(own) == len(breakpoints):
        return row_set(faces)
    lattice = lattice_of(breakpoints)
    coarse, fine = ([*xs, *(x + lattice.one for x in xs[1:])] for xs in map(lattice.encode, (own, breakpoints)))

    def index(x: int) -> int:
        k = bisect_left(fine, x)
        return 2 * k - (fine[k] != x)

    def between(low: int, high: int) -> range:
        """The face indices that meet a point, or an open interval."""
        return (
            range(index(low), index(low) + 1) if low == high else range(index(low) | 1, index(high) + index(high) % 2)
        )

    parts = [between(coarse[k // 2], coarse[(k + 1) // 2]) for k in range(2 * len(coarse) - 1)]
    given, rows = row_set(faces), set[FaceRow]()
    size = sum(len(parts[x]) * len(parts[y]) for x, y, _ in given)
    limits.require_at_most(size, limits.LISTED_FACES, "the number of faces that are listed")
    for x, y, z in given:
        for i, j in product(parts[x], parts[y]):
            sums = between(fine[i // 2] + fine[j // 2], fine[(i + 1) // 2] + fine[(j + 1) // 2])
            rows.update((i, j, k) for k in range(max(sums.start, parts[z].start), min(sums.stop, parts[z].stop)))
    return rows


def count_rows(differences: Differences) -> Iterator[Row]:
    """The table with a row for each aspect that either result has."""
    for aspect in ASPECTS:
        if any(split := getattr(differences, aspect)):
            yield {"aspect": aspect, **{side: len(items) for side, items in zip(Split._fields, split)}}


def item_rows(differences: Differences) -> Iterator[Row]:
    """The table with a row for each face, component, move, equation, status and result."""
    for side, aspect in product(Split._fields, ASPECTS):
        for item in getattr(getattr(differences, aspect), side):
            yield {"side": side, "aspect": aspect, "item": item if isinstance(item, str) else summary(item)}


DIFFERENCES = Object(
    Key("first", VALUE), Key("second", VALUE), build=Differences, about="Loading compares the two results again."
)

"""The second stage's result: the faces of ΔP on which Δπ vanishes."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np

from pipeline import limits
from pipeline.core.record import counted, optional, required
from pipeline.core.trust import StageResult, Standing, audit, audited, edit_note, made, with_standing
from pipeline.errors import InputError
from pipeline.exact import to_list
from pipeline.exact.lattice import Array
from pipeline.functions.model import Subject
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face import Face
from pipeline.stages.complex.face_indices import CONES, FaceRow, FaceRows
from pipeline.stages.complex.record import (
    Complex,
    index_period,
    is_additive,
    required_row,
    row_of,
    tight_blocks,
    tight_rows_of,
)

_CONE_BITS = (1 << np.arange(len(face_indices.ENTERING), dtype=np.uint8))[:, None]


class AdditiveFaces(StageResult):
    """The additive faces of a `complex`: those on which Δπ is 0, or tends to 0 from a neighbouring face.

    The methods list the faces of the unit square, mirror images included. Faces on the lines x = 1 and
    y = 1 repeat those on x = 0 and y = 0, and are left out. For a finite group the faces are those of
    the interpolation, and the additive pairs are the points of the group that lie in them.

    It is a collection of `Face` records. `filter`, or `AdditiveFaces(complex=..., faces=...)`, gives one with only
    some of them, which the later stages take in place of all. Those of one function take `-`, `&`, `|` and `<=`,
    as sets do; `differences` compares those of two functions.

    >>> from pipeline import build_complex, classify_additive_faces, gmic
    >>> faces = classify_additive_faces(build_complex(gmic("4/5")))
    >>> faces.of_dimension(2)
    (F([0, 4/5], [0, 4/5], [0, 4/5]), F([4/5, 1], [4/5, 1], [9/5, 2]))
    >>> len(faces), faces.filter(lambda face: face.dimension == 2)
    (11, <AdditiveFaces, chosen: 2 polygons, 0 edges, 0 vertices>)
    """

    complex: Complex = required()
    # Packed, sorted rows of the face indices of (x, y, x + y), with x ≤ y.
    _edges: bytes = required()
    _polygons: bytes = required()
    # A record of only some faces holds them here instead, as sorted rows of any dimension. A face and its mirror
    # image each have a row.
    _chosen: bytes | None = optional()
    # Above 65,536 stored tight vertices the faces are not listed. For each of `tight_blocks` there is then a byte for
    # each vertex, whose bits say which cones of `ENTERING` point into an additive face.
    _entered: tuple[bytes, ...] | None = optional()

    def __new__(cls, faces: Iterable[Face] | None = None, **fields: Any) -> Self:
        if faces is None:
            return super().__new__(cls, **fields)
        complex = fields.get("complex")
        if not isinstance(complex, Complex):
            raise InputError("AdditiveFaces needs the complex that its faces belong to")
        rows = [required_row(complex, face) for face in to_list(faces, "the faces")]
        return audited(super().__new__(cls, complex=complex, _edges=b"", _polygons=b"", _chosen=_packed(rows)))

    def __iter__(self) -> Iterator[Face]:
        """First the polygons, then the edges, then the vertices."""
        interval = face_indices.face_closures(self.complex.piecewise.breakpoints)
        return (face_indices.face_at(interval, row) for row in _each_row(audited(self)))

    def __len__(self) -> int:
        return sum(_count(audited(self), dimension) for dimension in range(3))

    def __bool__(self) -> bool:
        return self._chosen != b""  # otherwise Python would count the faces

    def __contains__(self, face: object) -> bool:
        row = row_of(audited(self).complex, face) if isinstance(face, Face) else None
        if row is None:
            return False
        if self._chosen is not None:
            return bool((chosen_rows(self) == row).all(axis=1).any())
        return is_additive(self.complex, row)

    def filter(self, predicate: Callable[[Face], object]) -> Self:
        """The faces for which the predicate holds. A face and its mirror image give the same equations.

        A verdict of "extreme" from only these faces is still a proof. A perturbation that is found from them is
        accepted only if it works for the function itself.
        """
        whole, interval = audited(self), face_indices.face_closures(self.complex.piecewise.breakpoints)
        kept = [row for row in _each_row(whole) if predicate(face_indices.face_at(interval, row))]
        return whole if len(kept) == len(whole) else with_rows(whole, kept)

    def _as_sets(self, other: AdditiveFaces) -> tuple[set[FaceRow], set[FaceRow]]:
        if self.function != other.function:
            raise InputError("these are the faces of two functions; differences(a, b) compares those")
        return row_set(audited(self)), row_set(audited(other))

    def _combined(self, other: object, operation: Callable[[set[FaceRow], set[FaceRow]], set[FaceRow]]) -> Self:
        if not isinstance(other, AdditiveFaces):
            return NotImplemented  # type: ignore[no-any-return]
        # The audit gives the whole record if no face is left out.
        return audit(with_rows(audited(self), operation(*self._as_sets(other))))

    def __sub__(self, other: AdditiveFaces) -> Self:
        return self._combined(other, operator.sub)

    def __and__(self, other: AdditiveFaces) -> Self:
        return self._combined(other, operator.and_)

    def __or__(self, other: AdditiveFaces) -> Self:
        return self._combined(other, operator.or_)

    def __le__(self, other: AdditiveFaces) -> bool:
        return set.__le__(*self._as_sets(other)) if isinstance(other, AdditiveFaces) else NotImplemented

    def __lt__(self, other: AdditiveFaces) -> bool:
        return set.__lt__(*self._as_sets(other)) if isinstance(other, AdditiveFaces) else NotImplemented

    @property
    def function(self) -> Subject:
        return self.complex.function

    def of_dimension(self, dimension: int) -> tuple[Face, ...]:
        """All additive vertices (0), edges (1) or polygons (2)."""
        return faces_at(self, face_rows(audited(self), dimension))

    def maximal(self) -> tuple[Face, ...]:
        """The additive faces that lie in no other: first the polygons, then the edges, then the vertices."""
        return tuple(face for dimension in (2, 1, 0) for face in faces_at(self, maximal_rows(audited(self), dimension)))

    def __repr__(self) -> str:
        if note := edit_note(self):
            return f"<AdditiveFaces{note}>"
        polygons, edges, vertices = (_count(self, dimension) for dimension in (2, 1, 0))
        return (
            f"<AdditiveFaces{', chosen' * is_partial(self)}: {counted(polygons, 'polygon')}, {counted(edges, 'edge')}, "
            f"{counted(vertices, 'vertex', 'vertices')}>"
        )


def face_blocks(faces: AdditiveFaces, dimension: int) -> Iterator[FaceRows]:
    """The rows of `face_rows` in blocks, unsorted and without a limit. Those along the axes come first."""
    complex = faces.complex
    if faces._entered is None:
        yield face_rows(faces, dimension)
    elif dimension == 0:
        yield from map(face_indices.with_x_first, tight_blocks(complex))
    elif dimension in face_indices.ENTERING_PART:
        for vertices, bits in zip(tight_blocks(complex), faces._entered, strict=True):
            chosen = np.frombuffer(bits, np.uint8) & _CONE_BITS != 0
            yield face_indices.with_x_first(
                face_indices.entered(vertices, chosen, index_period(complex), face_indices.ENTERING_PART[dimension])
            )


def face_count(faces: AdditiveFaces, dimension: int) -> int:
    """The number of rows that `face_blocks` gives. Edges and polygons are counted without building their rows."""
    if faces._entered is None or dimension not in face_indices.ENTERING_PART:
        return sum(map(len, face_blocks(faces, dimension)))
    wanted = _CONE_BITS[face_indices.ENTERING_PART[dimension]]
    return sum(int(np.count_nonzero(np.frombuffer(bits, np.uint8) & wanted)) for bits in faces._entered)


def face_rows(faces: AdditiveFaces, dimension: int) -> FaceRows:
    """The additive faces of one dimension, as sorted rows of the face indices of (x, y, x + y) with x ≤ y."""
    if faces._chosen is not None:
        rows = chosen_rows(faces)
        return face_indices.distinct(rows[_dimensions(rows) == dimension])
    if dimension == 0:
        return face_indices.in_order(tight_rows_of(faces.complex))
    if faces._entered is None or dimension not in face_indices.ENTERING_PART:
        return face_indices.unpack({1: faces._edges, 2: faces._polygons}.get(dimension, b""), 3)
    limits.require_at_most(face_count(faces, dimension), limits.LISTED_FACES, "the number of faces that are listed")
    return face_indices.in_order(np.concatenate(list(face_blocks(faces, dimension))))


def maximal_rows(faces: AdditiveFaces, dimension: int, meets: Callable[[FaceRows], Array] | None = None) -> Array:
    """The rows of `face_rows` whose faces lie in no larger additive face.

    `meets` tells which faces meet some set of points. With it, no others are listed.
    """

    def listed(dimension: int) -> FaceRows:
        if meets is None:
            return face_rows(faces, dimension)
        found = [block[meets(block), :3] for block in face_blocks(faces, dimension)]
        return face_indices.in_order(np.concatenate([np.empty((0, 3), np.int32), *found]))

    rows = listed(dimension)
    # A face lies in a larger additive face iff one of the faces around it is additive.
    around = {dimension + 1: CONES[1 + dimension :: 2]} if dimension < 2 else {}
    if dimension == 0 and is_partial(faces):  # a polygon may be there without its edges
        around[2] = CONES[2::2]
    for higher, cones in around.items():
        larger = np.append(np.sort(face_indices.keys(listed(higher))), np.iinfo(np.int64).max)
        for cone in cones:
            keys = face_indices.keys(rows + (1 - (rows & 1)) * cone)
            rows = rows[larger[np.searchsorted(larger, keys)] != keys]
    return rows


def faces_at(faces: AdditiveFaces, rows: Array) -> tuple[Face, ...]:
    """The `Face` records of some rows, with their mirror images."""
    interval = face_indices.face_closures(faces.complex.piecewise.breakpoints)
    return tuple(face_indices.face_at(interval, row) for row in _with_mirrors(faces, rows).tolist())


def _with_mirrors(faces: AdditiveFaces, rows: Array) -> Array:
    unequal: Array = rows[rows[:, 0] != rows[:, 1]]
    rows = np.concatenate([rows, unequal[:, [1, 0, 2]]])
    if is_partial(faces):
        chosen = set(map(tuple, chosen_rows(faces).tolist()))
        rows = rows[np.array([tuple(row) in chosen for row in rows.tolist()], bool)]
    return rows[np.lexsort(rows.T[::-1])]  # type: ignore[no-any-return]


def _each_row(faces: AdditiveFaces) -> Iterator[list[int]]:
    blocks = (_with_mirrors(faces, rows) for dimension in (2, 1, 0) for rows in face_blocks(faces, dimension))
    return (row.tolist() for rows in blocks for row in rows)


def row_set(faces: AdditiveFaces) -> set[FaceRow]:
    """The face indices of (x, y, x + y) for each face, mirror images included."""
    limits.require_at_most(len(faces), limits.LISTED_FACES, "the number of faces that are listed")
    return {(x, y, z) for x, y, z in _each_row(faces)}


def _dimensions(rows: Array) -> Array:
    return np.maximum((rows & 1).sum(axis=1) - 1, 0)  # type: ignore[no-any-return]


def _count(faces: AdditiveFaces, dimension: int) -> int:
    if is_partial(faces):
        return int((_dimensions(chosen_rows(faces)) == dimension).sum())
    return sum(map(face_indices.count_with_mirrors, face_blocks(faces, dimension)))


def is_partial(faces: AdditiveFaces) -> bool:
    """Whether some additive faces are left out."""
    return faces._chosen is not None


def chosen_rows(faces: AdditiveFaces) -> Array:
    """The faces of a partial record, as rows of the face indices of (x, y, x + y)."""
    return face_indices.unpack(faces._chosen or b"", 3)


def with_rows[Faces: AdditiveFaces](faces: Faces, rows: Iterable[Sequence[int]]) -> Faces:
    """The partial record of some rows, which the caller knows to be additive faces."""
    return with_standing(faces, Standing.CUSTOM, _edges=b"", _polygons=b"", _chosen=_packed(rows), _entered=None)


def _packed(rows: Iterable[Sequence[int]]) -> bytes:
    return face_indices.pack(np.array(sorted(set(map(tuple, rows))), np.int32))


def faces_from_rows(complex: Complex, edges: FaceRows, polygons: FaceRows) -> AdditiveFaces:
    """The record of some additive edges and polygons, given as `face_rows` gives them."""
    return listed_faces(complex, face_indices.pack(edges), face_indices.pack(polygons))


def listed_faces(complex: Complex, edges: bytes, polygons: bytes) -> AdditiveFaces:
    """The same as `faces_from_rows`, from packed rows."""
    return made(AdditiveFaces, complex=complex, _edges=edges, _polygons=polygons, _chosen=None, _entered=None)


def unlisted_faces(complex: Complex, chosen: Iterable[Array]) -> AdditiveFaces:
    """The record that stores bit masks. `chosen` has a matrix of `additive_cones` for each of `tight_blocks`."""
    entered = tuple((cones * _CONE_BITS).sum(axis=0, dtype=np.uint8).tobytes() for cones in chosen)
    return made(AdditiveFaces, complex=complex, _edges=b"", _polygons=b"", _chosen=None, _entered=entered)

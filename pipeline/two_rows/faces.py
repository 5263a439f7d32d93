"""The second stage for two rows: the additive faces of ΔP on the standard triangulation.

A face is {(x, y): x ∈ I, y ∈ J, x + y ∈ K} for cells I, J and K. Up to a translation by a pair of grid points it has
one of 138 shapes, whose vertices are corners of the cube {0, 1}⁴. For each pair we keep 16 bits, which say which
corners of its cube are tight. A face is additive iff the bits of all its vertices are set.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Literal, NamedTuple, get_args

import numpy as np
from pyrsistent import PMap, pmap

from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, required
from pipeline.core.steps import Progress
from pipeline.core.trust import StageResult, audited, edit_note, made
from pipeline.errors import InputError, excerpt
from pipeline.exact.lattice import Array
from pipeline.limits import LISTED_FACES, require_at_most
from pipeline.two_rows.complex import Complex, tight_matrix
from pipeline.two_rows.functions import TwoRowFunction
from pipeline.two_rows.geometry import Point, Vector, point_text
from pipeline.two_rows.grid import coordinates, reported

# The types are named after the three projections of a face. docs/two_rows.md says what each one forces.
type FaceType = Literal[
    "vertex", "two_edges", "three_edges", "parallel_edges", "move", "edges_triangle", "edge_triangles", "full"
]
FACE_TYPES: tuple[FaceType, ...] = get_args(FaceType.__value__)
_TYPE_BY_DIMENSIONS: dict[tuple[int, ...], FaceType] = {
    (0, 0, 0): "vertex",
    (0, 1, 1): "two_edges",
    (1, 1, 1): "three_edges",
    (0, 2, 2): "move",
    (1, 1, 2): "edges_triangle",
    (1, 2, 2): "edge_triangles",
    (2, 2, 2): "full",
}
_CUBE = np.array(list(product((0, 1), repeat=4)))
_PAIRS_AT_ONCE = 2**18


class Shape(NamedTuple):
    """A face of ΔP at the pair (0, 0) of the integer grid."""

    type: FaceType
    mask: int  # a bit for each corner of the cube that is a vertex
    cells: tuple[tuple[Vector, ...], ...]  # the vertices of the projections to x, y and x + y
    kinds: int  # a bit i for each kind of edge among the projections, where λᵢ is constant on an edge of kind i

    @property
    def vertices(self) -> Array:
        """The rows (x₁, x₂, y₁, y₂)."""
        return _CUBE[np.flatnonzero(self.mask >> np.arange(16) & 1)]


def _nine_forms(pairs: Array) -> Array:
    """The forms t₁, t₂ and t₁ + t₂ at t = x, y and x + y. The lines of ΔP are where one of them is an integer."""
    points = [pairs[:, :2], pairs[:, 2:], pairs[:, :2] + pairs[:, 2:]]
    return np.column_stack([column for t in points for column in (t[:, 0], t[:, 1], t.sum(axis=1))])


@cache
def shapes() -> tuple[Shape, ...]:
    """All shapes. A face has at most six vertices, so its barycentre has a denominator of at most 6."""
    at_corners, masks = _nine_forms(_CUBE), set()
    for n in range(1, 7):
        forms = _nine_forms(np.indices((n,) * 4).reshape(4, -1).T)[:, None]
        is_vertex = ((forms // n <= at_corners) & (at_corners <= -(-forms // n))).all(axis=2)
        masks.update((is_vertex @ (1 << np.arange(16))).tolist())
    return tuple(map(_shape, sorted(masks)))


def _shape(mask: int) -> Shape:
    vertices = [corner for k, corner in enumerate(_CUBE.tolist()) if mask >> k & 1]
    images = zip(*(((a, b), (c, d), (a + c, b + d)) for a, b, c, d in vertices))
    cells = tuple(tuple(sorted(set(image))) for image in images)
    kinds = {0 if c[0][0] == c[1][0] else 1 if c[0][1] == c[1][1] else 2 for c in cells if len(c) == 2}
    type = _TYPE_BY_DIMENSIONS[tuple(sorted(len(cell) - 1 for cell in cells))]
    is_parallel = type == "three_edges" and len(kinds) == 1
    return Shape("parallel_edges" if is_parallel else type, mask, cells, sum(1 << kind for kind in kinds))


class Face(Record):
    """An additive face of some `type`. Its `projections` to x, y and x + y are cells, each given by its vertices.

    >>> Face(type="vertex", projections=[[(0, 0)], [("1/2", 0)], [("1/2", 0)]])
    <Face vertex: (0, 0) + (1/2, 0) = (1/2, 0)>
    """

    type: FaceType = required()
    projections: tuple[tuple[Point, ...], tuple[Point, ...], tuple[Point, ...]] = required()

    def __repr__(self) -> str:
        x, y, z = ("".join(map(point_text, cell)) for cell in self.projections)
        return f"<Face {self.type}: {x} + {y} = {z}>"


class AdditiveFaces(StageResult):
    """The faces of ΔP on which Δπ = 0. `counts` has their number by type, and `of_type` lists them.

    Swapping x and y gives another face. There are none if the complex has no `grid`.

    >>> from pipeline import analyze
    >>> from pipeline.two_rows import from_grid_values
    >>> faces = analyze(from_grid_values([[0, 0], [1, 1]], f=("1/2", 0))).faces
    >>> faces.counts["full"], len(faces.of_type("full"))
    (80, 80)
    """

    complex: Complex = required()
    counts: PMap[str, int] = required()
    _corners: bytes = required()

    @property
    def function(self) -> TwoRowFunction:
        """The function that the faces belong to."""
        return self.complex.function

    def of_type(self, type: FaceType) -> tuple[Face, ...]:
        """The additive faces of one type."""
        if type not in FACE_TYPES:
            raise InputError(f"the type of a face is one of {', '.join(FACE_TYPES)}, not {excerpt(type)}")
        require_at_most(self.counts[type], LISTED_FACES, "the faces that are listed at once")
        return tuple(self._listed(type))

    def _listed(self, type: FaceType) -> Iterator[Face]:
        q = self.complex.grid.q if self.complex.grid else 1
        axis = [Fraction(k, q) for k in range(2 * q + 1)]
        for shape, xs, ys in placements(self, type):
            for bases in np.stack([xs, ys, xs + ys], axis=1).tolist():
                cells = (tuple((axis[i + a], axis[j + b]) for a, b in c) for (i, j), c in zip(bases, shape.cells))
                yield assemble(Face, type=type, projections=tuple(cells))

    def __iter__(self) -> Iterator[Face]:
        return (face for type in FACE_TYPES for face in self._listed(type))

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __repr__(self) -> str:
        found = f"{counted(len(self), 'face')}, {self.counts['full']:,} of them full"
        found = found if self.complex.grid else "no triangulation is used"
        return f"<AdditiveFaces of two rows: {found}{edit_note(self)}>"


def corner_bits(faces: AdditiveFaces) -> Array:
    """The 16 bits of each pair of grid points, as a matrix."""
    size = faces.complex.grid.q**2 if faces.complex.grid else 0
    return np.frombuffer(faces._corners, np.uint16).reshape(size, size)


def placements(faces: AdditiveFaces, *types: FaceType) -> Iterator[tuple[Shape, Array, Array]]:
    """Each shape of these types, with the integer coordinates x and y of the pairs at which it is additive.

    On a fine grid a shape comes several times, each time with some of its pairs.
    """
    if grid := faces.complex.grid:
        bits = corner_bits(faces).ravel()
        for shape, start in product((s for s in shapes() if s.type in types), range(0, len(bits), _PAIRS_AT_ONCE)):
            pairs = start + np.flatnonzero(bits[start : start + _PAIRS_AT_ONCE] & shape.mask == shape.mask)
            xs, ys = np.divmod(pairs.astype(np.int32), grid.q**2)
            yield shape, coordinates(xs, grid.q), coordinates(ys, grid.q)


def classify_additive_faces(complex: Complex, *, progress: Progress | None = None) -> AdditiveFaces:
    """Find the faces whose vertices are all tight."""
    complex = audited(complex)
    counts, corners = Counter(dict.fromkeys(FACE_TYPES, 0)), b""
    if complex.grid:
        q = complex.grid.q
        bits = tight_matrix(complex).reshape(q, q, q, q).astype(np.uint16)
        for axis in range(4):
            bits |= np.roll(bits, -1, axis) << (8 >> axis)
        patterns, frequencies = np.unique(bits[bits != 0], return_counts=True)
        for k in reported(len(shapes()), "shapes of faces", progress):
            shape = shapes()[k]
            counts[shape.type] += int(frequencies[patterns & shape.mask == shape.mask].sum())
        corners = bits.tobytes()
    return made(AdditiveFaces, complex=complex, counts=pmap(counts), _corners=corners)

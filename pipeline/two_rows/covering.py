"""The third stage for two rows: classes of triangles under moves, and the support of each class.

Consider a perturbation ρ that is 0 on the grid. A triangle has the support S if on it ρ is a sum of functions of the
barycentric coordinates λᵢ with i in S. An additive face gives its triangles the kinds of its edges as a support, unless
it is a move. Supports intersect, and moves carry them. A class that gets no support is free.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, required, sequence
from pipeline.core.steps import Progress
from pipeline.core.trust import StageResult, audited, edit_note, made
from pipeline.exact.lattice import Array
from pipeline.two_rows.complex import Complex
from pipeline.two_rows.faces import AdditiveFaces, Shape, corner_bits, placements, shapes
from pipeline.two_rows.functions import TwoRowFunction
from pipeline.two_rows.geometry import Point, Vector
from pipeline.two_rows.grid import coordinates, numbered, reported, triangle_corners

_FREE = 0b111  # no face gives all three kinds as a support


class TriangleClass(Record):
    """Some `triangles` that moves join, each given by its corners, and their `support`.

    The support holds 0 for the coordinate x₁, 1 for x₂ and 2 for x₁ + x₂. It is None if the class is free.

    >>> TriangleClass(triangles=[[(0, 0), (1, 0), (0, 1)]], support=[0, 2])
    <TriangleClass of 1 triangle, support {x₁, x₁ + x₂}>
    """

    triangles: tuple[tuple[Point, Point, Point], ...] = required()
    support: tuple[int, ...] | None = required()

    @property
    def is_free(self) -> bool:
        """Whether no additive face but moves projects to these triangles. Then the function is not extreme."""
        return self.support is None

    @property
    def is_covered(self) -> bool:
        """Whether every perturbation is affine on these triangles."""
        return self.support == ()

    @property
    def description(self) -> str:
        """The support in words, or else "free" or "covered"."""
        if not self.support:
            return "free" if self.is_free else "covered"
        names = (name for i, name in enumerate(("x₁", "x₂", "x₁ + x₂")) if i in self.support)
        return f"support {{{', '.join(names)}}}"

    def __repr__(self) -> str:
        return f"<TriangleClass of {counted(len(self.triangles), 'triangle')}, {self.description}>"


class Covering(StageResult):
    """The `classes` of triangles under moves. There are none if the complex has no `grid`.

    >>> from pipeline import analyze
    >>> from pipeline.two_rows import from_grid_values
    >>> analyze(from_grid_values([[0, 0], [1, 1]], f=("1/2", 0))).covering
    <Covering of two rows: 2 classes of triangles, 2 covered, 0 free>
    """

    faces: AdditiveFaces = required()
    classes: tuple[TriangleClass, ...] = sequence()
    _members: tuple[tuple[int, ...], ...] = sequence()  # the numbers of the triangles of each class
    _zero_edges: tuple[int, ...] = sequence()  # see `edge_numbers`

    @property
    def complex(self) -> Complex:
        """The result of the first stage."""
        return self.faces.complex

    @property
    def function(self) -> TwoRowFunction:
        """The function that the triangles belong to."""
        return self.faces.function

    def __repr__(self) -> str:
        covered, free = sum(c.is_covered for c in self.classes), sum(c.is_free for c in self.classes)
        found = f"{counted(len(self.classes), 'class', 'classes')} of triangles, {covered:,} covered, {free:,} free"
        return f"<Covering of two rows: {found if self.classes else 'no triangulation is used'}{edit_note(self)}>"


def corners_by_class(covering: Covering, q: int) -> Iterator[tuple[TriangleClass, Array]]:
    """Each class, with the integer corners of its triangles."""
    corners = triangle_corners(q)
    return ((group, corners[list(members)]) for group, members in zip(covering.classes, covering._members))


def zero_edges(covering: Covering) -> list[int]:
    """The edges on which a perturbation is 0 if it is 0 on the grid, by their `edge_numbers`."""
    return list(covering._zero_edges)


def edge_numbers(starts: Array, ends: Array, q: int) -> Array:
    """Edges are numbered by their midpoints, which lie on the grid 2q."""
    return numbered(starts + ends, 2 * q)


def _triangle_numbers(bases: Array, triangle: tuple[Vector, ...], q: int) -> Array:
    """The numbers of the translates of a triangle. Its corners add up to 3 times its square, plus 1 or 2."""
    square, remainder = np.divmod(np.sum(triangle, axis=0), 3)
    numbers: Array = 2 * numbered(bases + square, q) + remainder[0] - 1
    return numbers


def _projections(
    faces: AdditiveFaces, q: int, progress: Progress | None
) -> Iterator[tuple[Shape, tuple[Vector, ...], Array]]:
    """For each shape that forces a support or a zero edge: a projection, and the grid points that translate it.

    The projections to y are left out, since they are those to x of the faces with x and y swapped.
    """
    by_y, points = corner_bits(faces), coordinates(np.arange(q * q), q)
    # The entry [x, z] belongs to the pair (x, z − x).
    by_sum = np.array([np.roll(row.reshape(q, q), x, (0, 1)).ravel() for row, x in zip(by_y, points.tolist())])
    forcing = [s for s in shapes() if s.type in ("parallel_edges", "edges_triangle", "edge_triangles", "full")]
    for k in reported(len(forcing), "supports", progress):
        shape = forcing[k]
        yield shape, shape.cells[0], points[(by_y & shape.mask == shape.mask).any(axis=1)]
        yield shape, shape.cells[2], points[(by_sum & shape.mask == shape.mask).any(axis=0)]


def _classes(faces: AdditiveFaces, q: int) -> Iterator[Array]:
    """The connected components of the graph of moves, by breadth-first search."""
    is_move = np.zeros((2 * q * q,) * 2, bool)
    for shape, xs, ys in placements(faces, "move"):
        a, b = (_triangle_numbers(t, cell, q) for t, cell in zip((xs, ys, xs + ys), shape.cells) if len(cell) == 3)
        is_move[a, b] = is_move[b, a] = True
    unseen = np.ones(len(is_move), bool)
    for first in range(len(is_move)):
        layers = [np.array([first])] if unseen[first] else []
        while layers and len(layers[-1]):
            unseen[layers[-1]] = False
            layers.append(np.flatnonzero(is_move[layers[-1]].any(axis=0) & unseen))
        if layers:
            yield np.sort(np.concatenate(layers))


def merge_components(faces: AdditiveFaces, budget: int | None = None, *, progress: Progress | None = None) -> Covering:
    """Join the triangles by moves, and intersect the supports in each class. This ends without a budget."""
    faces = audited(faces)
    if faces.complex.grid is None:
        return made(Covering, faces=faces, classes=(), _members=(), _zero_edges=())
    q = faces.complex.grid.q
    supports, is_zero = np.full(2 * q * q, _FREE), np.zeros(4 * q * q, bool)
    for shape, cell, bases in _projections(faces, q, progress):
        if len(cell) == 3:
            supports[_triangle_numbers(bases, cell, q)] &= shape.kinds
        elif shape.type != "edges_triangle":
            is_zero[edge_numbers(bases + cell[0], bases + cell[1], q)] = True
    members = list(_classes(faces, q))
    for numbers in members:
        supports[numbers] = np.bitwise_and.reduce(supports[numbers])
    corners = triangle_corners(q)
    for i in range(3):  # a function of λᵢ alone is 0 on the edge λᵢ = 0
        chosen = corners[supports & ~(1 << i) == 0]
        is_zero[edge_numbers(chosen[:, i - 1], chosen[:, i - 2], q)] = True
    axis = [Fraction(k, q) for k in range(q + 1)]
    classes = tuple(
        assemble(
            TriangleClass,
            triangles=tuple(tuple((axis[i], axis[j]) for i, j in triangle) for triangle in corners[numbers].tolist()),
            support=None if (bits := supports[numbers[0]]) == _FREE else tuple(i for i in range(3) if bits >> i & 1),
        )
        for numbers in members
    )
    listed, edges = tuple(tuple(numbers.tolist()) for numbers in members), tuple(np.flatnonzero(is_zero).tolist())
    return made(Covering, faces=faces, classes=classes, _members=listed, _zero_edges=edges)

"""The first stage's result: the complex ΔP, its slacks, and minimality."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Literal

import numpy as np
from pyrsistent import field

from pipeline import limits
from pipeline.core.pclass import assemble
from pipeline.core.record import Record, counted, optional, required, sequence
from pipeline.core.trust import StageResult
from pipeline.errors import InputError, excerpt
from pipeline.exact import Number, NumberLike, brief, to_number
from pipeline.exact.lattice import Array, identities
from pipeline.functions.model import ModelName, Subject, model_named, model_of, models
from pipeline.functions.periodic import DiscreteFunction, PiecewiseLinearFunction
from pipeline.functions.piecewise import Triple
from pipeline.stages.complex import face_indices
from pipeline.stages.complex.face import ClassifiedFace, Face, Point
from pipeline.stages.complex.face_indices import CONES, Cone, TightRows

SIDE_MARKS = ("", "⁺", "⁻")  # by the side 0, 1 or -1
_BLOCK = 1 << 14


def approached(x: Number, side: int) -> str:
    """The text of a point that is approached from a side: x, x⁺ or x⁻."""
    text = brief(x)
    return (f"({text})" if side and " " in text else text) + SIDE_MARKS[side]


class Violation(Record):
    """A condition of minimality that fails, where it fails, and by what positive `amount`.

    `condition` is "origin" (π(0) = 0), "range" (0 ≤ π ≤ 1), "f" (π takes the value 1), "subadditivity"
    or "symmetry". `cone` gives the sides (0, 1 or -1) from which x, y and x + y are approached.
    For symmetry y is f − x; for the first three conditions it is None. In the `model` "dual_feasible" the
    conditions are those of maximality, with "superadditivity".
    """

    condition: Literal["origin", "range", "f", "subadditivity", "superadditivity", "symmetry"] = required()
    x: Number = required()
    y: Number | None = optional()
    cone: Cone = required()
    amount: Number = required()
    model: ModelName = field(initial="group")

    def _require(self) -> None:
        if self.amount <= 0 or not set(self.cone) <= {0, 1, -1}:
            raise InputError("a violation needs a positive amount, and a cone of the sides 0, 1 and -1")
        if (self.y is None) != (self.condition in ("origin", "range", "f")):
            raise InputError("a violation has a y if it is of subadditivity or symmetry, and else has none")

    def __str__(self) -> str:
        model = model_named(self.model)
        points = [self.x] if self.y is None else [self.x, self.y, self.x + self.y]
        values = {key: f"{model.symbol}({approached(t, side)})" for key, t, side in zip("xyz", points, self.cone)}
        if self.condition not in model.sentences:  # a violation that a user builds may name any model's condition
            model = next((other for other in models() if self.condition in other.sentences), model)
        sentence = model.sentences.get(self.condition, f"{self.condition} fails")
        return sentence.format(amount=brief(self.amount), **values)

    def __repr__(self) -> str:
        return f"<Violation: {self}>"


class Vertex(Record):
    """A point (x, y), and the slack Δπ there in each of the 13 `CONES`; the first is Δπ(x, y) itself."""

    x: Number = required()
    y: Number = required()
    slacks: tuple[Number, ...] = sequence()

    def _require(self) -> None:
        if len(self.slacks) != len(CONES):
            raise InputError(f"a vertex has a slack for each of the {len(CONES)} cones, not {len(self.slacks)}")

    def __repr__(self) -> str:
        least, most = brief(min(self.slacks)), brief(max(self.slacks))
        return f"<Vertex ({brief(self.x)}, {brief(self.y)}): slack {least if least == most else f'{least} to {most}'}>"


def vertex_of(function: Subject, x: Number, y: Number) -> Vertex:
    """The slacks of a function at the point (x, y)."""
    return assemble(Vertex, x=x, y=y, slacks=model_of(function).slacks_at(function.limits, x, y))


def _many_vertices(function: Subject) -> Callable[[Number, Number], Vertex]:
    """`vertex_of` for many points. Their coordinates recur, so the function is evaluated once at each."""
    model, known = model_of(function), dict[object, Triple]()

    def limits_at(x: Number) -> Triple:
        [key] = identities([x])
        return known.get(key) or known.setdefault(key, function.limits(x))

    return lambda x, y: assemble(Vertex, x=x, y=y, slacks=model.slacks_at(limits_at, x, y))


class Complex(StageResult):
    """The complex ΔP of a `function`, cut out by the lines where x, y or x + y is a breakpoint.

    `violations` holds the worst failure of each condition of minimality for `f`; `witness` is the first.
    `piecewise` is the function without redundant breakpoints, interpolated if it is discrete.
    For a dual-feasible φ the complex is the triangle x + y ≤ 1, f is 1, and `piecewise` is the periodic x − φ(x).
    Only the tight vertices are stored; the methods compute the others.

    >>> from pipeline import build_complex, gmic
    >>> complex = build_complex(gmic("4/5"))
    >>> complex.is_minimal, complex.vertex("4/5", "3/5")
    (True, <Vertex (4/5, 3/5): slack 5/4>)
    """

    function: Subject = required()
    piecewise: PiecewiseLinearFunction = required()
    f: Number | None = optional()
    violations: tuple[Violation, ...] = sequence()
    # The tight vertices, as packed `TightRows`.
    _tight: bytes = required()
    # Whether symmetry let the scan leave out the vertices where x + y is a breakpoint and y is not.
    _mirrored: bool = required()

    @property
    def is_minimal(self) -> bool:
        return not self.violations

    @property
    def is_maximal(self) -> bool:
        """The same as `is_minimal`, under the name that is used for a dual-feasible function."""
        return not self.violations

    @property
    def witness(self) -> Violation | None:
        """The first violation, or None if there is none."""
        return self.violations[0] if self.violations else None

    @property
    def is_discrete(self) -> bool:
        """Whether the function is one on a finite group."""
        return isinstance(self.function, DiscreteFunction)

    def vertex(self, x: NumberLike, y: NumberLike) -> Vertex:
        """The slacks at any point."""
        return vertex_of(self.function, to_number(x), to_number(y))

    def vertices(self) -> Iterator[Vertex]:
        """Every vertex in [0, 1)², with its slacks. For a finite group these are all pairs of points."""
        xs = (
            self.function.points[:-1]
            if isinstance(self.function, DiscreteFunction)
            else self.piecewise.breakpoints[:-1]
        )
        known, vertex = set(identities(xs)), _many_vertices(self.function)
        whole_square = not model_of(self.function).on_triangle
        for x in xs:
            yield from (vertex(x, y) for y in xs if whole_square or x + y <= 1)
            ys = [(z - x) % 1 for z in xs]
            for y, key in zip(ys, identities(ys)):
                if key not in known and (whole_square or x + y <= 1):
                    yield from (vertex(x, y), vertex(y, x))

    def faces(self) -> Iterator[ClassifiedFace]:
        """Every vertex, edge and polygon of the complex of `piecewise`, one at a time, each with `is_additive`.

        As in `AdditiveFaces`, those on the lines x = 1 and y = 1 are left out.
        """
        breakpoints = self.piecewise.breakpoints
        interval = face_indices.face_closures(breakpoints)
        for x, y in product(range(index_period(self)), repeat=2):
            first, last = (face_index(breakpoints, a + b) for a, b in zip(interval(x), interval(y)))
            # Unless x and y are both breakpoints, x + y runs over an open interval.
            for z in range(first | 1, last + last % 2) if x % 2 or y % 2 else [first]:
                if not allows_sum(self, z):
                    break
                intervals = (interval(x), interval(y), interval(z))
                yield assemble(ClassifiedFace, intervals=intervals, is_additive=is_additive(self, (x, y, z)))

    def tight_vertices(self) -> tuple[Vertex, ...]:
        """The vertices in [0, 1)² of the complex of `piecewise` where some slack is 0."""
        interval = face_indices.face_closures(self.piecewise.breakpoints)
        vertex = _many_vertices(self.piecewise if self.is_discrete else self.function)
        return tuple(vertex(*face_indices.point_at(interval, row)) for row in tight_square(self).tolist())

    def __repr__(self) -> str:
        model = model_of(self.function)
        side = "" if model.on_triangle else f" for f = {brief(self.f)}"
        answer = model.best + side if self.is_minimal else f"not {model.best}: {self.witness}"
        return f"<Complex on {counted(len(self.piecewise.breakpoints), 'breakpoint')}, {answer}>"


def index_period(complex: Complex) -> int:
    """The number of faces of P in [0, 1), which is the face index of 1."""
    return 2 * len(complex.piecewise.slopes)


def allows_sum(complex: Complex, z: int) -> bool:
    """Whether x + y may have the face index z. On the triangle, x + y is at most 1."""
    return z <= index_period(complex) or not model_of(complex.function).on_triangle


def vertex_at(complex: Complex, x: Number, y: Number) -> Vertex:
    """The slacks at any point of a face. In a finite group they are those of the interpolation."""
    return vertex_of(complex.piecewise if complex.is_discrete else complex.function, x, y)


def _completion(complex: Complex) -> Callable[[TightRows], TightRows]:
    """The map that adds to some stored tight vertices those that follow from them by symmetry."""
    if not complex._mirrored or complex.f is None:
        return lambda rows: rows
    return partial(face_indices.with_mirror_images, period=index_period(complex), f=index_of_f(complex))


def index_of_f(complex: Complex) -> int:
    """The face index of f, which is a breakpoint if the complex `is_mirrored`."""
    assert complex.f is not None
    return 2 * bisect_left(complex.piecewise.breakpoints, complex.f)


def tight_blocks(complex: Complex) -> Iterator[TightRows]:
    """Every tight vertex once, up to swapping x and y, in blocks of bounded size."""
    rows = scanned_rows(complex)
    return map(_completion(complex), (rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK)))


def tight_block_count(complex: Complex) -> int:
    """The number of blocks that `tight_blocks` gives."""
    return -(-len(scanned_rows(complex)) // _BLOCK)


def tight_rows_of(complex: Complex) -> TightRows:
    """The rows of all `tight_blocks` in one array."""
    rows = scanned_rows(complex)
    limits.require_at_most(len(rows), limits.LISTED_FACES, "the number of tight vertices that are listed")
    return _completion(complex)(rows)


def tight_square(complex: Complex) -> Array:
    """Every tight vertex in [0, 1)², sorted, with both (x, y) and (y, x)."""
    rows = tight_rows_of(complex)
    rows = np.concatenate([rows, face_indices.swapped(rows[rows[:, 0] != rows[:, 1]])])
    return rows[np.lexsort(rows.T[::-1])]  # type: ignore[no-any-return]


def scanned_rows(complex: Complex) -> TightRows:
    """The tight vertices that are stored. If the complex `is_mirrored`, symmetry gives the others."""
    return face_indices.unpack(complex._tight, 4)


def is_mirrored(complex: Complex) -> bool:
    """Whether the symmetry x ↦ f − x maps the complex to itself, so that the vertices (xᵢ, xⱼ) determine all."""
    return complex._mirrored


def face_index(breakpoints: Sequence[Number], x: Number) -> int:
    """The face index of a point of [0, 2]."""
    whole = int(x > 1)
    i = bisect_left(breakpoints, x - whole)
    return 2 * (i + whole * (len(breakpoints) - 1)) - (breakpoints[i] != x - whole)


def _inner_point(face: Face) -> Point:
    xs, ys = zip(*face.vertices)
    return sum(xs, Fraction(0)) / len(xs), sum(ys, Fraction(0)) / len(ys)


def row_of(complex: Complex, face: Face) -> tuple[int, int, int] | None:
    """The face indices of x, y and x + y on a face, or None if it is no face of this complex within [0, 1)²."""
    breakpoints, (x, y) = complex.piecewise.breakpoints, _inner_point(face)
    if not (0 <= x < 1 and 0 <= y < 1):
        return None
    row = (face_index(breakpoints, x), face_index(breakpoints, y), face_index(breakpoints, x + y))
    return (
        row
        if allows_sum(complex, row[2]) and face_indices.face_at(face_indices.face_closures(breakpoints), row) == face
        else None
    )


def required_row(complex: Complex, face: object) -> tuple[int, int, int]:
    """The same as `row_of`, but it raises `InputError` in place of returning None."""
    row = row_of(complex, face) if isinstance(face, Face) else None
    if row is None:
        raise InputError(f"{excerpt(face)} is no face of this complex; its faces() lists them")
    return row


def is_additive(complex: Complex, row: Sequence[int]) -> bool:
    """Whether Δπ is 0 on a face, or tends to 0 from a neighbouring one."""
    function = complex.piecewise
    # Δπ is affine on the face, and constant iff the coordinates that move have one slope.
    if len({function.slopes[index // 2 % len(function.slopes)] for index in row if index % 2}) > 1:
        return False
    face = face_indices.face_at(face_indices.face_closures(function.breakpoints), row)
    return 0 in vertex_at(complex, *_inner_point(face)).slacks

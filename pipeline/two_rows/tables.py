"""The rows of the tables of functions of two rows and of the stages' results."""

from collections.abc import Iterator

from pipeline.core.table import Row
from pipeline.exact import show
from pipeline.two_rows.complex import Complex
from pipeline.two_rows.covering import Covering
from pipeline.two_rows.faces import FACE_TYPES, AdditiveFaces
from pipeline.two_rows.functions import GridFunction, TwoRowFunction
from pipeline.two_rows.geometry import Point, Polygon
from pipeline.two_rows.grid import grid_points
from pipeline.two_rows.system import LinearSystem, SymbolicSystem, systems_of
from pipeline.two_rows.verdict import Verdict


def exact_text(*points: Point) -> str:
    """Some points as text, with every digit."""
    return " ".join(f"({show(x)}, {show(y)})" for x, y in points)


def _pair(x: Point, y: Point | None) -> Row:
    return {"x1": x[0], "x2": x[1], "y1": y and y[0], "y2": y and y[1]}


def value_rows(function: GridFunction) -> Iterator[Row]:
    """A row for each point of the grid."""
    values = (value for row in function.values for value in row)
    return ({"x1": x, "x2": y, "value": value} for (x, y), value in zip(grid_points(function.q), values))


def cell_rows(function: TwoRowFunction) -> Iterator[Row]:
    """A row for each cell, with its affine function."""
    for cell in function.cells:
        yield {"vertices": exact_text(*cell.vertices)} | dict(zip(("slope1", "slope2", "constant"), cell.form))


def tight_pair_rows(complex: Complex) -> Iterator[Row]:
    """A row for each tight pair."""
    return (_pair(x, y) for x, y in complex.tight_pairs)


def violation_rows(complex: Complex) -> Iterator[Row]:
    """A row for each violation."""
    return ({"condition": v.condition, **_pair(v.x, v.y), "amount": v.amount} for v in complex.violations)


def type_rows(faces: AdditiveFaces) -> Iterator[Row]:
    """A row for each type of face, with the number of additive ones."""
    return ({"type": type, "faces": faces.counts[type]} for type in FACE_TYPES)


def face_rows(faces: AdditiveFaces) -> Iterator[Row]:
    """A row for each additive face."""
    for face in faces:
        cells: dict[str, Polygon] = dict(zip(("x", "y", "x + y"), face.projections))
        yield {"type": face.type} | {name: exact_text(*cell) for name, cell in cells.items()}


def class_rows(covering: Covering) -> Iterator[Row]:
    """A row for each class of triangles."""
    for k, group in enumerate(covering.classes, 1):
        yield {"class": k, "support": group.description, "triangles": len(group.triangles)}


def triangle_rows(covering: Covering) -> Iterator[Row]:
    """A row for each triangle."""
    for k, group in enumerate(covering.classes, 1):
        yield from ({"class": k, "support": group.description, "vertices": exact_text(*t)} for t in group.triangles)


def system_rows(system: SymbolicSystem) -> Iterator[Row]:
    """A row for each of the three systems, with its size."""
    for name, part in systems_of(system).items():
        yield {"system": name, "unknowns": len(part.unknowns), "rank": len(part.equations), "nullity": part.nullity}


def term_rows(system: LinearSystem) -> Iterator[Row]:
    """A row for each term of each equation."""
    for number, terms in enumerate(system.equations, 1):
        for k, coefficient in terms:
            yield {
                "equation": number,
                "x1": system.unknowns[k][0],
                "x2": system.unknowns[k][1],
                "coefficient": coefficient,
            }


def equation_rows(system: SymbolicSystem) -> Iterator[Row]:
    """The terms of all three systems."""
    return ({"system": name, **row} for name, part in systems_of(system).items() for row in term_rows(part))


def verdict_rows(verdict: Verdict) -> Iterator[Row]:
    """One row, with the status and the reason."""
    yield {
        "name": verdict.function.name,
        "f1": verdict.f[0],
        "f2": verdict.f[1],
        "status": verdict.status,
        "method": verdict.method,
        "epsilon": verdict.epsilon,
        "reason": verdict.reason,
    }

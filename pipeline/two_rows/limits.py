"""Sizes past which a function of two rows is refused. docs/two_rows.md lists them for users."""

from pipeline.limits import require_at_most

ORDER = 64  # the stages keep two bytes for each of the q⁴ pairs of grid points
FINEST_GRID = 3 * ORDER  # that of a perturbation
TABLE_BITS = 2**27  # of a list of numbers, as integers over their common denominator
CELLS = 10_000
EDGES = 1_000  # the test of minimality on polygons takes time cubic in their number
LATTICE_POINTS = 10_000  # the translations that a trivial lifting compares
SQUARES = 100_000  # the affine pieces of translates of the gauge that the checker compares with a lifting
VERTICES = 32  # of a lattice-free polygon


def require_small_order(q: int) -> None:
    """Refuse a grid that is too fine to analyse."""
    require_at_most(q, ORDER, "the order q of a function of two rows")


def require_few_cells(count: int) -> None:
    """Refuse a function with too many cells."""
    require_at_most(count, CELLS, "the cells of a function of two rows")

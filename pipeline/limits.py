"""Sizes past which input is refused at once. docs/limits.md lists them for users."""

from pipeline.errors import LimitError

BREAKPOINTS = 100_000
GROUP_ORDER = 100_000
DIGITS = 2_000
# Computed numbers, such as an epsilon, are longer than typed ones, and must load again.
SAVED_DIGITS = 100_000
EXPONENT = 10_000
NESTING = 32
FIELD_DEGREE = 16
JOBS = 1_024
SWEEP_POINTS = 1_000_000
LISTED_INTERVALS = 5_000_000
TIGHT_VERTICES = 2**27  # stored by the first stage, 16 bytes each
LISTED_FACES = 5_000_000  # listed at once; the stages use more without listing
MATRIX_ENTRIES = 20_000_000  # of a dense matrix, and of the terms held during elimination
FORMULA_DEGREE = 64
FORMULA_TERMS = 10_000  # of a polynomial in the parameters, estimated before it is expanded
REGION_BREAKPOINTS = 200
TABLE_ROWS = 1_000_000
ENUMERATION_ORDER = 29
ENUMERATION_ORDER_WITH_JUMPS = 10
SAMPLING_ORDER = 300
COQ_BREAKPOINTS = 2_000
COQ_STEPS = 10_000
COQ_UNKNOWNS = 1_000
COQ_ENTRIES = 100_000  # those that are not 0 in the inverse of the matrix
ORBIT_BYTES = 2**30  # for the data that describes counted orbits
FILE_BYTES = 128 * 2**20


def require_at_most(size: int, limit: int, what: str) -> None:
    """Refuse a size past its limit; `what` completes "the limit on ..."."""
    if size > limit:
        found = f"{size:,}" if size < 10**18 else "more than 10^18"
        raise LimitError(f"past the limit on {what}: {found}, where at most {limit:,} is allowed")


def require_few_breakpoints(count: int) -> None:
    require_at_most(count, BREAKPOINTS, "the number of breakpoints")

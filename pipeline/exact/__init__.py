"""Exact real algebraic numbers, and the algorithms on them that the stages and the checker share.

A `Number` is a `Fraction` if it is rational, and an `Algebraic` otherwise.

- `field` and `algebraic` implement number fields, their elements and their roots.
- `parser`, `floats` and `conversion` turn text, floats and other values into numbers.
- `printing` and `latex` turn numbers into text.
- `lattice` codes numbers as integers, for the inner loops.
- `linear` has exact linear algebra.
- `nodes` reads numbers, and other values, from untrusted JSON.
- `flint` imports FLINT on first use.
- `symbolic` converts to and from SymPy. It is the only module here that loads SymPy, and is imported on first use.
"""

from pipeline.exact.algebraic import Algebraic, Number
from pipeline.exact.conversion import (
    Indeterminate,
    NumberLike,
    rationalize,
    rounding_advice,
    sqrt,
    to_integer,
    to_list,
    to_number,
    to_numbers,
    to_positive_integer,
)
from pipeline.exact.printing import brief, show

__all__ = [
    "Algebraic",
    "Indeterminate",
    "Number",
    "NumberLike",
    "brief",
    "rationalize",
    "rounding_advice",
    "show",
    "sqrt",
    "to_integer",
    "to_list",
    "to_number",
    "to_numbers",
    "to_positive_integer",
]

"""Exact numbers: reading them, number fields, and their coding as integers for the inner loops."""

from pipeline.exact.algebraic import Algebraic, Number
from pipeline.exact.reading import (
    Indeterminate,
    NumberLike,
    sqrt,
    to_integer,
    to_list,
    to_number,
    to_numbers,
    to_positive_integer,
)
from pipeline.exact.simplest import rationalize, rounding_advice
from pipeline.exact.spelling import brief, show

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

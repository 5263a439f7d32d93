"""Orbits that are too long to list, and are counted instead.

With breakpoints on the multiples of 1/q, a tiny covered interval and a tiny translation give about q copies of that
interval. This package computes with such copies in time polynomial in the digits of q. It knows nothing of the stages,
and other packages import only the names below.

A set of intervals has the type `Intervals`: it is a tuple, or else `Copies`. Both are sequences, and `size_of`,
`measure_of`, `outline`, `visible`, `described` and `union` work alike on both. `is_counted` tells them apart for the
few outputs that differ, such as the saved form.

>>> from fractions import Fraction
>>> halves = ((Fraction(0), Fraction(1, 2)), (Fraction(1, 2), Fraction(1)))
>>> print(size_of(halves), measure_of(halves), described(halves))
2 1 (0, 1/2), (1/2, 1)

The other names serve the module `counted` of each of the last three stages. A `Grid` numbers the increments of a
function, `folding_of` finds their orbits under some moves, and `increments` and `count_orbits` give `PrefixSums` of
values that are constant on orbits.
"""

from pipeline.orbits.copies import (
    Copies,
    Intervals,
    described,
    intervals_field,
    is_counted,
    measure_of,
    outline,
    size_of,
    union,
    visible,
)
from pipeline.orbits.folding import Folding, PrefixSums, count_orbits, require_room
from pipeline.orbits.grid import Grid, Increments, folding_of, increments

__all__ = [
    "Copies",
    "Folding",
    "Grid",
    "Increments",
    "Intervals",
    "PrefixSums",
    "count_orbits",
    "described",
    "folding_of",
    "increments",
    "intervals_field",
    "is_counted",
    "measure_of",
    "outline",
    "require_room",
    "size_of",
    "union",
    "visible",
]

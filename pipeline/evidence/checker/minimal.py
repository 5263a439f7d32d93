"""Minimality, by the theorem of Gomory and Johnson: π(0) = 0, and π is symmetric and subadditive.

A bounded subadditive function is not negative, so by symmetry it stays in [0, 1].
"""

import math
from bisect import bisect_right
from fractions import Fraction
from typing import Any

from pipeline.documents.nodes import Node
from pipeline.evidence.checker.function import CONES, Function, Rejected, check, read_cone
from pipeline.exact import Number


def check_minimal(pi: Function, f: Number) -> None:
    check(pi.table[0][0] == 0, "the value at 0 is not 0")
    for x, row in zip(pi.xs, pi.table):
        mirror = pi.limits(f - x)
        check(all(row[side] + mirror[-side] == 1 for side in (0, 1, -1)), f"symmetry fails at {x}")
    # With w = f − x − y, symmetry gives Δπ(x, y) = π(x) + π(y) + π(w) − 1. At a vertex two of x, y and w are
    # among the points below, and the formula does not care which two. So pairs of those points suffice.
    points = sorted({*pi.xs[:-1], *((f - x) % 1 for x in pi.xs)})
    table = [pi.limits(x) for x in points]
    slopes = [pi.slope_on(pi.piece(x, 1)) for x in points]
    xs, one, rows, rates = _cleared(points, table, slopes)
    cones = CONES if any(len(set(row)) > 1 for row in table) else [(0, 0, 0)]
    for i, (x, a) in enumerate(zip(xs, rows)):
        for j in range(i, len(xs)):
            b, z = rows[j], (x + xs[j]) % one
            k = bisect_right(xs, z) - 1
            c = rows[k] if z == xs[k] else [rows[k][1] + rates[k] * (z - xs[k])] * 3
            for u, v, w in cones:
                if a[u] + b[v] < c[w]:
                    raise Rejected(f"subadditivity fails at ({points[i]}, {points[j]})")


def _cleared(xs: list[Any], table: list[Any], slopes: list[Any]) -> tuple[list[Any], int, list[Any], list[Any]]:
    """The same data in units that make it integers, if it is rational. This only saves time."""
    values = [value for row in table for value in row]
    if not all(isinstance(number, Fraction) for number in xs + values):
        return xs, 1, table, slopes
    q = math.lcm(*(x.denominator for x in xs))
    d = math.lcm(*(number.denominator for number in values + [slope / q for slope in slopes]))
    return ([int(x * q) for x in xs], q, [[int(v * d) for v in row] for row in table], [int(s * d / q) for s in slopes])


def check_violation(pi: Function, f: Number | None, violation: Node) -> None:
    """The stated condition fails at the stated point, by the stated amount."""
    condition = violation["condition"].one_of("origin", "range", "f", "symmetry", "subadditivity")
    x, amount = violation["x"].number(), violation["amount"].number()
    side = next(iter(violation["cone"]), violation).one_of(0, 1, -1)
    value = pi.limits(x)[side]
    found: Number
    if condition == "origin":
        found = abs(pi.table[0][0])
    elif condition == "range":
        found = max(-value, value - 1)
    elif condition == "f":
        # The f of a minimal function is where its maximum 1 is attained, and is a breakpoint.
        found = 1 - max(row[0] for row in pi.table)
    elif condition == "symmetry":
        y = violation["y"].number()
        check(f is not None and (x + y - f) % 1 == 0, "x + y is not f")
        found = abs(value + pi.limits(y)[-side] - 1)
    else:
        found = -pi.slack(x, violation["y"].number(), read_cone(violation["cone"]))
    check(found > 0, f"the condition ({condition}) holds there")
    check(found == amount, f"the condition ({condition}) fails by {found}, not by {amount}")

"""Minimal, or not.

Theorem (Gomory and Johnson). π is minimal for f iff π(0) = 0, π ≥ 0, π is subadditive, and π(x) + π(f − x) = 1.
A bounded subadditive function is not negative, so that needs no check; and by symmetry it is at most 1.
"""

import numpy as np

from pipeline.documents.nodes import Node
from pipeline.evidence.checker.corners import Table
from pipeline.evidence.checker.function import SIDES, Function, read_cone
from pipeline.evidence.checker.rejection import Progress, check, silent
from pipeline.exact import Number


def check_minimal(pi: Function, f: Number, progress: Progress = silent) -> None:
    """For 0 < f < 1. Let P hold the breakpoints and their mirror images f − x.

    π(x) + π(f − x) is affine between the points of P, and its own mirror image, so the breakpoints settle symmetry.
    Then Δπ(x, y) = π(x) + π(y) + π(w) − 1 for w = f − x − y. At a vertex two of x, y and w are in P, and the
    formula does not care which two. So the pairs of P settle subadditivity.
    """
    check(pi.table[0][0] == 0, "the value at 0 is not 0")
    table = Table(pi, [f])
    mirrors = table.wrapped(table.points + table.period - table.xs)
    here, there = table.limits(table.xs), table.limits(mirrors)
    for side in SIDES:
        fails = here[side] + there[-side] != table.one
        check(not fails.any(), "symmetry fails at {}", pi.xs[fails.argmax()])
    for block in table.vertices(np.union1d(table.xs, mirrors), progress, sums_too=False):
        a, b, c = map(table.limits, block)
        for i, j, k in table.cones:
            fails = a[i] + b[j] < c[k]
            if fails.any():
                x, y = (table.places.decode(t[fails].item(0)) for t in np.broadcast_arrays(*block[:2]))
                check(False, "subadditivity fails at ({}, {})", x, y)


def check_violation(pi: Function, f: Number | None, violation: Node) -> None:
    """The stated condition of the theorem fails at the stated point, by the stated amount."""
    condition = violation["condition"].one_of("origin", "range", "f", "symmetry", "subadditivity")
    x, amount = violation["x"].number(), violation["amount"].number()
    side = next(iter(violation["cone"]), violation).one_of(*SIDES)
    value = pi.limits(x)[side]
    found: Number
    if condition == "origin":
        found = abs(pi.table[0][0])
    elif condition == "range":
        found = max(-value, value - 1)
    elif condition == "f":
        # A minimal function has its maximum 1 at f. That is a breakpoint, or π would be 0 near 0, and so everywhere.
        found = 1 - max(row[0] for row in pi.table)
    elif condition == "symmetry":
        y = violation["y"].number()
        check(pi.wrapped(x + y) == f, "x + y is not f")
        found = abs(value + pi.limits(y)[-side] - 1)
    else:
        found = -pi.slack(x, violation["y"].number(), read_cone(violation["cone"]))
    check(found > 0, "the condition ({}) holds there", condition)
    check(found == amount, "the condition ({}) fails by {}, not by {}", condition, found, amount)

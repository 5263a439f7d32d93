"""The proof that a function is minimal, or that it is not.

Theorem (Gomory and Johnson). π is minimal for f if and only if π(0) = 0, π ≥ 0, π is subadditive (Δπ ≥ 0), and π is
symmetric (π(x) + π(f − x) = 1). A bounded subadditive function is never negative, so π ≥ 0 needs no check. By symmetry,
π is then at most 1.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from pipeline.checker.corners import ArrayFunction, Block
from pipeline.checker.function import SIDES, Function, read_cone
from pipeline.checker.rejection import Progress, check, silent
from pipeline.exact import Number
from pipeline.exact.nodes import Node


def check_minimal(pi: Function, f: Number, progress: Progress = silent) -> None:
    """Require that π is minimal for f, or has the corresponding property in its model.

    Lemma. Let P consist of the breakpoints x and their mirror images f − x. It suffices to check symmetry at the
    breakpoints, and subadditivity at the pairs of points of P, with all limits.

    Proof. π(x) + π(f − x) is affine between the points of P, and is unchanged by x ↦ f − x. This settles symmetry.
    Given symmetry, Δπ(x, y) = π(x) + π(y) + π(w) − 1 for w = f − x − y. At a vertex, two of x, y and w are in P. The
    formula is symmetric in all three, so we may take these to be x and y.
    """
    pi.check_ends()
    table = ArrayFunction(pi, [pi.wrapped(f)], [pi.mirror_sum])
    mirrors = table.wrapped(table.points + table.period - table.xs)
    here, there = table.limits(table.xs), table.limits(mirrors)
    for side in SIDES[:1] if pi.is_continuous else SIDES:
        fails = here[side] + there[-side] != table.levels
        check(not fails.any(), "symmetry fails at {}", pi.xs[fails.argmax()])
    check_slacks(pi, table, table.vertices(np.union1d(table.xs, mirrors), progress, sums_too=False))


def check_slacks(pi: Function, table: ArrayFunction, blocks: Iterable[Block]) -> None:
    """Require Δπ ≥ 0 at each corner of these vertices that lies in the domain of the model."""
    for block in blocks:
        a, b, c = map(table.limits, block)
        x, y = map(table.wrapped, block[:2])
        for i, j, k in table.cones:
            sums, counts = a[i] + b[j], pi.has_corner(x, y, (i, j, k), table.period)
            fails = np.less(sums, c[k], out=np.zeros(sums.shape, bool), where=counts)
            if fails.any():
                point = tuple(table.places.decode(t[fails].item(0)) for t in np.broadcast_arrays(x, y))
                check(False, pi.inequality + " fails at {}", point)


def check_violation(pi: Function, f: Number | None, violation: Node) -> None:
    """Require that the stated condition of the theorem fails at the stated point, by the stated amount."""
    condition = violation["condition"].one_of("origin", "range", "f", "symmetry", pi.inequality)
    x, amount = violation["x"].number(), violation["amount"].number()
    side = next(iter(violation["cone"]), violation).one_of(*SIDES)
    found: Number
    if condition == "origin":
        found = abs(pi.table[0][0])
    elif condition == "range":
        found = max(-pi.height(x, side), pi.height(x, side) - 1)
    elif condition == "f":
        # A minimal function takes its maximum 1 at f. This is a breakpoint, since otherwise π would be constant near
        # f, by symmetry 0 near 0, and by subadditivity 0 everywhere.
        found = 1 - max(map(pi.height, pi.xs))
    elif condition == "symmetry":
        y = violation["y"].number()
        check(pi.are_mirrors(x, y, f), "x + y is not f")
        found = abs(pi.height(x, side) + pi.height(y, -side) - 1)
    else:
        y, cone = violation["y"].number(), read_cone(violation["cone"])
        check(pi.has_corner(pi.wrapped(x), pi.wrapped(y), cone, 1), "the corner is outside the triangle")
        found = -pi.slack(x, y, cone)
    check(found > 0, "the condition ({}) holds there", condition)
    check(found == amount, "the condition ({}) fails by {}, not by {}", condition, found, amount)

"""How much dual-feasible functions add to the bound ⌈Σw/C⌉ for bin packing. The optimum comes from HiGHS.

python examples/bin_packing.py
"""

import math
import random
from collections import Counter

import highspy

from pipeline import table
from pipeline.dual_feasible import bin_packing_bound

CAPACITY, ITEMS = 100, 40


def optimum(sizes):
    """The arc-flow model: a bin is a path from 0 to the capacity, along items and unused room."""
    solver, demand = highspy.Highs(), Counter(sizes)
    solver.silent()
    reached, arcs = {0}, []
    for size in sorted(demand, reverse=True):
        starts = {x + k * size for x in reached for k in range(demand[size]) if x + (k + 1) * size <= CAPACITY}
        arcs += [(x, x + size, size, solver.addIntegral(lb=0)) for x in sorted(starts)]
        reached |= {x + size for x in starts}
    for size, count in demand.items():
        solver.addConstr(sum(flow for _, _, s, flow in arcs if s == size) >= count)
    for x in sorted(reached - {0}):
        arriving = sum(flow for _, end, _, flow in arcs if end == x)
        solver.addConstr(arriving - sum(flow for start, _, _, flow in arcs if start == x) >= 0)
    solver.minimize(sum(flow for start, _, _, flow in arcs if start == 0))
    return round(solver.getObjectiveValue())


def main():
    rng, rows = random.Random(1), []
    for low, high in [(1, 100), (20, 80), (25, 50), (30, 45), (35, 70)]:
        sizes = [rng.randint(low, high) for _ in range(ITEMS)]
        bound = bin_packing_bound(sizes, CAPACITY)
        rows.append(
            {
                "sizes": f"{low} to {high}",
                "by volume": math.ceil(sum(sizes) / CAPACITY),
                "dual-feasible": bound.bins,
                "optimum": optimum(sizes),
                "function": bound.function.name,
            }
        )
    print(table(rows))


if __name__ == "__main__":
    main()

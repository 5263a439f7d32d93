"""Times the analysis of functions of two rows, in CPU time, and minimality beside cutgeneratingfunctionology.

    python benchmarks/two_rows.py [--peer PYTHON]

PYTHON is an interpreter that has cutgeneratingfunctionology. It takes up to half a minute for each triangle.
"""

import argparse
import json
import resource
import statistics
import subprocess
import time
from fractions import Fraction

import pipeline as cgf
from pipeline.two_rows import from_grid_values, from_one_row, triangulated, trivial_lifting

TRIANGLES = {
    "type 1": ([("0", "0"), ("2", "0"), ("0", "2")], ("1/2", "1/2")),
    "type 2": ([("-1/2", "0"), ("3/2", "0"), ("1/2", "2")], ("1/2", "1/2")),
    "type 3": ([("-3/13", "21/13"), ("3/2", "3/4"), ("3/5", "3")], ("1/2", "2")),
}
PEER = """
import json, logging, sys, time
from cutgeneratingfunctionology.igp import QQ, Polyhedron
import cutgeneratingfunctionology.multirow as peer

logging.disable(logging.WARNING)
vertices, point = json.load(sys.stdin)
point = [QQ(x) for x in point]
start = time.process_time()
polygon = Polyhedron(vertices=[[QQ(x) for x in vertex] for vertex in vertices])
h = peer.trivial_fill_in(peer.sublinear_function_from_polyhedron_and_point(polygon, point))
built = time.process_time()
is_minimal = peer.minimality_test_multirow(h, f=[-x - (-x).floor() for x in point])
print(json.dumps([bool(is_minimal), built - start, time.process_time() - built]))
"""


def timed(function, *arguments, repeats=5):
    """The result, and the median of the CPU times in seconds."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = function(*arguments)
        times.append(time.process_time() - start)
    return result, statistics.median(times)


def on_grid(q):
    """Functions with very many tight pairs, with perturbations on the grids q and 3q, and with few tight pairs."""
    f = (Fraction(q - 1, q), Fraction(1, q))
    first, second = (triangulated(from_one_row(cgf.gmic(f[k]), (1 - k, k), f)) for k in (0, 1))
    yield "`gmic` in x₁", first
    yield "the mean of `gmic` in x₁ and in x₂", (first + second) / 2
    zigzag = cgf.piecewise_function_from_breakpoints_and_values([0, f[1], 2 * f[1], f[0], 1], [0, 1, "1/2", "1/2", 0])
    yield "1/2 on most of the torus, in x₁ + x₂", triangulated(from_one_row(zigzag, (1, 1)))
    values = [[0 if i == j == 0 else 1 if (i, j) == (q - 1, 1) else "1/2" for j in range(q)] for i in range(q)]
    yield "1/2 at all grid points but 0 and f", from_grid_values(values, f)
    if q == 40:
        yield "`kzh_2q_example_1` in x₁", triangulated(from_one_row(cgf.kzh_2q_example_1(), (1, 0)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer")
    peer = parser.parse_args().peer
    for q in (12, 40):
        for name, h in on_grid(q):
            verdict, seconds = timed(cgf.analyze, h, repeats=5 if q < 20 else 1)
            accepted, checking = timed(cgf.verify, verdict, repeats=1)
            assert accepted
            print(f"| {name} | {h.q} | {verdict.status} | {1000 * seconds:.0f} ms | {1000 * checking:.0f} ms |")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    for name, triangle in TRIANGLES.items():
        h, building = timed(trivial_lifting, *triangle)
        complex, testing = timed(cgf.build_complex, h)
        print(f"{name}: lifting {1000 * building:.1f} ms, minimality {1000 * testing:.1f} ms")
        if peer:
            done = subprocess.run([peer, "-c", PEER], input=json.dumps(triangle), capture_output=True, text=True)
            if done.returncode:
                raise SystemExit(f"the peer failed, with the exit status {done.returncode}")
            is_minimal, its_building, its_testing = json.loads(done.stdout.splitlines()[-1])
            assert is_minimal == complex.is_minimal
            both = (its_building + its_testing) / (building + testing)
            print(
                f"  peer: {its_building:.2f} s and {its_testing:.2f} s; ratios {its_testing / testing:.0f}, {both:.0f}"
            )


if __name__ == "__main__":
    main()

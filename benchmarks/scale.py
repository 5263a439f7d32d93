"""How time and memory grow, with the breakpoints of one function and with the rows of a batch.

python benchmarks/scale.py [--rows FILE]
"""

import argparse
import sys
import tempfile
from fractions import Fraction
from itertools import cycle, islice
from pathlib import Path

from processes import run

import pipeline as cgf

PSI = """
import sys, time, pipeline as cgf
h = cgf.psi_n_in_bccz_counterexample_construction(e=cgf.generate_example_e_for_psi_n(n=int(sys.argv[2])))
start = time.perf_counter()
assert getattr(cgf, sys.argv[1])(h)
print(time.perf_counter() - start)
"""


def small_rows():
    """Rows of two bracketed lists, from a family with five breakpoints."""
    for k in range(1, 1000):
        h = cgf.drlm_backward_3_slope(Fraction(1, 12), Fraction(1, 12) + Fraction(k, 2400))
        yield f'"{h.end_points()}","{h.values_at_end_points()}"'


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=Path, help="a file with a function a line, to repeat; else rows are generated")
    options = parser.parse_args()

    print("| ψₙ, breakpoints | test | seconds | peak MB |\n|---|---|---|---|")
    for test, sizes in (("minimality_test", (8, 10, 12)), ("extremality_test", (8, 10, 12))):
        for n in sizes:
            done = run([sys.executable, "-c", PSI, test, n])
            print(f"| {2 ** (n + 1) + 1:,} | `{test}` | {float(done.output):.3g} | {done.megabytes:.0f} |", flush=True)

    print("\n| `cgf batch`, rows | jobs | seconds | ms a row | peak MB of a process |\n|---|---|---|---|---|")
    lines = options.rows.read_text().splitlines() if options.rows else list(small_rows())
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "rows.csv"), Path(folder, "out.jsonl")
        for count, jobs in ((20_000, 1), (20_000, 2), (200_000, 1), (200_000, 2)):
            source.write_text("\n".join(islice(cycle(lines), count)))
            done = run([sys.executable, "-m", "pipeline", "batch", source, "-o", output, "--jobs", jobs])
            figures = f"{done.seconds:.1f} | {1000 * done.seconds / count:.2f} | {done.megabytes:.0f}"
            print(f"| {count:,} | {jobs} | {figures} |", flush=True)


if __name__ == "__main__":
    main()

"""How time and memory grow with the rows of a batch.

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


def small_rows():
    """Rows of two bracketed lists, from a family with five breakpoints."""
    for k in range(1, 1000):
        h = cgf.drlm_backward_3_slope(Fraction(1, 12), Fraction(1, 12) + Fraction(k, 2400))
        yield f'"{h.end_points()}","{h.values_at_end_points()}"'


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=Path, help="a file with a function a line, to repeat; else rows are generated")
    options = parser.parse_args()

    print("| `cgf batch`, rows | jobs | seconds | ms a row | peak MB of a process |\n|---|---|---|---|---|")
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

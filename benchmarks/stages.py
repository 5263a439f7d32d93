"""Where the time goes: the share of each stage, and the size of the certificate.

python benchmarks/stages.py
"""

import statistics
import time

from compare import CRAZY, duration, fill_ins

import pipeline as cgf

STAGES = (cgf.build_complex, cgf.classify_additive_faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve)


def cases():
    for family in (cgf.gj_2_slope, cgf.kzh_28_slope_1, cgf.bhk_irrational, CRAZY):
        yield f"`{family.name}`", family()
    *_, largest = fill_ins()
    yield f"two-slope fill-in, {len(largest.breakpoints):,} breakpoints", largest
    finite = cgf.restrict_to_finite_group(cgf.gj_2_slope(), order=3000)
    yield "`gj_2_slope` on the group of order 3,000", finite
    yield "its automorphism x ↦ 1237x", cgf.automorphism(finite, 1237)


def timed(step, record):
    start = time.process_time()
    return step(record), time.process_time() - start


def staged(function):
    """The verdict, and the time of each stage, on a new copy of the function."""
    record, times = cgf.from_json(cgf.to_json(function)), []
    for stage in STAGES:
        record, seconds = timed(stage, record)
        times.append(seconds)
    return record, times


def main():
    print("| function | analysis | complex | faces | components | system | solve | certificate, kB |")
    print("|---" * 8 + "|")
    for label, function in cases():
        verdicts, runs = zip(*(staged(function) for _ in range(7)))
        times = list(map(statistics.median, zip(*runs)))
        shares = " | ".join(f"{seconds / sum(times):.0%}" for seconds in times)
        size = len(cgf.to_json(verdicts[0]).encode()) / 1000
        print(f"| {label} | {duration(sum(times))} | {shares} | {size:,.0f} |", flush=True)


if __name__ == "__main__":
    main()

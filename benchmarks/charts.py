"""CPU time to build the Vega-Lite specification of each chart: python benchmarks/charts.py

Each figure is the best of a few runs of `chart(record, view).to_dict()`, after Altair is loaded.
"""

import time

import pipeline as cgf

FUNCTIONS = {
    "gmic": cgf.gmic,
    "gj_2_slope": cgf.gj_2_slope,
    "drlm_not_extreme_1": cgf.drlm_not_extreme_1,
    "hildebrand_discont_3_slope_1": cgf.hildebrand_discont_3_slope_1,
    "bhk_irrational": cgf.bhk_irrational,
    "kzh_28_slope_1": cgf.kzh_28_slope_1,
}
CHARTS = [
    *((name, None) for name in ("function", "complex", "faces", "covering", "system", "verdict")),
    *(("covering", view) for view in ("intervals", "steps", "moves")),
    ("system", "linked"),
]


def milliseconds(record, view):
    times = []
    while len(times) < 7 and sum(times) < 1:
        start = time.process_time()
        cgf.chart(record, view).to_dict()
        times.append(time.process_time() - start)
    return f"{1000 * min(times):,.0f}"


if __name__ == "__main__":
    cgf.chart(cgf.gmic()).to_dict()
    print("| ms | " + " | ".join(view or name for name, view in CHARTS) + " |\n|---" + "|--:" * len(CHARTS) + "|")
    for label, family in FUNCTIONS.items():
        verdict = cgf.analyze(family())
        times = (milliseconds(getattr(verdict, name, verdict), view) for name, view in CHARTS)
        print(f"| `{label}` | {' | '.join(times)} |", flush=True)

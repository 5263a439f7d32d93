"""Compare each published condition of the compendium with what is proved, and print a Markdown table.

    python examples/published_conditions.py [FAMILY ...]

A family with more than two real parameters is cut through its default member. The whole table takes minutes.
"""

import sys

import pipeline as cgf

UNIT, HALF = (0, 1), (0, "1/2")
CPL3 = {"r0": UNIT, "z1": (0, "1/4")}
CASES = [
    (cgf.gmic, {"f": UNIT}),
    (cgf.gj_2_slope, {"f": UNIT, "lambda_1": (0, 4)}),
    (cgf.gj_2_slope_repeat, {"s_positive": (0, 10), "s_negative": (-10, 0), "m": 2, "n": 2}),
    (cgf.gj_forward_3_slope, {"lambda_1": UNIT, "lambda_2": (0, 2)}),
    (cgf.chen_4_slope, {"lam1": HALF, "lam2": HALF}),
    (cgf.chen_4_slope, {"lam1": HALF, "lam2": HALF, "condition_according_to_literature": True}),
    (cgf.drlm_backward_3_slope, {"f": UNIT, "bkpt": UNIT}),
    (cgf.drlm_3_slope_limit, {"f": UNIT}),
    (cgf.drlm_2_slope_limit, {"f": UNIT}),
    (cgf.dg_2_step_mir, {"f": UNIT, "alpha": ("1/6", 1)}),
    (cgf.dg_2_step_mir_limit, {"f": UNIT}),
    (cgf.kf_n_step_mir, {"a": [1, "3/10", ("1/20", "3/10")]}),
    (cgf.psi_n_in_bccz_counterexample_construction, {"e": [(0, "2/3"), (0, "1/3")]}),
    (cgf.rlm_dpl1_extreme_3a, {"f": UNIT}),
    (cgf.ll_strong_fractional, {"f": ("1/10", 1)}),
    (cgf.bcdsp_arbitrary_slope, {"f": UNIT}),
    (cgf.kzh_3_slope_param_extreme_1, {"a": HALF, "b": UNIT}),
    (cgf.kzh_3_slope_param_extreme_2, {"a": UNIT, "b": UNIT}),
    (cgf.kzh_4_slope_param_extreme_1, {"a": UNIT, "b": HALF}),
    (cgf.bhk_irrational, {"a0": (0, "1/4")}),
    (cgf.bhk_slant_irrational, {"a0": ("1/5", "1/4")}),
    *((family, CPL3) for family in cgf.extreme_functions if family.name.startswith("mlr_cpl3")),
]


def finding(answer, point):
    if point:
        return "no: " + ", ".join(f"{name} = {value}" for name, value in point)
    return "yes" if answer else "where decided" if answer is None else "no"


print("| family | box | sufficient? | necessary? |\n|---|---|---|---|")
for family, axes in CASES:
    if family.name in sys.argv[1:] or not sys.argv[1:]:
        result = cgf.compare_condition(family, budget=200, **axes)
        box = ", ".join(f"{low} < {name} < {high}" for name, low, high in result.regions.axes)
        answers = finding(result.is_sufficient, result.too_weak), finding(result.is_necessary, result.too_strong)
        print(f"| `{result.regions.family}` | {box} | {' | '.join(answers)} |", flush=True)

"""Tighten the relaxation of an integer program with cuts from several functions."""

import highspy
from sympy import Matrix, eye

import pipeline as cgf

# Maximise PROFIT · x subject to A x + s = B. The data are integers, so the slacks s are integers too.
PROFIT = [38, 47, 37, 39, 12]
A = Matrix([[19, 24, 24, 18, 24], [24, 25, 14, 6, 25], [13, 5, 11, 11, 18]]).row_join(eye(3))
B = Matrix([82, 98, 91])

# For the right-hand side f, each gives a minimal function.
FAMILIES = {
    "gmic": cgf.gmic,
    "gj_2_slope": lambda f: cgf.gj_2_slope(f, min(1, f / (1 - f)) / 2),
    "gmic of 2x": lambda f: cgf.multiplicative_homomorphism(cgf.gmic(2 * f % 1), 2) if 2 * f % 1 else cgf.gmic(f),
    "gmic of 3x": lambda f: cgf.multiplicative_homomorphism(cgf.gmic(3 * f % 1), 3) if 3 * f % 1 else cgf.gmic(f),
}


def solved(cuts=(), integral=False):
    model = highspy.Highs()
    model.silent()
    kind = highspy.HighsVarType.kInteger if integral else highspy.HighsVarType.kContinuous
    x = [model.addVariable(lb=0, type=kind) for _ in range(A.cols)]

    def times_x(row):
        return sum(float(a) * variable for a, variable in zip(row, x))

    for i in range(A.rows):
        model.addConstr(times_x(A.row(i)) == float(B[i]))
    for cut in cuts:
        model.addConstr(times_x(cut.integer) >= 1)
    model.maximize(times_x(PROFIT))
    return model


# HiGHS finds the optimal basis in floating point; the tableau is then computed exactly.
relaxation = solved()
statuses = relaxation.getBasis().col_status
inverse = A[:, [j for j, status in enumerate(statuses) if status == highspy.HighsBasisStatus.kBasic]].inv()
rows = [(row, cgf.to_number(rhs)) for row, rhs in zip((inverse * A).tolist(), inverse * B) if rhs % 1]

# A basic column has an integer entry, so its coefficient in the cut is 0.
cuts = {
    name: [cgf.cut_from_tableau_row(family(rhs % 1), rhs, integer=row) for row, rhs in rows]
    for name, family in FAMILIES.items()
}
models = {
    "no cuts": relaxation,
    **{name: solved(own) for name, own in cuts.items()},
    "all cuts": solved(cut for own in cuts.values() for cut in own),
    "integer optimum": solved(integral=True),
}
for name, model in models.items():
    print(f"{name:16} {model.getObjectiveValue():.3f}")

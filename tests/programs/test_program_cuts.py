"""Cuts against enumeration at zero tolerance, and the checker against spoilt cuts."""

import json
import math
import pickle
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction as F
from itertools import combinations, product

import pytest

import pipeline as cgf
from pipeline.programs import (
    Program,
    TableauRow,
    best_of,
    compare_cuts,
    most_violated_function,
    optimal_tableau,
    tableau_cuts,
    write_program,
)

BOX = 3


def random_program(rng):
    """Two or three integer columns and at most one continuous one. Constraints keep each within ±BOX."""
    n, is_mixed = rng.randint(2, 3), rng.random() < 0.6
    size, unit = n + is_mixed, rng.choice([1, 1, 10, 7])
    shapes = [
        (0, None),
        (None, None),
        (None, 2),
        (-2, BOX),
        (-BOX, -1),
        (F(-3, 2), F(5, 2)),
        (0, BOX),
        (1, 1),
        (-1, None),
    ]
    lower, upper = zip(*(rng.choice(shapes) for _ in range(size)))
    inside = [
        rng.choice([x for x in range(-BOX, BOX + 1) if (a is None or a <= x) and (b is None or x <= b)])
        for a, b in zip(lower, upper)
    ]
    matrix, sides = [[F(rng.randint(-9 * unit, 9 * unit), unit) for _ in range(size)] for _ in range(3)], []
    for row in matrix:
        at = sum(a * x for a, x in zip(row, inside))
        low, high = at - F(rng.randint(0, 9 * unit), unit), at + F(rng.randint(0, 18), 2)
        sides.append(rng.choice([(low, None), (None, high), (low, high), (None, high), (low, high), (at, at)]))
    matrix += [[int(i == j) for j in range(size)] for i in range(size)]
    row_lower, row_upper = zip(*sides, *[(-BOX, BOX)] * size)
    return Program.from_arrays(
        [rng.randint(-9, 9) for _ in range(size)],
        matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        integer=[True] * n + [False] * is_mixed,
        maximize=rng.random() < 0.5,
    )


def extreme_points(program):
    """Each feasible choice of the integers, with both ends of the range that is left for the continuous column."""
    n = sum(column.is_integer for column in program.columns)
    rows = [(dict(c.entries), c.lower, c.upper) for c in program.constraints]
    rows = [({j: 1}, c.lower, c.upper) for j, c in enumerate(program.columns)] + rows
    for xs in product(range(-BOX, BOX + 1), repeat=n):
        low, high = -BOX, BOX
        for entries, lower, upper in rows:
            rest, a = sum(entries.get(j, 0) * x for j, x in enumerate(xs)), entries.get(n, 0)
            for side, sign in ((lower, 1), (upper, -1)):
                if side is not None and a * sign > 0:
                    low = max(low, F(side - rest) / a)
                elif side is not None and a:
                    high = min(high, F(side - rest) / a)
                elif side is not None and sign * (rest - side) < 0:
                    low = math.inf
            if low > high:
                break
        else:
            yield from (dict(zip(program.positions, (*xs, y))) for y in {low, high})


def others(f):
    yield from (cgf.gomory_fractional(f), cgf.automorphism(cgf.gomory_fractional(1 - f)))
    yield cgf.ll_strong_fractional(f) if f > F(1, 12) else None
    yield cgf.gj_2_slope(f, min(1, f / (1 - f)) * cgf.sqrt(2) / 2) if f.numerator % 3 == 0 else None


@pytest.mark.parametrize("are_multipliers_exact", [True, False])
def test_no_cut_removes_a_feasible_point(are_multipliers_exact, monkeypatch):
    if not are_multipliers_exact:
        monkeypatch.setattr("pipeline.programs.tableau._MOST_EXACT_ORDER", 0)
    seen = Counter()
    for seed in range(100):
        rng = random.Random(2 * seed + are_multipliers_exact)
        while not (tableau := optimal_tableau(program := random_program(rng))).rows:
            seen["skipped"] += len(tableau.skipped)
        points = list(extreme_points(program))
        values = [sum(c.cost * point[c.name] for c in program.columns) for point in points]
        optimum = max(values) if program.maximize else min(values)
        trial = compare_cuts(tableau, {"best": most_violated_function, "others": best_of(others)}, optimum, rounds=3)
        cuts = [cut for run in trial.runs for cut in run.cuts[len(trial.cuts["gmic"]) * (run.name != "gmic") :]]
        for k in range(4):
            cuts += tableau_cuts(tableau, lambda f, k=k: list(others(f))[k])
        for cut in cuts:
            exact = {name: F(a) for name, a in cut.coefficients.items()}
            assert all(sum(a * point[name] for name, a in exact.items()) >= F(cut.rhs) for point in points), seed
            seen["cuts"] += 1
            seen["second round"] += bool(cut.row.cuts)
            seen["free"] += any(c.lower is c.upper is None and c.name in exact for c in program.columns)
        assert all(0 <= share <= 1 for share in trial.gap_closed.values())
        assert cgf.verify(trial) and all(map(cgf.verify, cuts[-2:])), seed
    assert seen["cuts"] > 300 and len(+seen) == 4, seen


@pytest.fixture(scope="module")
def trial():
    rng = random.Random(5)
    weights = [rng.randint(1, 1000) for _ in range(12)]
    costs = [w + rng.randint(0, 100) for w in weights]
    knapsack = Program.from_arrays(costs, [weights], row_upper=5 * sum(weights), upper=10, maximize=True, name="<k>")
    return compare_cuts(optimal_tableau(knapsack), {"best": most_violated_function, "others": best_of(others)})


def test_the_optimum_and_the_shares(trial):
    best = [0] * (int(trial.program.constraints[0].upper) + 1)
    for column, (_, weight) in zip(trial.program.columns, trial.program.constraints[0].entries):
        for copies in (1, 2, 3, 4):
            size, gain = copies * int(weight), copies * int(column.cost)
            best = best[:size] + [max(a, b + gain) for a, b in zip(best[size:], best)]
    assert trial.optimum == pytest.approx(best[-1])
    shares = trial.gap_closed
    assert list(shares) == ["gmic", "gmic twice", "best", "others"] and 0 < shares["gmic"] < shares["best"] <= 1
    for name, cuts in trial.cuts.items():
        bound = optimal_tableau(trial.program, cuts).bound
        assert shares[name] == pytest.approx((trial.tableau.bound - bound) / (trial.tableau.bound - best[-1]), abs=1e-6)
    assert all(cgf.minimality_test(cut.function, f=cut.row.f) for cut in trial.cuts["best"])


def test_budgets(trial):
    short = compare_cuts(trial.tableau, {"best": most_violated_function}, rounds=1, time_limit=0)
    assert [run.is_finished for run in (short.runs[2], trial.runs[2])] == [False, True]
    assert len(short.runs[2].rounds) == 2 and short.optimum is None and set(short.gap_closed.values()) == {None}
    assert short.bounds["gmic"] == trial.bounds["gmic"] and "bounds" in repr(short)


def test_the_most_violated_function_beats_those_on_its_grid(trial):
    [row], point = trial.tableau.rows, optimal_tableau(trial.program, trial.cuts["gmic"]).point

    def left_side(pi):
        psi = cgf.continuous_cut_generating_function_from_group_function(pi)
        return sum(y * (pi if t.is_integer else psi)(t.coefficient) for t, y in zip(row.terms, row.values_at(point)))

    rivals = [cgf.multiplicative_homomorphism(cgf.gmic(k * row.f % 1), k) for k in range(1, 6) if k * row.f % 1]
    assert left_side(most_violated_function(row, point)) <= min(map(left_side, rivals)) + 1e-6
    assert most_violated_function(row, dict.fromkeys(point, 5)) is None


def test_a_function_that_gives_no_cut_hides_no_other_and_is_counted():
    program = Program.from_arrays([5, -5], [[5, -4]], row_upper=12, integer=[True, False], maximize=True)
    tableau, jumping = optimal_tableau(program), cgf.gomory_fractional
    [row] = tableau.rows
    assert best_of(lambda f: [jumping(f), cgf.gmic(f)])(row, tableau.point) == cgf.gmic(row.f)
    trial = compare_cuts(tableau, {"jumps": best_of(jumping), "both": best_of(lambda f: [jumping(f), cgf.gmic(f)])})
    assert [dict(run.lost) for run in trial.runs[2:]] == [
        {"the function jumps at 0 on the side of a continuous term": 1},
        {},
    ]


def test_a_coefficient_is_taken_on_its_own_side_of_a_jump():
    program = Program.from_arrays([1, 0], [[1, 1 - F(1, 10**20)]], row_lower="5/2", row_upper="5/2", upper=9)
    row = TableauRow(program=program, column="x1", multipliers=[(0, 1)])
    # As a float the coefficient is 1, where the first function is 0. Just left of 1 it is 2.
    assert best_of(lambda f: [cgf.gomory_fractional(f), cgf.gmic(f)])(row, {"x2": 1}) == cgf.gmic(row.f)


def test_every_record_saves_tabulates_draws_and_reports(trial):
    second = trial.cuts["gmic twice"][-1]
    records = [trial.program, trial.tableau, second.row, second, trial.cuts["best"][-1], trial]
    for record in records:
        text = cgf.to_json(record)
        for copy in (cgf.from_json(text), pickle.loads(pickle.dumps(record))):
            assert copy == record and hash(copy) == hash(record) and cgf.to_json(copy) == text
            assert repr(copy) == repr(record)
        assert len(cgf.table(record)) > 0 and cgf.chart(record).to_dict()["title"]
    assert all(a != b for a, b in combinations(records, 2))
    assert [row["bound"] for row in cgf.table(trial, "rounds")][:2] == [trial.tableau.bound, trial.bounds["gmic"]]
    assert "The bounds of" in cgf.report([trial])


def test_spoilt_cuts_are_rejected(trial, tmp_path):
    cut = trial.cuts["gmic twice"][-1]
    name, a = next(iter(cut.coefficients.items()))
    program, first = trial.program, trial.cuts["gmic"][0]
    relaxed = program.set(columns=[c.set(is_integer=False) for c in program.columns])
    weaker = first.set(rhs=first.rhs - 1)
    assert cgf.verify(cut) and cgf.verify(weaker) and cgf.verify(trial)
    for spoilt in [
        cut.set(rhs=math.nextafter(cut.rhs, math.inf)),
        cut.set(coefficients=cut.coefficients.set(name, a - 1e-9)),
        cut.set(scale=-1),
        cut.set(function=cgf.gmic(cut.row.f / 2)),
        cut.set(
            function=cgf.piecewise_function_from_breakpoints_and_values([0, cut.row.f / 2, cut.row.f, 1], [0, 0, 1, 0])
        ),
        cut.set(row=cut.row.set(cuts=[first.set(rhs=first.rhs + 1)])),
        first.set(row=first.row.set(program=relaxed)),
    ]:
        assert cgf.verify(spoilt).outcome == "rejected"
        with pytest.raises(cgf.DocumentError):
            cgf.from_json(cgf.to_json(spoilt))
        with pytest.raises(cgf.InputError):
            write_program(program, tmp_path / "spoilt.mps", [spoilt])
    edited = trial.transform(["runs", 0, "rounds", 0, "cuts", 0, "rhs"], lambda rhs: rhs + 1)
    assert not cgf.verify(edited)
    with pytest.raises(cgf.InputError, match="does not hold"):
        cgf.table(edited)


def test_the_checker_asks_for_each_hypothesis_on_the_function():
    program = Program.from_arrays([5, -3], [[5, -4]], row_upper=12, upper=[9, 1], integer=[True, False], maximize=True)
    [cut] = tableau_cuts(optimal_tableau(program), cgf.gmic)
    weak, f = cut.set(rhs=-1e6), cut.row.f  # the inequality holds anyway, so only the function can be at fault
    through = cgf.piecewise_function_from_breakpoints_and_values
    assert cgf.verify(weak)
    for function, cause in [
        (through([0, f, 1], ["1/2", 1, "1/2"]), "the value at 0"),
        (cgf.gmic(f) * 2, "is not 1"),
        (through([0, f / 2, f, 1], [0, 0, 1, 0]), "subadditivity fails"),
        (cgf.automorphism(cgf.gomory_fractional(1 - f)), "jumps at 0"),
    ]:
        assert cause in cgf.verify(weak.set(function=function)).reason


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("rows", 0, "cuts"), [0]),
        (("rows", 0, "constraints"), [-1]),
        (("rows", 0, "multipliers"), ["sqrt(2)"]),
        (("cuts", 0, "row"), -1),
        (("cuts", 0, "rhs"), "nan"),
        (("cuts", 0, "columns", 0), 5),
        (("program", "columns", 0, "name"), "x2"),
        (("program", "columns", 0, "upper"), None),
        (("runs", 0, "rounds", 0, "cuts"), [999]),
    ],
)
def test_damaged_documents_are_rejected(trial, path, value):
    document = part = json.loads(cgf.to_json(trial))
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    assert cgf.verify(json.dumps(document)).outcome == "rejected"
    with pytest.raises(cgf.DocumentError):
        cgf.from_json(json.dumps(document))


def test_only_the_search_needs_the_solver(trial, tmp_path):
    (tmp_path / "trial.json").write_text(cgf.to_json(trial))
    script = """if True:
        import pathlib, sys; sys.modules["highspy"] = None
        import pipeline as cgf
        trial = cgf.from_json(pathlib.Path(sys.argv[1]).read_text())
        print(cgf.verify(trial).outcome, len(cgf.programs.tableau_cuts(trial.tableau, cgf.gmic)))
        cgf.programs.optimal_tableau(trial.program)"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "trial.json"], capture_output=True, text=True)
    assert done.stdout == "accepted 1\n" and "import of highspy halted" in done.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"row_upper": 5, "integer": False}, "no integer column"),
        ({"row_upper": -1}, "infeasible"),
        ({"row_lower": 1}, "unbounded"),
        ({"row_lower": 1, "row_upper": 1}, "infeasible"),
        ({"row_upper": 5, "lower": 2, "upper": 1}, "infeasible"),
    ],
)
def test_programs_without_an_answer(options, cause):
    with pytest.raises(cgf.InputError, match=cause):
        compare_cuts(optimal_tableau(Program.from_arrays([1, 1], [[2, 4]], maximize=True, **options)))


def test_programs_without_a_fractional_row():
    for matrix in ([], [[0, 0]], [[1, 1]]):
        trial = compare_cuts(optimal_tableau(Program.from_arrays([1, 1], matrix, row_upper=3, upper=2, maximize=True)))
        assert trial.cuts["gmic twice"] == () and trial.gap_closed["gmic"] == 1 and cgf.verify(trial)


def test_bad_arguments(trial):
    tableau = trial.tableau
    for call, cause in [
        (lambda: tableau_cuts(tableau, cgf.gmic()), "callable from f"),
        (lambda: tableau_cuts(tableau, lambda f: cgf.gmic(f / 2)), "needs a subadditive function"),
        (lambda: compare_cuts(tableau, {"mine": cgf.gmic}), "best_of"),
        (lambda: compare_cuts(tableau, {"gmic": most_violated_function}), "baseline"),
        (lambda: compare_cuts(tableau, {"mine": lambda row, point: cgf.gmic(row.f) / 2}), "'mine'.*subadditive"),
        (lambda: compare_cuts(tableau, optimum=tableau.bound), "the optimum cannot be"),
        (lambda: compare_cuts(trial.program), "expected a Tableau"),
        (lambda: optimal_tableau(trial.program.set(offset=1), trial.cuts["gmic"]), "another program"),
    ]:
        with pytest.raises(cgf.InputError, match=cause):
            call()
    halved = best_of(lambda f: [cgf.gmic(f) / 2])
    assert compare_cuts(tableau, {"invalid": halved}, trial.optimum).cuts["invalid"] == trial.cuts["gmic"]


def test_the_command(cgf, trial, tmp_path):
    from pipeline import from_json
    from pipeline.programs import read_program

    write_program(trial.program, "k.lp")
    status, out, _ = cgf("cuts", "k.lp", "-o", "k.json", "-o", "cut.mps.gz", "-o", "k.csv")
    assert status == 0 and f"most violated  closes {trial.gap_closed['best']:.2%}" in out
    assert cgf("verify", "k.json").status == 0 and len(read_program("cut.mps.gz").constraints) > 3
    assert (tmp_path / "k.csv").read_text().count("\n") == 4
    status, out, err = cgf("cuts", "none.mps", "k.lp", "k.lp", "--family", "gj_2_slope(lambda_1=2)", "-o", "all.json")
    assert (
        status == 2 and "none.mps: cannot read" in err and "no valid function for 1" in err and "on 2 programs" in out
    )
    assert len(from_json((tmp_path / "all.json").read_text())) == 2
    for arguments, cause in [
        (["-o", "k.lp"], "is the input file"),
        (["-o", "k.xls"], "names no format"),
        (["k.lp", "-o", "k.svg"], "only one program"),
        (["--family", "not_minimal_2"], "free parameter f"),
    ]:
        status, out, err = cgf("cuts", "k.lp", *arguments)
        assert (status, out) == (2, "") and cause in err

import gzip
import math
from fractions import Fraction as F

import highspy
import numpy as np
import pytest

import pipeline as cgf
from pipeline.programs import Program, optimal_tableau, read_program, tableau_cuts, write_program

MPS = """* a comment
NAME          SMALL
OBJSENSE
    MAX
ROWS
 N  COST
 L  LIM
 G  NEED
 E  UP
 E  DOWN
 N  SPARE
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    B         COST      1.5            LIM       0.333333333333333
    I         COST      1              NEED      1e-13
    MARKER    'MARKER'                 'INTEND'
    X         UP        1              DOWN      1.00000000000000000001
    Y         LIM       -2             SPARE     1
    Z         NEED      1D1
RHS
    RHS       COST      -7             LIM       4
    RHS       UP        1              DOWN      1
RANGES
    RNG       LIM       -2.5           NEED      3
    RNG       UP        2              DOWN      -2
BOUNDS
 LO BND       I         -3
 FR BND       X
 UP BND       Y         -1
 UP BND       Z         1e30
ENDATA
"""
LP = r"""\ a comment
MAXIMIZE
 obj: 1.5 B + I + 0 X + 0Y - 0 Z + 7
Subject To
 LIM: 1.5 <= 0.333333333333333B - Y
      - Y <= 4
 NEED: 3 >= 1e-13 I + 10 Z >= 0
 UP: 2 <= X + 1 <= 4  DOWN: -1 =< 1.00000000000000000001 X < 1
Bounds
 I >= -3
 X free
 -inf <= Y <= -1
Generals I
Binary
 B
End
"""


def read(tmp_path, text, name="p.txt"):
    (tmp_path / name).write_text(text)
    return read_program(tmp_path / name)


def test_both_formats_keep_every_decimal(tmp_path):
    program = read(tmp_path, MPS)
    assert (program.name, program.maximize, program.offset) == ("SMALL", True, 7)
    columns = [(0, 1, True), (-3, None, True), (None, None, False), (None, -1, False), (0, None, False)]
    assert [(c.lower, c.upper, c.is_integer) for c in program.columns] == columns
    assert [(c.lower, c.upper, c.entries) for c in program.constraints] == [
        (F(3, 2), 4, ((0, F("0.333333333333333")), (3, -2))),
        (0, 3, ((1, F(1, 10**13)), (4, 10))),
        (1, 3, ((2, 1),)),
        (-1, 1, ((2, 1 + F(1, 10**20)),)),
    ]
    assert read(tmp_path, LP, "SMALL.lp") == program
    for suffix in ("mps", "mps.gz", "MPS.bz2", "mps.xz", "mps.zst"):
        write_program(program, tmp_path / f"q.{suffix}")
        assert read_program(tmp_path / f"q.{suffix}") == program


def test_fixed_mps_may_have_spaces_in_names(tmp_path):
    program = read(
        tmp_path, MPS.replace("NEED", "NE D").replace("    X  ", "    X 1").replace("       X\n", "       X 1\n")
    )
    assert (
        program.columns[2].name == "X 1" and program.columns[2].lower is None and program.constraints[1].name == "NE D"
    )


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_highs_reads_what_is_written(suffix, tmp_path):
    program = Program.from_arrays(
        [5, 3.3, -1, 0],
        [[5, "13/3", 1, 0], [1, -1, 0.7, 0], [0, 1, 1, 0]],
        row_lower=[None, -2, 0.5],
        row_upper=[17, 1.5, 0.5],
        lower=[0, -1, -math.inf, 0],
        integer=[True, True, False, True],
        maximize=True,
    ).set(offset=2)
    cuts = tableau_cuts(optimal_tableau(program), cgf.gmic)
    write_program(program, path := tmp_path / f"p.{suffix}", cuts)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    assert cuts and highs.getObjectiveValue() == pytest.approx(optimal_tableau(program, cuts).bound)
    assert list(highs.getLp().col_upper_) == [math.inf] * 4
    again = read_program(path)
    assert again.columns == program.columns and again.constraints[-1].lower == F(cuts[-1].rhs)
    assert dict(again.constraints[-1].entries) == {j: F(a) for j, a in cuts[-1].entries()}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MPS.replace("ENDATA", ""), "ends before ENDATA"),
        (MPS.replace("ENDATA", "QUADOBJ\n X X 1\nENDATA"), "line 31: quadratic terms are not supported"),
        (MPS.replace("ENDATA", "SOS\nENDATA"), "special ordered sets"),
        (MPS.replace(" FR BND       X", " SC BND       X  3"), "semi-continuous"),
        (MPS.replace("1D1", "1/3"), "line 19: '1/3' is not a number"),
        (MPS.replace("1D1", "1e999999999"), "past the limit"),
        (MPS.replace("Z         NEED", "Z         NONE"), "no row 'NONE'"),
        (MPS.replace("SPARE     1", "LIM       1"), "two entries"),
        (MPS.replace("RHS       UP", "OTHER     UP"), "several sets of RHS"),
        (MPS.replace("ENDATA", " UP BND X 6\nENDATA"), "line 31: the column 'X' has two upper bounds"),
        (MPS.replace("ENDATA", " BV BND I\nENDATA"), "two lower bounds"),
        (MPS.replace("FR BND       X", "FR BND       W"), "no column 'W'"),
        (LP.replace("X free", "B <= 5"), "binary column 'B' has a bound outside"),
        (LP.replace("X free", "B free"), "binary column 'B' has a bound outside"),
        (LP.replace(" B\nEnd", " B General X\nEnd"), "line 15: 'General' is no column"),
        (LP.replace(" B\nEnd", " B\nInt\n X\nEnd"), "'Int' is no column"),
        (LP.replace("1.5 B", "3/2B"), "line 3: a number is written as 0.5 or 1000, and not as '3/2'"),
        (LP.replace("10 Z", "1,000Z"), "line 7: .* not as '1,000'"),
        (LP.replace("I >= -3", "I >= -3,5"), "line 10: .* not as '3,5'"),
        (LP.replace("Generals I", "Generals I, Z"), "line 13: 'I,' is in no constraint; if it stands for 'I'"),
        (LP.replace("I >= -3", "i >= -3"), "line 10: 'i' is in no constraint"),
        (LP.replace(" Z", " bin").replace("Generals I", "Generals\n bin\n I"), "line 14: 'bin' is both a column and"),
        (LP.replace(" Z", " end").replace("Generals I", "Generals\n end\n I"), "line 14: 'end' is both a column and"),
        (LP.replace("End", ""), "ends before End"),
        (LP.replace("+ 7", "+ [ X ^ 2 ] / 2"), "quadratic terms"),
        (LP.replace("UP: 2", "on: B = 1 -> X >= 1 UP: 2"), "indicator constraints"),
        (LP.replace("Binary", "Semi-continuous"), "semicontinuous columns"),
        (LP.replace("- Y <= 4", "- Y <= 4 + X"), "line 6: the right side"),
        (LP.replace("- Y <= 4", "- Y >= 4"), "point the same way"),
        ("x,value\n0,0\n", "expected a section"),
        ("", "is empty"),
    ],
)
def test_bad_files(text, cause, tmp_path):
    with pytest.raises(cgf.InputError, match=f"p.txt: .*{cause}"):
        read(tmp_path, text)


def test_names_that_are_words_of_mps(tmp_path):
    program = Program.from_arrays([1, 2], [[1, 3]], row_lower=1, row_upper=7, upper=5, names=["BOUND", "y"], name="p")
    program = program.set(constraints=[program.constraints[0].set(name="RHS")])
    write_program(program, path := tmp_path / "p.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    assert read_program(path) == program and (highs.getLp().row_upper_, highs.getLp().col_upper_) == ([7], [5, 5])
    with pytest.raises(cgf.InputError, match="for a heading"):
        write_program(Program.from_arrays([1], [[1]], names=["name"]), path)


def test_a_bound_may_be_repeated_and_an_equation_have_two_signs(tmp_path):
    assert read(tmp_path, MPS.replace("ENDATA", " MI BND X\nENDATA")) == read(tmp_path, MPS)
    [constraint] = read(tmp_path, "Min\n x\nst\n x == 2\nEnd").constraints
    assert constraint.lower == constraint.upper == 2


def test_an_lp_file_may_declare_unused_columns_and_have_one_called_end(tmp_path):
    program = read(tmp_path, "min\n x + end\nst\n 2 x(1,2) + X >= 1\ngen\n X x(1,2) x(1,3)\nend")
    assert [c.name for c in program.columns if c.is_integer] == ["x(1,2)", "X", "x(1,3)"]


def test_a_constraint_may_be_labelled_by_a_number(tmp_path):
    program = read(tmp_path, "min\n obj: +1 x\nst\n 2: +3 x >= +1\n 001: -1 x <= +0\nend")
    assert [(c.name, c.entries) for c in program.constraints] == [("2", ((0, 3),)), ("001", ((0, -1),))]


def test_a_truncated_archive(tmp_path):
    (tmp_path / "p.gz").write_bytes(gzip.compress(MPS.encode())[:-20])
    with pytest.raises(cgf.InputError, match="cannot read"):
        read_program(tmp_path / "p.gz")


def test_arrays():
    program = Program.from_arrays(
        np.array([1, 2]), np.array([[0.1, 1 / 3]]), row_upper=np.array([np.inf]), names=["ab", "c"]
    )
    assert program.constraints[0].entries == ((0, F(1, 10)), (1, F("0.3333333333333333")))
    assert program.constraints[0].upper is None and list(program.positions) == ["ab", "c"]
    for options, cause in [
        ({"upper": [1]}, "upper has 1 entry, but needs 2"),
        ({"lower": math.inf}, "cannot be inf"),
        ({"upper": math.nan}, "not a number"),
        ({"upper": "sqrt(2)"}, "not rational"),
        ({"names": ["x", "x"]}, "2 columns have the name"),
    ]:
        with pytest.raises(cgf.InputError, match=cause):
            Program.from_arrays([1, 2], [[1, 1]], **options)

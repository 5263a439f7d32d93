"""Every line of a file is used, is plainly a title or a comment, or is refused by name."""

import re
from fractions import Fraction as F
from pathlib import Path

import pytest

from pipeline import (
    InputError,
    analyze,
    gmic,
    hildebrand_discont_3_slope_1,
    piecewise_function_from_breakpoints_and_values,
    proof,
    read_function,
    read_functions,
    restrict_to_finite_group,
    table,
    to_number,
)
from tests.readers.test_readers import FORMS, THIRDS

A, B = "0,0\n1/2,1\n1,0\n", "0,0\n4/5,1\n1,0\n"
FACETS = "# a comment\nindex,b,a_0,a_1,a_2,a_3\n0,0,1,0,0,0\n1,-4,1,2,3,4\n2,-6,4,3,2,6\n"


def labelled(label, rows):
    return "".join(f"{label},{row}\n" for row in rows.splitlines())


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,x,value\n" + labelled("A", A) + labelled("B", B), ["A", "B"]),
        ("name,x,value\n" + labelled("#1", A) + labelled("#2", B), ["#1", "#2"]),
        ("name,x,value\n" + labelled("A", A) + labelled("#2", B), ["A", "#2"]),
        ("name,x,value\n" + labelled('"a, # b"', A) + labelled('"c\nd"', B), ["a, # b", "c\nd"]),
        ("name,x,value\n" + labelled("A # 1", A) + labelled("Case: 2", B), ["A # 1", "Case: 2"]),
        ("name x value\n#1 0 0\n#1 1/2 1\n#2 0 0\n#2 4/5 1\n", ["#1", "#2"]),
        ("name,x,value\n" + labelled("the first", A) + "name,x,value\n" + labelled("B", B), ["the first", "B"]),
        ('name,bkpt,values\n#the first,"[0, 1/2]","[0, 1]"\nB,"[0, 4/5]","[0, 1]"\n', ["#the first", "B"]),
        ("name,x,value\nA,0,0\nB,0,0\nA,1/2,1\nB,4/5,1\n", ["A", "B"]),
        ("name,x,value\nA,0,0\n,1/2,1\nB,0,0\n,4/5,1\n", ["A", "B"]),
        ('name,bkpt,values\n#1,"[0, 1/2]","[0, 1]"\n"a,\n# b [c]","[0, 4/5]","[0, 1]"\n', ["#1", "a,\n# b [c]"]),
        ("name = A\nx = [0, 1/2]\ny = [0, 1]\nname = B\nx = [0, 4/5]\ny = [0, 1]\n", ["A", "B"]),
        *[
            (text, [None, None])
            for text in [
                f"{A}\n{B}",
                A + B,
                f"x,value\n{A},\n{B}",
                f"First one\nx,value\n{A}\nSecond\nx,value\n{B}",
                "0 0\n1/2 1\n\nFunction 2\n0 0\n4/5 1\n",
                "# x value\n0 0\n1/2 1\n# value x\n0 0\n1 4/5\n",
                "1,0\n1/2,1\n0,0\n\n1,0\n4/5,1\n0,0\n",
                "id,x,value\n1,0,0\n2,0,0\n1,1/2,1\n2,4/5,1\n",
                "function,x,value\n" + labelled("A", A) + labelled("B", B),
                "x,0,1/2\nvalue,0,1\n\nx,0,4/5\nvalue,0,1\n",
                "[[0,0],[1/2,1]]\n[[0,0],[4/5,1],[1,0]]\n",
                "[[[0,0],[1/2,1]],\n [[0, 4/5], [0, 1]]]",
                ',bkpt,values\n0,"[0, 1/2]","[0, 1]"\n,bkpt,values\n#"[0, 1/3]","[0, 1]"\n1,"[0, 4/5]","[0, 1]"\n',
                '# values, breakpoints\n"[0, 1]","[0, 1/2]"\n"[0, 1]","[0, 4/5]" # not [0, 1/3]\n',
            ]
        ],
    ],
)
def test_two_functions(saved, text, names):
    functions = list(read_functions(saved(text)))
    assert functions == [gmic("1/2"), gmic("4/5")] and [h.name for h in functions] == names
    with pytest.raises(InputError, match="more than one function"):
        read_function(saved(text))


@pytest.mark.parametrize("form", [form for form in FORMS if form not in ("four lines", "four lines in brackets")])
def test_f_above_any_form(saved, form):
    path = saved(f"f = \\frac{{1}}{{3}}\n{FORMS[form]}")
    if form == "saved verdict":
        with pytest.raises(InputError, match="row 1 gives f = 1/3, but the function has f = 1/2"):
            read_function(path)
    else:
        assert (read_function(path), read_function(path).f) == (THIRDS, F(1, 3))


@pytest.mark.parametrize(
    "line",
    [
        "$f = \\frac13$",
        "f=1/3;",
        "f := 1/3 (exact)",
        "q = 6, f = 1/3",
        "f = 1/3, q = 6",
        "f 1/3",
        '"f = 1/3",',
        "f =,1/3",
        "Right-hand side: 1/3",
        "f = 1/3 # mine",
    ],
)
@pytest.mark.parametrize("form", ["table", "two lists"])
def test_ways_to_state_f(saved, line, form):
    assert read_function(saved(f"{line}\n{FORMS[form]}")).f == F(1, 3)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"breakpoints": [0, 0.5, 1], "values": [0, 1, 0], "rhs": "1/3"}', ["1/3"]),
        (f"x,value\n{A}f = 1/3\n", ["1/3"]),
        (f"f = 1/3\n{A}\n{A}\nf = 1/4\n{B}", ["1/3", "1/3", "1/4"]),
        ("f = 1/3\n[0, 1/2], [0, 1]\n[0, 1/2], [0, 1]\nf = 1/4\n[0, 1/2], [0, 1]", ["1/3", "1/3", "1/4"]),
        ("x = [0, 1/2]\ny = [0, 1]\nf = 1/3\n\nx = [0, 1/2]\ny = [0, 1]\nf = 1/4", ["1/3", "1/4"]),
    ],
)
def test_f_holds_until_the_next(saved, text, expected):
    assert [str(h.f) for h in read_functions(saved(text))] == expected


def test_a_comment_that_may_be_a_row_is_pointed_out(saved, caplog):
    assert read_function(saved("name,x,value\n" + labelled("# 1", A) + labelled("B", B))) == gmic("4/5")
    assert "line 2 is taken for a comment" in caplog.text


@pytest.mark.parametrize("h", [gmic("sqrt(2)/2"), hildebrand_discont_3_slope_1()])
def test_our_own_tables_read_back(saved, h):
    tabular = re.search(r"(?s)\\begin\{(tabular|longtable)\}.*?\\end\{\1\}", proof(analyze(h), "latex"))[0]
    assert read_function(saved(tabular)) == h == read_function(saved(table(h, "breakpoints").to_csv()))


def test_lists_longer_than_the_head_of_a_file(saved):
    xs = [F(k, 100) for k in range(101)]
    h = gmic("4/5")
    lists = ["[\n" + ",\n".join(map(str, column)) + "\n]" for column in (xs, map(h, xs))]
    assert read_function(saved("x = {}\ny = {}".format(*lists))) == h
    assert read_function(saved("points = [\n" + "".join(f"({x}, {h(x)}),\n" for x in xs) + "]")) == h


def test_f_within_a_title_is_pointed_out(saved, caplog):
    assert read_function(saved(f"The mirror image of gmic(f=1/5)\n{B}")).f is None
    assert "line 1 is taken for a title" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *[
            (f"x,value\n0,0\n{error},1\n1/2,1\n", "row 3, column 1")
            for error in ("#NV", "###", "#WERT!", "#ЗНАЧ!", "#")
        ],
        ("0;0\n1/2;1\n#NV;#NV\n", "row 3"),
        ("0 0\n### 1/2\n1/2 1\n", "row 2"),
        ("0,0\n#NV\n1/2,1\n", "row 2"),
        ("[0, 1/2], [0, 1]\n#NV,#NV\n", "line 2"),
        ('#1,"[0, 1/2]","[0, 1]"\n', "line 1.*beside the two lists"),
        ("note,x,value\na,0,0\n#b,1/4,1\nc,1/2,1\n", "row 3 begins with #"),
        ('{"breakpoints": [0, 0.5, 1], "values": [\n0,\n"#NV",\n1,\n0]}', "entry 2"),
        *[(f"x,value\n0,0\n1/2,{date}\n", "row 3, column 2.*date") for date in ("01-02", "1-2", "01/02", '"1/2/2026"')],
        ('{"breakpoints": [0, "1/2/2026", 1], "values": [0, 1, 0]}', "entry 2.*date"),
        ("[0, 1/2], [0, 1-2]", "entry 2.*date"),
        (f"x,value\n{A}not available,1\n", "row 5"),
        (f"x,value\n{A}oops\n", "row 5"),
        ("x,value\n0,0\nnot available\n1/2,1\n", "row 3"),
        ("0 0\n1/2 1\nhalf 1\n", "row 3"),
        ("name,x,value\n" + labelled("A", A) + "B,4/5,1\nB,1,0\n", "least x is 4/5, in row 5"),
        (f"{A}\n4/5,1\n1,0\n", "rows 3 and 6 both have x = 1"),
        ("1,0\n1/2,1\n0,0\n1,0\n4/5,1\n0,0\n", "rows 1 and 4 both have x = 1"),
        (f"f = 1/3x\n{A}", r"row 1 \(f\)"),
        (f"{A}\n{B}f = 1/3", "line 8 states f below"),
        ("[0, 1/2], [0, 1]\nf = 1/3", "line 2 states f below"),
        ("f = 1/3\n" + FORMS["four lines"], "row 1 gives f = 1/3"),
        ('{"breakpoints": [0, 0.5, 1], "values": [0, 1, 0], "f": 0.5, "rhs": 0.25}', "'rhs' is given twice"),
        *[
            (f'{{"breakpoints": [0, 0.5, 1], "values": [0, 1, 0], "{key}": [0, 0.5, 0]}}', f"'{key}' might hold limits")
            for key in ("limts", "jumps", "one_sided_limits")
        ],
        ("# first the left limit\n# then the right\n0 0 1/2 0\n1/2 1 1 1/2\n", "line 1 names the left limit first"),
        ("x = [0, 1/2]\ny = [0, 1]\nz = [0, 1/2]\n", "line 3: cannot tell"),
        ("x = [0, 1/2]\ny = [0, 1]\ny[1] = 2\n", "line 3: cannot tell"),
        ("bkpt = [0, 1/2]\nslopes = [0, 1]\n", "same value at 0 and 1, but these are 0 and 1/2"),
        (f"1/4,oops\nx,value\n{A}", "row 1.*above the header"),
        ("x = [0, 1/2]\ny = [0, 1, 0]\n", "line 2.*differ in length"),
        ("x,0,1/2\nvalue,0,1\nother,0,1/2\n", "row 3: cannot tell"),
        ("x,0,1/2\nvalue,0,1\nvalue,0,1/2\n", "line 3.*no list of x"),
        ("[[0,0],[1/2,1,1/2],[1,0]]", "point 2 has 3 numbers"),
        ("[[0,0],[1/2,1] 3 [1,0]]", "line 1: cannot tell what '3'"),
        (FACETS + "3,-4,1,2,3\n", "line 6: the row has 5 cells"),
        (FACETS + "3,4,1,2,3,4\n", "line 6: b is 4"),
        ("b,a_0,a_2\n-1,1,1\n", "line 1: the coefficients must be"),
        ("b,a_0,a_1\n0,1,0\n", "nothing but 1 row with b = 0"),
    ],
)
def test_refusals(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        list(read_functions(saved(text)))


@pytest.mark.parametrize("date", ["01-02", "1/2/2026", "2026-01-02"])
def test_a_date_is_no_number_outside_a_file_either(date):
    with pytest.raises(InputError, match="is a date"):
        to_number(date)
    assert (to_number("1-2"), to_number("1/2/3")) == (-1, F(1, 6))


def test_facets(saved, cgf):
    second = piecewise_function_from_breakpoints_and_values([F(i, 5) for i in range(6)], [0, "2/3", "1/2", "1/3", 1, 0])
    assert list(read_functions(saved(FACETS))) == [gmic("4/5"), second]
    finite = list(read_functions(saved(FACETS), finite=True))
    assert finite == [restrict_to_finite_group(h, order=5) for h in (gmic("4/5"), second)]
    assert [analyze(h).status for h in finite] == ["extreme"] * 2
    status, out, err = cgf("batch", saved(FACETS), "--finite")
    assert (status, out.count("\n")) == (0, 2) and "skipped 1 row with b = 0" in err


@pytest.mark.parametrize(
    "text",
    [
        "x,value\n0,1e-17\n0.33333331,0.5000000012\n1/2,1\n1.00000001,-2.2e-16\n",
        '{"breakpoints": [0, 0.33333331, "1/2", 1], "values": [0, 0.5000000012, 1, -2.2e-16]}',
        "[0, 0.33333331, 1/2, 1], [0, 0.5000000012, 1, -2.2e-16]",
    ],
)
def test_a_solvers_output(saved, cgf, text):
    with pytest.raises(InputError, match="--tolerance"):
        read_function(saved(text))
    assert read_function(saved(text), tolerance=1e-6) == THIRDS
    assert cgf("check", saved(text), "--tolerance", "1e-6") == cgf("check", saved(FORMS["table"]))


def test_the_tolerance_leaves_exact_numbers_alone(cgf):
    Path("h.csv").write_text("0,0\n500001/1000000,1\n")
    assert read_function("h.csv", tolerance="1/100") == gmic("500001/1000000")
    assert "for files" in cgf("check", "gmic", "--tolerance", "1e-6").err


@pytest.mark.parametrize(
    "names",
    ["x g(x) g(x-) g(x+)", "Columns: x value left right", "# t g(t) g(t-) g(t+)", "x pi1 pi2 pi3", "# x value a b"],
)
def test_unknown_names_above_four_columns_are_no_title(saved, names):
    rows = "\n0 0 1/2 0\n1/2 1 1 1/2\n"
    with pytest.raises(InputError, match="line 1: cannot tell which columns"):
        read_function(saved(names + rows))
    assert read_function(saved("A function with jumps" + rows)).limits(0)[1] == 1 / 2


def test_data_that_has_no_place_is_refused(saved):
    with pytest.raises(InputError, match="line 3"):
        read_function(saved("x: 0 1/2 1\nvalue: 0 1 0\njumps: 0 1/2 0\n"))
    with pytest.raises(InputError, match="4/5"):
        list(read_functions(saved("name,x,value\nA,0,0\nA,1/2,1\nB,4/5,1\nB,1,0\n")))


@pytest.mark.parametrize(
    "text", ["f_0 = 1/4\nx,value\n0,0\n1/2,1\n", '{"f0": "1/4", "breakpoints": [0, 0.5, 1], "values": [0, 1, 0]}']
)
def test_f_under_gomorys_name(saved, text):
    assert read_function(saved(text)).f == 1 / 4

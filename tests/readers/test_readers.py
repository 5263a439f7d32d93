import json
from fractions import Fraction as F

import pytest

import pipeline as cgf

THIRDS = cgf.piecewise_function_from_breakpoints_and_values([0, "1/3", "1/2", 1], [0, "1/2", 1, 0])
JUMPS = cgf.piecewise_function_from_breakpoints_and_limits([0, "1/2", 1], [(0, 0, 0), (1, "1/2", 1), (0, 0, "1/2")])
TABLE = "x,value\n0,0\n1/3,1/2\n1/2,1\n1,0\n"


FORMS = {
    "json": '{"breakpoints": ["0", "1/3", "1/2", "1"], "values": ["0", "1/2", "1", "0"], "other": [1]}',
    "json numbers": '{\n"breakpoints": [0, 0.3333333333333333, 0.5, 1],\n"values": [0, 5e-1, 1.0, 0]\n}',
    "document": cgf.to_json(THIRDS),
    "saved verdict": cgf.to_json(cgf.analyze(THIRDS)),
    "table": TABLE,
    "no header, no closing row": "0,0\n1/3,1/2\n1/2,1",
    "other names and order": "Pi,BKPT\n0,0\n1/2,1/3\n1,1/2\n",
    "y": "breakpoint\ty\n0\t0\n1/3\t1/2\n1/2\t1\n",
    "spaces": "  x   value\n  0   0\n 1/3  1/2\n 1/2    1\n",
    "decimal commas": "x;value\n0;0\n0,333333333333333;0,5\n0,5;1\n1;0\n",
    "quoted decimal commas": 'x,value\n0,0\n1/3,"0,5"\n"0,5",1\n',
    "title and comments": "My function, 2026\n# made by hand\n\n" + TABLE.replace("1/2,1\n", "\n,\n1/2,1\n"),
    "out of order": "x,value\n1/2,1\n1,0\n0,0\n1/3,1/2\n",
    "unicode": "x,π(x)\n0,−0\n⅓,½\n1−½,√2/√2\n",
    "pandas index": ",x,value\n0,0,0\n1,1/3,1/2\n2,1/2,1\n",
    "markdown": "| x | value |\n|---|---|\n| 0 | 0 |\n| 1/3 | 1/2 |\n| 1/2 | 1 |\n",
    "code fence, wide digits": "```csv\n" + TABLE.replace("1/3", "１／３") + "```\n",
    "empty limits": "x,value,right,left\n0,0,,\n1/3,1/2,,\n1/2,1,1,\n",
    "numpy": "# x value\n" + "".join(f"{x:.18e} {y:.18e}\n" for x, y in [(0, 0), (1 / 3, 0.5), (0.5, 1)]),
    "two lists": '"[0, 1/3, 1/2]","[0, 1/2, 1]"\r\n',
    "four lines": "0 3 6 12 8 4\n0 1 2 3 4 5\n3\n12\n",
    "four lines in brackets": "[0, 3, 6, 12, 8, 4]\n[0, 1, 2, 3, 4, 5]\n3\n12\n",
    "quoting": 'x,value,note\n0,0,"one\n\n# two, 3"\n1/3,1/2,"a # b"\n1/2,1,"say ""a,b"""\n',
    "quoted header": '"note\non it",x,value\n"a # b",0,0\n"#2",1/3,1/2\n,1/2,1\n',
    "a stray quote": 'My 5" function\nx,value,note\n0,0,\n1/3,1/2,5"\n1/2,1,\n',
    "title and footer": f"pi: [0,1] -> [0,1]\n{TABLE}Source: Gomory, 1972, p. 3\n\nExported by hand\n",
    "lists with title and footer": 'pi: [0,1] -> [0,1]\n"[0, 1/3, 1/2]","[0, 1/2, 1]"\nSource: [3], 1972\n',
    "json with title and footer": 'Mine\n{"x": [0, "1/3", 0.5, 1], "y": [0, "\\\\frac12", 1, 0]}\nSource: me\n',
    "numbered by #": "#,x,value\n1,0,0\n2,1/3,1/2\n3,1/2,1\n",
    "numbered by #, markdown": "| # | x | value |\n|-|-|-|\n| 1 | 0 | 0 |\n| 2 | 1/3 | 1/2 |\n| 3 | 1/2 | 1 |\n",
    "numbered by #, tabs": "#\tx\tvalue\n1\t0\t0\n2\t1/3\t1/2\n3\t1/2\t1\n",
    "rows commented out": "x,value\n0,0\n#1/4,1\n# 1/5,1\n1/3,1/2\n### the top\n1/2,1 # here\n",
    "a named row commented out": "name,x,value\nA,0,0\n#A,1/4,1\nA,1/3,1/2\nA,1/2,1\n",
    "named points": "name,x,value\nzero,0,0\nmiddle,1/3,1/2\npeak,1/2,1\nzero,1,0\n",
    "blocks of one function": "0,0\n1/3,1/2\n\n1/3,1/2\n1/2,1\n\n1,0\n",
    "a repeated header": "x,value\n0,0\n1/3,1/2\nvalue,x\n1,1/2\n",
    "closed by 0": "0,0\n1/3,1/2\n1/2,1\n0,0\n",
    "latex cells": "x,value\n0,0\n\\frac{1}{3},$1/2$\n$\\tfrac12$,1\n",
    "tabular": "\\begin{table}\n\\caption{A function, 2}\n\\begin{tabular}{c|c}\\hline\n$x$ & $\\pi(x)$ \\\\ \\hline\n"
    "0 & 0 \\\\ % origin\n$\\frac{1}{3}$ &\n $\\frac12$ \\\\[2pt] 1/2 & 1\n\\end{tabular}\n\\end{table}\n",
    "rows of a tabular": "0 & 0 \\\\\n\\frac13 & \\frac12 \\\\\n1/2 & 1 \\\\\n",
    "tabular on its side": "\\begin{tabular}{cccc}\n$x$ & 0 & 1/3 & 1/2 \\\\\n$\\pi(x)$ & 0 & 1/2 & 1\n\\end{tabular}",
    "assignments": "bkpt = [0, 1/3, 1/2, 1]\nvalues = [0, 1/2, 1, 0]\n",
    "assignments in a line": "q = 6\nsage: x = (0, Fraction(1, 3), 0.5); y = np.array([0, 0.5, 1])  # mine\n",
    "assignments over lines": "pi: [0,1] -> [0,1]\nvalues: [\n 0, 1/2,\n 1]\nbreakpoints: 0, 1/3, 1/2\nSource: me\n",
    "pairs": "[[0,0],[0.3333333333333333,0.5],[0.5,1],[1,0]]",
    "pairs over lines": "Points\npts = [\n  (0, 0), (1/3, 1/2),\n  (sqrt(1/4), 1),\n]\n",
    "pairs in braces": "{{0, 0}, {1/3, 1/2}, {1/2, 1}}",
    "a pair a line": "(0, 0)\n(1/3, 1/2)\n(1/2, 1)\n",
    "a list a line": "[0, 1/3, 1/2]\n[0, 1/2, 1]\n",
    "two lists in one": "[[0, 1/3, 1/2], [0, 1/2, 1]]\n",
    "on its side": "Mine\nx;0;1/3;0,5;1\nvalue;0;0,5;1;0\nSource: me\n",
    "on its side, no labels": "0 1/3 1/2 1\n0 1/2 1 0\n",
    "facet": "# a comment\nindex,b,a_0,a_1,a_2,a_3,a_4\n0,0,1,0,0,0,0\n1,-12,3,6,12,8,4\n",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("utf-16-be", "\n")]
)
def test_every_form_gives_the_same_function(saved, form, encoding, ending):
    path = saved(FORMS[form].replace("\r\n", "\n").replace("\n", ending).encode(encoding))
    assert [cgf.read_function(path)] == list(cgf.read_functions(path)) == [THIRDS]


def test_a_windows_code_page(saved):
    assert cgf.read_function(saved("Köppe’s\nx;value\n0;0\n1/3;½\n½;1\n".encode("cp1252"))) == THIRDS


@pytest.mark.parametrize(
    "text",
    [
        "x,value,right,left\n0,0,,\n1/2,1,1/2,\n1,0,,1/2\n",
        "0,0,0,1/2\n1/2,1,1/2,1\n",
        "Left limit;x;Right limit;Value\n0,5;0;;0\n;0,5;0,5;1\n",
        "x\tπ(x⁻)\tπ(x)\tπ(x⁺)\n0\t1/2\t0\t0\n1/2\t1\t1\t1/2\n",
        '{"breakpoints": [0, 0.5, 1], "limits": [[0, 0, 0.5], [1, 0.5, 1], [0, 0, 0.5]]}',
        '{"breakpoints": [0, 0.5, 1], "limit": [[0, 0, 0.5], [1, 0.5, 1], [0, 0, 0.5]]}',
        '{"breakpoints": [0, 0.5, 1], "values": [0, 1, 0], "right": [0, 0.5, 0], "Left limits": [null, null, 0.5]}',
        '{"kind": "function", "version": 1, "breakpoints": ["0", "1/2", "1"], "values": ["0", "1", "0"], '
        '"right": [0, 0.5, 0], "left": [0.5, 1, 0.5]}',
        "# x value left right\n# (exact)\n0 0 1/2 0\n1/2 1 1 1/2\n",
        "# columns: x, value, left, right (exact)\n\n# by hand\n0,0,1/2,0\n1/2,1,1,1/2\n",
        "x value right left\n0 0 - 1/2\n1/2 1 1/2 -\n",
        "x,0,1/2\nvalue,0,1\nleft,1/2\nright,,1/2\n",
        "bkpt = [0, 1/2, 1]\nlimits = [(0, 0, 1/2), (1, 1/2, 1), (0, 0, 1/2)]\n",
        "[[0, 0, 0, 1/2], [1/2, 1, 1/2, 1], [1, 0, 0, 1/2]]",
    ],
)
def test_limits(saved, text):
    assert cgf.read_function(saved(text)) == JUMPS


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n1/3,1/2\n2/3,1\n",
        "[0, 1/3, 2/3], [0, 1/2, 1]",
        "0 1 2\n0 1 2\n2\n2",
        '{"points": [0, "1/3", "2/3", 1], "values": [0, 0.5, 1, 0]}',
    ],
)
def test_finite_groups(saved, text):
    assert cgf.read_function(saved(text), finite=True) == cgf.restrict_to_finite_group(cgf.gmic("2/3"))


def test_f_and_the_name_are_kept(saved):
    h = cgf.read_function(saved('{"name": "mine", "f": 0.25, "breakpoints": [0, 0.5, 1], "values": [0, 1, 0]}'))
    assert (h.name, h.f) == ("mine", F(1, 4))
    assert cgf.read_function(saved(FORMS["four lines"])).f == F(1, 2)


@pytest.mark.parametrize(
    ("above", "f"),
    [
        ("f = 1/4", F(1, 4)),
        ("x values\nf = 1/4", F(1, 4)),
        ("F,0.25,", F(1, 4)),
        ("rhs: 0,25", F(1, 4)),
        ("# f = 1/4", None),
        ("f: the tent", None),
    ],
)
def test_f_above_a_table(saved, above, f):
    h = cgf.read_function(saved(f"{above}\n{TABLE}"))
    assert (h, h.f) == (THIRDS, f)


def test_a_row_labelled_f_is_a_row(saved):
    h = cgf.read_function(saved("note,x,value\n,0,0\n,1/3,1/2\nf,1/2,1\n"))
    assert (h, h.f) == (THIRDS, None)


def test_several_functions(saved):
    line = FORMS["json"]
    for text in (f"{line}\n\n{line}\n", json.dumps([json.loads(line)] * 2, indent=1), FORMS["two lists"] * 2):
        assert list(cgf.read_functions(saved(text))) == [THIRDS, THIRDS]
        with pytest.raises(cgf.InputError, match="more than one function"):
            cgf.read_function(saved(text))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *[
            (f"x,value\n0,0\n{date},1\n", r"row 3, column 1 \(x\).*date")
            for date in ("5-Jan", "Jan-05", "1/5/2026", "2026-01-05", "05. Jan", "46027")
        ],
        ("x,value\n0,0\n1/2,\n", "row 3, column 2.*empty"),
        ("x,value\n0,0\n1/2,#REF!\n", "row 3, column 2"),
        ("x,value\n0,0\n0,5,1\n", "row 3.*decimal commas"),
        ("0,0,0\n1/2,1,1/2\n", "either limit"),
        ("x,value,lim\n0,0,0\n1/2,1,1/2\n", "might be limits"),
        ("x,value\n0,0\n1/2,1\n1/2,0\n", "rows 3 and 4"),
        ("x,value\n0,0\n1/2,1\n1,1\n", "same value at 0 and 1"),
        ("x,value\n0,0\n3/2,1\n", "outside the domain"),
        ("x,value\n1/4,0\n1/2,1\n", "least x is 1/4"),
        ("x,value\n0,0\n1/2,1\n1,1.11e-16\n", "same value at 0 and 1.*rounding"),
        ("\\frac14,\\frac1\n0,0\n1/2,1\n", "row 1, column 2"),
        ("f = 1/4\nx,value,f\n0,0,1/2\n1/2,1\n", "rows 1 and 3 give different right-hand sides"),
        ("note,x,value\n,0,0\nf,1/2,\n,3/4,1\n", "row 3, column 3.*empty"),
        ("f,1/2,1\n0,0\n3/4,1\n", "row 1"),
        ("f = 2\nx,value\n0,0\n1/2,1\n", r"row 1 \(f\)"),
        ('"(0, 1/2)","(0, 1)"\n"[0, 1/3]","[0, 1]"\n', "line 1: expected two bracketed lists"),
        ('{"breakpoints": [0, 0.5, 1], "limits": [[0, 0, 0.5], [1, 1, 1], [0, 0, 0]]}', "same left limit.*1/2 at 0"),
        ('{"breakpoints": [0, 0.5, 1], "limits": [[0, 0, 0], [1, 1, 1], [0, 0.5, 0]]}', "same right limit.*1/2 at 1"),
        (cgf.to_json(cgf.sweep(cgf.gmic, {"f": ["1/2"]})), 'a saved "sweep"'),
        ("[0, 0,5], [0, 1]", "semicolons"),
        ("0 1 2\n0 1 2\n2\n3", "value at f, which is 2"),
        ('{"breakpoints": [0, 0.5, 1], "values": [0, NaN, 0]}', "entry 2"),
        (b"PK\x03\x04 and so on", "export the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0 and so on", "export the sheet as CSV"),
        ("\n\n", "empty"),
        ("just words\n", "found no function"),
    ],
)
def test_what_is_ambiguous_or_wrong_names_its_place(saved, content, cause):
    with pytest.raises(cgf.InputError, match=f"function.txt: .*{cause}"):
        cgf.read_function(saved(content))


def test_rounding_is_named_as_the_likely_reason(saved):
    rounded = cgf.analyze(cgf.read_function(saved("x,value\n0,0\n0.2,0.6667\n0.4,0.3334\n0.6,1\n")))
    assert rounded.status == "not_minimal" and "rounding" in rounded.reason
    assert "rounding" not in cgf.analyze(cgf.not_minimal_2()).reason


@pytest.mark.parametrize(
    ("family", "form", "status"),
    [(cgf.bcdsp_arbitrary_slope, ".6f", "not_extreme"), (cgf.bhk_irrational, ".18e", "not_minimal")],
)
def test_an_extreme_function_that_rounding_spoils(saved, family, form, status):
    h = family()
    rows = "".join(f"{float(x):{form}},{float(h(x)):{form}}\n" for x in h.breakpoints)
    rounded = cgf.analyze(cgf.read_function(saved(rows)))
    assert rounded.status == status and "rounding" in rounded.reason


def test_exact_functions_are_not_blamed_on_rounding():
    assert not any("rounding" in cgf.analyze(family()).reason for family in cgf.non_extreme_functions)

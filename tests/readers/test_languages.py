"""What programs print and write is read as the function that they mean, or refused."""

from fractions import Fraction

import numpy as np
import pytest

import pipeline as cgf
from pipeline.core.kinds import views_of
from pipeline.functions.model import models
from tests.readers.test_readers import JUMPS

GMIC = [
    "X,X EXACT,VALUE\n0,0,0\n0.79,4/5,1",
    "\x1b[32mIn [1]: \x1b[0mP\n\x1b[31mOut[1]: \x1b[0m[[0, 0], [0.8, 1]]",
    'bkpt,slopes\n"[0, 4/5]","[5/4, -5]"',
    "x,derivative\n0,1.25\n0.8,-5",
    'slopes,bkpt,f\n"[5/4, -5]","[0, 4/5,1]",4/5',
    "x,y'\n0,1.25\n.8,-5\n1,",
    "x,slope,f\n0,1.25,.8\n0.8,-5,.8",
    "# x slope\n0 1.25\n.8 -5",
    '{"bkpt":[0,0.8,1],"slopes":[1.25,-5]}',
    "x,0,4/5,1\nslope,5/4,-5",
    "start,end,slope\n0,.8,1.25\n.8,1,-5",
    "x,g(x)\n0,0\n.8,1",
    "x,gmic\n0,0\n.8,1",
    "t,value\n0,0\n.8,1",
    "Two slopes\n0 0\n.8 1",
    "# GMIC, two slopes\n0,0\n.8,1",
    "x,value\n0,0\n4//5,1",
    "[[0//1, 0//1], [4//5, 1//1]]",
    "P = [0 0; 4/5 1; 1 0];",
    "% my function\nP = [0, 0; 4/5, 1; 1, 0]; % the points\n",
    "P = [0 0   % origin\n 4/5 1\n 1 0];",
    "[0 0; 4/5 1; 1 0]",
    "P = [0 4/5 1; 0 1 0]';",
    "x = [0 4/5 ...\n 1]; % a\ny = [0; 1; 0]; % b, 3",
    "%{\nP = [0 0; 1/2 1];\n%}\nP = [\n0 0;\n4/5 1;\n];",
    "0 0 % origin\n0.8 1 % peak",
    "Out[3]= {{0, 0}, {4/5, 1}, {1, 0}}",
    "In[3]:= Table[{x, f[x]}, {x, {0, 4/5, 1}}]\n\nOut[3]= {{0, 0}, {4/5, 1},\n {1, 0}}",
    "In[1]:= p = {{0, 0}, {4/5, 1}}\n\nOut[1]= {{0, 0}, {4/5, 1}}",
    "(* mine *)\npts = {{0., 0.}, {8.`*^-1, Sqrt[4]/2}};",
    "Out[3]//InputForm=\n{{0, 0}, {4/5, 1}, {1, 0}}",
    "bkpt = [0, 4/5, 1]\nslopes = [5/4, -5]",
    (
        "sage: bkpt = [0, 4/5, 1]\n"
        "sage: slopes = [5/4,\n"
        "....: -5]\n"
        "sage: h = piecewise_function_from_breakpoints_and_slopes(bkpt, slopes)\n"
        "sage: extremality_test(h, show_plots=True)\n"
        "INFO: 2024-01-01 12:00:00,123 Rational case.\n"
        "True\n"
        "sage: bkpt\n"
        "[0, 4/5, 1]"
    ),
    "sage: h = gmic()\nsage: h.end_points()\n[0, 4/5, 1]\nsage: h.values_at_end_points()\n[0, 1, 0]",
    "sage: h.values_at_end_points()\n[0, 1, 0]\nsage: h.end_points()\n[0, 4/5, 1]",
    "sage: h.end_points()\n[0, 4/5, 1]\nsage: [h(x) for x in h.end_points()]\n[0, 1, 0]",
    "sage: h = piecewise_function_from_breakpoints_and_values([0, 4/5, 1], [0, 1, 0])",
    "sage: [0, 4/5, 1], [0, 1, 0]\n([0, 4/5, 1], [0, 1, 0])",
    (
        ">>> import numpy as np\n"
        ">>> P = np.array([[0, 0],\n"
        "...   [0.8, 1]])\n"
        ">>> P\n"
        "array([[0. , 0. ],\n"
        "       [0.8, 1. ]])\n"
        ">>>"
    ),
    ">>> df\n     x  value\n0  0.0      0\n1  0.8      1\n2  1.0      0\n>>> ",
    "In [1]: P\nOut[1]: \narray([[0. , 0. ],\n       [0.8, 1. ]])",
    "In [1]: x\nOut[1]: array([0. , 0.8])\n\nIn [2]: slopes\nOut[2]: [1.25, -5]",
    ">>> bkpt = [0, 4/5, 1]\n>>> values = [0, 1, 0]",
    "matrix(QQ, [[0,0],[4/5,1]])",
    "[  0   0]\n[4/5   1]\n[  1   0]",
    "bkpt = vector(QQ, [0, 4/5])\nvalues = vector([0, 1])",
    "{'bkpt': [0, 4/5, 1], 'values': [0, 1, 0]}",
    'df = pd.DataFrame({"x": [0, 0.8], "value": [0, 1]})',
    '"x" "value"\n"1" 0 0\n"2" 0.8 1\n"3" 1 0',
    '"","x","value"\n"1",0,0\n"2",0.8,1',
    "Unnamed: 0,x,value\n0,0,0\n1,.8,1",
    '"";"X";"x";"value"\n"1";1;0;0\n"2";2;0,8;1',
    "    x value\n1 0.0     0\n2 0.8     1\n3 1.0     0",
    "     [,1] [,2]\n[1,]  0.0    0\n[2,]  0.8    1\n[3,]  1.0    0",
    "       x value\n[1,] 0.0 0\n[2,] 0.8 1",
    '"V1" "V2"\n"1" 0 0\n"2" 0.8 1',
    "# A tibble: 3 × 2\n      x value\n  <dbl> <dbl>\n1   0       0\n2   0.8     1\n3   1       0",
    "       x value\n   <num> <num>\n1:   0.0     0\n2:   0.8     1",
    "df <- data.frame(x = c(0, 0.8, 1), value = c(0L, 1L, 0L))",
    "rbind(c(0, 0), c(0.8, 1))",
    "> x\n[1] 0.0 0.8 1.0\n> y\n[1] 0 1 0",
    "> x <- c(0, 4/5,\n+ 1)\n> y <- c(0, 1, 0)",
    "3×2 Matrix{Rational{Int64}}:\n  0    0\n 4//5  1\n  1    0",
    "julia> P = [0 0; 4//5 1; 1 0]\n3×2 Matrix{Rational{Int64}}:\n  0    0\n 4//5  1\n  1    0",
    "Rational{Int64}[0 0; 4//5 1; 1 0]",
    "2-element Vector{Tuple{Rational{Int64}, Int64}}:\n (0, 0)\n (4//5, 1)",
    (
        "3×2 DataFrame\n"
        " Row │ x        value\n"
        "     │ Float64  Int64\n"
        "─────┼────────────────\n"
        "   1 │     0.0      0\n"
        "   2 │     0.8      1\n"
        "   3 │     1.0      0"
    ),
    "x = Rational{Int64}[0, 4//5]\ny = Float64[0, 1]",
    "const P = [(0, 0), (4//5, 1)]",
    ">> P\n\nP =\n\n         0         0\n    0.8000    1.0000\n    1.0000         0\n",
    "x =\n\n         0    0.8000    1.0000\n\nslopes =\n\n    1.2500   -5.0000\n",
    "T =\n\n  3×2 table\n\n     x     value\n    ___    _____\n\n      0      0  \n    0.8      1  \n",
    "array([[0., 0.], [0.8, 1.], [1., 0.]], dtype=float32)",
    "P = [0 0; 4/5 1; 1 0];\nf = 4/5;",
    "f = 4/5;\nP = [0 0; 4/5 1; 1 0];",
    "np.array([[0, 0], [np.sqrt(16)/5, 1]], dtype=np.float64)",
    "x = [0, 1/Fraction(5, 4), 1]\ny = [0, Fraction(2, 2)**2, 0]",
    "x = [0, 4//5, 1]\ny = [0, QQ(-1)^2/2//2, 0]",
    "bkpt, slopes = [0, 4/5, 1], [5/4, -5]",
    "values, bkpt = [0, 1], [0, 4/5]",
    "piecewise_function_from_breakpoints_and_values(values=[0, 1], bkpt=[0, 4/5])",
    "sage: h.end_points()\n[0, 4/5]\nsage: [slope(x) for x in h.end_points()]\n[5/4, -5]",
    "P = [0 0; 4/5 1; 1 0];\nplot(P(:,1), P(:,2))",
    "import numpy as np\nP = np.array([[0, 0], [0.8, 1], [1, 0]])\nprint(P)",
    "x,pi(x),pi(x+0),pi(x-0)\n0,0,0,0\n.8,1,1,1",
    "sage: bkpt, slopes\n([0, 4/5], [5/4, -5])",
    "x,X Exact,value\n0,0,0\n0.79,4/5,1",
    "x,value (%)\n0,0%\n.8,100%",
]
REFUSED = [
    ("x,value,note\n0,0\n1/3,0,5\n2/3,1,0", "row 3.*decimal commas"),
    ("x,value,note\n0,0\n1/3,50,5%\n2/3,1", "row 3.*decimal commas"),
    *((f"x,{name}\n0,0\n.8,1", "no column value") for name in ("g(x+)", "pi(x-0)", "pi''(x)", "1-pi(x)", "dérivée")),
    ("x,value (%)\n0,0\n.8,100", "percentages"),
    *((f"t,slope\n{line}\n0,5/4\n4/5,-5", "line 1") for line in ("# exact", "f = 4/5", "\n\n", "(in units)")),
    ("bkpt and slopes\n[0, 4/5], [5/4, -5]", "speaks of slopes"),
    ("[0, 4/5] # bkpt\n[5/4, -5] # slopes", "line 2.*speaks of slopes"),
    ("x = [0, 4/5]\ny = [5/4, -5]\npiecewise_function_from_breakpoints_and_slopes(x, y)", "'y' is passed"),
    *((f"x = [0, 4/5]\ny = [0, 2]\n{line}", "line 3.*never run") for line in ("y /= m", "y.sort()", "y = z", "f!(y)")),
    ("P = [0 0; 4/5 2; 1 0];\nP = normalize(P);", "line 2.*never run"),
    ("sage: h = gmic()", "neither assigns nor prints"),
    ('[{"x":null,"value":0},{"x":0.8,"value":1}]', r"row 1, column 1 \(x\)"),
    ("x,value,note\n0,0\n1/3,0,5\n2/3,1", "row 3.*decimal commas"),
    ("x,value,note\n0,0,\n1/3,0,5,\n2/3,1,", "row 3.*decimal commas"),
    ("x,value,right,left\n0,0\n1/3,0,5\n2/3,1", "row 3.*decimal commas"),
    ("x,value,name\n0,0\n1/3,0,5\n2/3,1", "row 3.*decimal commas"),
    ("x,value,slope\n0,0\n1/3,0,5\n2/3,1", "row 3.*decimal commas"),
    ("x,value\n0,0,0\n0,8,1\n1,0,0", "row 2.*decimal commas"),
    ("x,value\n0,0,0\n1/3,0,5\n2/3,1,0", "row 2.*decimal commas"),
    ("x,jump\n0,0\n.8,1", "no column value"),
    ("x,Anstieg\n0,1.25\n.8,-5", "Anstieg"),
    ("t,slope\n0,1.25\n.8,-5", "t,slope"),
    ("a,b\n0,1.25\n.8,-5", "a,b"),
    ("length,value\n0,0\n.8,1", "no column x"),
    ("x,rhs\n0,0\n.8,1", "no column value"),
    ("x,right\n0,0\n.8,1", "no column value"),
    ("x,slope before\n0,0\n.8,1.25\n1,-5", "no column value"),
    ('bkpt,jumps\n"[0, 4/5]","[0, 1]"', "jumps"),
    ('bkpt,foo\n"[0, 4/5]","[5/4, -5]"', "foo"),
    ('values,t\n"[0, 1]","[0, 4/5]"', "values,t"),
    ('lengths,slopes\n"[0, 4/5]","[5/4, -5]"', "lengths"),
    ("# x gain\n0 1.25\n.8 -5", "gain"),
    ("slopes = [[0, 5/4], [4/5, -5]]", "'slopes' holds"),
    ("x,slope\n[0, 5/4]\n[4/5, -5]", "x,slope"),
    ("x slope\n(0, 5/4)\n(4/5, -5)", "x slope"),
    ("x\n0.0    1.25\n0.8   -5.00\nName: jump, dtype: float64", "no column value"),
    ("sage: x = [0, 4/5]\nsage: y = [1, 0]\nsage: y.reverse()", "line 3.*never run"),
    (">>> x = [0, 4/5]\n>>> y = [0, 2]\n>>> y = [v/2 for v in y]", "line 3"),
    ("In[1]:= p = {{0, 0}, {4/5, 2}};\nIn[2]:= Map[g, p]\nOut[2]= {{0, 0}, {4/5, 1}}", "line 2.*never run"),
    ("P = [0 0; 4 5]/5;", "'/5;'"),
    ("matrix(c(0, 0.8, 0, 1), ncol=2)", "ncol"),
    ("# A tibble: 30 × 2\n x value\n <dbl> <dbl>\n1 0 0\n2 0.8 1\n# ℹ 28 more rows", "leaves out numbers"),
    ("[[0.  0. ]\n ...\n [0.8  1. ]]", "'...'"),
    ("x,value\n0,0\n.8,NA", "row 3, column 2"),
    ("start,end,start_value,end_value\n0,.5,0,1\n.5,1,.5,0", "jumps at 1/2"),
    ("start,end,start_value,end_value\n0,.5,0,1\n.6,1,1,0", "must cover"),
    ("x,value\n0,0\n> 1/4,1\n1/2,1", "row 3"),
    ("x,value\n0,0\n> half,1\n1/2,1", "row 3"),
    ('[{"x":0,"value":0},{"x":0.8,"value":null}]', "row 2.*empty"),
    ('[{"x":0,"value":0,"jump":0},{"x":0.8,"value":1,"jump":1}]', "'jump' might be limits"),
    ("value,x\n[[0,0],[1,0.8]]", "value,x"),
]
FRAMES = [
    (cgf.gmic(), {"x": [0.0, 0.8, 1.0], "value": [0, 1, 0]}),
    (cgf.gmic(), {"slope": [1.25, -5.0], "x": [0.0, 0.8]}),
    (JUMPS, {"x": [0.0, 0.5, 1.0], "value": [0, 1, 0], "left": [None, None, 0.5], "right": [None, 0.5, None]}),
]


@pytest.mark.parametrize("text", GMIC)
def test_the_mixed_integer_cut(saved, text):
    assert cgf.read_function(saved(text)) == cgf.gmic("4/5")


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_what_would_be_misread(saved, text, cause):
    with pytest.raises(cgf.InputError, match=cause):
        list(cgf.read_functions(saved(text)))


@pytest.mark.parametrize(("function", "columns"), FRAMES)
def test_pandas(saved, function, columns):
    frame = pytest.importorskip("pandas").DataFrame(columns)
    texts = [
        *map(
            str, [frame, frame.T, frame.convert_dtypes(), frame.set_index("x"), frame.rename(index="abc".__getitem__)]
        ),
        *(frame.to_json(orient=orient) for orient in ("records", "columns", "index", "split", "table")),
        *(str(frame.to_dict(orient)) for orient in ("records", "dict", "list")),
        frame.to_json(orient="records", lines=True),
        frame.to_csv(na_rep="NA"),
        frame.to_csv(na_rep="NaN", sep=" ", index_label=False),
        frame.reset_index(names="Unnamed: 0").to_string(),
    ]
    assert [text for text in texts if cgf.read_function(saved(text)) != function] == []


@pytest.mark.parametrize(("function", "columns"), FRAMES)
def test_polars(saved, function, columns):
    frame = pytest.importorskip("polars").DataFrame(columns)
    texts = [str(frame), str(frame.with_row_index()), frame.write_csv(), frame.write_json(), frame.write_ndjson()]
    assert [text for text in texts if cgf.read_function(saved(text)) != function] == []


@pytest.mark.parametrize("library", ["numpy", "pandas", "polars"])
def test_an_abbreviated_print(saved, library):
    points = np.array([[k / 1000, min(k, 1000 - k) / 500] for k in range(1001)])
    printed = points if library == "numpy" else pytest.importorskip(library).DataFrame(dict(zip("xy", points.T)))
    with pytest.raises(cgf.InputError, match=r"leaves out|'\.\.\.'"):
        cgf.read_function(saved(str(printed)))


@pytest.mark.parametrize("dtype", [float, np.float32, object])
def test_numpy(saved, dtype):
    points = np.array([[0, 0], [Fraction(4, 5), 1], [1, 0]], dtype)
    for printed in (points, points.T, list(points), list(map(tuple, points)), tuple(points.T)):
        assert cgf.read_function(saved(repr(printed))) == cgf.read_function(saved(str(printed))) == cgf.gmic("4/5")


OURS = [
    cgf.gmic(),
    cgf.gmic().set(f="1/3"),
    cgf.gomory_fractional(),
    cgf.hildebrand_2_sided_discont_1_slope_1(),
    cgf.piecewise_function_from_breakpoints_and_limits([0, "1/2", 1], [(0, 0, 0), (1, 0, 0), (0, 0, 0)]),
    cgf.bhk_irrational(),
    cgf.gmic("CRootOf(x**5 + x - 1, 0)"),
    cgf.restrict_to_finite_group(cgf.gj_2_slope()),
    cgf.restrict_to_finite_group(cgf.gmic()).set(f="2/5"),
    *(family() for model in models()[1:] if model.name == "dual_feasible" for family in model.families().values()),
]


@pytest.mark.parametrize("function", OURS, ids=lambda function: function.name)
def test_every_table_of_ours_reads_back(saved, function):
    for view in views_of(function, "tables"):
        read = cgf.read_function(saved(cgf.table(function, view).to_csv()))
        assert (type(read), read) == (type(function), function)
        assert cgf.build_complex(read).f == cgf.build_complex(function).f


def test_a_table_of_several_functions_reads_back(saved):
    for view in ("pieces", "breakpoints"):
        assert list(cgf.read_functions(saved(cgf.table(OURS[:6], view).to_csv()))) == OURS[:6]

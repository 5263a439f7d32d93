import base64
import hashlib
import html
import re
import subprocess
from fractions import Fraction as F
from pathlib import Path
from xml.etree import ElementTree

import altair as alt
import pytest
from markdown_it import MarkdownIt
from pyrsistent import PClass, field

import pipeline as cgf
from pipeline.render.as_html import mathml
from tests.render.specifications import needs
from tests.support.specimens import verdict_of

NAME = r"</script><b>x</b> \input{a} $_^%&#~ *b* [c](d) `e` | Köppe"
PROSE = r"""
    ## Notes on $\tilde\pi$

    Some *emphasis*, `code_1`, 50% of "quotes", a [link](https://example.org/a_b#c), <b>tags</b> and π̃ ≤ s₁.

    3. third
       - inner
    4. fourth

    > $$\begin{aligned} a &= \frac{1}{2} \\ b &\le 1 \end{aligned}$$

    | left | right |
    |---|---|
    | [x] | $x^2$ |

    ```
    if a_b: \end{verbatim} {
    ```
    """


@cgf.document("report_test_score")
class Score(PClass):
    points: F = field(mandatory=True)


class Unregistered(PClass):
    note = field()


@cgf.chart.register(Score)
def score_chart(score):
    return alt.Chart({"values": [{"points": float(score.points)}]}, title="A score").mark_bar().encode(x="points:Q")


@cgf.table.register(Score)
def score_rows(score):
    yield {"doubled": 2 * score.points}


def parts():
    verdict = cgf.analyze(cgf.gmic().set(name=NAME))
    return [
        "# A study",
        PROSE,
        verdict,
        cgf.table([{NAME: NAME, "x": F(1, 3)}]),
        Score(points=F(2, 7)),
        cgf.proof(verdict),
    ]


def body(page):
    return page[page.index("<header>") : page.index("</nav>")]


def downloads(page):
    return [
        base64.b64decode(data).decode() for data in re.findall(r'href="data:application/json;base64,([^"]*)"', page)
    ]


def test_on_functions_alone_the_verdict_comes_first_and_the_proof_last():
    page = cgf.report(verdict_of("kernel"))
    order = ["Not extreme.", "The function</h2>", "1. The complex", "2. Additive", "3. Covered", "4. The", "5. The"]
    assert sorted(order, key=page.index) == order and page == cgf.report(cgf.drlm_not_extreme_1())
    both = cgf.report(iter([cgf.gmic(), verdict_of("out_of_range")]))
    assert '<a href="#function-2">gomory_fractional(f=4/5)</a></td><td>not minimal' in both
    assert '<h1 id="function-2">' in both and both.count('<div class="chart">') == 16


def test_the_page_has_a_title_contents_and_provenance():
    page = cgf.report(parts())
    assert "<title>A study</title>" in page and page == cgf.report(parts())
    targets = re.findall(r'href="#([^"]*)"', page[page.index("<nav") : page.index("</nav>")])
    assert len(targets) == 3 and all(f'id="{target}"' in page for target in targets)
    assert f"cgf-pipeline {cgf.__version__}" in page
    documents = downloads(page)
    assert all(hashlib.sha256(text.encode()).hexdigest() in page for text in documents)
    function, certificate, _, score = documents
    assert cgf.from_json(function) == cgf.gmic() and cgf.verify(certificate)
    assert cgf.from_json(score) == Score(points=F(2, 7))


def test_markdown_is_rendered_and_data_stays_text():
    page = body(cgf.report(parts()))
    assert "<em>emphasis</em>" in page and "<mfrac>" in page and '<ol start="3">' in page
    assert page.count(html.escape(NAME)) >= 4 and "<b>" not in page and "<em>b" not in page


def test_a_record_shows_what_its_kind_has_registered():
    page = body(cgf.report(["Text", Score(points=F(2, 7)), Unregistered(note="*so*"), verdict_of("kernel").covering]))
    assert "A score" in page and "<td>4/7</td>" in page and "<td>*so*</td>" in page
    assert page.count('<div class="chart">') == 2 and page.count("<table>") == 4


def test_collections_and_data_frames():
    pandas, polars = map(pytest.importorskip, ["pandas", "polars"])
    rows = [{"q": 5, "name": "a"}, {"q": 7, "name": "b"}]
    tables = [rows, pandas.DataFrame(rows), pandas.DataFrame(rows).set_index("q"), polars.DataFrame(rows)]
    page = body(cgf.report([*tables, [cgf.gmic(), cgf.gj_2_slope()], [verdict_of("kernel")], ["nested *text*"]]))
    assert page.count("<td>7</td><td>b</td>") == 4 and "2 functions" in page
    assert "<td>not_extreme</td>" in page and "<em>text</em>" in page


@pytest.mark.parametrize("formula", [r"\text{<script>x</script>}", r"\href{javascript:x}{<img>}", r"\left( <i>", "a^"])
def test_a_formula_holds_no_markup(formula):
    tree = ElementTree.fromstring(mathml(formula, False))
    assert all(re.fullmatch("m[a-z]+|code", element.tag) and "href" not in element.attrib for element in tree.iter())


def test_as_markdown_with_svg_files(tmp_path):
    text = cgf.report(parts(), tmp_path / "my study.md")
    files = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert set(re.findall(r"\]\((my-study-[^)]*)\)", text)) == files.keys() - {"my study.md"}
    assert sum(content.startswith(b"<svg") for content in files.values()) == 2
    shown = MarkdownIt().enable("table").render(text)
    assert f"<td>{html.escape(NAME)}</td>" in shown and "<em>emphasis</em>" in shown and "<b>x" not in shown
    cgf.report(parts(), tmp_path / "my study.md")
    assert files == {path.name: path.read_bytes() for path in tmp_path.iterdir()}


@needs("pdflatex")
def test_as_latex_that_compiles(tmp_path):
    wide = cgf.table([{f"column_{k}": F(1, 3**k) for k in range(0, 120, 10)}])
    assert cgf.report([*parts(), wide], tmp_path / "study.tex").isascii()
    log = subprocess.run(["pdflatex", "-halt-on-error", "study"], cwd=tmp_path, input=b"", capture_output=True).stdout
    assert b"Output written on study.pdf" in log and log.count(b"<./study-figure") == 2, log[-600:]
    text = subprocess.run(["pdftotext", "study.pdf", "-"], cwd=tmp_path, capture_output=True, text=True).stdout
    for expected in ("A study", "50% of", "</script><b>x</b>", r"\input{a}", "3. third", "A score", "Provenance"):
        assert expected in text


@pytest.mark.parametrize(
    ("given", "name", "message"),
    [
        ([], "a.html", "at least one"),
        (["text", 3], "a.md", "part 2 of the report: expected Markdown"),
        (cgf.gmic, "a.html", "call it"),
        (["text"], "a.png", "no .png file"),
        (cgf.gmic(), "a.docx", "no .docx file"),
    ],
)
def test_a_wrong_call_writes_nothing(given, name, message, tmp_path):
    with pytest.raises(cgf.InputError, match=message):
        cgf.report(given, tmp_path / name)
    assert not any(tmp_path.iterdir())


def test_the_command_names_its_input_file_and_takes_any_document(cgf):
    Path("h.csv").write_text("0,0\n1/2,1\n1,0\n")
    assert cgf("report", "h.csv", "-o", "h.html").status == 0
    assert hashlib.sha256(Path("h.csv").read_bytes()).hexdigest() in Path("h.html").read_text(encoding="utf-8")
    assert cgf("report", Path(__file__).parents[1] / "samples/v1/sweep.json", "-o", "sweep.html").status == 0
    assert "Parameters of" in Path("sweep.html").read_text(encoding="utf-8")


def test_a_page_does_not_depend_on_the_name_of_its_file(tmp_path):
    assert cgf.report(cgf.gmic(), tmp_path / "appendix.html") == cgf.report(cgf.gmic())

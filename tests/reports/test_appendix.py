"""What a report needs to be the appendix of a paper: captions, footnotes, formulas and PDF."""

import json
import re
import subprocess
from fractions import Fraction as F

import altair as alt
import pytest
import sympy

import pipeline as cgf
from pipeline import captioned, limits
from pipeline.render import as_pdf
from pipeline.render.as_html import Html, mathml
from pipeline.render.tex import is_only_mathematics, mathematics
from pipeline.reports import sections
from tests.render.specifications import needs

POINT = alt.Chart({"values": [{"x": 1}]}).mark_point().encode(x="x:Q")
ROWS = [{"q": q, "f": F(1, q)} for q in range(2, 70)]


def appendix():
    x = sympy.Symbol("x")
    return [
        "# Appendix\n\nSee [@tab:long], [@dot] and Table [@short], not `[@code]`.[^1] Half is $50%$ or $x$.[^far]"
        "\n\n[^1]: First *note*.",
        captioned(POINT, r"A point at $\pi$.[^far]", label="dot"),
        captioned(ROWS[:2], "Two rows.[^cap]", label="short"),
        captioned(ROWS, "Many rows.", label="tab:long"),
        "## More[^head]\n\nAgain.[^1] No note: [^a-z].\n\n[^1]: Second note.\n[^far]: Defined later, see [@dot].",
        "[^cap]: In a caption.\n[^head]: In a heading.",
        [sympy.Eq(x**2, sympy.Rational(1, 3)), sympy.Matrix([[1, x], [0, 1]])],
    ]


def text_of(pdf):
    return " ".join(subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, text=True).stdout.split())


def test_figures_tables_and_footnotes_are_numbered_in_html():
    page = cgf.report(appendix()).partition("</nav>")[0]
    plain = re.sub("<[^>]*>", "", page).replace("\xa0", " ")
    assert "See Table 2, Figure 1 and Table 1, not [@code].1" in plain and "Again.5 No note: [^a-z]." in plain
    notes = re.findall(r'<li id="note:\d"><p>(\w+ \S+)', page)
    assert notes == ["First <em>note</em>.", "Defined later,", "In a", "In a", "Second note."]
    assert all(page.count(f'id="{target}"') == 1 for target in re.findall(r'href="#([^"]*)"', page))
    assert "<mtable>" in page and "max-height" not in page and page.count("<tr>") > len(ROWS)


def test_in_markdown(tmp_path):
    text = cgf.report(appendix(), tmp_path / "a.md").replace("\xa0", " ")
    assert "See [Table 2](#table:2), [Figure 1](#figure:1) and Table [1](#table:1), not `[@code]`.[^1]" in text
    assert "Again.[^5]" in text and text.endswith("[^5]: Second note.\n") and text.count("[^1]:") == 1
    assert r"Half is $50\%$ or $x$" in text
    assert "$$\nx^{2} = \\frac{1}{3}\n$$" in text


@needs("pdflatex")
def test_as_pdf(tmp_path):
    path = tmp_path / "a b.pdf"
    latex = cgf.report([*appendix(), cgf.proof(cgf.analyze(cgf.gmic()))], path)
    for expected in (r"\begin{figure}", r"\caption{Two", r"\label{dot}", r"Figure~\ref{dot}", r"\footnote{First"):
        assert expected in latex
    assert r"Table~\ref{short}" in latex
    text = text_of(path)
    for expected in ("See Table 2, Figure 1 and Table 1", "50% or x", "Table 2: Many", "In a caption", "In a heading"):
        assert expected in text
    assert list(tmp_path.iterdir()) == [path]
    subprocess.run(["pdfdetach", "-saveall", path], cwd=tmp_path, check=True)
    assert cgf.verify(tmp_path / "report-record-4.json")


@needs("pdflatex")
def test_a_formula_reads_no_file_and_a_pdf_is_reproducible(tmp_path):
    (secret := tmp_path / "notes.tex").write_text("PRIVATE")
    parts = [rf"$\input{{{secret}}}$", sympy.Symbol(rf"\input{{{secret}}}")]
    for name in ("a.pdf", "b.pdf"):
        assert r"\input" not in cgf.report(parts, tmp_path / name)
    assert "PRIVATE" not in text_of(tmp_path / "a.pdf")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()


@pytest.mark.parametrize(
    "formula",
    [
        *(f"\\{name} x" for name in ("input", "include", "openout", "write", "read", "csname", "def", "catcode")),
        *(r"\pdffiledump{x}", r"\includegraphics{x}", r"\begin{input}{x}", r"\begin {input}", "^^5cinput", "}{", "x\\"),
    ],
)
def test_only_mathematics_reaches_tex(formula):
    assert not is_only_mathematics(formula)


@needs("pdflatex")
def test_a_pdf_that_fails_loses_nothing(tmp_path, monkeypatch):
    (path := tmp_path / "a.pdf").write_text("old")
    with pytest.raises(cgf.InputError, match="Double superscript"):
        cgf.report(["$x^1^2$"], path)
    monkeypatch.setattr(as_pdf, "SECONDS", 0.001)
    with pytest.raises(cgf.LimitError, match="did not finish"):
        cgf.report(["text"], path)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(cgf.InputError, match="needs pdflatex"):
        cgf.report(cgf.gmic(), path)
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (["See [@b].", captioned(ROWS, "", "a")], r"\[@b\] refers to an unknown label; the labels are a"),
        ([captioned(ROWS, "", "a"), captioned(POINT, "", "a")], "used twice"),
        ([captioned("Just text.", "A caption")], "a caption goes with"),
    ],
)
def test_wrong_captions(parts, message):
    with pytest.raises(cgf.InputError, match=message):
        cgf.report(parts)


def test_the_equations_of_a_system_and_a_proof_are_typeset(tmp_path):
    verdict = cgf.analyze(cgf.gmic())
    page = cgf.report(["# T", verdict.system.expressions(), verdict.system.matrix])
    assert page.count('<math display="block"') == len(verdict.system.equations) + 1
    page = cgf.report(["# T", cgf.proof(verdict)])
    assert "<mover>" in page and "\N{COMBINING TILDE}" not in page and "<code>\\" not in page
    assert r"so $\tilde\pi$ has one slope on $(0, \tfrac{4}{5})$" in cgf.report(cgf.proof(verdict), tmp_path / "a.md")


@pytest.mark.parametrize("formula", [r"\tfrac{\sqrt[3]{25}}{200} − 10 s₁₂ < 0", "π̃(17⁺) ∈ ⦃0, 101⦄", "x' = 2 ℤ²"])
def test_a_formula_of_a_proof_is_typeset_like_one_of_the_user(formula):
    assert Html().text(f"${formula}$") == mathml(mathematics(formula), is_displayed=False)


def test_a_percent_sign_loses_nothing():
    assert re.search(r"<mn>50</mn><m.>%</m.><mo>\+</mo><mi>y</mi>", cgf.report("$50% + y$"))


@pytest.mark.parametrize("transformer", ["default", "json"])
def test_a_chart_keeps_all_its_rows(transformer, tmp_path, monkeypatch):
    frame = pytest.importorskip("pandas").DataFrame({"x": range(6000)})
    monkeypatch.chdir(tmp_path)
    with alt.data_transformers.enable(transformer):
        page = cgf.report(alt.Chart(frame).mark_tick().encode(x="x"))
        assert alt.data_transformers.active == transformer
    (rows,) = json.loads(re.search(r'"application/json">(.*?)</script>', page)[1])["datasets"].values()
    assert len(rows) == 6000 and not any(tmp_path.iterdir())


def test_a_large_report_says_what_it_leaves_out(monkeypatch):
    def refused(*_):
        raise cgf.LimitError("past the limit")

    for name, value in {"MOST_ROWS": 3, "PROOF_LINES": 2, "PROOF_TERMS": 1, "MOST_FACES": 1, "chart": refused}.items():
        monkeypatch.setattr(sections, name, value)
    verdict = cgf.analyze(cgf.gj_2_slope())
    page = cgf.report(verdict)
    for note in ("first 3 of 5 rows", "first 2 of 5 rows", "and 1 more", "faces are too many", "chart is left out"):
        assert note in page
    assert "first" not in cgf.proof(verdict)


def test_a_run_is_not_refused_for_its_tables_or_its_records(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 3)
    monkeypatch.setattr(sections, "MOST_ATTACHED", 1)
    page = cgf.report(cgf.standard_pipeline.until("classify_additive_faces").run(cgf.gmic()))
    assert page.count("A table is left out") == page.count("is not attached") == 2 and "function gmic" in page


def test_a_record_that_cannot_be_saved_is_shown():
    run = cgf.Pipeline(lambda _: object()).run(None)
    assert "is not attached" in cgf.report([cgf.differences(run, run)])


def test_a_proof_in_a_run_is_typeset():
    assert "The proof for gmic" in cgf.report(cgf.Pipeline(cgf.proof).run(cgf.analyze(cgf.gmic())))

import re
import shutil
import subprocess

import pytest

import pipeline as cgf
from tests.support.specimens import SPECIMENS, verdict_of

NAME = r"</script><b>x</b> \input{a} $_^%&#~ *b* [c](d) `e`"
ENDINGS = {
    "extreme": "Therefore π is extreme.",
    "not_extreme": "Therefore π is not extreme.",
    "not_minimal": "π is not minimal.",
    "undecided": "is undecided.",
}


@pytest.mark.parametrize("name", SPECIMENS)
def test_a_proof_ends_in_its_status(name):
    verdict = verdict_of(name)
    assert cgf.proof(verdict).strip().endswith(ENDINGS[verdict.status])
    assert cgf.proof(verdict, "latex").isascii()


def test_the_argument_follows_the_literature():
    text = cgf.proof(verdict_of("discontinuous"))
    assert re.findall(r"^## (.*)", text, re.M) == ["Minimality", "Covered intervals", "The linear system", "Conclusion"]
    assert len(re.findall(r"^\d+\. ", text, re.M)) == 5
    assert "(0, 1/8) ∪ (3/8, 1/2)" in text and "translation" in text and "full rank 7" in text


def test_a_name_stays_text():
    verdict = cgf.analyze(cgf.gmic().set(name=NAME))
    assert "<b>" not in cgf.proof(verdict, "html") and r"\input" not in cgf.proof(verdict, "latex")
    assert not re.search(r"(?<!\\)[<*`\[]", cgf.proof(verdict).splitlines()[0])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", [*SPECIMENS, "named"])
def test_the_latex_compiles(name, tmp_path):
    verdict = cgf.analyze(cgf.gmic().set(name=NAME)) if name == "named" else verdict_of(name)
    (tmp_path / "proof.tex").write_text(cgf.proof(verdict, "latex"))
    log = subprocess.run(["pdflatex", "-halt-on-error", "proof"], cwd=tmp_path, input=b"", capture_output=True).stdout
    pages = re.search(rb"Output written on proof.pdf \((\d+) page", log)
    assert pages and (name != "discontinuous" or int(pages[1]) <= 2), log[-600:]

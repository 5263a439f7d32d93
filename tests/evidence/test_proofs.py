import json
import re
import subprocess
from fractions import Fraction as F

import pytest

import pipeline as cgf
from pipeline import dual_feasible
from pipeline.evidence.essential import needed_steps
from tests.render.specifications import needs
from tests.stages.components.long_orbits import bhk_with_a_sliver
from tests.support.specimens import SPECIMENS, verdict_of

NAME = r"</script><b>x</b> \input{a} $_^%&#~ *b* [c](d) `e`" + "\x1b[31m"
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
    assert "\x1b" not in cgf.proof(verdict)
    assert not re.search(r"(?<!\\)[<*`\[]", cgf.proof(verdict).splitlines()[0])


@pytest.mark.parametrize(
    ("family", "count"),
    [
        (cgf.bhk_irrational, 21),
        (cgf.hildebrand_discont_3_slope_1, 5),
        (cgf.rlm_dpl1_extreme_3a, None),
        (cgf.kzh_7_slope_1, None),
        (SPECIMENS["discrete"], None),
    ],
)
def test_the_checker_accepts_the_printed_steps_and_misses_each(family, count):
    verdict = cgf.analyze(family())
    document, needed = json.loads(cgf.to_json(verdict)), needed_steps(verdict.covering)
    assert len(re.findall(r"^\d+\. ", cgf.proof(verdict), re.M)) == len(needed) == (count or len(needed))
    saved = dict(zip(verdict.covering.steps, document["steps"]))

    def is_a_proof(steps):
        return bool(cgf.verify(json.dumps(document | {"steps": [saved[step] for step in steps]})))

    assert is_a_proof(needed)
    assert not any(is_a_proof(needed[:k] + needed[k + 1 :]) for k in range(len(needed)))


@pytest.mark.parametrize(
    ("phi", "words"),
    [
        (dual_feasible.phi_bj_1("5/2"), ["Maximality", "Where φ is 0, so is φ̃", "| 1/5 | 0 | 5/2 |", "φ is extreme."]),
        (dual_feasible.phi_bj_1("3/2"), ["φ + εφ̃ and φ − εφ̃ are maximal", "φ is not extreme."]),
        (dual_feasible.phi_simple(), ["add up to 1, but φ(2/3⁻) + φ(1/3⁺) = 0 ≠ 1", "φ is not maximal."]),
    ],
)
def test_a_dual_feasible_function_has_its_own_words(phi, words):
    text = cgf.proof(cgf.analyze(phi))
    assert all(word in text for word in words) and not re.search(r"π|inimal|ubadditiv|\bf\b|Gomory|period", text)


def test_copies_are_counted_and_not_listed():
    extreme = cgf.proof(cgf.analyze(bhk_with_a_sliver(F(1, 10**9), [F(1, 200), F(1, 200) + F(1, 10**10)])))
    assert extreme.endswith("π is extreme.\n") and len(extreme) < 20_000
    assert "and all their copies" in cgf.proof(cgf.analyze(bhk_with_a_sliver(F(3, 10**8), [F(1, 10**7)])))


@needs("pdflatex")
def test_the_latex_compiles(tmp_path):
    """All kinds of proof in one run, and one with numbers past Python's limit of 4,300 digits."""
    tiny = [F(1, 10**1900 + k) for k in (7, 9)]
    long = cgf.drlm_backward_3_slope(f=F(1, 12) + tiny[0], bkpt=F(1, 3) + tiny[1])
    long_orbits = bhk_with_a_sliver(F(3, 10**8), [F(1, 10**7)])
    others = [cgf.gmic().set(name=NAME), long, dual_feasible.phi_bj_1("5/2"), long_orbits]
    proofs = [cgf.proof(verdict, "latex") for verdict in [*map(verdict_of, SPECIMENS), *map(cgf.analyze, others)]]
    preamble, begin = proofs[0].split(r"\begin{document}")[0], r"\begin{document}"
    bodies = "".join(text.removeprefix(preamble + begin).replace(r"\end{document}", "") for text in proofs)
    (tmp_path / "proof.tex").write_text(preamble + begin + bodies + r"\end{document}")
    log = subprocess.run(["pdflatex", "-halt-on-error", "proof"], cwd=tmp_path, input=b"", capture_output=True).stdout
    assert b"Output written on proof.pdf" in log, log[-600:]
    assert all(float(width) < 30 for width in re.findall(rb"Overfull .hbox \(([\d.]+)pt", log))

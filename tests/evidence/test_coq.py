"""Coq accepts the proof of each true verdict, and of no false one.

The library takes most of the time of a small proof. So it is compiled once, and most tests compile only the rest.
"""

import re
import subprocess
from fractions import Fraction as F
from itertools import pairwise
from pathlib import Path

import pytest

import pipeline as cgf
from pipeline.evidence.coq.source import library_source
from pipeline.stages.verdict.perturbations import ZigzagPerturbation
from tests.render.specifications import needs
from tests.stages.components.long_orbits import bhk_with_a_sliver
from tests.support.specimens import verdict_of
from tests.support.strategies import minimal_function

needs_coq = needs("coqc")
by_values = cgf.piecewise_function_from_breakpoints_and_values
by_limits = cgf.piecewise_function_from_breakpoints_and_limits

DEFINITIONS = r"""
Definition minimal (f : R) (p : R -> R) : Prop :=
  (forall x, p (x + 1) = p x) /\ p 0 = 0 /\ (forall x, 0 <= p x) /\
  (forall x y, p (x + y) <= p x + p y) /\ (forall x, p x + p (f - x) = 1).

Definition extreme (f : R) (p : R -> R) : Prop :=
  minimal f p /\
  forall a b, minimal f a -> minimal f b -> (forall x, 2 * p x = a x + b x) -> forall x, a x = b x.
"""
EXTREME, NOT_EXTREME = "extreme f pi", r"minimal f pi /\ ~ extreme f pi"
NOT_MINIMAL, NEVER_MINIMAL = "~ minimal f pi", "forall f, ~ minimal f pi"


def coqc(folder, name, text):
    (folder / f"{name}.v").write_text(text, encoding="ascii")
    return subprocess.run(["coqc", f"{name}.v"], cwd=folder, capture_output=True, text=True, timeout=600)


def ending(verdict):
    """What a proof adds to the library."""
    text = cgf.proof(verdict, "coq")
    assert text.startswith(library_source())
    return text.removeprefix(library_source())


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """Compiles the endings of some proofs, each in a module, against the library."""
    folder = tmp_path_factory.mktemp("coq")
    assert coqc(folder, "Shared", library_source()).returncode == 0

    def run(*endings):
        modules = (f"Module Case{k}.\n{text}\nEnd Case{k}.\n" for k, text in enumerate(endings))
        return coqc(folder, "Cases", "Require Import Shared.\n" + "".join(modules))

    return run


def assert_accepted(done):
    assert (done.returncode, done.stderr) == (0, "")


@needs_coq
def test_the_command_prints_a_whole_file_that_needs_only_standard_axioms(cgf, tmp_path):
    status, text, _ = cgf("check", "hildebrand_2_sided_discont_2_slope_1", "--coq")
    done = coqc(tmp_path, "Whole", f"{text}Check (verdict : {EXTREME}).\nPrint Assumptions verdict.\n")
    assert_accepted(done)
    assert status == 0 and set(re.findall(r"^[\w.]+", done.stdout.split("Axioms:")[1], re.M)) == {
        "ClassicalDedekindReals.sig_not_dec",
        "ClassicalDedekindReals.sig_forall_dec",
        "FunctionalExtensionality.functional_extensionality_dep",
        "classic",
    }


def test_a_file_begins_with_the_definitions_and_ends_with_the_theorem():
    text = cgf.proof(cgf.analyze(cgf.gmic("4/5")), "coq")
    statement = text[: text.index("Module Library.")]
    assert DEFINITIONS in statement and statement.count("\n") < 40
    assert re.search(r"Definition f : R := 4 / 5\.\s+Definition pi .*\s+Theorem verdict : extreme f pi\.", text)
    assert not re.search(r"Admitted|admit|Axiom|Parameter|Unset|^Import Certificate", text, re.M)
    assert text.count("Require") == 1 and text.endswith("Qed.\n")


def test_integers_are_written_however_long_they_are():
    verdict = cgf.analyze(cgf.gj_2_slope(F(3, 5) + F(1, 10**1900 + 7), F(1, 3) + F(1, 10**1900 + 9)))
    assert re.search(r"\d{4301}", ending(verdict))


def zigzag_verdict():
    """A verdict whose zigzag is not listed piece by piece."""
    verdict = verdict_of("uncovered")
    zigzag = ZigzagPerturbation(width=F(1, 12), period=F(1, 12), runs=[(F(5, 12), 3)])
    return verdict.set(perturbation=zigzag, epsilon=F(1, 10_000))


SAMPLES = {
    EXTREME: [
        lambda: verdict_of("continuous"),
        lambda: verdict_of("discontinuous"),
        lambda: cgf.analyze(cgf.automorphism(cgf.hildebrand_discont_3_slope_1())),
        lambda: cgf.analyze(cgf.hildebrand_2_sided_discont_1_slope_1()),
        lambda: cgf.analyze(cgf.kzh_7_slope_1()),
        lambda: cgf.analyze(cgf.gj_2_slope(F(3, 5) + F(1, 10**20 + 7), "1/3")),
        lambda: cgf.analyze(by_values([0, "1/4", "1/2", 1], [0, "1/2", 1, 0])),
        lambda: cgf.from_json(cgf.to_json(verdict_of("discontinuous"))),
    ],
    NOT_EXTREME: [
        lambda: verdict_of("kernel"),
        lambda: verdict_of("uncovered"),
        lambda: verdict_of("two_sided"),
        lambda: cgf.analyze(cgf.drlm_not_extreme_2()),
        zigzag_verdict,
    ],
    NOT_MINIMAL: [
        lambda: verdict_of("not_subadditive"),
        lambda: cgf.analyze(cgf.not_minimal_2()),
        lambda: cgf.analyze(cgf.gmic("4/5"), "1/2"),
        lambda: cgf.analyze(by_values([0, "1/4", "1/2", 1], [0, "3/4", 1, 0])),
        lambda: cgf.analyze(by_limits([0, "1/2", 1], [(0, "1/2", 0), (1, 1, 1), (0, "1/2", 0)])),
        lambda: cgf.analyze(by_values([0, "1/2", 1], ["1/4", 1, "1/4"])),
    ],
    NEVER_MINIMAL: [
        lambda: cgf.analyze(cgf.gmic() / 2),
        lambda: cgf.analyze(cgf.gmic() * 2),
        lambda: cgf.analyze(cgf.gmic() * -1),
        lambda: cgf.analyze(cgf.gmic() * 0),
        lambda: cgf.analyze(by_limits([0, 1], [(0, 1, 1), (0, 1, 1)])),
        lambda: cgf.analyze(by_limits([0, 1], [(0, 0, 1), (0, 0, 1)])),
    ],
}


@needs_coq
@pytest.mark.parametrize("claim", SAMPLES)
def test_each_status_and_kind_of_function(compiled, claim):
    assert_accepted(compiled(*(f"{ending(sample())}Check (verdict : {claim})." for sample in SAMPLES[claim])))


@needs_coq
def test_random_functions_with_jumps_on_either_side(compiled):
    minimal = [minimal_function(seed) for seed in range(30)]
    others = [(3 * h - g) / 2 for h, g in zip(minimal[:10], minimal[10:])]
    verdicts = list(map(cgf.analyze, minimal + others))
    assert {verdict.status for verdict in verdicts} == {"extreme", "not_extreme", "not_minimal"}
    assert_accepted(compiled(*map(ending, verdicts)))


@needs_coq
@pytest.mark.parametrize(
    ("kind", "function"),
    [
        ("period", lambda: minimal_function(912825, largest=16)),
        ("orbits", lambda: bhk_with_a_sliver(F(1, 1000), ["1/2000"])),
    ],
)
def test_steps_that_stand_for_many_moves(compiled, kind, function):
    verdict = cgf.analyze(function())
    assert verdict.status == "extreme" and kind in [step.kind for step in verdict.covering.steps]
    assert_accepted(compiled(ending(verdict)))


@needs_coq
def test_pi_is_the_function_that_was_analyzed(compiled):
    h, lemmas = cgf.hildebrand_discont_3_slope_1(), []
    for x in map(F, ["0", "1/16", "1/8", "3/8", "7/16", "1/2", "15/16", "-1/16", "25/8"]):
        lemmas.append(
            f"Goal pi ({x % 1} + IZR ({x // 1})) = {h(x)}. unfold pi, function_of.\n"
            "rewrite Library.frac_part_of by lra. cbn. unfold Q2R. cbn.\n"
            "repeat (destruct Req_EM_T; [lra |]; destruct Rlt_dec; [lra |]). lra. Qed.\n"
        )
    assert_accepted(compiled(ending(cgf.analyze(h)) + "".join(lemmas)))


@needs_coq
def test_pi_is_the_function_of_its_table_at_every_real_number(compiled):
    h, lemmas = cgf.hildebrand_2_sided_discont_1_slope_1(), []
    for a, b in pairwise(h.breakpoints):
        inner = (2 * a + b) / 3
        slope = (h((a + b) / 2) - h(inner)) / ((a + b) / 2 - inner)
        for where, value in ((f"x = {a}", h(a)), (f"{a} < x < {b}", f"{h(inner)} + ({slope}) * (x - {inner})")):
            lemmas.append(
                f"Goal forall x k, {where} -> pi (x + IZR k) = {value}. intros. unfold pi, function_of.\n"
                "rewrite Library.frac_part_of by lra. cbn. unfold Q2R. cbn.\n"
                "repeat (destruct Req_EM_T; [lra |]; destruct Rlt_dec; [lra || field |]). lra. Qed.\n"
            )
    assert_accepted(compiled(ending(cgf.analyze(h)) + "".join(lemmas)))


@needs_coq
def test_the_check_of_the_manual_exposes_a_shadowed_definition(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/certificates.md").read_text("utf-8")
    check = re.search(r"```coq\n(.*?)```", manual, re.S)[1]
    shadow = "Module Other. Definition extreme f p := ~ minimal f p. End Other. Import Other.\n"
    text = cgf.proof(cgf.analyze(cgf.gmic() * 2, "4/5"), "coq")
    forged = text.replace(f"Theorem verdict : {NOT_MINIMAL}", f"{shadow}Theorem verdict : {EXTREME}")
    assert_accepted(coqc(tmp_path, "gmic", forged))
    printed = " ".join(coqc(tmp_path, "Referee", check).stdout.split())
    assert ": gmic.Other.extreme gmic.f gmic.pi" in printed and "= gmic.function_of gmic.table" in printed


@needs_coq
@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("continuous", "(3/5, 1, 1, 1)", "(3/5, 1, 1/2, 1)"),
        ("continuous", "(1, 0, 0, 0)", "(1, 0, 1, 0)"),
        ("continuous", "(7/30,", "(1/5,"),
        ("continuous", "f : R := 3 / 5", "f : R := 2 / 5"),
        ("continuous", "verdict : extreme", "verdict : ~ extreme"),
        ("discontinuous", "(1/8, 3/4, 1/4, 1/4)", "(1/8, 3/4, 3/4, 1/4)"),
        ("kernel", NOT_EXTREME, EXTREME),
        ("kernel", "f : R := 6 / 7", "f : R := 2 / 7"),
        ("kernel", "(6/7, 1, 1, 1)", "(6/7, 1, 1, 3/4)"),
        ("not_subadditive", "verdict : ~ minimal", "verdict : minimal"),
    ],
)
def test_a_false_table_f_or_claim_is_rejected(compiled, name, true, false):
    certificate, end, statement = ending(verdict_of(name)).partition("End Certificate.")
    assert statement.count(true) == 1
    done = compiled(certificate + end + statement.replace(true, false))
    assert done.returncode == 1 and re.search("Unable to unify|expected to have type", " ".join(done.stderr.split()))


@needs_coq
def test_a_minimal_table_is_not_refuted_by_the_certificate_of_another(compiled):
    text = ending(cgf.analyze(cgf.gmic("1/2") / 2))
    assert compiled(text.replace("(1/2, 1/2, 1/2, 1/2)", "(1/2, 1, 1, 1)")).returncode == 1


@needs_coq
def test_a_name_stays_within_its_comment(compiled):
    names = ["*) Check false. (*", '"', "(*", "(*)", "**))", "x*", "a\n*)\nCheck false.", "π \x00 \ud800 \\"]
    done = compiled(*(ending(cgf.analyze(cgf.gmic().set(name=name))) for name in names))
    assert_accepted(done)
    assert done.stdout == ""


@pytest.mark.parametrize(
    ("verdict", "cause"),
    [
        (lambda: verdict_of("irrational"), "needs rational data"),
        (lambda: cgf.analyze(cgf.gmic(), "sqrt(2)/2"), "needs rational data"),
        (lambda: verdict_of("undecided"), "needs rational data"),
        (lambda: verdict_of("discrete"), "not finite groups"),
        (lambda: verdict_of("compact"), "limit on the breakpoints of the perturbation"),
        (lambda: cgf.analyze(bhk_with_a_sliver(F(1, 10**6), ["1/200", "1000/200001"])), "past the limit"),
        (lambda: verdict_of("kernel").set(status="extreme"), "does not match the evidence"),
    ],
)
def test_what_is_refused(verdict, cause):
    with pytest.raises(cgf.InputError, match=cause):
        cgf.proof(verdict(), "coq")


@pytest.mark.parametrize("arguments", [("bhk_irrational",), ("gmic", "--json"), ("gmic", "--latex")])
def test_the_command_prints_nothing_when_it_refuses(cgf, arguments):
    status, out, err = cgf("check", *arguments, "--coq")
    assert (status, out) == (2, "") and "coq" in err.lower()

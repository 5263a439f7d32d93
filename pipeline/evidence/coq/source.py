"""The text of a proof in Coq: the statement, the library, a certificate, and then the table and the theorem.

The library and the certificate are modules that are never imported at the top level. So none of their names or
notations can change what the table and the theorem mean, and a reader can skip them.
"""

import re
import textwrap
from functools import cache
from importlib.resources import files
from typing import Any

from pipeline.evidence.coq.certificate import Certificate, Datum, Term, certificate_of
from pipeline.exact import Number, show
from pipeline.functions.periodic import PiecewiseLinearFunction, piecewise
from pipeline.stages.verdict.record import Verdict

_SUBJECTS = (
    *("Basics", "Limits", "IntervalLemma", "Perturbations", "Pieces"),
    *("Minimality", "Violations", "Midpoints", "Covering", "System", "Verdicts"),
)
_PREFACE = """\
(* A verdict of cgf-pipeline, as a theorem. To check it, run coqc on this file.
   Read the definitions on this screen, and the table and the theorem at the end. Coq checks all that lies between. *)
"""
# With `vm_compute` the test would run twice: once in the tactic, and again when the kernel checks the proof.
_PROOF = """\
Proof.
  apply (Certificate.sound table).
  vm_cast_no_check (eq_refl true). (* The kernel runs the test at Qed. *)
Qed."""
_CLAIMS = {"extreme": "extreme f pi", "not_extreme": "minimal f pi /\\ ~ extreme f pi", "not_minimal": "~ minimal f pi"}


def coq_source(verdict: Verdict) -> str:
    """The whole file for an audited verdict."""
    ending = verdict_source(verdict)
    return f"{library_source()}\n{ending}"


@cache
def library_source() -> str:
    """The part that all files share: the statement, and the module `Library`."""

    def read(subject: str) -> str:
        text = files(__package__).joinpath("library", f"{subject}.v").read_text("ascii")
        return re.sub(r"^From Cgf Require .*\n\n", "", text, flags=re.MULTILINE)

    return "\n".join([_PREFACE, read("Statement"), "Module Library.\n", *map(read, _SUBJECTS), "End Library.\n"])


def verdict_source(verdict: Verdict) -> str:
    """The part that follows `library_source`: the module `Certificate`, the function, and the theorem."""
    certificate, name, f = certificate_of(verdict), verdict.function.name, verdict.f
    claim = "forall f, ~ minimal f pi" if f is None else _CLAIMS[verdict.status]
    paragraphs = [
        _certificate(certificate, f),
        _comment(f"The function {name}." if name else "The function."),
        "(* A row is (breakpoint, left limit, value, right limit). *)\n"
        f"Definition table : list (Q * Q * Q * Q) := {_datum(piecewise(verdict.function))}.",
        *([] if f is None else [f"Definition f : R := {_fraction(f, '/')}."]),
        "Definition pi : R -> R := function_of table.",
        f"Theorem verdict : {claim}.\n{_PROOF}",
    ]
    return "\n\n".join(paragraphs) + "\n"


def _comment(text: str) -> str:
    """A comment of one line, whatever the text. Comments nest, and a quotation mark would open a string within one."""
    printable = "".join(c if " " <= c <= "~" else c.encode("unicode_escape").decode() for c in text)
    return "(* {} *)".format(printable.replace('"', "'").replace("(*", "( *").replace("*)", "* )"))


def _certificate(certificate: Certificate, f: Any) -> str:
    names = [*certificate.arguments, *([f"({_fraction(f, '#')})"] if certificate.takes_f else [])]
    lines = [
        "Module Certificate.\nImport Library.\nLocal Open Scope Z_scope.",
        *(f"Definition {name} := {_datum(datum)}." for name, datum in certificate.arguments.items()),
        f"Definition sound := {certificate.theorem} {' '.join(names)}.",
        "End Certificate.",
    ]
    return "\n".join(lines)


def _fraction(x: Any, bar: str) -> str:
    return f"{show(x.numerator)} {bar} {show(x.denominator)}"


def _datum(datum: Datum | Number | tuple[Number | int, ...]) -> str:
    if isinstance(datum, PiecewiseLinearFunction):
        rows = (_datum((x, t[-1], t[0], t[1])) for x, t in zip(datum.breakpoints, datum.triples))
        return "[\n  {}\n]%Q".format(";\n  ".join(rows))
    if isinstance(datum, Term):
        return " ".join([datum.name, *(f"({show(n)})" if n < 0 else show(n) for n in datum.arguments)])
    if isinstance(datum, tuple):
        return f"({', '.join(map(show, datum))})"
    if not isinstance(datum, list):
        return show(datum)
    if isinstance(datum[0], Term | list):
        return "[\n  {}]".format(";\n  ".join(map(_datum, datum)))
    return "[{}]".format("\n   ".join(textwrap.wrap("; ".join(map(_datum, datum)), 100, break_long_words=False)))

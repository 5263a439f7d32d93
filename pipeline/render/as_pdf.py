"""The typesetter for PDF: LaTeX, which pdflatex compiles in a scratch folder. Records are attached to the file."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from pipeline.core.files import write_together
from pipeline.errors import InputError, LimitError
from pipeline.render.as_latex import Latex

SECONDS = 120  # for each run of pdflatex
# TeX opens no file by an absolute path or in a parent folder, and does not wrap the lines of its messages.
_SETTINGS = {"openin_any": "p", "openout_any": "p", "TEXMFOUTPUT": "", "max_print_line": "1000"}
_OPTIONS = ("-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error")
# Without dates and paths, the same text gives the same bytes.
_REPRODUCIBLE = "\\pdfinfoomitdate=1 \\pdftrailerid{}\\pdfsuppressptexinfo=-1\n"


def require_pdflatex() -> str:
    """The path of pdflatex, or an `InputError` if there is none."""
    if not (program := shutil.which("pdflatex")):
        raise InputError("a PDF report needs pdflatex, which is not on the PATH; install TeX, or write .tex or .html")
    return os.path.abspath(program)


class Pdf(Latex):
    """Writes LaTeX, and compiles it with its figures and records into one file."""

    where_records_are = "attached as"

    def __init__(self, stem: str = "report") -> None:
        super().__init__()  # no file lies beside a PDF, so its bytes need not depend on its name

    def compiled(self, latex: str) -> bytes:
        """The PDF of a text that this typesetter wrote."""
        source = latex.replace("\\begin{document}", _REPRODUCIBLE + self._attachments() + "\\begin{document}", 1)
        with tempfile.TemporaryDirectory(prefix="cgf-") as scratch:
            folder = Path(scratch)
            write_together(
                {folder / "report.tex": source, **{folder / name: data for name, data in self.files.items()}}
            )
            for _ in range(3):  # references and the widths of long tables come from the run before
                if not re.search(r"Rerun (to get|LaTeX)", _run_pdflatex(folder)):
                    break
            return (folder / "report.pdf").read_bytes()

    def _attachments(self) -> str:
        names = sorted(name for name in self.files if name.endswith(".json"))
        return "".join(
            f"\\immediate\\pdfobj stream attr {{/Type/EmbeddedFile}} file {{{name}}}\n"
            f"\\edef\\cgffiles{{\\ifdefined\\cgffiles\\cgffiles\\fi ({name})\n"
            f"  <</Type/Filespec/F({name})/UF({name})/EF<</F \\the\\pdflastobj\\space 0 R>>>>}}\n"
            for name in names
        ) + "\\pdfnames{/EmbeddedFiles<</Names[\\cgffiles]>>}\n" * bool(names)


def _run_pdflatex(folder: Path) -> str:
    """Compile report.tex once, and return the messages."""
    command = [require_pdflatex(), *_OPTIONS, "report.tex"]
    try:
        run = subprocess.run(
            command, cwd=folder, env=os.environ | _SETTINGS, input=b"", capture_output=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"pdflatex did not finish within {SECONDS} seconds; write .tex or .html instead") from None
    except OSError as error:
        raise InputError(f"cannot run pdflatex: {error.strerror}") from None
    messages = (run.stdout + run.stderr).decode("ascii", "replace")
    if run.returncode or not (folder / "report.pdf").is_file():
        found = re.search(r"^! ?(.*)(?:[\s\S]*?^l\.\d+ (.*))?", messages, re.M)
        cause = found[1].rstrip(".") + f", at {found[2]}" * bool(found[2]) if found else messages.strip()[-200:]
        raise InputError(f"pdflatex failed: {cause.strip()}; write .tex to see the whole source")
    return messages

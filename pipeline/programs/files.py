"""`read_program` and `write_program`, for MPS and LP files, compressed or not."""

import bz2
import gzip
import lzma
import os
import sys
import zlib
from collections.abc import Iterable
from compression import zstd
from fractions import Fraction
from io import BytesIO
from pathlib import Path
from typing import Any

from pipeline import limits
from pipeline.core.files import FilePath, write_whole
from pipeline.core.pclass import assemble
from pipeline.core.text import require_small
from pipeline.errors import InputError, blaming, excerpt
from pipeline.programs.cuts import ProgramCut, cuts_for
from pipeline.programs.lp import is_lp, lp_lines, read_lp
from pipeline.programs.mps import mps_lines, read_mps
from pipeline.programs.program import Constraint, Program, require_program

# By the suffix of a file: the bytes that it begins with, and its module.
_COMPRESSIONS: dict[str, tuple[bytes, Any]] = {
    ".gz": (b"\x1f\x8b", gzip),
    ".bz2": (b"BZh", bz2),
    ".xz": (b"\xfd7zXZ", lzma),
    ".zst": (b"\x28\xb5\x2f\xfd", zstd),
}
_WRITERS = {".mps": mps_lines, ".lp": lp_lines}


def read_program(path: FilePath) -> Program:
    """The program in an MPS or LP file, which may be compressed with gzip, bzip2, xz or Zstandard.

    Each number is the decimal that the file spells, exactly. The format is told from the content. No solver is needed.
    The path "-" is standard input.

    >>> path = getfixture("tmp_path") / "small.lp"
    >>> _ = path.write_text("Maximize\\n 5 x + 4 y\\nSubject To\\n 6 x + 4 y <= 25\\nGeneral\\n x\\nEnd")
    >>> read_program(path)
    <Program 'small': maximize over 2 columns (1 integer), with 1 constraint>
    """
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"expected the path of a file, not {excerpt(path)}")
    with blaming(os.fspath(path)):
        if not any(map(str.strip, lines := _lines(path))):
            raise InputError("the file is empty")
        program = read_lp(lines) if is_lp(lines) else read_mps(lines)
    return program if program.name or path == "-" else program.set(name=_uncompressed(path).stem)


def _uncompressed(path: FilePath) -> Path:
    return Path(path).with_suffix("") if Path(path).suffix.lower() in _COMPRESSIONS else Path(path)


def _lines(path: FilePath) -> list[str]:
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
            content = file.read(limits.FILE_BYTES + 1)
        require_small(len(content))
        for signature, module in _COMPRESSIONS.values():
            if content.startswith(signature):
                content = module.open(BytesIO(content)).read(limits.FILE_BYTES + 1)
                require_small(len(content))
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', None) or error}") from None
    if b"\0" in content:
        raise InputError("the file is not text in ASCII or UTF-8")
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")  # it keeps different names different
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def is_program_file(path: FilePath) -> bool:
    """Whether `write_program` knows the format of this path."""
    return _uncompressed(path).suffix.lower() in _WRITERS


def write_program(program: Program, path: FilePath, cuts: Iterable[ProgramCut] = ()) -> None:
    """Write a program, with its cuts as further constraints, as .mps or .lp, perhaps with .gz, .bz2, .xz or .zst.

    Every digit is written, so the cuts stay valid whether a solver reads them as floats or exactly.

    >>> program, path = Program.from_arrays([5, 4], [[6, 4]], row_upper=25), getfixture("tmp_path") / "small.mps.gz"
    >>> write_program(program, path)
    >>> read_program(path).constraints == program.constraints
    True
    """
    if not isinstance(path, (str, os.PathLike)) or not is_program_file(path):
        raise InputError(f"a program is written to a path that ends in .mps or .lp, and not to {excerpt(path)}")
    constraints, prefix = list(require_program(program).constraints), "cut"
    while any(constraint.name.startswith(prefix) for constraint in program.constraints):
        prefix += "_"
    for k, cut in enumerate(cuts_for(program, cuts), 1):
        entries = tuple(sorted((program.positions[name], Fraction(a)) for name, a in cut.coefficients.items()))
        constraints.append(
            assemble(Constraint, name=f"{prefix}{k}", entries=entries, lower=Fraction(cut.rhs), upper=None)
        )
    lines = _WRITERS[_uncompressed(path).suffix.lower()](program.set(constraints=constraints))
    content = "".join(f"{line}\n" for line in lines).encode()
    if compression := _COMPRESSIONS.get(Path(path).suffix.lower()):
        content = gzip.compress(content, mtime=0) if compression[1] is gzip else compression[1].compress(content)
    write_whole(path, content)

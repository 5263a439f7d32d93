"""Decodes a file to lines of text. The encoding is detected: UTF-8, UTF-16, UTF-32 or the Western Windows code page."""

import codecs
import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import count
from typing import BinaryIO, cast

from pipeline import limits
from pipeline.core.files import FilePath
from pipeline.errors import InputError, excerpt

# Byte order marks, longest first, since the mark of UTF-32 begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WORKBOOK = 'a workbook (or a ZIP archive); export the sheet as CSV, with "Save as" and "CSV UTF-8"'
_NOT_TEXT = {b"PK\x03\x04": _WORKBOOK, b"\xd0\xcf\x11\xe0": _WORKBOOK, b"\x1f\x8b": "compressed; unpack it first"}
# A byte that is not UTF-8 is read in the Western Windows code page. Digits and signs are the same in all
# code pages, so a wrong guess can only spoil a title or make a number unreadable.
_FALLBACK = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_SPACES = dict.fromkeys(map(ord, "\u00a0\u2009\u202f\u3000"), " ")
_TIDY = _INVISIBLE | _SPACES


def _encoding(head: bytes) -> str:
    """The encoding of a file that begins with these bytes. Workbooks, archives and binary files are refused."""
    for signature, description in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(f"the file is {description}")
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return "utf-8"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if min(even, odd) * 8 > max(even, odd) or max(even, odd) * 4 < len(head):
        raise InputError("the file is not text")
    return "utf-16-le" if odd > even else "utf-16-be"


def require_small(size: int) -> None:
    """Raise `LimitError` if this many bytes are too many to hold in memory."""
    limits.require_at_most(size, limits.FILE_BYTES, "the size of a file, in bytes")


def lines_of(path: FilePath, whole: bool) -> Iterator[tuple[int, str]]:
    """The numbered lines of a file, without their endings. The path "-" is standard input.

    With `whole`, the limit on size applies to the whole file, and otherwise to each line.
    """
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"expected the path of a file, not {excerpt(path)}")
    if path == "-" and sys.stdin is None:
        raise InputError("it is closed")
    try:
        with ExitStack() as stack:
            raw = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            if whole and path != "-":
                require_small(os.fstat(raw.fileno()).st_size)
            buffered = raw if isinstance(raw, io.BufferedReader) else io.BufferedReader(cast(io.RawIOBase, raw))
            encoding = _encoding(buffered.peek(512)[:512])
            text = io.TextIOWrapper(
                cast(BinaryIO, buffered), encoding, "surrogateescape" if encoding == "utf-8" else "replace"
            )
            stack.callback(text.detach)
            size = 0
            for number in count(1):
                line = text.readline(limits.FILE_BYTES + 1)
                if not line:
                    return
                size = len(line) + size * whole
                require_small(size)
                if not line.isascii():
                    line = line.translate(_FALLBACK).translate(_TIDY)
                yield number, line.rstrip("\n\x1a")
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}") from None


def read_text(path: FilePath) -> str:
    """The whole text of a file, in whichever encoding it has."""
    return "\n".join(line for _, line in lines_of(path, whole=True))

"""Atomic writing of files: a failure or an interruption leaves an existing file as it was."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from pipeline.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]


@contextmanager
def writing(path: FilePath) -> Iterator[None]:
    """Turn an `OSError` about an output file into an `InputError` that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None


def require_writable(path: FilePath) -> None:
    """Raise `InputError` if the path cannot be written, so that this is known before a long computation.

    Replacing a file does not open it, so its permissions have to be checked explicitly.
    """
    with writing(path):
        target = Path(path)
        if target.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise OSError(errno.EACCES, "the file is read-only")
        if target.is_file() or not target.exists():
            probe = _temporary(target.resolve())
            probe.touch(exist_ok=False)
            probe.unlink()


def _temporary(target: Path) -> Path:
    return target.with_name(f".{os.urandom(8).hex()}.tmp")


def replace(finished: Path, target: Path) -> None:
    """Atomically replace the target by a finished file, and keep the permissions of the target."""
    if target.exists():
        shutil.copymode(target, finished)
    os.replace(finished, target)


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """Open a temporary file, which replaces the file at the path only if the block ends without an error."""
    require_writable(path)
    with writing(path):
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe cannot be replaced
            with open(path, "wb") as file:
                yield file
            return
        target = Path(path).resolve()
        temporary = _temporary(target)
        try:
            with temporary.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Write a file atomically. Text is encoded as UTF-8."""
    with replacing(path) as file:
        file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)

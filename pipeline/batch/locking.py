"""One run at a time for an output. The system drops the lock when its process ends, however that happens."""

import errno
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from pipeline.core.files import writing
from pipeline.errors import InputError

_log = logging.getLogger("pipeline.batch")


@contextmanager
def locked(output: Path) -> Iterator[None]:
    """The lock is on a file beside the output, since that is itself renamed and replaced."""
    path = output.with_name(f".{output.name}.lock")
    with writing(output):
        file = path.open("ab")
    with file:
        if not _acquired(file) or not _is_still(path, file):
            raise InputError(f"another run is writing {output.name}; wait for it to end, or choose another output")
        try:
            yield
        finally:
            with suppress(OSError):
                path.unlink()


def _acquired(file: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # unlike flock, forked workers do not inherit it
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            return False
        _log.warning("this file system has no locks, so see to it that no other run writes the same output")
    return True


def _is_still(path: Path, file: BinaryIO) -> bool:
    """A run that ended just now has removed the file that we opened, and a third may have made another."""
    try:
        return os.path.samestat(path.stat(), os.fstat(file.fileno()))
    except FileNotFoundError:
        return False

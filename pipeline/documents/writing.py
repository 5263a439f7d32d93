"""Writing files whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from pipeline.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]


@contextmanager
def writing(path: FilePath) -> Iterator[None]:
    """Turn the system's complaints about an output file into ours."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None


def replace(finished: Path, target: Path) -> None:
    """Put a finished file in the place of the target, in one step, with the permissions that the target had."""
    if target.exists():
        shutil.copymode(target, finished)
    os.replace(finished, target)


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Write a file so that a failure or an interruption leaves an existing one as it was."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    with writing(path):
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe cannot be replaced
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        temporary = target.with_name(f".{os.urandom(8).hex()}.tmp")
        try:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)

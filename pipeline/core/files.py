"""Writing files so that nothing is lost.

Whatever writes calls `require_outputs` before its work, with the paths that it was given, and `write_together` after
it, with the contents of all the files of one output. A failure or an interruption leaves every file as it was.
"""

import errno
import os
import stat
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO
lazy import shutil

from pipeline.errors import InputError

type FilePath = str | os.PathLike[str]
type File = FilePath | IO[Any]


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
        if not _is_a_device(target):
            with _scratch(target) as probe:
                probe.touch(exist_ok=False)


def identity(file: File) -> Hashable | None:
    """A value that is equal for all the names of one file, which need not exist yet. None for a device or a pipe."""
    try:
        status = os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())
    except OSError, ValueError, AttributeError:  # no such file, or a stream that is closed or has no descriptor
        with suppress(TypeError, ValueError):
            return os.path.normcase(os.path.realpath(file))  # type: ignore[arg-type]
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def require_outputs(paths: Iterable[FilePath], inputs: Iterable[File] = ()) -> None:
    """Raise `InputError` unless each path can be written, and is neither an input nor another of the paths."""
    read = set(map(identity, inputs))
    written: dict[Hashable, Path] = {}
    for path in map(Path, paths):
        if (file := identity(path)) is not None:
            if file in read and path.exists():
                raise InputError(f"the output {path} is the input file, which would be lost")
            if written.setdefault(file, path) != path:
                raise InputError(f"the outputs {written[file]} and {path} are the same file")
        require_writable(path)


def write_together(contents: Mapping[Path, str | bytes], inputs: Iterable[File] = ()) -> None:
    """Write all of these files, or none. They must pass `require_outputs`. Text is encoded as UTF-8.

    Each is written in full under a temporary name, and only then are they renamed, in the given order.
    """
    require_outputs(contents, inputs)
    with ExitStack() as cleanup:
        finished = {}
        for path in sorted(contents, key=_is_a_device):  # what a device has received cannot be taken back
            content = contents[path]
            place = path if _is_a_device(path) else cleanup.enter_context(_scratch(path))
            with writing(path), _flushed(place) as file:
                file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
            if place != path:
                finished[path] = place
        with ExitStack() as undo:
            for path, place in finished.items():
                with writing(path):
                    target = path.resolve()
                    if len(finished) > 1 and target.exists():
                        undo.callback(os.replace, _kept(target, cleanup.enter_context(_scratch(path))), target)
                    elif len(finished) > 1:
                        undo.callback(target.unlink, missing_ok=True)
                    replace(place, target)
            undo.pop_all()


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Write one file atomically."""
    write_together({Path(path): content})


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a temporary file, which replaces the file at the path only if the block ends without an error."""
    with writing(path), _scratch(path) as temporary:
        with _flushed(temporary) as file:
            yield file
        replace(temporary, path.resolve())


def replace(finished: Path, target: Path) -> None:
    """Atomically replace the target by a finished file, and keep the permissions of the target."""
    if target.exists():
        shutil.copymode(target, finished)
    os.replace(finished, target)


def _is_a_device(path: Path) -> bool:
    """Whether the path is a device or a pipe, which is written in place since it cannot be replaced."""
    return path.exists() and not path.is_file()


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """An unused name in the folder of a file. Whatever has this name at the end is removed."""
    temporary = path.resolve().with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _flushed(path: Path) -> Iterator[BinaryIO]:
    """Open a file whose bytes are on the disk when the block ends. Some systems report a full disk only then."""
    with path.open("wb") as file:
        yield file
        file.flush()
        if path.is_file():
            os.fsync(file.fileno())


def _kept(target: Path, copy: Path) -> Path:
    """Keep the present content of a file under a second name, without using space if the system has hard links."""
    try:
        os.link(target, copy)
    except OSError:
        shutil.copy2(target, copy)
    return copy

"""The outputs of the commands that map a family's parameters. Each output is a JSON document or a picture."""

from collections.abc import Iterable
from pathlib import Path

from pipeline.core.documents import to_json
from pipeline.core.files import write_whole
from pipeline.render.chart import chart


def is_document(path: Path) -> bool:
    """Whether the path asks for a JSON document, and not for a picture."""
    return path.suffix.lower() == ".json"


def require_formats(paths: Iterable[Path]) -> None:
    """Refuse a picture in a format that cannot be written, before any work is done."""
    for path in paths:
        if not is_document(path):
            from pipeline.render.output import require_format

            require_format(path)


def documents_first(paths: Iterable[Path]) -> list[Path]:
    """The paths in the order of writing. Documents come first, so that a failed picture loses no result."""
    return sorted(paths, key=is_document, reverse=True)


def write(result: object, path: Path) -> None:
    """Save the result as a document or as a picture, according to the suffix of the path."""
    if is_document(path):
        write_whole(path, to_json(result))
    else:
        from pipeline.render.output import save

        save(chart(result), path)

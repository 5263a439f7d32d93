"""The outputs of the commands that map a family: a JSON document, or a picture."""

from collections.abc import Iterable
from pathlib import Path

from pipeline.core.documents import to_json
from pipeline.core.files import write_whole
from pipeline.render.chart import chart


def is_document(path: Path) -> bool:
    return path.suffix.lower() == ".json"


def require_formats(paths: Iterable[Path]) -> None:
    """Refuse a picture that cannot be drawn, before the work for it is done."""
    for path in paths:
        if not is_document(path):
            from pipeline.render.output import require_format

            require_format(path)


def documents_first(paths: Iterable[Path]) -> list[Path]:
    """So that a picture that fails does not cost the result."""
    return sorted(paths, key=is_document, reverse=True)


def write(result: object, path: Path) -> None:
    if is_document(path):
        write_whole(path, to_json(result))
    else:
        from pipeline.render.output import save

        save(chart(result), path)

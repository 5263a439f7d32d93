"""The renderer lists the fonts and resources of a PDF file in a random order. This puts them in a fixed one."""

import re

_REFERENCE = re.compile(rb"(\d+) 0 R")
_RESOURCES = re.compile(rb"(?: +/[a-z]+\d+ \d+ 0 R\n){2,}")
_STREAM = b"\nstream\n"


def in_fixed_order(pdf: bytes) -> bytes:
    """The same document, with its objects numbered as they are reached from the trailer."""
    layout = re.search(
        rb"xref\n0 \d+\n((?:\d{10} \d{5} [fn]\r\n)+)trailer\n(<<.*>>)\nstartxref\n\d+\n%%EOF\s*$", pdf, re.S
    )
    if not layout:  # another release of the renderer: its file is as good, though it may not repeat
        return pdf
    starts = sorted(int(entry[:10]) for entry in layout[1].splitlines() if entry.endswith(b"n"))
    objects = dict(pdf[a:b].split(b" 0 obj", 1) for a, b in zip(starts, [*starts[1:], layout.start()]))
    reached: list[bytes] = []

    def renumbered(reference: re.Match[bytes]) -> bytes:
        if reference[1] not in reached:
            reached.append(reference[1])
        return b"%d 0 R" % (reached.index(reference[1]) + 1)

    trailer, result, offsets = _REFERENCE.sub(renumbered, layout[2]), bytearray(pdf[: starts[0]]), []
    for number, old in enumerate(reached, 1):  # the list grows on the way
        dictionary, mark, stream = objects[old].partition(_STREAM)
        dictionary = _RESOURCES.sub(lambda lines: b"".join(sorted(lines[0].splitlines(keepends=True))), dictionary)
        offsets.append(len(result))
        result += b"%d 0 obj" % number + _REFERENCE.sub(renumbered, dictionary) + mark + stream
    table = b"".join([b"0000000000 65535 f\r\n", *(b"%010d 00000 n\r\n" % offset for offset in offsets)])
    trailer = re.sub(rb"/Size \d+", b"/Size %d" % (len(offsets) + 1), trailer)
    ending = b"xref\n0 %d\n%strailer\n%s\nstartxref\n%d\n%%%%EOF" % (len(offsets) + 1, table, trailer, len(result))
    return bytes(result) + ending

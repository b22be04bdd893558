"""The XML of a sheet in pieces, so that rows which hold only formats need not be parsed.

A sheet that is formatted down to the last row is hundreds of megabytes of empty cells.
"""

import re
from collections.abc import Iterator
from typing import IO

_PIECE = 2**18
_DATA = re.compile(rb"<(\w+:)?sheetData[ >]")


def pieces(stream: IO[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Each piece, and whether it is only whole rows with no value, which can be left out."""
    rest, prefix, whole = b"", None, False
    while chunk := stream.read(_PIECE):
        text = rest + chunk
        if prefix is None and (data := _DATA.search(text)):
            prefix = data[1] or b""
        start = b"<%srow r=" % (prefix or b"")
        cut = text.rfind(start, 1)
        if cut < 0 and len(text) < 16 * _PIECE:
            rest = text
            continue
        piece, rest = (text, b"") if cut < 0 else (text[:cut], text[cut:])
        yield piece, whole and cut > 0 and _is_empty(piece, prefix or b"")
        whole = cut > 0
    yield rest, False


def _is_empty(rows: bytes, prefix: bytes) -> bool:
    if b"</%sc>" % prefix not in rows:
        return True
    return not any(b"<" + prefix + tag in rows for tag in (b"v", b"f", b"is"))

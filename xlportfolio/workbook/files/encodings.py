"""From the bytes of a CSV file to its text."""

import codecs
import contextlib
import locale
import re

from xlportfolio.tables.findings import InputError

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
_ADVICE = 'save it as "CSV UTF-8".'


def decode(data: bytes, name: str) -> tuple[str, str]:
    """The text, and a remark if its encoding is not certain."""
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{name} is not text, but seems to be a workbook. Call it .xlsx or .xls.")
    wide = _wide_encoding(data)
    for encoding in (wide,) if wide else ("utf-8-sig", *_code_pages()):
        if encoding.startswith("cp"):
            _refuse_mixture(data, name)
        with contextlib.suppress(UnicodeDecodeError, LookupError):
            text = data.decode(encoding)
            if "\0" in text:
                break
            if not encoding.startswith("cp"):
                return text, ""
            page = "Western European" if encoding == "cp1252" else f"code page {encoding[2:]}"
            return (
                text,
                f"The file is not UTF-8, and is read as {page}. If names look wrong, {_ADVICE}",
            )
    raise InputError(f"{name} is not text in a known encoding. Open it, and {_ADVICE}")


def _wide_encoding(data: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    for encoding, latin in ("utf-16-le", rb"([^\0]\0){4}"), ("utf-16-be", rb"(\0[^\0]){4}"):
        if re.match(latin, data):
            return encoding
    return None


def _code_pages() -> list[str]:
    """Excel saves plain CSV in the code page of the machine that it runs on."""
    own = locale.getencoding().lower()
    return [own, "cp1252"] if re.fullmatch("cp(125[0-8]|874|9[3-5][0-9])", own) else ["cp1252"]


def _refuse_mixture(data: bytes, name: str) -> None:
    """Read in a code page, the names that are in UTF-8 would all be garbled."""
    text = data.decode("utf-8", "replace")
    bad, good = text.count("\ufffd"), len(re.findall("[^\0-\x7f\ufffd]", text))
    if data.startswith(codecs.BOM_UTF8) or good >= 2 * bad:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{name} is UTF-8, but line {line} has a letter in another encoding. Type it again, "
            f"and {_ADVICE}"
        )

"""Reading CSV files, as Excel and other programs save them around the world."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import replace

from xlportfolio.tables.cells import Grid, Ref
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.tables.names import split_unit, tidy, word_key
from xlportfolio.tables.plain import plain_value
from xlportfolio.workbook.layouts import ALL_SHEETS

_DELIMITERS = ",;\t|"
_SAMPLE = 60


def read_csv(data: bytes, file_name: str, sheet: str) -> Grid:
    text, encoding = _decode(data, file_name)
    known = {
        word_key(column.name)
        for schema in ALL_SHEETS
        for column in schema.columns
        if column.offered and len(column.name) > 1
    }
    try:
        if stated := re.match(r'"?sep=(.)"?(?:\r\n|\r|\n)', text, re.IGNORECASE):
            delimiter, text = stated[1], text[stated.end() :]
        else:
            delimiter = max(_DELIMITERS, key=lambda d: _fit(_split(text[:50_000], d, False), known))
        rows = _split(text, delimiter, True)
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"{file_name} cannot be read as CSV ({error}). Look for a stray quotation mark."
        ) from error
    header = max(rows[:_SAMPLE], key=lambda row: _matches(row, known), default=[])
    too_long = [
        Finding(
            "The row has more cells than the header. Put quotation marks around a value that "
            f'contains "{delimiter}".',
            sheet,
            Ref("", number, len(header) + 1).cell,
        )
        for number, row in enumerate(rows, 1)
        if _matches(header, known)
        and number > rows.index(header)
        and any(map(str.strip, row[len(header) :]))
    ]
    if too_long:
        raise InputError(too_long)
    grid = Grid.of(sheet, (map(plain_value, row) for row in rows), decimal_point=delimiter == ",")
    if encoding == "cp1252":
        remark = (
            "The file is not UTF-8, and is read as Western European. If names look wrong, save "
            'it as "CSV UTF-8".'
        )
        return replace(grid, remark=remark)
    return grid


def _decode(data: bytes, file_name: str) -> tuple[str, str]:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text, encoding
    raise InputError(f'{file_name} is not text in a known encoding. Save it as "CSV UTF-8".')


def _split(text: str, delimiter: str, strict: bool) -> list[list[str]]:
    lines = io.StringIO(text, newline="")
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict))


def _matches(row: list[str], known: set[str]) -> int:
    return sum(word_key(split_unit(tidy(cell))[0]) in known for cell in row)


def _fit(rows: list[list[str]], known: set[str]) -> tuple[int, int]:
    """The right delimiter shows the most known headers, and then the most rows of one length."""
    lengths = Counter(len(row) for row in rows[:_SAMPLE] if len(row) > 1)
    header = max(rows[:_SAMPLE], key=lambda row: _matches(row, known), default=[])
    return _matches(header, known), lengths[len(header)]

"""Opening whatever the user names: a workbook, a folder of CSV files, or one CSV list."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from xlportfolio.tables.cells import Book, Grid
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.names import nearest
from xlportfolio.tables.reader import sheet_names
from xlportfolio.workbook import sheets
from xlportfolio.workbook.files.text import read_csv
from xlportfolio.workbook.files.xlsx import read_xlsx
from xlportfolio.workbook.layouts import ALL_SHEETS
from xlportfolio.workbook.marks import Mark

WORKBOOK_ENDINGS = (".xlsx", ".xlsm")
_TEXT_ENDINGS = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Source:
    path: Path
    book: Book
    data: bytes | None = None
    """The file as it was read, if it is a workbook."""
    marks: tuple[Mark, ...] = ()


def open_source(path: Path) -> Source:
    if path.is_dir():
        return Source(path, read_folder(path))
    ending, data = path.suffix.lower(), _read(path)
    if ending in _TEXT_ENDINGS:
        return Source(path, Book.of([read_csv(data, path.name, sheets.PROJECTS.name)]))
    if ending not in WORKBOOK_ENDINGS:
        raise InputError(
            f"{path.name} is not an .xlsx, .xlsm or .csv file. Save it as an Excel "
            "Workbook (.xlsx)."
        )
    book, document = read_xlsx(data, path.name)
    return Source(path, book, data, tuple(document.marks))


def read_folder(folder: Path) -> Book:
    """Each CSV file is a sheet of its name, and is read only if it is asked for."""
    files = [f for f in sorted(folder.iterdir()) if f.suffix.lower() == ".csv" and f.name[0] != "."]
    book = Book({file.stem: partial(_read_sheet, file) for file in files})
    if not any(sheet_names(book, schema) for schema in ALL_SHEETS):
        raise InputError(
            f"{folder} holds no CSV file that is named after a sheet, such as Projects.csv."
        )
    return book


def _read_sheet(file: Path) -> Grid:
    return read_csv(_read(file), file.name, file.stem)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
        guess = nearest(path.name, beside, cutoff=0.75)
        raise InputError(
            f"There is no file {path}." + (f" Did you mean {guess}?" if guess else "")
        ) from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. If it is open in another program, close it."
        ) from error

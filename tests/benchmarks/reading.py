"""Speed and memory of reading, beside pandas: python -m tests.benchmarks.reading [PART...]"""

import sys
import tempfile
import zipfile
from pathlib import Path

import xlsxwriter

from tests.benchmarks.measure import COMMAND, header, row, table, watched
from tests.input.books import write_folder
from tests.input.large import format_down
from tests.network.large import large_network
from tests.support.books import as_rows, parts, small_book, write_book
from tests.support.large_books import large_book

SHEET = "xl/worksheets/sheet1.xml"
OUR_CELLS = """
import sys, pathlib
from xlportfolio.workbook.files.source import open_source
book = open_source(pathlib.Path(sys.argv[1])).book
print(sum(len(row) for name in book.names for row in book.grid(name).rows.values()))
"""
PEER_CELLS = """
import sys, pandas
frames = pandas.read_excel(sys.argv[1], sheet_name=None, header=None, engine="openpyxl")
print(sum(frame.count().sum() for frame in frames.values()))
"""
REFUSAL = "import sys, xlportfolio; print(xlportfolio.check(sys.argv[1]).problems[0])"


def shown(measured):
    return f"{measured.seconds:.1f} s, {measured.megabytes:.0f} MB"


def python(script, path, folder):
    return watched([sys.executable, "-c", script, path], folder)


def write_fast(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, values in enumerate(as_rows(rows)):
                sheet.write_row(r, 0, values)
    return path


def compare(name, path, folder, *command):
    ours, peer = python(OUR_CELLS, path, folder), python(PEER_CELLS, path, folder)
    whole = watched([*COMMAND, *command], folder)
    assert ours.output == peer.output
    assert "No problems" in whole.output or "Saved" in whole.output
    ratios = f"{ours.seconds / peer.seconds:.2f}, {ours.megabytes / peer.megabytes:.2f}"
    row(name, f"{int(ours.output):,}", shown(ours), shown(peer), ratios, shown(whole))


def sizes(folder):
    columns = ("Workbook", "Cells", "Reading the cells", "pandas", "Ratios", "All of check")
    table("Large workbooks, and ten times those; whole processes", *columns)
    for name, sheets in (
        ("5,000 projects", large_book(5000, 5, 1)),
        ("50,000 projects", large_book(50_000, 5, 1)),
        ("Network, 200 markets", large_network()),
        ("Network, 2,000 markets", large_network(markets=2000)),
    ):
        path = write_fast(Path(folder, "large.xlsx"), sheets)
        compare(name, path, folder, "check", path)


def formatted(folder):
    columns = ("Workbook", "Cells", "Reading the cells", "pandas", "Ratios", "select, with saving")
    table("Three projects, with three columns of formatted cells below them", *columns)
    for name, last in ("Not formatted", 0), ("To row 1,048,576", 1_048_576):
        path = write_book(Path(folder, "formatted.xlsx"), small_book())
        compare(name, format_down(path, SHEET, "ABC", last), folder, "select", path)


def swollen(path, filler, times):
    contents = parts(write_book(path, small_book()))
    head, tail = contents.pop(SHEET).split(b"</sheetData>")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        for name, data in contents.items():
            file.writestr(name, data)
        with file.open(SHEET, "w", force_zip64=True) as sheet:
            sheet.writelines([head, *[filler] * times, b"</sheetData>", tail])
    return path


def refusals(folder):
    table("Past the limits; whole processes", "Input", "Refused in")
    cells = b"<row>" + b"<c><v>1</v></c>" * 1000 + b"</row>"
    lists = {
        n: small_book(Projects=[["Project", "Cost"], *[[1] * 20] * n]) for n in (10**6, 10**6 * 2)
    }
    for name, path, words in (
        ("A zip that unpacks to 3 GB", swollen(Path(folder, "a.xlsx"), b" " * 2**20, 3072), "1 GB"),
        (
            "A sheet of 50 million cells",
            swollen(Path(folder, "b.xlsx"), cells, 50_000),
            "filled cells",
        ),
        ("A CSV file of 78 MB", write_folder(Path(folder, "c"), lists[2 * 10**6]), "50 MB"),
        (
            "A CSV file of 20 million cells",
            write_folder(Path(folder, "d"), lists[10**6]),
            "filled cells",
        ),
    ):
        measured = python(REFUSAL, path, folder)
        assert words in measured.output
        row(name, shown(measured))


PARTS = {part.__name__: part for part in (sizes, formatted, refusals)}

if __name__ == "__main__":
    header()
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or PARTS:
            PARTS[part](scratch)

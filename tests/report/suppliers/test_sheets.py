"""The result sheets. Their formulas are worked out by LibreOffice."""

import json
import re
import statistics

import openpyxl
import pytest

import xlportfolio
from tests.excel.conftest import app, calc, libreoffice, press  # noqa: F401
from tests.support.books import edit, parts, row_starting, rows_of, text_of, write_book
from tests.support.suppliers.books import paper_book, small_book
from tests.support.validity import assert_valid
from xlportfolio.report.suppliers import figures

NAMES = {"Arno": "=1+1", "Brenta": '<b>"B*"&', "Cecina": "007"}


@pytest.fixture
def solved(tmp_path):
    """A user's own file with odd names, and a result with two and three suppliers."""
    book = {
        name: [[NAMES.get(value, value) for value in row] for row in rows]
        for name, rows in small_book().items()
    }
    path = write_book(tmp_path / "book.xlsx", {"Mine": [["keep me"]], **book})

    def as_text(book):
        book["Suppliers"]["A2"].data_type = book["History"]["B1"].data_type = "s"

    edit(path, as_text)
    return path, xlportfolio.suppliers(path, out=path)


def place(sheet, text):
    """The row and column, from 0, of the first cell with this text in a LibreOffice sheet."""
    rows = sheet.getCellRangeByName("A1:O60").DataArray
    return next((r, row.index(text)) for r, row in enumerate(rows) if text in row)


def beside(sheet, text, columns=1):
    row, column = place(sheet, text)
    return sheet.getCellByPosition(column + columns, row)


def under(sheet, text, width, height):
    row, column = place(sheet, text)
    cells = sheet.getCellRangeByPosition(column, row + 1, column + width - 1, row + height)
    return [[value for value in line if value != ""] for line in cells.DataArray if line[0] != ""]


def heights(series):
    return next(s.Values.Data for s in series.DataSequences if s.Values.Role == "values-y")


def test_the_file_is_valid_and_names_stay_text(solved):
    path, result = solved
    assert_valid(path)
    header, first, *rest = rows_of(path, "Portfolios")[2:]
    assert header[-3:] == list(NAMES.values()) and len(rest) + 1 == len(result.portfolios)
    assert first[:2] == [1, result.portfolios[0].cost]
    book = openpyxl.load_workbook(path)
    assert book["Portfolios"].auto_filter.ref == f"A4:J{4 + len(result.portfolios)}"
    cells = [c for name in book.sheetnames[-3:] for row in book[name] for c in row]
    formulas = [c.value for c in cells if c.data_type == "f"]
    assert formulas and not any("!" in f or "1+1" in f or "<b>" in f for f in formulas)
    assert {name for f in formulas for name in re.findall(r"([A-Z]+)\(", f)} <= {
        *("AND", "CHOOSE", "COUNT", "IF", "IFERROR", "INDEX", "ISNUMBER", "MATCH", "MAX", "NA"),
        *("SMALL", "SUM", "SUMPRODUCT"),
    }, "Excel 2007 has all of these"
    assert xlportfolio.check(path).stale == []


def test_tables_4_and_5(solved):
    path, result = solved
    table = result.to_frame()
    for word, statistic in (
        ("Mean", statistics.mean),
        ("Median", statistics.median),
        ("Standard deviation", statistics.stdev),
    ):
        expected = [statistic(table[name]) for name in table.columns[:4]]
        assert row_starting(path, "Statistics", word)[1:5] == pytest.approx(expected)
    shares = table["007"]
    assert row_starting(path, "Statistics", "007")[1:5] == pytest.approx(
        [shares.min(), shares.mean(), shares.max(), (shares > 0).mean()]
    )


def test_the_saved_values_are_what_the_formulas_give(solved, calc):  # noqa: F811
    path, _ = solved
    saved = list(openpyxl.load_workbook(path, data_only=True)["Choose"].iter_rows(values_only=True))
    document = calc.open(path)
    document.calculateAll()
    cells = document.Sheets["Choose"].getCellRangeByPosition(
        0, 0, len(saved[0]) - 1, len(saved) - 1
    )
    for before, after in zip(saved, cells.DataArray, strict=True):
        expected = ["" if v is None else None if v == "#N/A" else v for v in before]
        assert list(after) == pytest.approx(expected)


def test_bounds_narrow_the_list_and_the_charts_and_give_the_order(solved, calc):  # noqa: F811
    path, result = solved
    document = calc.open(path)
    sheet = document.Sheets["Choose"]
    beside(sheet, "Cost", 3).Value = 11_700
    beside(sheet, "Sustainability", 2).Value = 0.61
    beside(sheet, "Risk", 3).Value = 0.06
    beside(sheet, "Best first by").String = "Risk"
    left = {
        n: p
        for n, p in enumerate(result.portfolios, 1)
        if p.cost <= 11_700 and p.sustainability >= 0.61 and p.risk <= 0.06
    }
    numbers = sorted(left, key=lambda n: left[n].risk)
    assert 3 < len(left) < len(result.portfolios) - 3
    assert under(sheet, "Portfolios left", 1, 1) == [[len(left)]]
    assert [row[0] for row in under(sheet, "No.", 1, len(result.portfolios))] == numbers
    costs = [p.cost for p in left.values()]
    assert [beside(sheet, "Cost", k).Value for k in (4, 5)] == pytest.approx(
        [min(costs), max(costs)]
    )
    diagram = sheet.Charts[0].EmbeddedObject.FirstDiagram
    drawn = [
        [v for v in heights(series) if isinstance(v, float) and v == v]
        for series in diagram.CoordinateSystems[0].ChartTypes[0].DataSeries
    ]
    assert drawn[1] == pytest.approx([p.risk for p in left.values()])
    balanced = result.awards[1].portfolio
    assert (len(drawn[0]), drawn[2]) == (len(result.portfolios) - len(left), [left[balanced].risk])

    for number, state in ((None, "the balanced award"), (numbers[-1], "within"), (1, "outside")):
        if number:
            beside(sheet, "Portfolio no.").Value = number
        portfolio = result.portfolios[(number or balanced) - 1]
        *lines, total = under(sheet, "Supplier", 5, 4)
        assert {name: quantity for name, _, quantity, _ in lines} == {
            line.supplier: line.quantity for line in portfolio.orders
        }
        fixed = {NAMES[row[0]]: row[3] for row in small_book()["Suppliers"][1:]}
        cost = sum(o.quantity * o.unit_cost + fixed[o.supplier] for o in portfolio.orders)
        assert total == pytest.approx(["Total", 1, 1000, cost])
        assert state in beside(sheet, "Portfolio no.", 2).String

    beside(sheet, "Portfolio no.").Value = 9999
    assert "no such portfolio" in beside(sheet, "Portfolio no.", 2).String
    beside(sheet, "Portfolio no.").String = ""
    beside(sheet, "Risk", 3).Value = left[numbers[0]].risk + 1e-9
    assert beside(sheet, "Portfolio no.", 2).String == f"No. {numbers[0]}, the first in the list"
    beside(sheet, "Cost", 3).Value = 1
    assert under(sheet, "Portfolios left", 1, 2) == [[0], ["Widen a bound"]]
    assert None not in [v for row in sheet.getCellRangeByName("A1:O45").DataArray for v in row]


def test_the_button_writes_live_formulas(tmp_path, app, press):  # noqa: F811
    book = app.books.open(str(write_book(tmp_path / "live.xlsx", small_book())))
    press("suppliers", book)
    sheet = book.sheets["Choose"]
    before = sheet.range("K6").value
    sheet.range("D6").value = [[11_000]]
    costs = [p.cost for p in xlportfolio.suppliers(small_book()).portfolios]
    assert (before, sheet.range("K6").value) == (len(costs), sum(cost <= 11_000 for cost in costs))


def test_a_conflict_replaces_an_earlier_result(solved):
    path, _ = solved
    xlportfolio.suppliers(path, settings={"Budget": 10_000}, out=path)
    assert "Raise Budget to 10,200." in text_of(path, "Awards")
    assert all("says why" in text_of(path, s) for s in ("Choose", "Portfolios", "Statistics"))
    assert not [name for name in parts(path) if "chart" in name]
    assert rows_of(path, "Mine") == [["keep me"]]


def test_of_too_many_portfolios_the_sheets_and_page_hold_the_same_spread(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "MOST_CELLS", 60 * 29)
    path, page = tmp_path / "out.xlsx", tmp_path / "out.html"
    result = xlportfolio.suppliers(paper_book(), settings={"Grid": 100}, out=path, html=page)
    _, [subtitle], _, *rows = rows_of(path, "Portfolios")
    assert 30 < len(rows) <= 60 and f"{len(rows)} of the {len(result.portfolios)}" in subtitle
    assert all(row[1] == result.portfolios[row[0] - 1].cost for row in rows)
    assert min(row[3] for row in rows) == min(p.risk for p in result.portfolios)
    data = json.loads(re.search('id="data">(.*?)</script>', page.read_text("utf-8"))[1])
    assert data["numbers"] == [row[0] for row in rows]

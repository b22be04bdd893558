"""The Awards and Orders sheets, and the awards on the slides."""

import pptx
import pytest

import xlportfolio
from tests.support.books import row_starting, rows_of, sheet_names, text_of
from tests.support.network.books import table
from tests.support.validity import assert_valid

BOOK = {
    "Suppliers": table(
        """Supplier, Fixed cost, Sustainability, Service, Current share
        Arno, 30, 0.2, 0.8, 0.5
        Brenta, 0, 0.6, 0.9, 0.5
        Cecina, 0, 1, 1,"""
    ),
    "Items": table("Item, Demand / Bolt, 600 / Nut, 400"),
    "Quotes": table(
        """Supplier, Item, Unit cost
        Arno, Bolt, 10
        Arno, Nut, 5
        Brenta, Bolt, 11
        Brenta, Nut, 6
        Cecina, Bolt, 20
        Cecina, Nut, 15"""
    ),
    "Settings": table("Setting, Value / Min suppliers, 1 / Grid, 2 / Currency, €"),
}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("awards") / "book.xlsx"
    return path, xlportfolio.suppliers(BOOK, out=path, slides=path.with_suffix(".pptx"))


def test_each_award_stands_against_today_in_money_score_and_late_units(solved):
    path, _ = solved
    assert_valid(path)
    assert sheet_names(path)[-5:] == ["Awards", "Choose", "Portfolios", "Orders", "Statistics"]
    rows = rows_of(path, "Awards")
    top = next(k for k, row in enumerate(rows) if row[0] == "Figure")
    assert rows[top][1:] == ["Today", "Cheapest", "Balanced", "Best on sustainability and risk"]
    assert [row[1:] for row in rows[top + 1 : top + 7]] == [
        pytest.approx(each)
        for each in (
            *([8530, 8030, 9000, 18_000], [-500, 470, 9470]),
            *([0.4, 0.2, 0.6, 1], [-0.2, 0.2, 0.6]),
            *([150, 200, 100, 0], [50, -50, -150]),
        )
    ]
    assert "orders from Brenta (100%), for €9,000. Against today's split, it costs €470 more" in (
        text_of(path, "Awards")
    )


def test_the_orders_add_up(solved):
    path, result = solved
    totals = [row[1:] for row in rows_of(path, "Awards") if row[0] == "Total"]
    assert totals == [[1000, 9000], [1000, 8030], [1000, 18_000]]
    assert row_starting(path, "Awards", "Portfolio no.")[1:] == [a.portfolio for a in result.awards]
    assert rows_of(path, "Orders")[3:] == [
        [number, o.supplier, o.item, o.quantity, o.unit_cost, o.quantity * o.unit_cost]
        for number, portfolio in enumerate(result.portfolios, 1)
        for o in portfolio.orders
    ]


def test_the_slides_end_on_the_balanced_order(solved):
    slide = list(pptx.Presentation(solved[0].with_suffix(".pptx")).slides)[-1]
    [order] = (shape.table for shape in slide.shapes if shape.has_table)
    assert [[cell.text for cell in row.cells] for row in order.rows][1:3] == [
        ["Brenta", "Bolt", "600", "11.00", "6,600"],
        ["Brenta", "Nut", "400", "6.00", "2,400"],
    ]

"""Results over time in LibreOffice: its own NPV, the buttons, and the charts when refilled."""

import random

import pytest

import xlportfolio
from tests.excel.test_buttons import cell, plotted, saved
from tests.support.books import rows_of, sheet_names, timed_book, with_settings, write_book


def test_npv_and_cost_per_tonne_agree_with_the_spreadsheets_own_function(app, tmp_path):
    rng, listed, flows = random.Random(1), [], []
    for j in range(12):
        cost, later, tonnes = rng.randint(50, 900), rng.choice([0, 70]), rng.randint(1, 40)
        saving, lead, life = rng.randint(-20, 200), rng.randint(0, 3), rng.randint(1, 20)
        listed.append([f"M{j}", cost, later, tonnes, saving, lead, life])
        running, spend = [lead <= s < lead + life for s in range(24)], [cost, later, *[0] * 22]
        cash = [saving * runs - out for runs, out in zip(running, spend, strict=True)]
        flows += [cash, [tonnes * runs for runs in running]]
    rows = [[f"=B{r}+NPV(0.1,C{r}:Y{r})", *flow] for r, flow in enumerate(flows, 1)]
    sums = app.books.open(write_book(tmp_path / "flows.xlsx", {"Flows": rows}))
    header = ["Project", "Cost", "Cost 2", "CO2", "Saving", "Lead time", "Lifetime"]
    book = with_settings(timed_book(Projects=[header, *listed]), Carbon_price=3, Targets="soft")
    for j, each in enumerate(xlportfolio.select(book).economics.values()):
        cash, tonnes = (cell(sums, "Flows", f"A{2 * j + r}").Value for r in (1, 2))
        assert (each.npv, each.abatement_cost) == pytest.approx((cash + 3 * tonnes, -cash / tonnes))


def test_the_charts_are_those_of_the_command_on_every_run(app, press, tmp_path):
    path = write_book(tmp_path / "book.xlsx", timed_book())
    xlportfolio.select(path, out=tmp_path / "command.xlsx")
    expected = plotted(app.books.open(tmp_path / "command.xlsx"), "Pathway results")
    book = app.books.open(path)
    for _ in ("copied in", "refilled"):
        assert press("select", book) == ""
        assert str(plotted(book, "Pathway results")) == str(expected)


def test_add_sheets_adds_the_sheet_and_the_columns(app, press, book, tmp_path):
    opened = app.books.open(book)
    assert "Added Pathway" in press("add pathway", opened)
    result = saved(opened, tmp_path)
    assert "Pathway" in sheet_names(result)
    assert rows_of(result, "Projects")[0][3:] == ["Saving", "Lead time", "Lifetime"]
    assert "already" in press("add pathway", opened)

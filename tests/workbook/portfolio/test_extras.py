"""Further sheets and columns come when they are asked for, and change nothing that is there."""

import openpyxl
import pytest

import xlportfolio
from tests.support.books import edit, parts, rows_of, sheet_names, small_book, write_book
from tests.support.validity import assert_valid
from xlportfolio.workbook.portfolio.extras import EXTRAS


def headers(path, sheet):
    return next(row for row in rows_of(path, sheet) if len(row) > 1)


def test_a_blank_template_has_only_what_a_first_plan_needs(tmp_path):
    path = xlportfolio.new(tmp_path / "new.xlsx")
    assert sheet_names(path) == ["Start", "Projects", "Criteria", "Budget", "Settings"]
    assert headers(path, "Projects") == ["Project", "Cost", "Type", "Status"]


@pytest.mark.parametrize("extra", EXTRAS, ids=lambda extra: extra.name)
def test_adding_later_gives_what_new_would_and_only_once(extra, tmp_path, run):
    early = xlportfolio.new(tmp_path / "early.xlsx", add=[extra.name])
    late = xlportfolio.new(tmp_path / "late.xlsx")
    assert run("setup", late, "--add", extra.name).status == 0
    assert set(sheet_names(late)) == set(sheet_names(early))
    for sheet in ("Projects", "Criteria"):
        assert set(headers(late, sheet)) == set(headers(early, sheet))
    assert_valid(late)
    before = late.read_bytes()
    run("setup", late, "--add", extra.name)
    assert late.read_bytes() == before


def test_all_of_them_left_blank_change_no_plan(book):
    before = xlportfolio.select(book)
    xlportfolio.setup(book, add=["all"])
    assert xlportfolio.select(book).selected == before.selected


def test_a_new_column_goes_past_the_users_notes(book):
    edit(book, lambda b: b["Projects"].__setitem__("D3", "ask finance"))
    xlportfolio.setup(book, add=["funds"])
    found = [cell.value for cell in openpyxl.load_workbook(book)["Projects"][1]]
    assert found == ["Project", "Cost", "NPV", None, "Min size"]


def test_a_list_of_the_users_own_stays_byte_for_byte(tmp_path, run):
    rows = [["Measure", "Capex", "CO2 saved"], *small_book()["Projects"][1:]]
    path = write_book(tmp_path / "own.xlsx", {"Ideas": rows})
    xlportfolio.setup(path, budget=100)
    own = parts(path)["xl/worksheets/sheet1.xml"]
    assert "Ideas is your own sheet, so it is unchanged" in run("setup", path, "--add=pathway").out
    assert (parts(path)["xl/worksheets/sheet1.xml"], "Pathway" in sheet_names(path)) == (own, True)


def test_an_unknown_topic_is_refused(book, run):
    outcome = run("setup", book, "--add", "pathwya")
    assert (outcome.status, "Did you mean pathway?" in outcome.err) == (2, True)

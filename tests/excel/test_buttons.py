"""The buttons, through xlwings's own API, on workbooks that are open in LibreOffice."""

import datetime
import itertools
import sys

import openpyxl
import pytest

import xlportfolio
from tests.support.books import edit, rows_of, sheet_names, small_book, text_of, write_book
from tests.support.calc import cells, engine
from tests.support.calc.office import save
from tests.support.large_books import large_book
from xlportfolio.excel import live_writer, running
from xlportfolio.excel.live_reader import read_live
from xlportfolio.workbook.files.source import open_source

RESULTS = ["Dashboard", "Plan", "Adjust", "Weights", "Details"]
on_both = pytest.mark.parametrize("app", ["windows", "mac"], indirect=True)


def page(book, name):
    return book.impl.document.Sheets.getByName(name)


def cell(book, name, address):
    return page(book, name).getCellRangeByName(address)


def shown(book):
    return book.impl.document.CurrentController.ActiveSheet.Name


def saved(book, folder):
    return save(book.impl.document, folder / "saved.xlsx")


def looks(sheet):
    """Each cell that does not tell the time, with its value and format."""
    return [
        (c.coordinate, c.value, c.number_format, c.font.b, c.fill.fgColor.rgb)
        for row in sheet
        for c in row
        if c.value is not None
        and not any(word in str(c.value) for word in ("Made 2", "by xlportfolio", "with HiGHS"))
    ], sorted(map(str, sheet.merged_cells.ranges))


def plotted(book, name):
    return [
        (sequence.Values.SourceRangeRepresentation, sequence.Values.Data)
        for chart in page(book, name).Charts
        for sequence in cells.sequences(chart)
    ]


@on_both
def test_the_live_reader_sees_the_same_cells_as_the_file_reader(app, tmp_path):
    rows = [
        [],
        [None, "Name", "=1+1"],
        [None, 12, 0.123456789, True],
        [None, datetime.datetime(2027, 1, 31), "=1/0", " x "],
    ]
    path = write_book(
        tmp_path / "b.xlsx",
        {
            "Odd": rows,
            "Row": [[1, 2]],
            "Column": [[1], [2]],
            "One": [["a"]],
            "None": [],
            "Merged": [["Title"], [1, 2], [3, 4], [None, 5], [6], [None, 7]],
        },
    )
    edit(path, lambda book: setattr(book["Odd"]["C3"], "number_format", "[$€-407]#,##0.00"))
    edit(path, lambda book: [book["Merged"].merge_cells(area) for area in ("A1:B1", "A3:A4")])
    book = app.books.open(path)
    live, file = read_live(book), open_source(saved(book, tmp_path)).book
    assert [live.grid(name) for name in live.names] == [file.grid(name) for name in file.names]
    assert live.grid("Odd").rows[3][3] == 0.123456789
    assert live.grid("Merged").merged_down == {(3, 1)}


@pytest.mark.parametrize("app", ["mac", "windows"], indirect=True)
def test_a_button_writes_the_same_sheets_as_the_command_on_every_run(app, press, example, tmp_path):
    by_command = tmp_path / "command.xlsx"
    xlportfolio.select(example, out=by_command)
    reference = app.books.open(by_command)
    expected = openpyxl.load_workbook(save(reference.impl.document, tmp_path / "expected.xlsx"))
    book = app.books.open(example)
    for _ in ("copied in", "refilled"):
        assert press("select", book) == ""
        assert shown(book) == "Dashboard"
        result = openpyxl.load_workbook(saved(book, tmp_path))
        assert result.sheetnames == expected.sheetnames
        for name in RESULTS:
            assert looks(result[name]) == looks(expected[name])
            assert plotted(book, name) == plotted(reference, name)
        assert result["Plan"].auto_filter.ref == "A4:M24"
    assert len(plotted(book, "Dashboard")) == 5
    assert len(app.impl.office.documents) == 2, "the scratch workbook is closed"


def test_unsaved_edits_count_and_the_users_formulas_follow_the_new_result(app, press, tmp_path):
    book = app.books.open(write_book(tmp_path / "b.xlsx", small_book(Mine=[[]], Plan=[["mine"]])))
    press("select", book)
    cell(book, "Mine", "A1").Formula = "=$Dashboard.G5"
    assert cell(book, "Mine", "A1").Value == 100
    cell(book, "Budget", "B2").Value = 75
    assert (
        "Dashboard, Plan (result), Adjust, Weights and Details: stale, since Budget changed"
        in press("check", book)
    )
    assert press("select", book) == ""
    assert (cell(book, "Mine", "A1").Value, cell(book, "Plan", "A1").String) == (70, "mine")
    assert "up to date" in press("check", book)


def test_the_command_and_the_buttons_know_each_others_results(app, press, book, run, tmp_path):
    run("select", book)
    opened = app.books.open(book)
    assert "up to date" in press("check", opened)
    press("select", opened)
    result = saved(opened, tmp_path)
    assert "up to date" in run("check", result).out
    run("select", result)
    assert sheet_names(result) == [*small_book(), *RESULTS]


def test_formulas_are_calculated_first_and_manual_mode_is_kept(app, press, book):
    opened = app.books.open(book)
    cell(opened, "Budget", "B2").Formula = "=$Projects.B4"
    app.calculation = "manual"
    cell(opened, "Projects", "B4").Value = 45
    press("select", opened)
    assert (cell(opened, "Dashboard", "G5").Value, app.calculation) == (45, "manual")


@on_both
def test_bad_input_gets_a_problems_sheet_with_links_until_it_is_mended(app, press, book, tmp_path):
    opened = app.books.open(book)
    cell(opened, "Projects", "C3").Formula = "=1/0"
    cell(opened, "Projects", "C4").Formula = "=SQRT(-1;2"  # an error that xlwings does not know
    for action in ("select", "check"):
        assert (press(action, opened), shown(opened)) == ("", "Problems")
    sheet = openpyxl.load_workbook(saved(opened, tmp_path))["Problems"]
    assert [sheet[a].hyperlink.location.replace("'", "") for a in ("A5", "A6")] == [
        "Projects!C3",
        "Projects!C4",
    ]
    assert "#DIV/0!" in sheet["B5"].value and "the error" in sheet["B6"].value
    cell(opened, "Projects", "C3").Value = cell(opened, "Projects", "C4").Value = 1
    assert press("check", opened).startswith("No problems found")
    assert [sheet.name for sheet in opened.sheets] == list(small_book())


def test_names_stay_text(app, press, tmp_path):
    path = tmp_path / "b.xlsx"
    xlportfolio.new(
        path, projects=[["Project", "Cost", "=A", "1/3"], ["=1+1", 1, 1, 1], ["{=A1}", 1, 1, 1]]
    )
    book = app.books.open(path)
    cell(book, "Budget", "A5").String, cell(book, "Budget", "B5").Value = "Y", 5
    assert [press(action, book) for action in ("pairs", "select", "select")] == [""] * 3
    for name, address, text in (
        ("Plan", "A5", "=1+1"),
        ("Plan", "A6", "{=A1}"),
        ("Judgments", "A5", "=A"),
        ("Judgments", "B5", "1/3"),
    ):
        assert (cell(book, name, address).String, cell(book, name, address).Type.value) == (
            text,
            "TEXT",
        )
    assert "already" in press("pairs", book)


def test_pairs_makes_a_judgments_sheet_if_there_is_none(app, press, tmp_path):
    book = app.books.open(
        write_book(tmp_path / "b.xlsx", {"Criteria": [["Criterion"], ["a"], ["b"]]})
    )
    press("pairs", book)
    cell(book, "Judgments", "C5").Value = 3
    press("ahp", book)
    assert ["a", 0.75] in rows_of(saved(book, tmp_path), "Weights")


@pytest.mark.parametrize(
    ("action", "words"),
    [("new", "Project portfolio"), ("new portfolio", "illustrative"), ("help", "XP_SELECT")],
)
def test_new_and_help_open_an_unsaved_workbook(app, press, action, words, tmp_path):
    assert press(action) == ""
    [document] = app.impl.office.documents
    assert not document.hasLocation()
    path = save(document, tmp_path / "new.xlsx")
    assert words in text_of(path, sheet_names(path)[0])


def test_a_workbook_that_is_not_ours_is_left_alone(app, press, tmp_path):
    book = app.books.open(write_book(tmp_path / "b.xlsx", {"Payroll": [[1]]}))
    assert "no Projects, Suppliers or Sites sheet" in press("select", book)
    assert "Open a workbook first" in press("select")
    assert "has no" in press("from a newer version", book)
    assert not book.impl.document.isModified()


def assert_opened_apart(app, opened, message, sheets):
    assert "has opened as a new workbook" in message
    assert (app.screen_updating, app.display_alerts, app.calculation, app.status_bar) == (
        True,
        True,
        "automatic",
        False,
    )
    assert [sheet.name for sheet in opened.sheets] == sheets
    [new] = [each for each in app.impl.office.documents if each != opened.impl.document]
    assert (list(new.Sheets.ElementNames), new.hasLocation()) == (RESULTS, False)
    assert new.Sheets.getByName("Plan").getCellRangeByName("A5").String == "Solar roof"
    new.close(True)


def test_a_result_that_cannot_be_refilled_opens_as_a_new_workbook(app, press, book):
    opened = app.books.open(book)
    press("select", opened)
    page(opened, "Plan").protect("")
    message = press("select", opened)
    assert_opened_apart(app, opened, message, [*small_book(), *RESULTS])
    assert "protected sheet" in message and "Plan: stale" in press("check", opened)


@pytest.mark.parametrize("copied", range(len(RESULTS)))
def test_a_first_result_that_fails_at_any_sheet_leaves_none_behind(
    app, press, book, copied, monkeypatch
):
    opened, copy, turns = app.books.open(book), engine.Sheet.copy, itertools.count()
    before = read_live(opened)

    def copy_then_fail(*arguments, **options):
        copy(*arguments, **options)
        if next(turns) == copied:
            raise RuntimeError("Copy method of Worksheet class failed")

    monkeypatch.setattr(engine.Sheet, "copy", copy_then_fail)
    assert_opened_apart(app, opened, press("select", opened), list(small_book()))
    for name in small_book():
        assert read_live(opened).grid(name).rows == before.grid(name).rows


def test_a_sheet_that_the_user_adds_during_a_failed_write_stays(app, press, book, monkeypatch):
    opened = app.books.open(book)

    def fail(*_, **__):
        opened.impl.document.Sheets.insertNewByName("Planning notes", 99)
        raise RuntimeError("Excel is busy")

    monkeypatch.setattr(engine.Sheet, "copy", fail)
    assert_opened_apart(app, opened, press("select", opened), [*small_book(), "Planning notes"])


def test_a_second_press_sets_the_options_for_charts_and_frozen_panes(app, press, book):
    opened = app.books.open(book)
    press("select", opened)
    app.api.CopyObjectsWithCells, view = False, opened.impl.document.CurrentController
    opened.sheets["Plan"].activate()
    frozen = view.getSplitRow(), view.getSplitColumn()
    view.freezeAtPosition(0, 9)
    assert press("select", opened) == ""
    assert (app.api.CopyObjectsWithCells, opened.api.ChartDataPointTrack) == (False, True)
    opened.sheets["Plan"].activate()
    assert (view.getSplitRow(), view.getSplitColumn()) == frozen != (9, 0)


def test_each_setting_is_restored_even_if_another_cannot_be(app, calc, book):
    app.books.open(book)
    with pytest.raises(AttributeError), live_writer.quiet(app):
        assert (app.screen_updating, app.calculation) == (False, "manual")
        app.impl.office = None
    assert (app.screen_updating, app.display_alerts) == (True, True)


def test_a_long_run_shows_progress_and_can_be_cancelled(app, press, tmp_path):
    book = app.books.open(write_book(tmp_path / "b.xlsx", large_book(300, 5, 1)))

    class Statuses(list):
        def append(self, message):
            super().append(message)
            if "Solving" in str(message):
                assert "still going on" in press("select", book)
                press("cancel")

    app.impl.statuses = Statuses([False])
    assert press("select", book).endswith("as it is.\nCancelled. Nothing was changed.")
    assert any("Solving" in str(message) for message in app.impl.statuses)
    assert (app.status_bar, book.impl.document.isModified()) == (False, False)


def test_a_long_run_can_be_stopped_and_its_plan_kept(app, press, tmp_path):
    book = app.books.open(write_book(tmp_path / "b.xlsx", large_book(300, 5, 1)))

    class Statuses(list):
        def append(self, message):
            super().append(message)
            if "points so far" in str(message):
                running.request_cancel()

    app.impl.statuses, app.impl.reply = Statuses([False]), "yes"
    assert press("select", book).count("Keep the best that has been found so far?") == 1
    assert any("□ Solving: " in str(message) for message in app.impl.statuses)
    assert "stopped at your request" in str(book.sheets["Dashboard"].used_range.value)


def test_a_cancel_from_before_does_not_stop_the_next_run(app, press, book):
    running.request_cancel()
    assert press("select", app.books.open(book)) == ""


def test_typing_during_a_run_is_noticed(app, press, book):
    opened = app.books.open(book)

    class Statuses(list):
        def append(self, message):
            if "Writing" in str(message):
                cell(opened, "Budget", "B2").Value = 1

    app.impl.statuses = Statuses([False])
    assert "changed during the run" in press("select", opened)


def test_the_calls_to_excel_do_not_grow_with_the_projects(app, press, tmp_path):
    def calls(projects):
        data = large_book(projects, 1, 1)
        book = app.books.open(write_book(tmp_path / f"{projects}.xlsx", data))
        ours, found = {engine.__file__, cells.__file__}, []

        def count(frame, event, _):
            entered = event == "call" and frame.f_code.co_filename in ours
            if (
                entered
                and "/tests/" not in frame.f_back.f_code.co_filename
                and frame.f_code.co_name != "status_bar"
            ):
                found.append(frame.f_code.co_qualname)

        sys.setprofile(count)
        try:
            assert [press("select", book), press("select", book)] == ["", ""]
        finally:
            sys.setprofile(None)
        book.close()
        return found

    few = calls(20)
    assert "Range.raw_value" in few and "Sheet.copy" in few
    assert calls(60) == few

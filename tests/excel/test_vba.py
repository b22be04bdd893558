"""Our VBA, run in LibreOffice: from a callback or a formula, through Python, to a cell."""

import pytest

import xlportfolio
from tests.support.books import small_book, write_book
from tests.support.calc import engine
from tests.support.calc.office import wait_for
from tests.support.calc.stand_in import write_addin
from tests.support.formulas import CELLS, FORMULAS
from xlportfolio.excel import round_trip
from xlportfolio.excel.functions import FUNCTIONS


@pytest.fixture
def addin(calc, tmp_path):
    return calc.open(write_addin(tmp_path))


def finish(folder):
    wait_for((folder / "done").exists)
    assert (folder / "log").read_text() == ""
    return (folder / "alerts").read_text()


def test_a_ribbon_callback_solves_the_active_workbook_whatever_its_name(app, calc, addin, tmp_path):
    book = app.books.open(write_book(tmp_path / "Zoë's $(plan) = 日本 & more.xlsx", small_book()))
    calc.run_macro(addin, "Trial", "Click", "select")
    assert finish(tmp_path) == ""
    assert book.sheets["Dashboard"].range("G5").value == 100
    assert "plan" not in (tmp_path / "command").read_text()


def test_excel_is_restored_if_python_dies(app, calc, addin, book, tmp_path):
    app.books.open(book)
    before = calc.run_macro(addin, "Trial", "Settings")
    (tmp_path / "die").touch()
    calc.run_macro(addin, "Trial", "Die")
    assert calc.run_macro(addin, "Trial", "Settings") != before
    app.calculation = "automatic"
    calc.run_macro(addin, "Trial", "Click", "select")
    assert calc.run_macro(addin, "Trial", "Settings") == before


def test_a_button_of_the_macro_template_reaches_the_add_in(app, calc, addin, tmp_path):
    # It has Judgments already, since Calc crashes when any sheet is copied into an .xlsm file.
    path = xlportfolio.new(tmp_path / "buttons.xlsm", criteria="CO2; NPV", add=["weights"])
    book = app.books.open(path)
    calc.run_macro(book.impl.document, "Buttons", "PressPairs")
    assert finish(tmp_path) == ""
    assert book.sheets["Judgments"].range((5, 1), (5, 2)).value == ["CO2", "NPV"]


@pytest.mark.timeout(1800)
def test_the_doctors_round_trip(app, addin, tmp_path, monkeypatch):
    """Python runs in another process here, so its status bar is stood in for by a file."""
    done, run = tmp_path / "done", engine.App.run
    busy = property(lambda _: False if done.exists() else "xlportfolio: Solving")
    monkeypatch.setattr(engine.App, "status_bar", busy)
    monkeypatch.setattr(engine.App, "run", lambda *a: done.unlink(missing_ok=True) or run(*a))
    assert round_trip.try_buttons(app, tmp_path, seconds=600) is None
    (tmp_path / "die").touch()
    assert "wrote no result" in round_trip.try_buttons(app, tmp_path, seconds=0)
    assert round_trip.try_function(app.books["xlportfolio.xlam"].sheets[0]) is None


def test_every_wrapper_fills_its_cells(addin):
    assert {formula.split("(")[0] for formula in FORMULAS} == set(FUNCTIONS)
    sheet = addin.Sheets[0]
    sheet.getCellRangeByName("A1:C8").DataArray = CELLS
    for n, (formula, expected) in enumerate(FORMULAS.items()):
        cells = sheet.getCellRangeByPosition(
            4, 10 + 5 * n, 3 + len(expected[0]), 9 + 5 * n + len(expected)
        )
        cells.ArrayFormula = f"={formula}"
        assert [list(row) for row in cells.DataArray] == [pytest.approx(row) for row in expected], (
            formula
        )


def test_a_function_says_so_if_the_add_in_is_not_set_up(addin, tmp_path):
    (tmp_path / "not set up").touch()
    cell = addin.Sheets[0].getCellRangeByName("F1")
    cell.Formula = "=XP_OWA(1;1)"
    assert "install it again" in cell.String


def test_a_server_that_does_not_start_is_tried_once_until_a_button_is_pressed(
    calc, addin, tmp_path
):
    (tmp_path / "no server").touch()
    cells = [addin.Sheets[0].getCellRangeByName(address) for address in ("F1", "F2", "F3")]
    for cell in cells[:2]:
        cell.Formula = "=XP_OWA(1;1)"
        assert "could not reach Python" in cell.String and "press Check" in cell.String
    assert (tmp_path / "tries").read_text().split() == ["try"]
    (tmp_path / "no server").unlink()
    (tmp_path / "die").touch()
    calc.run_macro(addin, "Trial", "Click", "check")
    cells[2].Formula = "=XP_OWA(7;1)"
    addin.calculateAll()
    assert cells[2].Value == 7


def test_a_function_with_no_answer_does_not_show_0(addin, tmp_path):
    (tmp_path / "no answer").touch()
    cell = addin.Sheets[0].getCellRangeByName("F1")
    cell.Formula = "=XP_OWA(1;1)"
    assert cell.String.startswith("#XP_OWA gave no answer")


@pytest.mark.parametrize(("formula", "fault"), [("=A1*0.75", None), ("=A1*0", "after reopening")])
def test_the_doctor_looks_at_a_function_again_after_reopening(
    app, tmp_path, monkeypatch, formula, fault
):
    def stand_in(sheet):
        """Calc finds an add-in's function only in the add-in's own document."""
        sheet.range("A1").value, sheet.range("D1").formula = [[1]], formula

    monkeypatch.setattr(round_trip, "try_function", stand_in)
    found = round_trip.try_saved_function(app, tmp_path)
    assert found is None if fault is None else fault in found
    assert app.impl.office.documents == []

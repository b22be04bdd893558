"""The window behind the right-click menu: what opens, and what stays on the screen."""

import io
import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest

import xlportfolio
from tests.cli.test_cli import write_csv
from tests.support.books import sheet_names, small_book, text_of, write_book
from tests.support.every_kind import book_for
from xlportfolio.analyses import ANALYSES
from xlportfolio.cli import window
from xlportfolio.excel import context_menu
from xlportfolio.excel.actions import MENU
from xlportfolio.workbook.layouts import EXAMPLES


@pytest.fixture
def click(monkeypatch, capsys):
    def click(*arguments, typed=""):
        opened = []
        monkeypatch.setattr(window, "_start", opened.append)
        monkeypatch.setattr("webbrowser.open", opened.append)
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        status = window.main(list(map(str, arguments)))
        text = "".join(capsys.readouterr())
        return SimpleNamespace(status=status, opened=opened, text=text, stays="close this" in text)

    return click


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_opens_its_result_and_closes(click, tmp_path, name):
    path = write_book(tmp_path / "-Zoë & co.xlsx", book_for(name))
    before, shown = sheet_names(path), click(name, path)
    assert (shown.status, shown.opened, shown.stays) == (0, [path], False)
    assert set(sheet_names(path)) > set(before)


def test_an_error_stays_with_its_cell_and_nothing_opens(click, tmp_path):
    path = write_book(tmp_path / "b.xlsx", small_book(Budget=[["Period", "Budget"], [1, "lots"]]))
    before, shown = path.read_bytes(), click("select", path)
    assert (shown.status, shown.opened, shown.stays, path.read_bytes()) == (2, [], True, before)
    assert "Budget!B2" in shown.text


def test_for_a_workbook_that_is_open_the_copy_opens_and_the_reason_stays(click, book):
    book.with_name("~$book.xlsx").touch()
    shown = click("select", book)
    assert (shown.opened, shown.stays) == ([book.with_name("book (result).xlsx")], True)
    assert "read as last saved" in shown.text


def test_a_result_that_no_program_opens_is_named(book, monkeypatch, capsys):
    def refuse(path):
        raise OSError(0, "No application is associated")

    monkeypatch.setattr(window, "_start", refuse)
    monkeypatch.setattr("sys.stdin", io.StringIO())
    assert window.main(["select", str(book)]) == 3
    out, err = capsys.readouterr()
    assert f"{book} is ready" in err and "close this" in out


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
@pytest.mark.parametrize("typed", ["100\n", "\n"])
def test_a_bare_list_is_set_up_and_planned_if_a_budget_is_typed(click, tmp_path, ending, typed):
    rows, path = small_book()["Projects"], tmp_path / f"list{ending}"
    write_csv(path, rows) if ending == ".csv" else write_book(path, {"Sheet1": rows})
    shown, made = click("select", path, typed=typed), tmp_path / "list.xlsx"
    assert (shown.status, shown.opened, shown.stays) == (0, [made], True)
    assert "Criteria: max NPV" in shown.text
    assert ("Dashboard" in sheet_names(made)) == bool(typed.strip())
    assert xlportfolio.select(made).totals == {"NPV": 19 if typed.strip() else 31}


def test_one_csv_file_of_several_stands_for_its_folder(click, tmp_path):
    folder = tmp_path / "plan"
    folder.mkdir()
    for name, rows in small_book().items():
        write_csv(folder / f"{name}.csv", rows)
    assert click("select", folder / "Budget.csv").opened == [tmp_path / "plan.xlsx"]
    other = write_csv(folder / "ideas.csv", small_book()["Projects"])
    assert click("select", other).opened == [folder / "ideas.xlsx"]


def test_the_other_entries(click, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    path = write_book(tmp_path / "b.xlsx", book_for("pareto"))
    checked, paired, explored = (click(name, path) for name in ("check", "pairs", "explore"))
    assert (checked.opened, checked.stays, "4 projects" in checked.text) == ([], True, True)
    assert (paired.opened, "Judgments" in sheet_names(path)) == ([path], True)
    assert [page.endswith("portfolio.html") for page in explored.opened] == [True]
    assert click("gone", path).status == 2


def test_examples_go_to_documents_and_never_replace_work(click, tmp_path, monkeypatch):
    monkeypatch.setattr(window, "read_registry", lambda key, name: str(tmp_path))
    [folder] = click("examples").opened
    assert {path.stem for path in folder.iterdir()} == set(EXAMPLES)
    (folder / "portfolio.xlsx").write_bytes(b"mine")
    assert not click("examples").stays
    assert (folder.parent, (folder / "portfolio.xlsx").read_bytes()) == (tmp_path, b"mine")


def test_the_menu_fits_windows_and_passes_the_file_as_one_argument():
    entries = list(context_menu.entries(Path("my apps", "python.exe")))
    commands = [shlex.split(text) for key, _, text in entries if ".csv" in key and "%1" in text]
    assert [command[-2:] for command in commands] == [[a.name, "%1"] for a in MENU]
    assert len(commands) <= 16, "Windows shows no more"


def test_add_sheets_asks_which(click, book):
    shown = click("add", book, typed="1\n")
    assert (shown.opened, "Pathway" in sheet_names(book)) == ([book], True)
    assert click("add", book, typed="99\n").status == 2


def test_more_asks_which_of_the_rarer_ones(click, book):
    assert (click("more", book, typed="3\n").opened, "Ranking" in sheet_names(book)) == (
        [book],
        True,
    )


def test_slides_open_and_are_of_the_analysis_that_made_the_dashboard(click, tmp_path):
    path = write_book(tmp_path / "book.xlsx", book_for("sdp"))
    click("sdp", path)
    assert click("slides", path).opened == [path.with_suffix(".pptx")]
    assert "Plan under uncertainty" in text_of(path, "Dashboard")

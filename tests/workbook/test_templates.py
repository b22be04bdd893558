"""The templates, the example, and workbooks made by `new`."""

import io
from pathlib import Path

import openpyxl
import pytest

import xlportfolio
from tests.support.books import (
    chosen,
    edit,
    row_starting,
    rows_of,
    sheet_names,
    small_book,
    text_of,
)
from tests.support.validity import assert_valid
from workbook_templates import make

SAVED = Path(__file__).parents[1] / "saved_workbooks"


def contents(data):
    """All that a person would see, but not the bytes, which vary with XlsxWriter's version."""
    return [
        (
            sheet.title,
            sheet.freeze_panes,
            {letter: size.width for letter, size in sheet.column_dimensions.items()},
            {number: size.height for number, size in sheet.row_dimensions.items()},
            [(str(v.sqref), v.formula1, v.prompt) for v in sheet.data_validations.dataValidation],
            [
                (c.value, c.number_format, c.font.b, c.fill.fgColor.rgb)
                for row in sheet
                for c in row
            ],
        )
        for sheet in openpyxl.load_workbook(io.BytesIO(data))
    ]


def test_the_templates_are_not_stale():
    fresh = make.workbooks()
    assert {path.name for path in make.FOLDER.glob("*.xls?")} == set(fresh)
    for name, data in fresh.items():
        stale = contents((make.FOLDER / name).read_bytes()) != contents(data)
        assert not stale, "run: python workbook_templates/make.py"
        assert_valid(make.FOLDER / name)


def test_the_blank_template_works_once_it_is_filled_in(tmp_path):
    path = xlportfolio.new(tmp_path / "new.xlsx")
    assert [p.place for p in xlportfolio.check(path).problems] == [
        "Projects!A5",
        "Criteria!A5",
        "Budget!A5",
    ]

    def fill_in(book):
        book["Projects"]["J4"] = book["Criteria"]["A5"] = "NPV"
        book["Budget"]["A5"], book["Budget"]["B5"] = 2027, 100
        for row, values in enumerate(small_book()["Projects"][1:], 5):
            for column, value in zip("ABJ", values, strict=True):
                book["Projects"][f"{column}{row}"] = value

    edit(path, fill_in)
    result = xlportfolio.select(path)
    assert (chosen(result), result.notes) == (["Solar roof", "Heat pump"], [])


def test_keyword_columns_have_drop_downs_and_every_known_column_a_hint(tmp_path):
    book = openpyxl.load_workbook(xlportfolio.new(tmp_path / "new.xlsx", add=["rules"]))
    rules = {str(v.sqref)[0]: v for v in book["Rules"].data_validations.dataValidation}
    assert (
        rules["A"].formula1
        == '"requires,requires any,after,excludes,together,at least,at most,synergy,overlap"'
    )
    assert "Projects!$A$5" in rules["B"].formula1
    assert not rules["B"].showErrorMessage, "a list of several projects must be allowed"
    assert all(rules[letter].prompt for letter in "ABCDEF")


def test_the_example_is_clean_and_says_that_it_is_made_up(example, run):
    assert "illustrative" in text_of(example, "Start")
    result = xlportfolio.select(example, out=example)
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.notes == ["Best plan does not use the Scenarios sheet."]
    assert openpyxl.load_workbook(example).active.title == "Dashboard"
    assert_valid(example)


def test_new_from_a_list_keeps_its_columns_and_proposes_criteria(tmp_path, run):
    listed = tmp_path / "list.csv"
    listed.write_text("ID;Project;Cost;CO2 (t);Region\n01;007;1.200,5;3;North\n02;=B;80;4;South\n")
    path = tmp_path / "new.xlsx"
    assert run("new", path, "--from", listed).status == 0
    assert rows_of(path, "Projects")[3:] == [
        ["01", "007", 1200.5, 3, "North"],
        ["02", "=B", 80, 4, "South"],
    ]
    assert rows_of(path, "Criteria")[3:] == [["CO2", "max", "sum", "t"]]
    assert chosen(xlportfolio.select(path, budget=100)) == ["=B"]


def test_a_saved_workbook_of_format_1_opens_whole(tmp_path):
    name = "format-1.xlsx"
    report = xlportfolio.check(SAVED / name)
    assert (report.problems, report.notes, report.stale) == ([], [], [])
    result = xlportfolio.select(SAVED / name, out=tmp_path / name)
    assert [
        row[0] for row in rows_of(SAVED / name, "Plan") if row[1:2] == ["In"] or "In (must)" in row
    ] == chosen(result)
    assert openpyxl.load_workbook(tmp_path / name).sheetnames == [
        *openpyxl.load_workbook(SAVED / name).sheetnames,
        "Adjust",
    ]


@pytest.mark.parametrize(
    ("name", "analysis", "listed"),
    [
        ("approved", "select", "Plan"),
        pytest.param("pathway", "select", "Plan", marks=pytest.mark.slow),
        ("suppliers", "suppliers", "Awards"),
        ("network", "network", "Designs"),
    ],
)
def test_a_saved_workbook_of_format_3_opens_whole(name, analysis, listed, tmp_path):
    saved, again = SAVED / f"format-3-{name}.xlsx", tmp_path / "again.xlsx"
    report = xlportfolio.check(saved)
    assert (report.problems, report.stale) == ([], [])
    assert row_starting(saved, "Settings", "Format version")[1] == 3
    getattr(xlportfolio, analysis)(saved, settings={"Time limit": 3600}, out=again)
    assert set(sheet_names(saved)) <= set(sheet_names(again))
    before, after = (figures_of(path, listed) for path in (saved, again))
    assert len(before) > 5 and after == pytest.approx(before, rel=1e-5)


def figures_of(path, sheet):
    rows = (row for row in rows_of(path, sheet) if row[0] != "Portfolio no.")
    return [value for row in rows for value in row if not isinstance(value, str)]


@pytest.mark.parametrize("analysis", ["pareto", "suppliers", "network"])
def test_a_saved_workbook_of_format_2_opens_whole(analysis, tmp_path):
    saved, again = SAVED / f"format-2-{analysis}.xlsx", tmp_path / "again.xlsx"
    report = xlportfolio.check(saved)
    assert (report.problems, report.notes, report.stale) == ([], [], [])
    assert row_starting(saved, "Settings", "Format version")[1] == 2
    getattr(xlportfolio, analysis)(saved, out=again)
    newer = {"pareto": "Pareto details", "suppliers": "Awards", "network": "Comparison"}[analysis]
    assert [name for name in sheet_names(again) if name != newer] == sheet_names(saved)
    listed = "Designs" if analysis == "network" else "Portfolios"
    before, after = (figures_of(path, listed) for path in (saved, again))
    assert len(before) > 5 and after == pytest.approx(before, rel=1e-5)

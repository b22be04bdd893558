"""What must hold for all analyses alike."""

import csv
import json
import random
import re
from itertools import permutations

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference

import xlportfolio
from tests.support.books import edit, parts, sheet_names, text_of, write_book
from tests.support.every_kind import AWKWARD, book_for
from tests.support.oracle import Oracle
from tests.support.random_books import random_book
from tests.support.validity import assert_valid, structural_faults
from xlportfolio.analyses import ANALYSES
from xlportfolio.api.calls import request_for
from xlportfolio.report.record import Record

every = pytest.mark.parametrize("analysis", ANALYSES)
HEADLINE = {
    "ahp": lambda r: list(r.weights.values()),
    "rank": lambda r: list(r.net_flows.values()),
    "sensitivity": lambda r: [r.plan.objective, *(why.loss for why in r.why.values())],
    "compare": lambda r: [each.objective for each in r.models.values()],
    "pareto": lambda r: [v for point in r.front for v in point.values],
    "robust": lambda r: [v for point in r.front for v in point.values],
    "suppliers": lambda r: [v for p in r.portfolios for v in (p.risk, p.sustainability)],
    "network": lambda r: [r.impact, r.social, len(r.open)],
}
"""Figures that depend on no name, no order and no unit of money."""


def headline(analysis, book):
    result = getattr(xlportfolio, analysis)(book)
    assert result.status in ("optimal", "feasible", "evaluated")
    return sorted(HEADLINE.get(analysis, lambda r: [r.objective])(result))


def as_text(path):
    """openpyxl takes a name that starts with = for a formula."""

    def change(book):
        for cell in (cell for sheet in book for row in sheet for cell in row):
            if cell.data_type == "f":
                cell.data_type = "s"

    edit(path, change)
    return path


@every
def test_names_stay_text_in_cells_and_charts(analysis, tmp_path):
    book = as_text(write_book(tmp_path / "book.xlsx", book_for(analysis, AWKWARD)))
    inputs = sheet_names(book)
    getattr(xlportfolio, analysis)(book, out=book)
    assert_valid(book)
    results = [sheet for sheet in openpyxl.load_workbook(book) if sheet.title not in inputs]
    cells = [cell for sheet in results for row in sheet for cell in row]
    named = [cell for cell in cells if any(name in str(cell.value) for name in AWKWARD)]
    assert {cell.data_type for cell in named} == {"s"}
    charts = [data.decode() for name, data in parts(book).items() if "charts/chart" in name]
    references = [text for chart in charts for text in re.findall(r"<c:f>(.*?)</c:f>", chart)]
    assert references
    assert all(re.fullmatch(r"'?[\w ]+'?!\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?", r) for r in references)


@every
@pytest.mark.slow
def test_a_users_formula_and_chart_on_a_result_outlast_a_run(analysis, tmp_path):
    book, run = (
        write_book(tmp_path / "book.xlsx", book_for(analysis)),
        getattr(xlportfolio, analysis),
    )
    inputs = sheet_names(book)
    run(book, out=book)
    first = sheet_names(book)[len(inputs)]

    def add_own(workbook):
        own, chart = workbook.create_sheet("Mine"), BarChart()
        own["A1"] = f"='{first}'!A1"
        chart.add_data(Reference(workbook[first], 2, 5, 2, 7))
        own.add_chart(chart)

    edit(book, add_own)
    names, before = sheet_names(book), parts(book)
    [own_chart] = [
        n for n, data in before.items() if b"!$B$5:$B$7<" in data and b"<cat>" not in data
    ]
    run(book, out=book)
    after = parts(book)
    assert (sheet_names(book), after[own_chart]) == (names, before[own_chart])
    assert openpyxl.load_workbook(book)["Mine"]["A1"].value == f"='{first}'!A1"
    assert b'fullCalcOnLoad="1"' in after["xl/workbook.xml"]
    assert structural_faults(book) == []


@every
def test_warnings_and_notes_move_no_figure(analysis):
    run = ANALYSES[analysis].run(request_for(book_for(analysis), {}, None)[0])

    def figures(texts):
        record = Record(analysis, "", {}, texts, texts, texts, str)
        return {
            (sheet.name, place): cell.value
            for sheet in run.answer.sheets(record)
            for place, cell in sheet.cells.items()
            if isinstance(cell.value, int | float)
        }

    assert figures([]) == figures(["Something is odd."] * 5) != {}


def test_a_warning_does_not_move_the_headline_figures(tmp_path):
    book = write_book(tmp_path / "book.xlsx", book_for("select"))
    for settings in ({}, {"Shortlist": 3}):
        xlportfolio.select(book, settings=settings, out=book)
        sheet = openpyxl.load_workbook(book)["Dashboard"]
        assert (sheet["A4"].value, sheet["A5"].value) == ("Projects chosen", 2)
    assert "shortlist" in sheet["A3"].value


@every
def test_order_names_and_units_leave_the_answer_as_it_was(analysis):
    rng, wanted = random.Random(analysis), headline(analysis, book_for(analysis))
    for names, unit in ((("z", "10", "É"), 1000), (AWKWARD, 0.001)):
        book = book_for(analysis, names, unit)
        for sheet, (header, *rows) in book.items():
            if sheet not in ("Budget", "History"):  # their rows are in time order
                rng.shuffle(rows)
            order = rng.sample(range(len(header)), len(header))
            book[sheet] = [
                [(row + [None] * len(header))[i] for i in order] for row in (header, *rows)
            ]
        assert headline(analysis, book) == pytest.approx(wanted, rel=1e-6)


@every
def test_what_is_written_reads_back_the_same(analysis, tmp_path, run):
    """From CSV files into a new workbook, and from that workbook again."""
    folder, book = tmp_path / "tables", tmp_path / "book.xlsx"
    folder.mkdir()
    for sheet, rows in book_for(analysis, ("007", "1e3", "1/2"), 1 / 3).items():
        with (folder / f"{sheet}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    first = run(analysis, folder, "--json", "--out", book).out

    def rounded(text):
        return json.loads(text, parse_float=lambda digits: float(f"{float(digits):.9g}"))

    assert rounded(run(analysis, book, "--json").out) == rounded(first)
    assert xlportfolio.check(book).stale == []


@pytest.mark.parametrize("seed", range(400, 420))
def test_a_random_book_keeps_its_optimum_when_shuffled_renamed_and_rescaled(seed):
    book, rng = random_book(seed), random.Random(seed)
    oracle = Oracle(book)
    best = oracle.best()
    book = json.loads(json.dumps(book).replace("P0", "=Z").replace("P1", "a b").replace("P2", "12"))
    for sheet in ("Projects", "Criteria", "Rules", "Limits"):
        rng.shuffle(book[sheet])
        book[sheet] = [dict(rng.sample(list(row.items()), len(row))) for row in book[sheet]]
    for row in (*book["Projects"], *book["Budget"]):
        row |= {name: row[name] * 0.001 for name in ("Staff", "Staff 2") if row.get(name)}
    result = xlportfolio.select(book)
    assert result.objective == (
        None if best is None else pytest.approx(float(oracle.objective(best)))
    )


def test_a_stale_sheet_that_a_run_no_longer_makes_is_emptied(tmp_path):
    book = write_book(tmp_path / "book.xlsx", book_for("pareto"))
    xlportfolio.pareto(book, settings={"Adopt": 1}, out=book)
    xlportfolio.pareto(book, out=book)
    assert "Portfolio 1 of the front" in text_of(book, "Dashboard")
    xlportfolio.pareto(book, budget=50, out=book)
    assert "has nothing for this sheet" in text_of(book, "Dashboard")


@pytest.mark.parametrize(
    ("analysis", "meant"), list(permutations(("select", "suppliers", "network"), 2))
)
def test_a_workbook_of_another_kind_gets_one_message(analysis, meant):
    with pytest.raises(xlportfolio.InputError) as caught:
        getattr(xlportfolio, analysis)(book_for(meant))
    [problem] = caught.value.problems
    assert f"for which the analysis is {meant}." in problem.message

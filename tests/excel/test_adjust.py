"""Adjust's formulas in LibreOffice give the figures of `evaluate`; and the buttons that follow."""

import random
import webbrowser
from itertools import takewhile

import openpyxl
import pytest
from pptx import Presentation

import xlportfolio
from tests.excel.test_buttons import cell, page, saved, shown
from tests.support.books import rows_of, sheet_names, starts
from tests.support.pathways import random_pathway
from tests.support.random_books import random_book


def table(book):
    cursor = page(book, "Adjust").createCursor()
    cursor.gotoEndOfUsedArea(True)
    return cursor.DataArray


def pick_at_random(book, periods, rng):
    """Returns the plan as an Approved table."""
    rows, plan = table(book), []
    sized = rows[4][2] == "My size"
    for r in range(5, next(r for r in range(5, len(rows)) if not rows[r][0])):
        free = [t for t in periods if [rows[r][0], t] not in [each[:2] for each in plan]]
        period, size = rng.choice(["Out", *free]), None
        cell(book, "Adjust", f"B{r + 1}").String = period
        if sized and rows[r][2] != "":
            cell(book, "Adjust", f"C{r + 1}").Value = size = rng.choice([1, 0.75, 0.4])
        plan += [[rows[r][0], period, size]] * (period != "Out")
    return [["Project", "Period", "Size"], *plan]


@pytest.mark.parametrize("seed", range(24))
def test_adjust_gives_the_figures_of_evaluate(app, seed, tmp_path):
    given = random_book(seed) if seed % 2 else random_pathway(seed, funds=seed % 4)
    if "Funds" in given:  # where a project may use two, Adjust's shares are not always the best
        given["Funds"] = [given["Funds"][0], given["Funds"][1 + seed % 3 // 2]]
    path, rng = tmp_path / "book.xlsx", random.Random(seed)
    xlportfolio.select(given, out=path)
    book, cached = app.books.open(path), openpyxl.load_workbook(path, data_only=True)["Adjust"]
    book.impl.document.calculateAll()
    for row, values in zip(cached.iter_rows(values_only=True), table(book), strict=False):
        assert ["" if v is None else v for v in row] == pytest.approx(list(values), abs=1e-7)
    periods = [str(row["Period"] if isinstance(row, dict) else row[0]) for row in given["Budget"]]
    for _ in range(4):
        plan = pick_at_random(book, [name for name in periods if name != "Period"], rng)
        if not plan[1:]:
            continue
        scored, rows = xlportfolio.evaluate(given, approved=plan), table(book)
        left = rows[4].index("Result")
        answers = list(takewhile(lambda row, left=left: row[left], rows[5:]))
        by_name = {row[left].split(" (")[0]: row[left + 1] for row in answers}
        wanted = {"Spend": scored.cost, **scored.totals}
        for name, by_period in scored.results.items():
            wanted |= {n: v for t, v in by_period.items() if (n := f"{name} in {t}") in by_name}
        for period, spend in scored.spend.items():
            wanted |= {f"Spend in {period}": spend} if "Funds" not in given else {}
        assert {name: by_name[name] for name in wanted} == pytest.approx(wanted, abs=1e-7)
        assert ("keeps every" in rows[2][0]) == (scored.breaks == []), scored.breaks
        verdicts = [row[left + 4] for row in answers]
        assert verdicts.count("Missed") == len(scored.shortfalls)
        rules = [text for text in scored.breaks if "(Rules!" in text or "(Limits!" in text]
        assert verdicts.count("Broken") == len(rules)


def test_from_a_plan_to_a_change_a_score_and_an_approval(app, press, book, tmp_path):
    opened = app.books.open(book)
    press("select", opened)
    assert "Approved the plan from Plan: 2 projects" in press("approve", opened)
    press("select", opened)
    cell(opened, "Adjust", "B6").String, cell(opened, "Adjust", "B8").String = "Out", "2027"
    assert "breaks something" in cell(opened, "Adjust", "A3").String
    assert (press("evaluate", opened), shown(opened)) == ("", "Score")
    assert "It breaks 1 condition" in cell(opened, "Score", "A2").String
    said = press("approve", opened)
    assert "from Adjust" in said and "kept on Earlier plan 1" in said and "Warning" in said
    result = saved(opened, tmp_path)
    assert [row[0] for row in rows_of(result, "Approved")[3:]] == ["Heat pump", "Rail freight"]
    assert [row[0] for row in rows_of(result, "Earlier plan 1")[3:]] == ["Solar roof", "Heat pump"]
    assert starts(xlportfolio.evaluate(result)) == [("Heat pump", "2027"), ("Rail freight", "2027")]


def test_slides_are_of_the_result_in_front(app, press, book, monkeypatch, tmp_path):
    shown_files, opened = [], app.books.open(book)
    monkeypatch.setattr(webbrowser, "open", shown_files.append)
    press("rank", opened)
    assert str(book.with_suffix(".pptx")) in press("slides", opened)
    assert shown_files == [book.with_suffix(".pptx").as_uri()]
    assert Presentation(book.with_suffix(".pptx")).slides[0].shapes.title.text.startswith("Rank")
    assert "Dashboard" not in sheet_names(saved(opened, tmp_path))

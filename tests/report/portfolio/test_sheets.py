"""What the result sheets show, and whether they are stale."""

import openpyxl
import pytest
from lxml import etree

import xlportfolio
from tests.support.books import edit, parts, row_starting, rows_of, small_book, text_of, write_book
from tests.support.random_books import random_book
from tests.support.validity import assert_valid, structural_faults


@pytest.fixture
def solved(tmp_path, run):
    book = small_book(
        Projects=[
            ["Project", "Cost", "Cost 2", "NPV", "Noise", "Type"],
            ["Solar roof", 60, 20, 10, 1, "Energy"],
            ["Heat pump", 40, None, 9, 2, "energy"],
            ["Rail freight", 70, None, 12, 1, "Travel"],
            ["Wind", 500, None, 3, 1, "Energy"],
        ],
        Criteria=[
            ["Criterion", "Goal", "Weight", "Target"],
            ["NPV", "max", 9, 40],
            ["Noise", "min", 1, 5],
        ],
        Budget=[["Period", "Budget"], ["2027", 105], ["2028", 90]],
    )
    path = write_book(tmp_path / "book.xlsx", book)
    run("select", path, "--set", "Targets=soft")
    return path


def charts(path):
    """Each chart's series by name, from its saved values, which must be those of its cells."""
    workbook, found = openpyxl.load_workbook(path), {}
    for name, data in parts(path).items():
        if name.startswith("xl/charts/"):
            root = etree.fromstring(data)
            series = found[root.findtext(".//{*}title//{*}t")] = {}
            assert len(root.findall(".//{*}title")) >= 2
            for each in root.iter("{*}ser"):
                sheet, cells = each.findtext("{*}val//{*}f").split("!")
                first, *_, last = cells.replace("$", "").split(":") * 2
                values = [cell.value for (cell,) in workbook[sheet][f"{first}:{last}"]]
                saved = [float(v.text) for v in each.iterfind("{*}val//{*}v") if v.text]
                assert saved == pytest.approx([value for value in values if value is not None])
                series[each.findtext("{*}tx//{*}v")] = values
    return found


def test_the_dashboard_has_the_headline_figures(solved):
    assert row_starting(solved, "Dashboard", 3) == [3, 190, 5, "1 of 2", "Optimal"]
    sheet = openpyxl.load_workbook(solved)["Dashboard"]
    assert sheet["A2"].value == (
        "Fund 3 of 4 projects for 190. That gives NPV of 31 and Noise of 4, and misses the "
        "target for NPV."
    )
    assert [sheet[cell].value for cell in ("A8", "A9", "A10")] == ["NPV", 31, "missed: at least 40"]
    # The cells that they had in version 0.2.0.
    assert [sheet[f"{column}26"].value for column in "AGILO"] == ["NPV", 0.9, 31, 40, "Missed"]


def test_the_charts_are_native_and_show_the_plan(solved):
    assert charts(solved) == {
        "Results against targets": {
            "Met": [None, pytest.approx(0.2)],
            "Missed": [pytest.approx(-0.225), None],
        },
        "Spend against budget": {"Budget": [105, 90], "Spend": [100, 90]},
        "Mix by Type": {"Cost": [120, 70]},
        "Weight of each criterion": {"Weight": [0.9, 0.1]},
    }
    drawings = [d for name, d in parts(solved).items() if name.startswith("xl/drawings/drawing")]
    assert sum(drawing.count(b' descr="') for drawing in drawings) == 4
    assert_valid(solved)


def test_the_plan_lists_every_project_on_a_timeline(solved):
    rows = openpyxl.load_workbook(solved)["Plan"].iter_rows(min_row=5, max_col=6, values_only=True)
    assert [row for row in rows if row[0]] == [
        ("Solar roof", "In", "2027", 80, 60, 20),
        ("Heat pump", "In", "2027", 40, 40, None),
        ("Rail freight", "In", "2028", 70, None, 70),
        ("Wind", "Out (over budget)", None, 500, None, None),
        ("Whole plan", None, None, 190, 100, 90),
        ("Budgets and targets", None, None, 195, 105, 90),
    ]


def test_the_details_record_the_run(solved):
    assert row_starting(solved, "Details", "Status") == ["Status", "optimal"]
    assert ["Gap", "0%"] in rows_of(solved, "Details")
    assert row_starting(solved, "Details", "Targets") == ["Targets", "soft", "This run only"]
    assert row_starting(solved, "Details", "NPV")[:4] == ["NPV", "max", 0.9, 34]


def test_no_plan_replaces_the_old_plan_with_the_reasons(solved, run):
    assert run("select", solved).status == 1
    assert ["NPV must total at least 40.", "Criteria!D2"] in rows_of(solved, "Dashboard")
    assert "Solar roof" not in text_of(solved, "Plan")
    assert_valid(solved)


def test_a_plan_that_is_not_proven_says_so(book, run):
    run("select", book, "--set", "Time limit=1e-9")
    text = text_of(book, "Dashboard")
    assert "Within" in text and "Time limit" in text and "Optimal" not in text


def test_the_weights_sheet_names_the_judgment_to_mend(tmp_path, run):
    judgments = [["A", "B", "Ratio"], ["a", "b", 2], ["b", "c", 2], ["c", "a", 4], ["c", "d", 1]]
    path = write_book(
        tmp_path / "b.xlsx",
        {"Criteria": [["Criterion"], *map(list, "abcd")], "Judgments": judgments},
    )
    run("ahp", path)
    assert ["c", "a", "4", "1/4", 0, "Judgments!C4"] in rows_of(path, "Weights")
    assert "2 pairs still to be judged" in text_of(path, "Weights")
    assert_valid(path)


@pytest.mark.parametrize("seed", range(20))
def test_any_result_makes_a_sound_file_that_reads_back_the_same(seed, tmp_path):
    path = tmp_path / "out.xlsx"
    result = xlportfolio.select(random_book(seed), out=path)
    assert structural_faults(path) == []
    assert xlportfolio.check(path).stale == []
    assert xlportfolio.select(path) == result


def test_check_tells_which_input_made_a_result_stale(book, run):
    run("select", book)
    run("ahp", book)
    edit(
        book,
        lambda b: b["Projects"].insert_rows(1, 2) or b["Projects"].__setitem__("A1", "A title"),
    )
    assert xlportfolio.check(book).stale == []
    edit(book, lambda b: b["Budget"].__setitem__("B2", 100.01))
    assert run("check", book).out.splitlines()[:2] == [
        "Dashboard, Plan, Adjust and Details: stale, since Budget changed. Run Best plan "
        "(select) again.",
        "Weights: up to date.",
    ]


def test_a_new_sheet_of_rules_makes_a_result_stale(book, run):
    run("select", book, "--set", "Carry over=yes")
    assert "for that run only" in run("check", book).out
    rows = [["Rule", "Projects"], ["excludes", "Solar roof; Heat pump"]]
    edit(book, lambda b: list(map(b.create_sheet("Rules").append, rows)))
    assert "Dashboard" in xlportfolio.check(book).stale


def test_an_empty_plan_does_not_meet_a_ceiling_on_an_average(tmp_path, run):
    criteria = [["Criterion", "Goal", "Aggregate", "Target"], ["NPV", "min", "average", 5]]
    path = write_book(tmp_path / "b.xlsx", small_book(Criteria=criteria))
    assert run("select", path).status == 1
    assert "Raise the NPV target from 5 to 9" in text_of(path, "Dashboard")


def test_charts_say_which_labels_to_show_since_the_defaults_differ_between_programs(solved):
    roots = [
        etree.fromstring(data)
        for name, data in parts(solved).items()
        if name.startswith("xl/charts/")
    ]
    shown = {
        tuple(e.tag.rpartition("show")[2] + e.get("val") for e in labels if "show" in e.tag)
        for root in roots
        for labels in root.iter("{*}dLbls")
    }
    assert shown == {("LegendKey0", "Val1", "CatName0", "SerName0", "Percent0", "BubbleSize0")}


def test_units_come_from_the_headers_and_a_resource_has_a_chart(tmp_path):
    rows = [[*row, 2] for row in small_book()["Projects"][1:]]
    book = small_book(
        Projects=[["Project", "Cost", "NPV (k€)", "Staff (FTE)"], *rows],
        Budget=[["Period", "Budget", "Staff"], ["2027", 100, 5]],
    )
    xlportfolio.select(book, out=(path := tmp_path / "out.xlsx"))
    assert "NPV of 19 k€" in text_of(path, "Dashboard")
    assert row_starting(path, "Details", "Staff (FTE)")[2:] == [5, 4, 1]
    assert charts(path)["Use of Staff"] == {"Staff": [0.8]}

"""`approve`, the sheets that follow from it, and which plan is meant."""

import openpyxl
import pytest

import xlportfolio
from tests.support.books import (
    chosen,
    edit,
    parts,
    row_starting,
    rows_of,
    sheet_names,
    small_book,
    text_of,
    timed_book,
    with_cells,
    with_settings,
    write_book,
)
from tests.support.validity import assert_valid, structural_faults


def type_in(path, sheet, **cells):
    edit(path, lambda book: [book[sheet].__setitem__(at, value) for at, value in cells.items()])


@pytest.fixture
def planned(book, run):
    run("select", book)
    return book


def test_approving_copies_the_plan_and_changes_no_other_sheet(planned, run):
    before = parts(planned)
    assert run("approve", planned).status == 0
    assert rows_of(planned, "Approved")[3:] == [
        ["Solar roof", "2027", "NPV", 31],
        ["Heat pump", "2027"],
    ]
    after = parts(planned)
    assert all(after[name] == data for name, data in before.items() if "worksheets/" in name)
    assert_valid(planned)


def test_later_runs_score_alike_though_the_list_grows(planned):
    before = xlportfolio.select(planned).objective
    xlportfolio.approve(planned)
    type_in(planned, "Projects", A5="Wind", B5=100, C5=18)
    again = xlportfolio.select(planned)
    assert (again.objective, again.changes, again.warnings) == (before, [], [])


def test_a_scale_that_no_longer_fits_its_unit_gets_a_warning(planned):
    xlportfolio.approve(planned)
    type_in(planned, "Projects", C2=10_000, C3=9000, C4=12_000)
    assert xlportfolio.select(planned).warnings[0].startswith("Approved!E5: NPV keeps the scale 31")


def test_changes_says_what_moved_and_why(planned, run):
    run("approve", planned)
    type_in(planned, "Budget", B2=90)
    assert run("select", planned).status == 0
    assert "now breaks 1 condition" in text_of(planned, "Changes")
    assert row_starting(planned, "Changes", "Rail freight")[1:4] == ["Added", "Out", "2027"]
    assert (
        "the budget for 2027 is 90 (Budget!B2)" in row_starting(planned, "Changes", "Heat pump")[4]
    )
    assert rows_of(planned, "Dashboard")[1][0].startswith("Make 3 changes to the approved plan")
    assert structural_faults(planned) == []


def test_picks_on_adjust_outlast_a_run_and_are_what_is_scored(planned, run):
    run("approve", planned)
    type_in(planned, "Adjust", B6="Out", B7=None, B8=2027)
    run("select", planned)
    assert chosen(xlportfolio.evaluate(planned)) == ["Rail freight"]
    assert chosen(xlportfolio.evaluate(planned, plan="approved")) == ["Solar roof", "Heat pump"]
    xlportfolio.approve(planned)
    assert rows_of(planned, "Approved")[3][:2] == ["Rail freight", "2027"]
    run("select", planned)
    assert row_starting(planned, "Adjust", "Rail freight")[1:3] == ["Out", "Out"]


def test_a_bad_pick_is_named(planned, run):
    type_in(planned, "Adjust", B6="2072")
    outcome = run("evaluate", planned)
    assert (outcome.status, "Adjust!B6" in outcome.err) == (2, True)


def test_sizes_are_approved_to_the_last_digit(tmp_path):
    book = with_cells(timed_book(), "Projects", H1="Min size", H3=0.1, B3=97)
    path = write_book(tmp_path / "book.xlsx", with_cells(book, "Criteria", D1="Weight", D2=1, D3=1))
    first = xlportfolio.select(path, out=path)
    assert first.selected[1].size == pytest.approx(90 / 97)
    xlportfolio.approve(path)
    assert (xlportfolio.select(path).changes, xlportfolio.evaluate(path).breaks) == ([], [])


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        ([["Solar rof", "2027"]], "Approved!A2", "Did you mean Solar roof?"),
        ([["Solar roof", "2028"]], "Approved!B2", "2028"),
        ([["Solar roof", "2027"], ["solar roof", "2027"]], "Approved!A3", "same start"),
        ([["Solar roof", "2027", 2]], "Approved!C2", "Size"),
        ([[None, "2027"]], "Approved!A2", "blank"),
    ],
)
def test_a_fault_is_named_at_its_cell(rows, place, words):
    book = with_settings(
        small_book(Approved=[["Project", "Period", "Size"], *rows]), Format_version=3
    )
    [problem] = xlportfolio.check(book).problems
    assert (problem.place, words in problem.message) == (place, True)
    with pytest.raises(xlportfolio.InputError, match=place):
        xlportfolio.select(book)


def test_a_users_own_sheet_of_that_name_is_left_alone(tmp_path, run):
    path = write_book(tmp_path / "b.xlsx", small_book(Approved=[["Signed by"], ["Finance"]]))
    run("select", path)
    before, outcome = path.read_bytes(), run("approve", path)
    assert (outcome.status, "Rename it" in outcome.err, path.read_bytes()) == (2, True, before)


def test_in_an_older_workbook_a_typed_list_changes_no_plan_and_that_is_said():
    book = small_book(Approved=[["Project", "Period"], ["Rail freight", "2027"]])
    result = xlportfolio.select(book)
    assert (result.changes, "does not count" in result.warnings[0]) == ([], True)
    assert chosen(xlportfolio.evaluate(book)) == ["Rail freight"]


def test_with_no_plan_there_is_nothing_to_approve(book, run):
    outcome = run("approve", book)
    assert (outcome.status, "Press Best plan" in outcome.err) == (2, True)


def test_follow_up_sets_actuals_against_estimates_and_an_overspend_is_flagged(tmp_path):
    book = small_book(Budget=[["Period", "Budget"], ["2027", 100], ["2028", 100]])
    book = with_cells(book, "Projects", D1="Started", E1="Actual Cost", D2="2027", E2=120)
    plan = [["Project", "Period"], ["Solar roof", "2027"], ["Heat pump", "2027"]]
    result = xlportfolio.select(book, approved=plan, out=(path := tmp_path / "out.xlsx"))
    assert result.warnings[0].startswith("2027 is over, and spent 20 more")
    assert row_starting(path, "Follow-up", "Cost") == ["Cost", 60, 120, 60, 1]
    assert row_starting(path, "Follow-up", "Heat pump") == [
        "Heat pump",
        "2027",
        "Late: not started",
    ]


def test_the_risk_sheet_names_the_estimate_that_matters_most(tmp_path):
    doubts = [["Criterion", "Distribution", "SD"], ["NPV", "normal", 0.2]]
    xlportfolio.select(small_book(Uncertainty=doubts), out=(path := tmp_path / "out.xlsx"))
    _, worse, better, share = row_starting(path, "Risk", "NPV of Solar roof")
    assert (worse, better, share) == pytest.approx((-3.29, 3.29, 100 / 181), abs=0.01)
    assert "Risk" in sheet_names(path) and openpyxl.load_workbook(path).active.title == "Dashboard"
    assert_valid(path)


def test_each_model_of_the_comparison_is_that_of_its_own_command(tmp_path):
    path = xlportfolio.new(tmp_path / "u.xlsx", example="uncertain")
    found = xlportfolio.compare(path, settings={"Sweep points": 2, "Time limit": 3600}, out=path)
    own = {
        "Ranking": xlportfolio.rank(path).totals,
        "Least cost": xlportfolio.select(path, settings={"Objective": "min cost"}).totals,
        "Most benefit": xlportfolio.select(path).totals,
        "By stages": xlportfolio.dp(path).totals,
        "Under uncertainty": xlportfolio.sdp(path).expected,
    }
    assert {name: each.totals for name, each in found.models.items()} == {
        name: pytest.approx(totals) for name, totals in own.items()
    }
    swept = xlportfolio.sensitivity(
        path, settings={"Sweep": f"Weight of {found.swept}", "Sweep points": 2, "Weight draws": 0}
    ).sweeps[f"Weight of {found.swept}"]
    assert [p.objective for p in found.sweeps["Most benefit"]] == pytest.approx(
        [p.objective for p in swept]
    )
    assert_valid(path)

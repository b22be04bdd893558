"""What happens to an approved plan, and to picks on Adjust, as the workbook changes."""

import pytest

import xlportfolio
from tests.analyses.test_approving import type_in
from tests.support.books import (
    chosen,
    row_starting,
    rows_of,
    sheet_names,
    starts,
    text_of,
    with_cells,
    write_book,
)

DEARER = [["Criterion", "Distribution", "Low", "High"], ["Cost", "triangular", 0.9, 1.4]]


def five(*approved, **sheets):
    """Its best plan is A and B, and then C."""
    rows = [[name, 50, 100 - 20 * j] for j, name in enumerate("ABCDE")]
    return {
        "Projects": [["Project", "Cost", "CO2"], *rows],
        "Criteria": [["Criterion"], ["CO2"]],
        "Budget": [["Period", "Budget"], ["2027", 100], ["2028", 50]],
        "Settings": [["Setting", "Value"], ["Format version", 3], ["Discount rate", 0.1]],
        **({"Approved": [["Project", "Period", "Size"], *approved]} if approved else {}),
        **sheets,
    }


def as_planned(**sheets):
    return five(["A", "2027"], ["B", "2027"], ["C", "2028"], **sheets)


@pytest.fixture
def adjusted(tmp_path):
    """With D in place of C on Adjust."""
    path = write_book(tmp_path / "book.xlsx", five())
    xlportfolio.select(path, out=path)
    type_in(path, "Adjust", B8="Out", B9="2028")
    return path


@pytest.mark.parametrize(("actual", "cost"), [(None, 100), (90, 90), (200, 200)])
def test_what_started_in_part_keeps_its_size(tmp_path, actual, cost):
    header = ["Project", "Cost", "CO2", "Min size", "Started", "Actual Cost"]
    book = five(["A", "2027", 0.5], Projects=[header, ["A", 200, 400, 0.2, "2027", actual]])
    path = write_book(tmp_path / "book.xlsx", book)
    for _ in range(2):
        result = xlportfolio.select(path, out=path)
        assert (result.cost, result.totals["CO2"], result.changes) == (cost, 200, [])
        if cost <= 100:
            xlportfolio.approve(path)
    if actual:
        assert row_starting(path, "Follow-up", "Cost")[1:3] == [100, actual]


def test_the_later_starts_of_a_project_that_repeats_are_changes(tmp_path):
    years = ("2027", "2028", "2029")
    book = five(
        *(["A", year] for year in years),
        Projects=[["Project", "Cost", "CO2", "Repeats", "Started"], ["A", 50, 100, 3, "2027"]],
        Budget=[["Period", "Budget"], *([year, 50] for year in years)],
    )
    assert xlportfolio.select(book, settings={"Max changes": 0}).changes == []
    book = with_cells(book, "Budget", B3=0)
    assert xlportfolio.select(book, settings={"Max changes": 0}).status == "infeasible"
    path = tmp_path / "out.xlsx"
    [change] = xlportfolio.select(book, settings={"Current period": "2029"}, out=path).changes
    assert (change.from_, change.to) == ("2028; 2029", "2029")
    assert row_starting(path, "Follow-up", "A")[-1].startswith("Late")


def test_approving_twice_keeps_ones_own_plan(adjusted, run):
    run("approve", adjusted)
    assert "approved one already" in run("approve", adjusted).out
    assert [row[0] for row in rows_of(adjusted, "Approved")[3:]] == ["A", "B", "D"]
    assert "Earlier plan 1" not in sheet_names(adjusted)


def test_a_new_plan_says_that_picks_stand_in_its_way(adjusted):
    xlportfolio.approve(adjusted, plan="Plan")
    type_in(adjusted, "Projects", C6=999)
    [warning] = xlportfolio.select(adjusted, out=adjusted).warnings[:1]
    assert warning.startswith("Adjust holds picks of your own")
    assert "Delete the Adjust sheet" in text_of(adjusted, "Changes")


def test_a_pick_that_cannot_be_kept_is_named(adjusted):
    type_in(adjusted, "Projects", A5="Dryer")
    assert "A pick is not kept. Adjust!A9" in xlportfolio.select(adjusted).warnings[0]


def test_what_uncertainty_does_without_a_confidence_is_said():
    [warning] = xlportfolio.select(five(Uncertainty=DEARER)).warnings
    assert "only gives its chances" in warning
    typo = xlportfolio.select(five(Uncertainty=[*DEARER, ["CO 22", "uniform", 0.5, 1]]))
    assert any("not shown. Uncertainty!A3" in warning for warning in typo.warnings)


def test_verdicts_say_that_they_leave_the_confidence_out(tmp_path):
    book, path = as_planned(Uncertainty=DEARER), tmp_path / "out.xlsx"
    xlportfolio.select(book, settings={"Confidence": 0.8}, out=path)
    assert "still holds on the estimates" in text_of(path, "Changes")
    xlportfolio.evaluate(book, settings={"Confidence": 0.8}, out=(path := tmp_path / "score.xlsx"))
    assert "takes no account of the Confidence" in text_of(path, "Score")


def test_max_changes_is_named_where_it_is_what_binds(tmp_path):
    book, path = with_cells(as_planned(), "Projects", C6=999), tmp_path / "out.xlsx"
    xlportfolio.select(book, settings={"Max changes": 1}, out=path)
    assert "no change within the Max changes of 1" in text_of(path, "Changes")
    settings = {"Max changes": 0, "Confidence": 0.8}
    unsafe = xlportfolio.select(as_planned(Uncertainty=DEARER), settings=settings)
    assert (unsafe.status, "Max changes" in unsafe.reasons[-1]) == ("infeasible", True)


def test_what_started_unapproved_is_pointed_out(tmp_path):
    book = with_cells(as_planned(), "Projects", D1="Started", D2="2027", D5="2027")
    xlportfolio.select(book, out=(path := tmp_path / "out.xlsx"))
    assert "Both count D: started, though not approved." in text_of(path, "Changes")


def test_a_project_with_an_id_may_be_renamed(tmp_path):
    ids = {f"D{row}": f"P{row}" for row in range(2, 7)}
    path = write_book(tmp_path / "book.xlsx", with_cells(five(), "Projects", D1="ID", **ids))
    xlportfolio.select(path, out=path)
    xlportfolio.approve(path)
    type_in(path, "Projects", A2="Lighting")
    result = xlportfolio.select(path)
    assert (result.changes, starts(result)[0]) == ([], ("Lighting", "2027"))


def test_a_namesake_may_leave_the_list():
    projects = [["Project", "Cost", "CO2", "Site"], ["LED", 50, 9, "Oslo"]]
    assert chosen(xlportfolio.evaluate(five(["LED (Oslo)", "2027"], Projects=projects))) == ["LED"]
    with pytest.raises(xlportfolio.InputError, match="Approved!A2"):
        xlportfolio.evaluate(five(["LED (Rome)", "2027"], Projects=projects))

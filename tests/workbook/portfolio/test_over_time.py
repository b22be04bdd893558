"""Reading results over time: what is refused at which cell, and what is converted."""

import pytest

import xlportfolio
from tests.support.books import (
    edit,
    small_book,
    starts,
    timed_book,
    with_cells,
    with_settings,
    write_book,
)

BOOK = timed_book()
RULES = ["Rule", "Projects", "With", "Value", "Applies to"]


def projects(**cells):
    return with_cells(BOOK, "Projects", **cells)


def pathway(**cells):
    return with_cells(BOOK, "Pathway", **cells)


def rules(*rows):
    return timed_book(Rules=[RULES, *rows])


def funds(*rows):
    return timed_book(Funds=[["Fund", "Amount", "Period", "Applies to", "Max share"], *rows])


FAULTS = [
    (pathway(A2=2025), "Pathway!A2", "before the first period, 2027"),
    (pathway(A2="soon"), "Pathway!A2", "not a year"),
    (pathway(A3=2028), "Pathway!A3", "Row 2 is for this period too"),
    (pathway(B2=None), "Pathway!B2", "A Cap is met by cutting from it"),
    (pathway(D1="Target", D2=7), "Pathway!D2", "Business as usual and Cap give 5"),
    (pathway(C2="40%"), "Pathway!C2", "not a share"),
    (pathway(D1="Criterion", D2="NPV"), "Pathway!D2", "each period"),
    (projects(F2=None), "Projects!F2", "NPV is worked out over a project's life"),
    (projects(F2=0), "Projects!F2", "Lifetime"),
    (projects(E3=-1), "Projects!E3", "Lead time"),
    (projects(E2=9, E3=9, E4=9), "Projects!E2", "No project can give any result"),
    (projects(H1="Min size", H2=1.5), "Projects!H2", "Min size"),
    (projects(E1="Lead time (days)"), "Projects!E1", "months or years"),
    (projects(B1="Cost (k€)", D1="Saving (€)"), "Projects!D1", "Use one unit"),
    (rules(["overlap", "Solar", "Boiler; Vans", 0.6, "CO2"]), "Rules!D2", "120%"),
    (rules(["overlap", "Solar", "Solar", 0.6, "CO2"]), "Rules!C2", "Solar"),
    (rules(["overlap", "Solar", "Vans", 0.6, "NPV"]), "Rules!E2", "Saving"),
    (rules(["synergy", "Solar; Vans", None, "-20%", "CO2"]), "Rules!D2", "overlap"),
    (funds(["Grant", 10, None, "Haet"]), "Funds!D2", "Did you mean Heat?"),
    (funds(["Grant", 10, 2031]), "Funds!C2", "2031"),
    (funds(["Grant", 10], ["Grant", 5]), "Funds!A3", "same fund and period"),
    (funds(["Grant", -1]), "Funds!B2", "Amount"),
    (with_settings(BOOK, Carbon_criterion="NPV"), "Settings!B4", "each period"),
    (
        with_settings(small_book(Pathway=[["Period", "Target"], [2027, 5]]), Format_version=3),
        "Pathway!A2",
        "add a column Timing",
    ),
]


@pytest.mark.parametrize(("book", "place", "words"), FAULTS, ids=[f"{f[1]} {f[2]}" for f in FAULTS])
def test_a_fault_is_named_at_its_cell(book, place, words):
    found = {problem.place: problem.message for problem in xlportfolio.check(book).problems}
    assert words in found.get(place, ""), found


def test_results_follow_lead_times():
    result = xlportfolio.select(BOOK)
    assert starts(result) == [("Boiler", "2027"), ("Solar", "2028")]
    assert result.results == {"CO2": {"2027": 0, "2028": 10, "2029": 20, "2030": 80}}
    assert result.warnings == []


def test_months_are_turned_into_years_and_quarters():
    in_months = projects(E1="Lead time (months)", E2=36, E3=6)
    assert xlportfolio.select(in_months).results == xlportfolio.select(BOOK).results
    quarters = in_months | {
        "Budget": [["Period", "Budget"], *([f"2027 Q{q}", 80 * (q == 1)] for q in (1, 2, 3, 4))],
        "Pathway": [["Period"]],
    }
    assert list(xlportfolio.select(quarters).results["CO2"].values()) == [0, 0, 20, 20]


def test_a_project_that_is_too_slow_for_the_horizon_asks_for_a_later_row():
    [warning] = xlportfolio.select(timed_book(Pathway=[["Period"], [2029]])).warnings
    assert warning.startswith("Projects!E2: Boiler can give no result by the end of 2029")


def test_business_as_usual_is_found_under_its_short_name():
    assert starts(xlportfolio.select(pathway(B1="BAU"))) == starts(xlportfolio.select(BOOK))


def test_a_workbook_of_an_older_format_keeps_its_plan_and_is_told_of_its_funds():
    result = xlportfolio.select(small_book(Funds=[["Fund", "Amount"], ["Grant", 70]]))
    assert (result.cost, result.funding) == (100, [])
    assert "does not count" in result.warnings[0]


def test_no_plan_names_the_lead_time_and_a_cap_that_gives_one():
    tight = pathway(C2=150)
    reasons = " ".join(xlportfolio.select(tight).reasons)
    assert "2028 can reach 30 t at most, since Boiler takes 3 years" in reasons
    assert "from 150 to 190" in reasons and "(Pathway!C2)" in reasons
    assert xlportfolio.select(pathway(C2=190)).status == "optimal"
    assert xlportfolio.select(pathway(C2=189.9)).status == "infeasible"


UNCERTAIN = [["Criterion", "Distribution", "SD"], ["CO2", "normal", 0.2]]


@pytest.mark.parametrize(
    ("analysis", "book", "place", "words"),
    [
        ("sdp", BOOK, "Criteria!B2", "results in each period"),
        ("sdp", BOOK, "Criteria!A3", "a worked-out NPV"),
        ("sdp", rules(["overlap", "Solar", "Vans", 0.6, "CO2"]), "Rules!", "overlaps"),
        ("robust", projects(H1="Min size", H2=0.5), "Projects!H2", "a Min size"),
        ("robust", funds(["Grant", 10]), "Funds!B2", "funds"),
    ],
)
def test_what_an_analysis_cannot_allow_for_is_refused_by_name(analysis, book, place, words):
    with pytest.raises(xlportfolio.InputError) as error:
        getattr(xlportfolio, analysis)(book | {"Uncertainty": UNCERTAIN})
    assert any(p.place.startswith(place) and words in p.message for p in error.value.problems)


def test_robustness_ends_on_the_front_of_the_timed_results():
    book = with_settings(timed_book(Pathway=[["Period"], [2031]]), Draws=20, Rounds=2)
    front = xlportfolio.robust(book | {"Uncertainty": UNCERTAIN}).front
    assert [p.values for p in front] == [p.values for p in xlportfolio.pareto(book).front]


def test_a_managers_own_list_is_led_from_a_first_plan_to_yearly_targets(tmp_path):
    listed = [
        ["Measure", "Capex (€)", "CO2e saved (t/yr)", "Lead time (months)", "Min size"],
        ["Boiler", 100, 60, 36, None],
        ["Solar", 80, 20, 6, 0.5],
    ]
    path = xlportfolio.setup(write_book(tmp_path / "own.xlsx", {"Ideas": listed}), budget=140)
    assert xlportfolio.select(path).totals == {"CO2e saved": pytest.approx(70)}
    edit(path, lambda book: book["Criteria"].__setitem__("D5", 50))
    [warning] = xlportfolio.select(path).warnings
    assert warning.startswith("Ideas!D1") and "Add sheets, Yearly targets" in warning
    xlportfolio.setup(path, add=["pathway"])

    def fill_in(book):
        book["Criteria"]["D5"], book["Criteria"]["G5"] = None, "each period"
        book["Budget"]["A5"], book["Pathway"]["A5"], book["Pathway"]["B5"] = 2027, 2030, 50

    edit(path, fill_in)
    yearly = xlportfolio.select(path).results["CO2e saved"]
    assert list(yearly.values()) == pytest.approx([5, 10, 10, 70])

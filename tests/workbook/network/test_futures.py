"""What is refused, or warned of, in scenarios' futures, a shared design and a front's weights."""

import pytest
from pytest import approx

from tests.support.network.books import THREE_WAYS, TWO_SIZES, problems, solve

FRONT = {"Objective": "front"}


def rows(column, first, second=""):
    return f"Scenario, Probability, {column} / A, 0.5, {first} / B, 0.5, {second}"


@pytest.mark.parametrize(
    ("scenarios", "cell", "words"),
    [
        ("Scenario, Probability / A, 0.5 / B, 0.3", "B2", "add up to 80%, not 100%. Add 20%"),
        ("Scenario, Probability / A, 0.7 / B, 0.4", "B2", "Take 10% off"),
        ("Scenario, Probability / A, 30 / B, 0.7", "B2", "Did you mean 30%?"),
        ("Scenario, Probability / A, -0.1 / B, 1", "B2", "from 0 to 1"),
        ("Scenario, Probability / A, 1 / B", "B3", "Type 0 for a scenario"),
        ("Scenario / A / B", "A2", "give each scenario one, such as 50%"),
        ("Scenario, Probability / On average, 1", "A2", "Choose another"),
        (rows("Active", "yes", "no"), "B2", "Only active scenarios count"),
        (rows("Demand", -0.2), "C2", "0.8 is a fifth less"),
        (rows("Transport cost", "dear"), "C2", "Transport cost"),
        (rows("Carbon price", -5), "C2", "0 or more"),
        (rows("Objective", "min impact", "min cost"), "C2", "one Objective for all scenarios"),
        (rows("Within", 0.1), "C2", "one Within for all scenarios"),
        (rows("With", "Clean"), "C2", "Status must"),
    ],
)
def test_a_bad_scenario_gets_its_cell_and_what_to_do(scenarios, cell, words):
    found = problems({"Design": "shared"}, **THREE_WAYS, Scenarios=scenarios)
    assert list(found) == [f"Scenarios!{cell}"] and words in found[f"Scenarios!{cell}"]


def test_a_shared_design_needs_scenarios_and_a_carbon_price_needs_emissions():
    assert "needs scenarios" in problems(**(TWO_SIZES | {"Scenarios": None}))["Settings!B3"]
    found = problems(**(TWO_SIZES | {"Scenarios": rows("Carbon price", 80)}))
    assert "give the emissions under Impacts" in found["Scenarios!C2"]


def test_rounded_thirds_will_do():
    scenarios = "Scenario, Probability / A, 33.33% / B, 33.33% / C, 33.33%"
    result = solve({"Design": "shared"}, Scenarios=scenarios)
    assert [s.probability for s in result.scenarios] == approx([1 / 3] * 3)
    assert result.cost == approx(300)


@pytest.mark.parametrize(
    ("scenarios", "words"),
    [
        ("Scenario, Demand / A, 120", "120 times"),
        ("Scenario, Demand / A, 20%", "0.2 times"),
        ("Scenario, Supply cost / A, 2", "Supply cost has no effect"),
        ("Scenario, Probability / A, 1", "only if Design is shared"),
    ],
)
def test_what_is_doubtful_or_does_not_count_is_said(scenarios, words):
    result = solve({"Format version": 3}, Supply="Site, Product / Farm, Goods", Scenarios=scenarios)
    (note,) = result.notes
    assert "Scenarios!B2" in note and words in note


def test_an_older_workbook_keeps_its_own_columns_as_notes():
    scenarios = "Scenario, Demand, Supply costs, Probability of it / A, 2, 3, 0.5"
    result = solve({"Format version": 2}, Scenarios=scenarios)
    assert result.scenarios[0].cost == result.cost == 300
    assert '"Demand" does not count. To use it, set Format version to 3' in " ".join(
        result.warnings
    )
    assert "Probability of it" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("weights", "sites"),
    [((1, 0, 0), ["Cheap"]), ((1, 9, 1), ["Clean"]), ((0, 0, 1), ["Cheap", "Clean", "Rural"])],
)
def test_the_weights_choose_the_point_of_the_front(weights, sites):
    named = dict(zip(("Money weight", "Impact weight", "Social weight"), weights, strict=True))
    result = solve(FRONT | named, **THREE_WAYS)
    assert result.open[1:] == sites and not any("weight" in note for note in result.notes)
    assert result.front == solve(FRONT, **THREE_WAYS).front


def test_equal_weights_choose_what_none_do():
    alike = dict.fromkeys(("Money weight", "Impact weight", "Social weight"), 5)
    assert solve(FRONT | alike, **THREE_WAYS).name == solve(FRONT, **THREE_WAYS).name


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("Money weight, 0.5", "Give Impact weight and Social weight too"),
        ("Money weight, 0 / Impact weight, 0 / Social weight, 0", "Every weight is 0"),
        ("Money weight, -1", "0 or more"),
    ],
)
def test_bad_weights_get_their_cell(rest, words):
    found = problems(**THREE_WAYS, Settings=f"Setting, Value / Objective, front / {rest}")
    assert words in found["Settings!B3"]


def test_a_weight_that_cannot_count_is_warned_of():
    assert "Objective is not front" in solve({"Money weight": 2}, **THREE_WAYS).warnings[0]
    result = solve(FRONT | {"Objectives": "cost; impact", "Social weight": 2}, **THREE_WAYS)
    assert "no such objective" in result.warnings[0]

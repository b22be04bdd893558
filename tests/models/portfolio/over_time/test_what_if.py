"""A sweep's point, or a scenario, is the plan of the workbook with that change typed in."""

import pytest

import xlportfolio
from tests.support.books import timed_book, with_cells, with_settings

CRITERIA = [
    ["Criterion", "Parent", "Timing", "Weight", "Scale"],
    ["Planet", None, None, 1],
    ["CO2", "Planet", "each period", 1, 300],
    ["NPV", None, None, 1, 100],
]
BOOK = with_settings(
    timed_book(Criteria=CRITERIA, Pathway=[["Period", "Target"], [2031, 10]]), Weight_draws=0
)


def typed(what, value):
    return {
        "Carbon price": lambda: with_settings(BOOK, Carbon_price=value),
        "Weight of Planet": lambda: with_cells(BOOK, "Criteria", D2=value, D4=1 - value),
        "Cost of Boiler": lambda: with_cells(BOOK, "Projects", B2=100 * value),
        "CO2 of Vans": lambda: with_cells(BOOK, "Projects", C4=10 * value),
        "Saving of Vans": lambda: with_cells(BOOK, "Projects", D4=5 * value),
        "Target of CO2 in 2031": lambda: with_cells(BOOK, "Pathway", B2=value),
    }[what]()


def assert_same(outcome, book):
    plan = xlportfolio.select(book)
    assert (outcome.status, outcome.totals) == (plan.status, pytest.approx(plan.totals))


@pytest.mark.parametrize(
    ("what", "low", "high"),
    [
        ("Carbon price", 0, 8),
        ("Weight of Planet", 0.1, 0.99),
        ("Cost of Boiler", 0.5, 1.5),
        ("CO2 of Vans", 1, 20),
        ("Saving of Vans", 1, 20),
        ("Target of CO2 in 2031", 10, 100),
    ],
)
def test_a_sweep(what, low, high):
    book = with_settings(BOOK, Sweep=what, Sweep_from=low, Sweep_to=high, Sweep_points=3)
    if what == "Weight of Planet":  # a third measure, between which and Solar the weight decides
        book = with_cells(book, "Projects", C4=50)
    points = xlportfolio.sensitivity(book).sweeps[what]
    for point in points:
        assert_same(
            point,
            typed(what, point.value)
            | ({"Projects": book["Projects"]} if what == "Weight of Planet" else {}),
        )
    assert points[0].totals != points[-1].totals


def test_scenarios():
    rows = [
        ["Scenario", "Change", "Of", "To"],
        ["Dear carbon", "setting", "Carbon price", 8],
        ["Overrun", "cost", "Boiler", "150%"],
        ["Better vans", "value", "CO2 of Vans", 200],
        ["Bolder", "target", "CO2 in 2031", 100],
    ]
    found = xlportfolio.sensitivity(BOOK | {"Scenarios": rows}).scenarios
    assert_same(found["Dear carbon"], typed("Carbon price", 8))
    assert_same(found["Overrun"], typed("Cost of Boiler", 1.5))
    assert_same(found["Better vans"], typed("CO2 of Vans", 20))
    assert_same(found["Bolder"], typed("Target of CO2 in 2031", 100))

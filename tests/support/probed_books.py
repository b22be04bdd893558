"""Books in which every declared input can matter, for tests/analyses/test_every_input.py."""

import csv
from pathlib import Path

import xlportfolio
from tests.support.network.books import table


def _book(base=None, **sheets):
    return (base or {}) | {name.replace("_", " "): table(text) for name, text in sheets.items()}


def _example(name):
    folder = Path(xlportfolio.__file__).parent / "workbook" / "examples" / name
    return {
        path.stem: list(csv.reader(path.read_text("utf-8").splitlines()))
        for path in folder.glob("*.csv")
    }


_QUICK = "Setting, Value / Draws, 8 / Rounds, 2 / Sweep points, 2 / Weight draws, 6"
_PLAIN = _book(
    Projects="""Project, Cost, NPV, CO2, Type, Speed, Ease
        Solar, 50, 10, 2, Energy, 1, 5
        Pump, 45, 9, 1, Energy, 2, 2
        Rail, 48, 6, 9, Freight, 4, 3
        Boxes, 30, 1, 6.5, Freight, 3, 1""",
    Criteria="Criterion, Weight / NPV, 2 / CO2, 1",
    Budget="Period, Budget / Y1, 55 / Y2, 50",
    Uncertainty="Criterion, Distribution, SD / NPV, normal, 0.3",
    Settings=_QUICK,
)
_TIMED = f"{_QUICK} / Format version, 3 / Carbon price, 2"
_OVER_TIME = _book(
    Projects="""Project, Cost, CO2, Water, Saving, Lead time, Lifetime, Type
        Solar, 50, 2, 9, 20, 0, 9, Energy
        Pump, 45, 1, 3, 16, 1, 8, Energy
        Rail, 48, 9, 1, 2, 1, 6, Freight
        Boxes, 30, 6.5, 0, 1, 0.5, 5, Freight""",
    Criteria="Criterion, Timing, Weight / CO2, each period, 1 / NPV, , 2",
    Budget="Period, Budget / 2027, 55 / 2028, 50",
    Pathway="Period, Business as usual, Cap / 2028, 30, 27 / 2030, 30, 22",
    Uncertainty="Criterion, Distribution, SD / CO2, normal, 0.3",
    Settings=_TIMED,
)
PORTFOLIOS = [
    _PLAIN,
    _book(
        _PLAIN,
        Criteria="Criterion, Weight, Target, Preference, P / NPV, 2, 9, v-shape, 4 / CO2, 1, 10",
        Rules="""Rule, Projects, With, Value, Applies to
            synergy, Pump; Rail, , 3, NPV
            requires, Solar, Boxes""",
        Uncertainty="""Applies to, Criterion, Factor, Probability
            Energy, NPV, 0.2, 0.5
            Energy, NPV, 1.5, 0.5""",
        Scenarios="Scenario, Change, Of, To / Rich, budget, Y1, 100 / Lean, status, Pump, never",
        Settings=f"{_QUICK} / Sweep, Weight of NPV / Targets, soft",
    ),
    _book(
        _PLAIN,
        Criteria="""Criterion, Parent, Preference, Q, P, S, OWA of, OWA weights
            Money
            NPV, Money, linear, 1, 5
            CO2, Money, gaussian, , , 3
            Fit, , , , , , Speed; Ease, 0.8; 0.2""",
        Judgments="A, B, Ratio, Person / NPV, CO2, 3, Finance / NPV, CO2, 1, Plant",
        Uncertainty="Criterion, Distribution, Low, High / NPV, uniform, 0.3, 1.5",
        Settings=f"{_QUICK} / Shortlist, 2",
    ),
    _book(
        _PLAIN,
        Projects="""Project, Cost, NPV, CO2, Type
            Solar, 50, 10, Low, Energy
            Pump, 45, 9, Low, Energy
            Rail, 48, 6, High, Freight""",
        Ratings="Rating, Score, Criterion / Low, 1, CO2 / High, 5, CO2",
        Uncertainty="Applies to, Criterion, Distribution / Energy, NPV, past",
        Past_projects="""Project, Group, Criterion, Estimate, Actual
            Old roof, Energy, NPV, 10, 3
            Old boiler, Energy, NPV, 10, 12
            Old lamps, Energy, NPV, 10, 9""",
    ),
    _book(
        _PLAIN,
        Projects="""Project, Cost 2027, Cost 2028, NPV, CO2
            Solar, 50, 0, 10, 2
            Pump, 45, 0, 9, 1
            Rail, 48, 0, 6, 9""",
        Budget="Period, Budget / 2027, 55 / 2028, 50",
    ),
    _book(
        _PLAIN,
        Budget="Period, Budget / Y1, 200",
        Limits="Category, Group, Measure, Min, Max, As / Type, Freight, count, 0, 1, total",
        Rules="Rule, Projects / excludes, Solar; Pump",
        Judgments="A, B, Ratio / NPV, CO2, 3",
    ),
    _book(
        _PLAIN,
        Limits="Category, Group, Measure, Min, As / Type, Freight, count, 0, total",
        Rules="Rule, Projects, Value, Applies to / synergy, Pump; Rail; Solar, 3, NPV",
        Criteria="Criterion, Weight / NPV, 3 / CO2, 1",
        Uncertainty="Criterion, Distribution, Low, High / NPV, uniform, 0.1, 3",
        Settings=f"{_QUICK} / Seed, 1".replace("Draws, 8", "Draws, 30"),
    ),
    _book(
        _PLAIN,
        Criteria="Criterion, Weight, Target / NPV, 1 / CO2, 1, 16",
        Settings=f"{_QUICK} / Targets, soft / Expected targets, at end",
    ),
    _book(
        _PLAIN,
        Budget="Period, Budget / Y1, 200",
        Rules="Rule, Projects, Value, Applies to / synergy, Pump; Rail, 3, NPV",
    ),
    _book(_PLAIN, Criteria="Criterion / NPV / CO2", Budget="Period, Budget / Y1, 25 / Y2, 70"),
    _book(
        _PLAIN,
        Criteria="Criterion, Weight / NPV, 9 / CO2, 1",
        Budget="Period, Budget / Y1, 50 / Y2, 30",
    ),
    _book(
        _PLAIN,
        Projects="""Project, Cost, NPV, CO2, Min size
            Solar, 50, 10, 2, 0.2
            Pump, 45, 9, 1
            Rail, 48, 6, 9""",
        Criteria="Criterion, Weight, Aggregate / NPV, 2 / CO2, 1, average",
        Approved="Project, Period, Size, Criterion, Scale, Median / Solar, Y1, 1, CO2, 9, 1",
        Settings=f"{_QUICK} / Max changes, 0",
    ),
    _book(
        _PLAIN,
        Approved="Project, Period / Boxes, Y1",
        Settings=f"{_QUICK} / Format version, 3",
    ),
    _OVER_TIME,
    _book(_OVER_TIME, Pathway="Period, Target, Price / 2028, 3, 1 / 2030, 8"),
    _book(
        _OVER_TIME,
        Criteria="Criterion, Timing / CO2, each period / Water, each period / NPV",
        Pathway="Period, Criterion, Target / 2028, CO2, 6 / 2030, CO2, 1",
        Settings=f"{_TIMED} / Carbon criterion, CO2 / Targets, soft",
    ),
    _book(
        _PLAIN,
        Projects="Project, Cost, NPV, CO2, Latest / Solar, 50, 10, 2, Y1 / Rail, 48, 6, 9, Y1",
        Funds="Fund, Amount, Period / Grant, 48, Y1",
        Settings=f"{_QUICK} / Format version, 3",
    ),
    _book(
        _PLAIN,
        Funds="Fund, Amount, Period, Applies to, Max share / Grant, 48, Y1, Rail, 1",
        Budget="Period, Budget / Y1, 55 / Y2, 0",
        Rules="Rule, Projects, With / after, Boxes, Rail",
        Settings=f"{_QUICK} / Format version, 3",
    ),
]


def with_a_plan(book):
    """For `evaluate`: the first and the last project, in the first and the last period."""
    starts = [[book["Projects"][i][0], book["Budget"][i][0]] for i in (1, -1)]
    return {"Approved": [["Project", "Period"], *starts]} | book


_PURCHASE = _book(
    Suppliers="""Supplier, Unit cost, Sustainability, Regional
        Arno, 10, 0.5, yes
        Brenta, 12, 0.9, no
        Cecina, 11, 0.6, no""",
    History="""Period, Arno, Brenta, Cecina
        Jan, 0.9, 0.8, 0.95
        Feb, 0.7, 0.9, 0.9
        Mar, 0.95, 0.85, 0.8
        Apr, 0.8, 1.0, 0.99""",
    Quotas="Flag, Min, Max / Regional, 0, 1",
    Settings="Setting, Value / Demand, 1000 / Grid, 4",
)
_TENDER = _book(
    Suppliers="""Supplier, Current share, Carbon, Water, Labour
        Arno, 0.5, 0.5, 0.2, 0.9
        Brenta, 0.3, 0.9, 0.6, 0.3
        Cecina, 0.2, 0.6, 0.8, 0.5""",
    Items="Item, Demand / Bolt, 100 / Nut, 60",
    Quotes="""Supplier, Item, Unit cost, From quantity
        Arno, Bolt, 10, 0
        Arno, Bolt, 9, 50
        Arno, Nut, 4, 0
        Brenta, Bolt, 12, 0
        Cecina, Nut, 5, 0""",
    Deliveries="""Supplier, Due, Delivered, Quantity
        Arno, 2026-01-10, 2026-01-12, 5
        Arno, 2026-01-20, 2026-01-20, 20
        Brenta, 2026-02-10, 2026-02-09, 10
        Cecina, 2026-03-10, 2026-03-10, 10""",
    Criteria="Criterion, Parent / Planet, / Carbon, Planet / Water, Planet / Labour,",
    Judgments="A, B, Ratio / Planet, Labour, 2 / Carbon, Water, 3",
    Settings="Setting, Value / Format version, 3 / Grid, 1",
)
PURCHASES = [
    _PURCHASE,
    _example("suppliers") | {"Settings": _PURCHASE["Settings"]},
    _book(
        _PURCHASE,
        Suppliers="Supplier, Unit cost, Sustainability, Regional / "
        "Arno, 10, Poor, yes / Brenta, 12, Good, no / Cecina, 11, Good, no",
        History="Period, Arno, Brenta, Cecina / 1, 0.9, 0.8, 0.9 / 2, 0.7, 0.9, 1 / 3, 1, 0.8, 0.8",
        Ratings="Rating, Score, Criterion / Poor, 0.2, Sustainability / Good, 0.9, Sustainability",
    ),
    _TENDER,
    _book(
        _TENDER,
        Suppliers="Supplier, Service / Arno, 0.8 / Brenta, 0.9 / Cecina, 1",
        Criteria="Criterion",
        Judgments="A, B, Ratio",
    ),
]

_FUTURES = _book(
    _example("food-retail"),
    Scenarios="Scenario, Demand, Probability / Slump, 0.8, 0.95 / Boom, 1.1, 0.05 / Test, 1.2, 0",
    Settings="Setting, Value / Objective, front / Design, shared / Carbon category, Climate change"
    " / Money weight, 2 / Impact weight, 1 / Social weight, 1",
)
NETWORKS = [
    *(_example(name) for name in ("electronics", "pulp-and-paper", "food-retail")),
    _FUTURES,
]

TEXTS = {
    "Earliest": ["Y2"],
    "Latest": ["Y1"],
    "Started": ["Y1"],
    "Current period": ["Y2"],
    "Requires": ["Boxes"],
    "After": ["Boxes"],
    "Objectives": ["NPV; Cost", "cost; impact"],
    "Adopt": ["1"],
    "Sweep": ["Weight of NPV"],
    "OWA of": ["Speed; NPV"],
    "OWA weights": ["0.1; 0.9"],
    "Measure": ["NPV"],
    "Group": ["Energy"],
    "Applies to": ["Freight", "CO2", "Boxes"],
    "Of": ["Y2", "Boxes"],
    "Period": [9, 2028, 2031],
    "To": [30],
    "Carbon criterion": ["Water"],
    "Then by": ["social"],
}
"""Values to try, by name, where the other cells of the column offer none."""

"""Small networks, written as text tables."""

import pytest

import xlportfolio
from xlportfolio.api.calls import request_for
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.network.read.book import read_network


def table(text):
    """Rows end with / or a new line, and cells with a comma."""

    def cell(word):
        try:
            return float(word)
        except ValueError:
            return word or None

    lines = text.strip().replace(" / ", "\n").splitlines()
    return [[cell(word.strip()) for word in line.split(",")] for line in lines]


def book(**sheets):
    """100 units go from Farm to Town, at 1 to buy and 2 to carry, unless a sheet is replaced."""
    plain = {
        "Sites": "Site, Kind / Farm, supplier / Town, market",
        "Supply": "Site, Product, Unit cost / Farm, Goods, 1",
        "Demand": "Site, Product, Quantity / Town, Goods, 100",
        "Lanes": "From, To, Unit cost / Farm, Town, 2",
    }
    return {name: table(text) for name, text in (plain | sheets).items() if text}


def solve(settings=None, **sheets):
    return xlportfolio.network(book(**sheets), settings=settings)


def problems(settings=None, **sheets):
    with pytest.raises(xlportfolio.InputError) as error:
        solve(settings, **sheets)
    return {problem.place: problem.message for problem in error.value.problems}


def brief_of(tables):
    return read_network(Reader(request_for(tables, {}, None)[0].book), {}).brief


def carried(result):
    totals = {}
    for flow in result.flows:
        totals[flow.source, flow.target] = totals.get((flow.source, flow.target), 0) + flow.quantity
    return totals


THREE_WAYS = {
    "Sites": """Site, Kind, Fixed cost, Jobs, Regional factor
        Farm, supplier
        Cheap, warehouse, 100, 2, 1
        Clean, warehouse, 140, 3, 1
        Rural, warehouse, 110, 4, 2
        Town, market""",
    "Lanes": "From, To / Farm, warehouse / warehouse, Town",
    "Demand": "Site, Product, Quantity, Price / Town, Goods, 100, 5",
    "Impacts": "Activity, Applies to, CO2 / site, Cheap, 50 / site, Clean, 10 / site, Rural, 60",
}
"""Each warehouse is best on one objective. Sales of 500 less purchases of 100 leave 400."""

TWO_SIZES = {
    "Sites": """Site, Kind, Fixed cost, Capacity
        Farm, supplier
        Small, warehouse, 100, 100
        Large, warehouse, 160, 200
        Town, market""",
    "Lanes": "From, To, Unit cost / Farm, warehouse, 0 / warehouse, Town, 2",
    "Scenarios": "Scenario, Demand, Probability / Slump, 0.5, 0.75 / Boom, 1.5, 0.25",
    "Settings": "Setting, Value / Format version, 3 / Design, shared",
}
"""Only Large serves the boom. It costs 610 there, and 310 in the slump, where Small costs 250."""

"""Reads the Scenarios sheet and the sweep's settings into the `Questions` of `sensitivity`."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlportfolio.models.portfolio.what_if.study import Questions
from xlportfolio.tables.cells import Value
from xlportfolio.tables.names import name_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.table import Row
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.book import Portfolio, read_portfolio
from xlportfolio.workbook.portfolio.read.scenarios import read_scenario
from xlportfolio.workbook.portfolio.read.sweep import read_sweep
from xlportfolio.workbook.portfolio.read.uncertainty import stochastic_book_of
from xlportfolio.workbook.settings import read_settings


@dataclass(frozen=True)
class WhatIf:
    """The input of `sensitivity`: the base case, and the variations of it to solve."""

    portfolio: Portfolio
    questions: Questions


def read_what_if(reader: Reader, overrides: Mapping[str, Value]) -> WhatIf:
    """The whole workbook, as the Method setting needs it. Raises InputError on any fault."""
    method = read_settings(reader, overrides)[sheets.METHOD]
    carry_over = method != "select"
    table = reader.table(sheets.SCENARIOS)
    portfolio = read_portfolio(reader, overrides, carry_over)
    stochastic = stochastic_book_of(reader, portfolio, uncertain=method == "sdp").stochastic
    settings = portfolio.settings
    grouped: dict[str, tuple[str, list[Row]]] = {}
    for row in table.rows if table else ():
        if (name := row.need(sheets.SCENARIO)) and row.need(sheets.CHANGE):
            grouped.setdefault(name_key(name), (name, []))[1].append(row)
    scenarios = {
        name: read_scenario(reader, portfolio.problem, rows, overrides, carry_over)
        for name, rows in grouped.values()
    }
    sweep = read_sweep(settings, portfolio.problem, reader.findings)
    reader.findings.raise_errors()
    spread, draws = settings[sheets.WEIGHT_SPREAD], int(settings[sheets.WEIGHT_DRAWS])
    return WhatIf(portfolio, Questions(stochastic, method, sweep, scenarios, spread, draws))

"""Reads one scenario's rows into a changed `Problem`."""

from collections.abc import Mapping
from dataclasses import replace

from xlportfolio.models.portfolio import changes
from xlportfolio.models.portfolio.problem import COST, Problem
from xlportfolio.tables.cells import Value
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.kinds import Number
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row
from xlportfolio.wording import money, percent
from xlportfolio.workbook import shared
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.book import read_portfolio
from xlportfolio.workbook.portfolio.read.links import ProjectNames
from xlportfolio.workbook.portfolio.read.sweep import (
    NO_PRICE,
    amount_named,
    has_a_price,
    listed_measures,
    weighted,
)
from xlportfolio.workbook.portfolio.time_sheets import CARBON_PRICE

_OPTIONS = [s for s in sheets.SELECTION_SETTINGS if s not in (sheets.SHORTLIST, shared.TIME_LIMIT)]
_VALUE = sheets.NEW_VALUE.name
_AMOUNT = Field(_VALUE, Number())


def read_scenario(
    reader: Reader,
    problem: Problem,
    rows: list[Row],
    overrides: Mapping[str, Value],
    carry_over: bool,
) -> Problem:
    """The problem with one scenario's changes. A changed setting has the workbook read again."""
    seen: dict[tuple[str | None, str], Row] = {}
    for row in rows:
        first = seen.setdefault((row.get(sheets.CHANGE), name_key(row.text(sheets.CHANGED))), row)
        if first is not row:
            row.error(
                sheets.CHANGED, f"Row {first.number} of this scenario changes the same thing."
            )
    changed = _settings([row for row in rows if row.get(sheets.CHANGE) == "setting"])
    price = changed.pop(CARBON_PRICE.name, None)
    if changed:
        try:
            problem = read_portfolio(
                Reader(reader.book), {**overrides, **changed}, carry_over
            ).problem
        except InputError as error:
            message = f"With this scenario's settings: {error.problems[0].message}"
            rows[0].error(sheets.SCENARIO, message)
    if isinstance(price, float):
        problem = changes.with_carbon_price(problem, price)
        if not has_a_price(problem):
            rows[0].warn(sheets.SCENARIO, NO_PRICE)
    makers = {
        "budget": _budget,
        "status": _status,
        "target": _target,
        "cost": _amount,
        "value": _amount,
    }
    for row in rows:
        if make := makers.get(row.get(sheets.CHANGE) or ""):
            problem = make(problem, row)
    return _weights(problem, [row for row in rows if row.get(sheets.CHANGE) == "weight"])


def _named(row: Row, among: Names) -> int | None:
    row.need(sheets.CHANGED)
    return row.pick(sheets.CHANGED, among)


def _where(row: Row) -> str:
    return str(row.ref(sheets.NEW_VALUE))


def _budget(problem: Problem, row: Row) -> Problem:
    periods = Names("a period", (period.name for period in problem.periods))
    amount, t = row.need(Field(_VALUE, Number(least=0))), row.pick(sheets.CHANGED, periods)
    which = range(len(periods.names)) if t is None else [t]
    if amount and amount < 10 and any(20 * amount < problem.periods[s].budget for s in which):
        row.error(
            sheets.NEW_VALUE, "This looks like a share, but a budget needs an amount of money."
        )
    return changes.with_budgets(problem, dict.fromkeys(which, amount or 0.0), _where(row))


def _status(problem: Problem, row: Row) -> Problem:
    if (j := _named(row, ProjectNames(problem.projects))) is None:
        return problem
    return changes.with_status(
        problem, j, row.get(replace(sheets.STATUS, name=_VALUE)), _where(row)
    )


def _target(problem: Problem, row: Row) -> Problem:
    known = (c.name for c in (*problem.criteria, *problem.milestones))
    names = Names("a criterion with a column of its own", known)
    if (i := _named(row, names)) is None:
        return problem
    return changes.with_target(problem, names.names[i], row.get(_AMOUNT), _where(row))


def _amount(problem: Problem, row: Row) -> Problem:
    """A project's cost or value, as an amount or as a percentage of what is listed."""
    named = None
    if row.get(sheets.CHANGE) == "cost":
        j = _named(row, ProjectNames(problem.projects))
        named = None if j is None else (COST, j)
    elif (text := row.need(sheets.CHANGED)) and not (named := amount_named(text, problem)):
        example = f"{listed_measures(problem)[-1]} of {problem.projects[0].name}"
        row.error(sheets.CHANGED, f'Found "{text}". Name a column and a project, as in {example}.')
    amount = row.need(_AMOUNT)
    if named is None or amount is None:
        return problem
    measure, j = named
    listed = changes.amount_of(problem, j, measure)
    if row.is_percentage(_AMOUNT) and (measure == COST or abs(listed) > 1):
        amount *= listed
    elif 0 < amount < 3 and 20 * amount < abs(listed):
        message = f"This counts as {money(amount)} in place of {money(listed)}."
        row.warn(sheets.NEW_VALUE, f"{message} For a multiple, type {percent(amount)}.")
    return changes.with_amount(problem, j, measure, amount)


def _weights(problem: Problem, rows: list[Row]) -> Problem:
    names = Names("a criterion", weighted(problem))
    weights, leaves = dict[str, float](), set[str]()
    for row in rows:
        if (i := _named(row, names)) is None:
            continue
        name = names.names[i]
        parts = changes.parts_of(problem, name)
        if name not in weights and not leaves.isdisjoint(parts):
            row.error(sheets.CHANGED, "Give a weight to a parent or to its parts, and not to both.")
        leaves.update(parts)
        weights[name] = row.need(Field(_VALUE, Number(0, 1, share=True))) or 0.0
        whole = sum(weights.values())
        if whole > 1 + 1e-9 or (whole == 0 and len(leaves) == len(problem.criteria)):
            row.error(
                sheets.NEW_VALUE,
                "A scenario's weights are shares of the whole, so they cannot sum to more than 1, "
                "or all be 0.",
            )
            return problem
    return changes.with_weights(problem, weights) if weights else problem


def _settings(rows: list[Row]) -> dict[str, Value]:
    known = Names("a setting that a scenario can change", (setting.name for setting in _OPTIONS))
    found: dict[str, Value] = {}
    for row in rows:
        if (position := _named(row, known)) is not None:
            setting = _OPTIONS[position]
            if (value := row.need(replace(setting, name=_VALUE, default=None))) is not None:
                found[setting.name] = value
    return found

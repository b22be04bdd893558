"""Reads the Pathway sheet and the carbon settings: the horizon, its milestones and prices."""

import re
from collections.abc import Sequence
from itertools import pairwise

from xlportfolio.models.portfolio.plan import clean_sum
from xlportfolio.models.portfolio.problem import Milestone, Pathway, Period
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.names import Names
from xlportfolio.tables.periods import is_period, is_year, time_key, year_of
from xlportfolio.tables.reader import Reader, has_header
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import figure, listing
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio import time_sheets as timed
from xlportfolio.workbook.portfolio.read.criteria import Criteria
from xlportfolio.workbook.portfolio.read.spend import months_in

_FURTHEST = 200
"""Years after the budget's last."""
_WORDS = {12: "year", 6: "half-year", 3: "quarter", 1: "month"}
_SET_TIMING = "On Criteria, add a column Timing, and set it to each period for a yearly result."


def pathway_table(reader: Reader, used: bool, current: bool) -> Table | None:
    """The sheet's table if the plan has results over time. Otherwise it may be the user's own."""
    name = reader.sheet(timed.PATHWAY)
    if name is None or used:
        return reader.table(timed.PATHWAY)
    if has_header(reader.book, name, timed.PATHWAY) or reader.assignments.sheet_of(timed.PATHWAY):
        table = (reader if current else Reader(reader.book)).table(timed.PATHWAY)
        if table and table.rows:
            report = reader.findings.error if current else reader.findings.warn
            message = (
                f"These rows cannot count, since no criterion counts in each period. {_SET_TIMING}"
            )
            report(table.rows[0].ref(timed.PATHWAY_PERIOD), message)
    else:
        reader.findings.note(
            Ref(name), f"This sheet is not read. To use it as targets by year: {_SET_TIMING}"
        )
    return None


def read_pathway(
    reader: Reader,
    table: Table | None,
    criteria: Criteria,
    periods: Sequence[Period],
    settings: Settings,
    money: Sequence[str],
) -> Pathway:
    """`money` are the criteria that read the Saving column, and so are not carbon."""
    horizon = _Horizon([period.name for period in periods])
    rated = Names("a criterion whose Timing is each period", criteria.each_period)
    others = [name for name in rated.names if name not in money]
    only = next(iter(others or rated.names), None) if len(others or rated.names) == 1 else None
    milestones, usual = list[Milestone](), dict[tuple[str, int], float]()
    prices, seen = {0: settings[timed.CARBON_PRICE]}, dict[tuple[object, int], Row]()
    for row in table.rows if table else ():
        if (t := horizon.place(row)) is None:
            continue
        if (price := row.get(timed.PRICE)) is not None:
            if seen.setdefault((timed.PRICE, t), row) is not row and price != prices[t]:
                row.error(timed.PRICE, f"Row {seen[timed.PRICE, t].number} has another Price.")
            prices[t] = price
        if name := _criterion(row, rated, only):
            if (first := seen.setdefault((name, t), row)) is not row:
                row.error(
                    timed.PATHWAY_PERIOD, f"Row {first.number} is for this period too. Keep one."
                )
            if (amount := row.get(timed.USUAL)) is not None:
                usual[name, t] = amount
            milestones += _milestone(row, name, t, criteria.rows[name].get(sheets.GOAL) == "max")
    return Pathway(
        tuple(horizon.names[len(periods) :]),
        tuple(sorted(milestones, key=lambda each: each.period)),
        usual,
        _carbon(reader, settings, rated, others, any(prices.values())),
        prices,
        _WORDS.get(months_in(periods) or 0, "period") if horizon.is_even else "period",
    )


def _criterion(row: Row, rated: Names, only: str | None) -> str | None:
    """Of a row that says something about one."""
    if not row.blank(timed.PATHWAY_CRITERION):
        position = row.pick(timed.PATHWAY_CRITERION, rated)
        return None if position is None else rated.names[position]
    stated = [c for c in (timed.PATHWAY_TARGET, timed.USUAL, timed.CAP) if not row.blank(c)]
    if stated and not rated.names:
        row.error(stated[0], f"No criterion counts in each period. {_SET_TIMING}")
    elif stated and not only:
        row.need(timed.PATHWAY_CRITERION, f"Say whether this is for {listing(rated.names, 'or')}.")
    return only if stated else None


def _milestone(row: Row, name: str, period: int, maximise: bool) -> list[Milestone]:
    target, usual, cap = (row.get(c) for c in (timed.PATHWAY_TARGET, timed.USUAL, timed.CAP))
    if target is not None and row.is_percentage(timed.PATHWAY_TARGET):
        amount = f", such as {figure(target * usual)}" if usual else ""
        row.error(timed.PATHWAY_TARGET, f"Target is an amount of {name}{amount}, and not a share.")
    if cap is None:
        where = str(row.ref(timed.PATHWAY_TARGET))
        return [] if target is None else [Milestone(name, period, target, where)]
    if row.is_percentage(timed.CAP):
        row.error(timed.CAP, "Cap is an amount, and not a share.")
    if usual is None:
        row.need(timed.USUAL, "A Cap is met by cutting from it.")
        return []
    cut = clean_sum([usual, -cap] if maximise else [cap, -usual])
    if target is not None and abs(target - cut) > 1e-9 * abs(usual):
        row.error(
            timed.PATHWAY_TARGET,
            f"Target is {figure(target)}, but Business as usual and Cap give {figure(cut)}. Clear "
            "Target or Cap.",
        )
    return [Milestone(name, period, cut, str(row.ref(timed.CAP)), usual)]


def _carbon(
    reader: Reader, settings: Settings, rated: Names, others: list[str], priced: bool
) -> str | None:
    at = settings.ref(timed.CARBON_CRITERION) or settings.ref(timed.CARBON_PRICE) or Ref("")
    if name := settings.get(timed.CARBON_CRITERION):
        if (position := rated.find(name)) is not None:
            return rated.names[position]
        reader.findings.error(at, rated.complaint(name))
    elif len(others) == 1:
        return others[0]
    elif priced and others:
        reader.findings.error(
            at,
            f"Set Carbon criterion on Settings, to say whether {listing(others, 'or')} has the "
            "price.",
        )
    elif priced:
        message = (
            f"Carbon price does not count, since no criterion is carbon by period. {_SET_TIMING}"
        )
        reader.findings.warn(at, message)
    elif others:
        reader.findings.note(at, "For a cost curve, set Carbon criterion on Settings.")
    return None


class _Horizon:
    """The budget's periods, to which Pathway's rows add later ones."""

    def __init__(self, names: list[str]) -> None:
        self.names, self._own = names, len(names)
        years = [year_of(name) or 0 for name in names] if all(map(is_year, names)) else []
        self._yearly = bool(years) and all(b == a + 1 for a, b in pairwise(years))
        self.is_even = self._yearly or not years
        """False for years that have gaps, whose periods are of no one length."""

    def place(self, row: Row) -> int | None:
        """The position of the row's period, or None after an error."""
        name = row.need(timed.PATHWAY_PERIOD)
        if name is None or not self.names:
            return None
        known = Names("a period of the Budget sheet", self.names)
        if (position := known.find(name)) is not None:
            return position
        if self._yearly:
            return self._year(row, name)
        last = self.names[-1]
        dated = is_period(name) and is_period(last) and bool(year_of(name)) == bool(year_of(last))
        if dated and time_key(name) < time_key(last):
            row.error(timed.PATHWAY_PERIOD, f"{known.complaint(name)} List later periods in order.")
            return None
        if year_of(name) and not year_of(last):
            row.error(
                timed.PATHWAY_PERIOD,
                f"It is unclear how long after {last} the year {name} is. Name the periods of "
                "Budget as years.",
            )
            return None
        self.names.append(name)
        return len(self.names) - 1

    def _year(self, row: Row, name: str) -> int | None:
        first = year_of(self.names[0]) or 0
        position = (year_of(name) or 0) - first
        if not is_year(name) or position >= self._own + _FURTHEST:
            advice = f"Name a year, such as {self.names[-1]}."
            row.error(timed.PATHWAY_PERIOD, f'"{name}" is not a year of this plan. {advice}')
            return None
        if position < 0:
            row.error(
                timed.PATHWAY_PERIOD,
                f"{name} is before the first period, {self.names[0]}, so no project can count in "
                "it. Delete the row, or start Budget earlier.",
            )
            return None
        while len(self.names) <= position:
            self.names.append(re.sub("[0-9]+", _next_year, self.names[-1]))
        return position


def _next_year(digits: re.Match[str]) -> str:
    width = len(digits[0])
    return f"{(int(digits[0]) + 1) % 10**width:0{width}}"

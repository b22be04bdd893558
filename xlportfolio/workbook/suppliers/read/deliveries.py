"""Reads an order log into each supplier's service by month."""

import datetime

import numpy as np

from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.tables.kinds import BadValueError, Notation, YesNo
from xlportfolio.tables.names import Names
from xlportfolio.tables.numbers import plain_number
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import counted, listing, number
from xlportfolio.workbook.suppliers import sheets

_Readings = dict[str, datetime.date]


def monthly_service(table: Table, names: Names) -> Floats:
    """The share of units that were on time and sound: a row for each month due, NaN in the gaps.

    A delivery that has not come is late if the log goes on past its day, and otherwise left out.
    """
    dates = _dates(table)
    come = (day for (_, column), day in dates.items() if column is sheets.DELIVERED)
    today = max(come, default=datetime.date.min)
    weighed = any(not row.blank(sheets.QUANTITY) for row in table.rows)
    entries, waiting = [], []
    for row in table.rows:
        supplier = _sender(row, names)
        due, came = dates.get((row, sheets.DUE)), dates.get((row, sheets.DELIVERED))
        quantity = row.need(sheets.QUANTITY, "Other rows have one.") if weighed else 1.0
        sound = _sound_units(row, quantity or 0.0, weighed)
        if supplier is None or due is None or not quantity:
            continue
        if came is None and due >= today:
            waiting.append((row, names.names[supplier], due))
        else:
            good = sound if came and came <= due else 0.0
            entries.append((12 * due.year + due.month, supplier, quantity, good))
    _report_open(waiting, today)
    months = {month: t for t, month in enumerate(sorted({entry[0] for entry in entries}))}
    units = np.zeros((2, len(months), len(names.names)))
    for month, supplier, *amounts in entries:
        units[:, months[month], supplier] += amounts
    service: Floats = units[1] / np.where(units[0] > 0, units[0], np.nan)
    return service


def _report_open(waiting: list[tuple[Row, str, datetime.date]], end: datetime.date) -> None:
    """The calendar only decides on a warning, so that a log gives the same figures on any day."""
    left_out = f"The log ends on {end}, so {counted(len(waiting), 'open order')} cannot count."
    if overdue := [each for each in waiting if each[2] < datetime.date.today()]:
        who = listing(dict.fromkeys(name for _, name, _ in overdue), most=5)
        advice = "To count an order as late, give it a Delivered after its Due."
        overdue[0][0].warn(sheets.DELIVERED, f"{left_out} Some from {who} are overdue. {advice}")
    elif waiting:
        waiting[0][0].note(sheets.DELIVERED, left_out)


def _sender(row: Row, names: Names) -> int | None:
    name = row.need(sheets.SENDER)
    found = names.find(name) if name else None
    if name and found is None:
        advice = (
            "Add it to Suppliers, with Status never if it is not to be used, or delete the row."
        )
        row.error(sheets.SENDER, f"{names.complaint(name).strip()} {advice}", f"unknown {name}")
    return found


def _sound_units(row: Row, quantity: float, weighed: bool) -> float:
    raw = row.raw(sheets.REJECTED)
    if not row.blank(sheets.REJECTED) and plain_number(raw) is None:
        try:
            return 0.0 if YesNo().parse(raw, Notation()) else quantity
        except BadValueError:
            pass  # it is refused below, as a number
    rejected = row.get(sheets.REJECTED) or 0.0
    if row.is_percentage(sheets.REJECTED):
        rejected *= quantity
    if rejected > quantity > 0:
        than = f"the Quantity of {number(quantity)}" if weighed else "1, and there is no Quantity"
        row.error(sheets.REJECTED, f"Rejected is {number(rejected)}, above {than}. Correct it.")
    return max(quantity - rejected, 0.0)


def _dates(table: Table) -> dict[tuple[Row, Field[_Readings]], datetime.date]:
    """One date such as 25/03/2026 tells the order of day and month for all."""
    cells = {
        (row, column): found
        for row in table.rows
        for column in (sheets.DUE, sheets.DELIVERED)
        if (found := row.need(column) if column is sheets.DUE else row.get(column))
    }
    sure = {order for found in cells.values() if len(found) == 1 for order in found} - {""}
    dates = {}
    for (row, column), found in cells.items():
        meant = {day for order, day in found.items() if len(sure) != 1 or order in {"", *sure}}
        if len(meant) == 1:
            dates[row, column] = meant.pop()
        else:
            message = "It is not clear which is the day. Enter dates as dates, or like 2027-01-31."
            row.error(column, message)
    return dates

"""Reads the History sheet: each supplier's service, period by period."""

import datetime
import re
from itertools import pairwise

import numpy as np

from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.tables import totals
from xlportfolio.tables.cells import Value
from xlportfolio.tables.dates import in_time_order
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import counted
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.read.by_supplier import figure_at, supplier_columns

_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|avg|median|min|max|sd|st\.? ?dev\w*)\.?:?")


def read_history(table: Table, names: Names, needed: list[int]) -> Floats:
    """A row for each period, the oldest first, with NaN in the gaps."""
    rows, columns = _periods(table), supplier_columns(table, names, needed)
    history = np.full((len(rows), len(names.names)), np.nan)
    for i, position in columns.items():
        what = f"Service of {names.names[i]}"
        history[:, i] = np.minimum(
            [figure_at(row, position, sheets.SHARE, what) for row in rows], 1
        )
        if i in needed and (count := int((~np.isnan(history[:, i])).sum())) < 2:
            table.findings.error(
                table.header_ref(position),
                f"{names.names[i]} has {counted(count, 'period')} of history, but its risk needs "
                "two or more. Add some, or set its Max share to 0.",
            )
    filled = np.flatnonzero(~np.isnan(history).all(axis=1))
    return history[filled[0] : filled[-1] + 1] if len(filled) else history


def _periods(table: Table) -> list[Row]:
    rows: dict[str, Row] = {}
    for row in table.rows:
        key = name_key(row.need(sheets.PERIOD) or "")
        if _SUMMARY.fullmatch(key) or totals.is_total(key) or _sums_up(row, key, rows):
            row.note(sheets.PERIOD, "This row sums up the others, and is skipped.")
        elif key and (first := rows.setdefault(key, row)) is not row:
            at = first.ref(sheets.PERIOD).cell
            row.error(sheets.PERIOD, f"This period is listed already, at {at}. Add its year?")
    listed, ordered = list(rows.values()), _oldest_first(rows)
    if ordered != listed:
        message = "The periods are taken in order of time, not as they are listed."
        listed[0].note(sheets.PERIOD, message)
    return ordered


def _sums_up(row: Row, name: str, above: dict[str, Row]) -> bool:
    """Whether a row is a subtotal, such as `2025 average` below that year's months."""
    if not totals.mentions_total(name):
        return False
    return any(totals.adds_up(row, [*above.values()][::-1], mean=mean) for mean in (True, False))


def _oldest_first(rows: dict[str, Row]) -> list[Row]:
    listed = list(rows.values())
    times = [_time(row.raw(sheets.PERIOD)) for row in listed]
    if len({time[0] for time in times}) != 1 or not times[0][0]:
        return [rows[name] for name in in_time_order(list(rows)) or rows]
    falls = sum(a > b for a, b in pairwise(times))
    if (
        falls == 1
        and len(times) > 2
        and times[-1] < times[0]
        and max(times)[1] in ([12], [52], [53])
    ):
        return listed  # months or weeks that run over the turn of a year
    return sorted(listed, key=lambda row: _time(row.raw(sheets.PERIOD)))


def _time(period: Value) -> tuple[str, list[int]]:
    """The form of a label that tells its place in time (12, 2026-03, 2026 Q1), and that place."""
    text = period.isoformat() if isinstance(period, datetime.date) else as_text(period)
    parts = [int(part) for part in re.findall("[0-9]+", text)]
    if re.fullmatch("[0-9]{1,9}", text):
        return "number", parts
    if re.fullmatch(r"[12][0-9]{3}[-/ ]?[QWMH]?[0-9][-/:T0-9]*", text):
        return "date", parts
    return "", parts

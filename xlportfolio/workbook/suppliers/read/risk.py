"""Reads the suppliers' track record, from whichever sheet has it, into service and `Risk`."""

from dataclasses import dataclass

import numpy as np

from xlportfolio.models.suppliers.risk import Floats, Risk, recent_means
from xlportfolio.models.suppliers.short_history import ENOUGH_PERIODS, unseen_variances
from xlportfolio.tables.names import Names
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Schema
from xlportfolio.tables.settings import OVERRIDE, Settings
from xlportfolio.tables.table import Table
from xlportfolio.wording import counted, listing
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.read.covariance import read_covariance
from xlportfolio.workbook.suppliers.read.deliveries import monthly_service
from xlportfolio.workbook.suppliers.read.history import read_history
from xlportfolio.workbook.suppliers.read.newer import newer_table


@dataclass(frozen=True)
class TrackRecord:
    """What the suppliers' past service gives the model."""

    risk: Risk | None
    """None if there are errors."""
    services: dict[int, float]
    """By supplier, its mean service in History, with recent periods weighing more."""
    source: str
    """Where the risk came from, in words."""


def read_risk(
    reader: Reader, settings: Settings, suppliers: list[str], needed: list[int], current: bool
) -> TrackRecord | None:
    """None if no sheet has figures. Only the `needed` suppliers must have a record.

    Covariance takes precedence over a history, except for semivariance.
    """
    names = Names("a supplier", suppliers)
    covariance_table = _filled(reader, sheets.COVARIANCE)
    history_table = _past(reader, not covariance_table, current)
    downside = settings[sheets.RISK] == "semivariance"
    if not (history_table or covariance_table):
        return None
    if downside and not history_table:
        at = settings.ref(sheets.RISK) or OVERRIDE
        reader.findings.error(at, "Semivariance needs a History: covariances do not tell of falls.")
    for_risk = downside or not covariance_table
    history = _service_levels(history_table, names, needed if for_risk else [])
    services = _means(history)
    if covariance_table and not (history_table and downside):
        if history_table:
            reader.findings.warn(
                history_table.ref, "Risk comes from Covariance, not from this sheet."
            )
        matrix = read_covariance(covariance_table, names, needed)
        return TrackRecord(
            None if matrix is None else Risk(matrix), services, covariance_table.grid.name
        )
    assert history_table
    if covariance_table:
        reader.findings.warn(
            covariance_table.ref, "This is not used, since semivariance comes from History."
        )
    short = (~np.isnan(history)).sum(axis=0) < 2
    if short[needed].any() or len(history) < 2:
        return TrackRecord(None, dict.fromkeys(needed, 0.0) | services, "")
    unseen = np.zeros(len(suppliers))
    if needed:
        unseen[needed] = unseen_variances(history[:, needed])
    _note_weaknesses(
        history_table, history[:, needed], [names.names[i] for i in needed], unseen[needed]
    )
    risk = Risk.from_history(np.where(short, 0.0, history), downside).with_own(unseen)
    return TrackRecord(
        risk, services, f"{history_table.grid.name}, {counted(len(history), 'period')}"
    )


def read_service(reader: Reader, suppliers: list[str], current: bool) -> TrackRecord:
    """For an order whose risk is its late units, and so needs only each supplier's mean."""
    if covariance := _filled(reader, sheets.COVARIANCE):
        message = "This is not used: with Quotes, risk is the share of units that are late."
        reader.findings.warn(covariance.ref, message)
    table = _past(reader, True, current)
    history = _service_levels(table, Names("a supplier", suppliers), [])
    counts = (~np.isnan(history)).sum(axis=0)
    short = [name for name, n in zip(suppliers, counts, strict=True) if 0 < n < ENOUGH_PERIODS]
    if table and short:
        _warn_of_short_records(table, short)
    source = f"{table.grid.name}, {counted(len(history), 'period')}" if table else "Service"
    return TrackRecord(None, _means(history), source)


def _filled(reader: Reader, schema: Schema) -> Table | None:
    table = reader.table(schema)
    return table if table and _has_figures(table) else None


def _past(reader: Reader, needed: bool, current: bool) -> Table | None:
    """History, or else the order log."""
    history = _filled(reader, sheets.HISTORY)
    log = newer_table(reader, sheets.DELIVERIES, current or (needed and not history))
    if history and log:
        message = f"This is not used, since {history.grid.name} is filled in. Keep one of the two."
        reader.findings.warn(log.ref, message)
    return history or log


def _service_levels(table: Table | None, names: Names, needed: list[int]) -> Floats:
    if table is None:
        return np.zeros((0, len(names.names)))
    if table.schema is sheets.HISTORY:
        return read_history(table, names, needed)
    history = monthly_service(table, names)
    for i in needed:
        if (count := int((~np.isnan(history[:, i])).sum())) < 2:
            table.findings.error(
                table.header_ref(table.locate(sheets.SENDER) or 1),
                f"{names.names[i]} has deliveries in {counted(count, 'month')}, but its risk needs "
                "two or more. Add some, or set its Status to never.",
            )
    return history


def _means(history: Floats) -> dict[int, float]:
    seen = np.flatnonzero(~np.isnan(history).all(axis=0)).tolist()
    return dict(zip(seen, recent_means(history[:, seen]).tolist(), strict=True))


def _has_figures(table: Table) -> bool:
    key = table.position(table.schema.columns[0].name)
    return any(c != key for row in table.rows for c in row.cells)


def _warn_of_short_records(table: Table, names: list[str], more: str = "") -> None:
    table.findings.warn(
        table.ref,
        f"The record of {listing(names, most=5)} has under {ENOUGH_PERIODS} periods, too few to "
        f"tell a risk.{more} Add periods if you can.",
    )


def _note_weaknesses(table: Table, history: Floats, names: list[str], unseen: Floats) -> None:
    findings, counts = table.findings, (~np.isnan(history)).sum(axis=0)
    if gaps := int(np.isnan(history).sum()):
        message = f"Blank cells ({gaps:,}) are taken as gaps in the record, not as a service of 0."
        findings.note(table.ref, message)
    if short := [name for name, n in zip(names, counts, strict=True) if n < ENOUGH_PERIODS]:
        assumed = " By it some mix would have none, so a usual swing is assumed for the rest."
        _warn_of_short_records(table, short, assumed if unseen.any() else "")
    elif len(history) <= len(names):
        findings.warn(
            table.ref,
            f"With {counted(len(history), 'period')} for {counted(len(names), 'supplier')}, some "
            "mixes look safer than they are, by chance. Add periods, or limit Max suppliers.",
        )
    swings = np.nanmax(history, axis=0) - np.nanmin(history, axis=0) + unseen
    if steady := [name for name, swing in zip(names, swings, strict=True) if not swing]:
        findings.warn(
            table.ref, f"The service of {listing(steady)} never varies, so it has no swing."
        )

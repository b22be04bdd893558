"""Reads a whole supplier workbook into a `Purchase` or, if it is a MILP, a `Tender`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlportfolio.models.suppliers.orders import Order, lines_of
from xlportfolio.models.suppliers.problem import TOKEN, Purchase, Supplier
from xlportfolio.models.suppliers.risk import Risk
from xlportfolio.models.suppliers.tender.problem import Tender
from xlportfolio.tables import amounts
from xlportfolio.tables.cells import Ref, Value
from xlportfolio.tables.named_rows import named_rows
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Field
from xlportfolio.tables.settings import OVERRIDE, SETTING, VALUE, Settings
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import listing
from xlportfolio.workbook import shared
from xlportfolio.workbook.settings import is_current, read_settings
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.layout import SUPPLIERS
from xlportfolio.workbook.suppliers.read.newer import newer_table
from xlportfolio.workbook.suppliers.read.offers import (
    MOST_SUPPLIERS,
    Offers,
    check_columns,
    current_shares,
    read_offers,
    with_service,
)
from xlportfolio.workbook.suppliers.read.quotes import PriceList, bidders, read_price_list
from xlportfolio.workbook.suppliers.read.risk import TrackRecord, read_risk, read_service
from xlportfolio.workbook.suppliers.read.scores import Scores, read_scores


@dataclass(frozen=True)
class SupplierBook:
    """A purchase, and where its conditions stand in the workbook."""

    purchase: Purchase
    tender: Tender | None
    """There is one unless the risk comes from covariances."""
    today: Order | None
    settings: Settings
    currency: str
    risk_source: str
    scores: Scores
    offers: list[Row]
    quotas: list[Row]
    prices: PriceList | None
    notes: tuple[str, ...]
    never: Mapping[str, str]
    """The suppliers whose Status is never, each with that cell."""


def read_suppliers(reader: Reader, overrides: Mapping[str, Value]) -> SupplierBook:
    """The whole supplier workbook. Raises InputError with every fault that was found."""
    settings = read_settings(reader, overrides, SUPPLIERS)
    table, items, quotes, current = _tables(reader, settings)
    _check_settings(reader, settings, overrides, bool(items))
    rows = named_rows(table, sheets.SUPPLIER, sheets.UNIT_COST, subtotals=False) if table else {}
    listed, demand = list(rows.values()), settings.get(sheets.DEMAND)
    names = list(rows if table or not quotes else bidders(quotes))
    prices = read_price_list(items, quotes, names, demand) if quotes else None
    if items and prices:
        demand = float(sum(item.demand for item in prices.items))
    scores = read_scores(reader, settings, table, listed, current)
    offers = Offers([Supplier(name, 0.0, 0.0) for name in names], {}, {})
    if table:
        offers = read_offers(reader, table, rows, demand, not (quotes or items), current)
    elif quotes and (quotas := reader.table(sheets.QUOTAS)) and quotas.rows:
        reader.findings.error(quotas.ref, "Quotas need a Suppliers sheet with their columns.")
    shares = current_shares(listed) if current else []
    if table:
        check_columns(table, len(names))
    money = amounts.columns(table, (sheets.UNIT_COST.name, sheets.FIXED_COST.name))
    quoted = amounts.columns(quotes, [sheets.PRICE.name])
    given = [*quoted, *money, *amounts.given(settings, [sheets.BUDGET])]
    amounts.require_one_unit(given, reader.findings)
    if quotes and not table:
        listed = list(bidders(quotes).values())
    suppliers, record = _with_record(reader, settings, offers.suppliers, listed, prices, current)
    if demand and not (demand.is_integer() or (record and not prices)):
        at = settings.ref(sheets.DEMAND) or OVERRIDE
        reader.findings.error(at, "Orders are in whole units. Give Demand in a smaller unit.")
    reader.findings.raise_errors()
    assert demand
    if scores.values:
        suppliers = [
            replace(s, sustainability=v) for s, v in zip(suppliers, scores.values, strict=True)
        ]
    purchase = _purchase(settings, suppliers, record, demand, offers, bool(scores.values), prices)
    tender = None
    if prices:
        tender = Tender(purchase, tuple(prices.items), tuple(prices.quotes), settings[sheets.GAP])
    elif purchase.risk_by is None:
        tender = Tender.of_one_item(purchase, settings[sheets.GAP])
    today = _today(purchase, tender, shares, prices, listed)
    _say_what_is_left_out(reader, settings, purchase, bool(prices))
    priced = quotes or table
    assert priced
    currency = settings.get(shared.CURRENCY) or priced.unit(sheets.UNIT_COST.name).partition("/")[0]
    return SupplierBook(
        purchase,
        tender,
        today,
        settings,
        currency,
        record.source if record and purchase.risk_by else "",
        scores,
        listed,
        list(offers.quotas),
        prices,
        reader.findings.notes,
        offers.never,
    )


def _tables(
    reader: Reader, settings: Settings
) -> tuple[Table | None, Table | None, Table | None, bool]:
    """Suppliers, Items and Quotes, and whether the workbook counts as one of format 3."""
    probe = Reader(reader.book).table(sheets.OFFERS)
    priced = bool(probe and any(not row.blank(sheets.UNIT_COST) for row in probe.rows))
    current = is_current(settings) or not priced or bool(probe and probe.foreign)
    quotes = newer_table(reader, sheets.QUOTES, is_current(settings) or not priced)
    items = newer_table(reader, sheets.ITEMS, is_current(settings) or not priced)
    if items and not quotes:
        reader.need(sheets.QUOTES, "It has the prices of the Items.")
    table = reader.table(sheets.OFFERS)
    if not (quotes and (not reader.has(sheets.OFFERS) or (table and not table.rows))):
        return reader.need(sheets.OFFERS), items, quotes, current
    return None, items, quotes, current


def _with_record(
    reader: Reader,
    settings: Settings,
    suppliers: list[Supplier],
    rows: list[Row],
    prices: PriceList | None,
    current: bool,
) -> tuple[list[Supplier], TrackRecord | None]:
    """The suppliers with their service, and the record that it comes from, if there is one."""
    if not 0 < len(suppliers) <= MOST_SUPPLIERS:
        return suppliers, None
    names = [supplier.name for supplier in suppliers]
    record: TrackRecord | None
    if prices:
        quoting = {quote.supplier for quote in prices.quotes}
        for i in (i for i, s in enumerate(suppliers) if i not in quoting and s.max_share):
            rows[i].warn(sheets.SUPPLIER, f"{names[i]} has no quote, so it gets no order.")
            suppliers[i] = replace(suppliers[i], max_share=0.0)
        record, risk_by = read_service(reader, names, current), "lateness"
    else:
        needed = [i for i, supplier in enumerate(suppliers) if supplier.max_share >= TOKEN]
        record = read_risk(reader, settings, names, needed, current)
        risk_by = "covariance" if record else ""
    return with_service(
        suppliers, rows, record.services if record else {}, settings, risk_by
    ), record


def _purchase(
    settings: Settings,
    suppliers: list[Supplier],
    record: TrackRecord | None,
    demand: float,
    offers: Offers,
    scored: bool,
    prices: PriceList | None,
) -> Purchase:
    risk = record.risk if record else None
    if risk and settings[sheets.RISK] == "shortfall":
        risk = risk.short_of_full(np.array([supplier.service or 0.0 for supplier in suppliers]))
    if not risk:
        settings.defaults[sheets.GRID] = sheets.TENDER_GRID
    late = prices and any(s.service is not None for s in suppliers if s.max_share >= TOKEN)
    budget, most = settings.get(sheets.BUDGET), settings.get(sheets.MAX_SUPPLIERS)
    return Purchase(
        tuple(suppliers),
        risk or Risk(np.zeros((len(suppliers),) * 2)),
        demand,
        math.inf if budget is None else budget,
        settings.get(sheets.MIN_SERVICE) or 0.0,
        int(settings[sheets.MIN_SUPPLIERS]),
        None if most is None else int(most),
        tuple(offers.quotas.values()),
        int(settings[sheets.GRID]),
        scored,
        "covariance" if risk else "lateness" if late else None,
    )


def _today(
    purchase: Purchase,
    tender: Tender | None,
    shares: list[float],
    prices: PriceList | None,
    rows: list[Row],
) -> Order | None:
    """Today's split of the same demand, at the prices that are listed."""
    if not (tender and prices):
        quantities = np.round(np.array(shares) * purchase.demand, 6)
        return Order.of(purchase, lines_of(purchase, quantities)) if shares else None
    if not (shares or any(prices.current.values())):
        return None
    lines = tender.lines(tender.today(np.array(shares or [0.0] * len(rows)), prices.current))
    first = rows[0] if shares else prices.quote_rows[next(iter(prices.current))][0]
    if missing := [i.name for i in tender.items if all(i.name != line.item for line in lines)]:
        first.warn(
            sheets.CURRENT_SHARE,
            f"Nothing is compared with today, since no supplier with a Current share quotes for "
            f"{listing(name or 'the item' for name in missing)}. Add today's price to Quotes.",
        )
        return None
    today = Order.of(purchase, lines)
    for i in (i for i, share in enumerate(shares) if share and not tender.sellers[:, i].any()):
        rows[i].warn(
            sheets.CURRENT_SHARE,
            f"Nothing is compared with today, since {purchase.suppliers[i].name} has no quote. Add "
            "today's price to Quotes, and set its Status to never if it is not to be used again.",
        )
        return None
    if shares and np.abs(today.shares - shares).max() > 0.01:
        first.warn(
            sheets.CURRENT_SHARE,
            "Today's figures take each item as split among those that quote for it, which gives "
            "other shares than these. To be exact, give each item's Current shares on Quotes.",
        )
    return today


def _say_what_is_left_out(
    reader: Reader, settings: Settings, purchase: Purchase, quoted: bool
) -> None:
    findings = reader.findings
    if not purchase.scored:
        findings.note(Ref(""), "No supplier has a Sustainability score, so that plays no part.")
    if not purchase.risk_by:
        sources = (
            "Service, History or Deliveries" if quoted else "History, Deliveries or Covariance"
        )
        message = f"Risk plays no part, since there is no {sources}."
        if len({s.service for s in purchase.suppliers if s.max_share} - {None}) > 1:
            findings.warn(Ref(""), f"{message} To weigh Service alone, list the prices on Quotes.")
        else:
            findings.note(Ref(""), message)
    unused: list[Field[Any]] = [sheets.GAP] if purchase.risk_by == "covariance" else [sheets.RISK]
    unused += [] if purchase.scored else [sheets.SCORES_OUT_OF]
    for setting in unused:
        usual = (setting.default, SUPPLIERS.presets.get(setting))
        if (at := settings.ref(setting)) and settings.get(setting) not in usual:
            findings.note(at, f"{setting.name} is not used for this kind of order.")


def _check_settings(
    reader: Reader, settings: Settings, overrides: Mapping[str, Value], itemised: bool
) -> None:
    if itemised and (at := settings.ref(sheets.DEMAND)):
        reader.findings.warn(at, "Demand is not used, since Items gives that of each item.")
    if not itemised and settings.get(sheets.DEMAND) is None:
        table, name = reader.table(shared.SETTINGS), sheets.DEMAND.name.casefold()
        row = next(
            (r for r in (table.rows if table else ()) if r.text(SETTING).casefold() == name), None
        )
        refused = (row and not row.blank(VALUE)) or any(
            key.casefold() == name and value for key, value in overrides.items()
        )
        if not refused:
            reader.findings.error(
                row.ref(VALUE) if row else table.ref if table else Ref(""),
                "Demand is not set. Give the number of units to buy on the Settings sheet.",
            )
    least, most = settings[sheets.MIN_SUPPLIERS], settings.get(sheets.MAX_SUPPLIERS)
    if most is not None and most < least:
        default = " by default" if settings.ref(sheets.MIN_SUPPLIERS) is None else ""
        reader.findings.error(
            settings.ref(sheets.MAX_SUPPLIERS) or OVERRIDE,
            f"Max suppliers is {most:.0f}, but Min suppliers is {least:.0f}{default}. Change one.",
        )

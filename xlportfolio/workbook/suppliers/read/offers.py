"""Reads the Suppliers and Quotas sheets: who may be chosen, and on what terms."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlportfolio.models.suppliers.problem import TOKEN, Quota, Supplier
from xlportfolio.tables.guessing import parses
from xlportfolio.tables.headers import report_misnamed
from xlportfolio.tables.kinds import BadValueError, Notation, YesNo, as_text, is_dash
from xlportfolio.tables.names import name_key, nearest, suggestion
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.remarks import note_unread, report_lacking
from xlportfolio.tables.schema import Field
from xlportfolio.tables.settings import OVERRIDE, Settings
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.totals import is_total
from xlportfolio.wording import percent
from xlportfolio.workbook import words
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.read.prices import units_priced
from xlportfolio.workbook.suppliers.read.quotes import require_whole

MOST_SUPPLIERS = 1000
_A_TIER = re.compile(
    r"(?i)(.+?)\W*(?:(?:[<>≤≥]=?|\bfrom|\bover|\bup to) ?[0-9][0-9,.]*k?|[0-9][0-9,.]*k? ?\+).*"
)
_FOR_BREAKS = (
    "For price breaks or several items, list each supplier once here, and its prices on a sheet "
    "Quotes, headed Supplier, Item, Unit cost and From quantity."
)


@dataclass(frozen=True)
class Offers:
    """The suppliers, still without their scores and their past service."""

    suppliers: list[Supplier]
    quotas: dict[Row, Quota]
    never: Mapping[str, str]
    """The suppliers whose Status is never, each with that cell."""


def read_offers(
    reader: Reader,
    table: Table,
    rows: Mapping[str, Row],
    demand: float | None,
    priced: bool,
    current: bool,
) -> Offers:
    """`priced` is whether this sheet gives the prices, and not Quotes."""
    listed, units = list(rows.values()), 1
    if priced and table.position(sheets.UNIT_COST.name) is None:
        table.rivals[sheets.UNIT_COST.name] = []
        report_lacking(table)
        priced = False
    elif priced:
        _look_for_tiers(table, rows)
        units = units_priced(table, listed, current)
    elif own := [row for row in listed if not row.blank(sheets.UNIT_COST)]:
        own[0].warn(sheets.UNIT_COST, "This column is not used, since the prices are on Quotes.")
    suppliers = [
        _supplier(name, row, demand, _price(row) / units if priced else 0.0)
        for name, row in rows.items()
    ]
    quotas, never = _quotas(reader.table(sheets.QUOTAS), table, listed), {}
    for i, status in _statuses(table, listed).items():
        name = suppliers[i].name
        if status == "never":
            suppliers[i] = replace(suppliers[i], max_share=0.0)
            never[name] = str(rows[name].ref(sheets.STATUS))
        else:
            quotas[rows[name]] = Quota(name, frozenset([i]), least=1, must=True)
    return Offers(suppliers, quotas, never)


def current_shares(rows: list[Row]) -> list[float]:
    """Today's shares, scaled to add up to 1. Empty if none is given."""
    shares = [row.get(sheets.CURRENT_SHARE) or 0.0 for row in rows]
    if not (total := sum(shares)):
        return []
    require_whole(total, rows[0])
    return [share / total for share in shares]


def _look_for_tiers(table: Table, rows: Mapping[str, Row]) -> None:
    """Price breaks that are typed as suppliers would count one vendor as several sources."""
    repeated = [row for row in table.rows if rows.get(row.text(sheets.SUPPLIER), row) is not row]
    if repeated and (table.matches("Item") or table.matches(sheets.FROM_QUANTITY.name)):
        table.findings.error(table.ref, _FOR_BREAKS)
    firsts: dict[str, str] = {}
    for name, row in rows.items():
        tier = _A_TIER.fullmatch(name)
        if (first := firsts.setdefault(name_key(tier[1] if tier else name), name)) != name:
            message = f'"{first}" and "{name}" count as two suppliers. {_FOR_BREAKS}'
            row.warn(sheets.SUPPLIER, message, "tiers")


def is_listed_only(row: Row) -> bool:
    """Whether a supplier is in no award and not in today's split, and so needs no figures."""
    at = next(iter(row.table.matches(sheets.STATUS.name)), 0)
    today = next(iter(row.table.matches(sheets.CURRENT_SHARE.name)), 0)
    return as_text(row.cells.get(at)).casefold() == "never" and not row.figure(today)


def _price(row: Row) -> float:
    if row.blank(sheets.UNIT_COST) and is_listed_only(row):
        return 0.0
    advice = "If it has not bid, set its Status to never; with a Current share, give today's price."
    return row.need(sheets.UNIT_COST, advice) or 0.0


def _supplier(name: str, row: Row, demand: float | None, price: float) -> Supplier:
    least, most = row.get(sheets.MIN_SHARE) or 0.0, row.limit(sheets.MAX_SHARE) or 0.0
    capacity = row.limit(sheets.CAPACITY)
    if capacity is not None and demand and capacity / demand < most:
        most = capacity / demand
        if 0 < most < max(least, TOKEN):
            row.warn(sheets.CAPACITY, f"{name} is left out, as this is below its least share.")
            most = 0.0
    if 0 < most < least:
        row.error(
            sheets.MIN_SHARE,
            f"Min share is {percent(least)}, above the Max share of {percent(most)}. Change one.",
        )
    elif 0 < most < TOKEN:
        row.warn(sheets.MAX_SHARE, f"{name} is left out, as no share is below {percent(TOKEN)}.")
    return Supplier(
        name,
        price,
        0.0,
        row.get(sheets.FIXED_COST) or 0.0,
        row.get(sheets.SERVICE),
        least,
        most,
    )


def _statuses(table: Table, rows: list[Row]) -> dict[int, str]:
    """`must` or `never` by supplier. Other words are no error: Status was once a note."""
    found, kind = {}, sheets.STATUS.kind
    position = next(iter(table.matches(sheets.STATUS.name)), 0)
    texts = {i: as_text(row.cells.get(position)) for i, row in enumerate(rows)}
    typed = {i: text for i, text in texts.items() if text and not is_dash(text)}
    if not any(nearest(word, ("must", "never"), 0.8) for word in typed.values()):
        return {}
    table.claim(position)
    for i, word in typed.items():
        try:
            found[i] = kind.parse(word, Notation())
        except BadValueError as fault:
            rows[i].warn(sheets.STATUS, f"Status: {fault} It does not count.", fault.kind)
    return found


def check_columns(table: Table, suppliers: int) -> None:
    """Call once all that may use a column has been read."""
    report_misnamed(table)
    for position, header in table.unclaimed().items():
        if _is_a_flag(table, position) and words.APPROVAL.fit(header):
            message = f'"{header}" bars nobody. To bar a supplier, set its Status to never.'
            table.findings.warn(table.header_ref(position), message)
    note_unread(table, (c for c in table.unclaimed() if not _is_a_flag(table, c)))
    if not suppliers:
        table.findings.error(table.ref, "No supplier is listed.")
    if suppliers > MOST_SUPPLIERS:
        message = f"At most {MOST_SUPPLIERS:,} suppliers can be compared. Shorten the list."
        table.findings.error(table.ref, message)


def _is_a_flag(table: Table, position: int) -> bool:
    """Whether a column is yes/no, such as Regional, so that a quota could use it.

    One such as Mandatory is not, since the user would expect it to count with no quota.
    """
    flag = Field("", YesNo())
    plain = all(parses(table, flag, position, value) for value in table.sample(position))
    return plain and not words.MUST.fit(table.headers[position])


def _quotas(table: Table | None, offers: Table | None, rows: list[Row]) -> dict[Row, Quota]:
    if not (table and offers):
        return {}
    for column in sheets.OFFERS.columns:
        offers.position(column.name)
    flags = offers.unclaimed()
    quotas = {}
    for row in table.rows:
        flag, least, most = (
            row.need(sheets.FLAG),
            row.get(sheets.QUOTA_MIN),
            row.limit(sheets.QUOTA_MAX),
        )
        if least is not None and most is not None and least > most:
            row.error(sheets.QUOTA_MIN, f"Min is {least:.0f}, above the Max of {most:.0f}.")
        if flag is None:
            continue
        if is_total(flag) and not offers.matches(flag):
            row.note(sheets.FLAG, f'The "{flag}" row is a total and is skipped.')
            continue
        if not flags.keys() & offers.matches(flag):
            row.error(
                sheets.FLAG,
                f'"{flag}" is not a yes/no column of {offers.grid.name}. '
                + suggestion(flag, list(flags.values())),
            )
            continue
        if row.blank(sheets.QUOTA_MIN) and row.blank(sheets.QUOTA_MAX):
            row.warn(sheets.FLAG, "This quota has no Min and no Max, so it changes nothing.")
        column = Field(flag, YesNo())
        members = frozenset(i for i, offer in enumerate(rows) if offer.get(column))
        quotas[row] = Quota(flag, members, int(least or 0), None if most is None else int(most))
    return quotas


def with_service(
    suppliers: list[Supplier],
    rows: list[Row],
    past: Mapping[int, float],
    settings: Settings,
    risk_by: str | None,
) -> list[Supplier]:
    """A typed Service stands; a blank one comes from the history."""
    overruled = [row for i, row in enumerate(rows) if i in past and not row.blank(sheets.SERVICE)]
    for row in overruled[:1]:
        row.note(sheets.SERVICE, "Where Service is typed in, it is used instead of History's mean.")
    found = [
        replace(s, service=past.get(i)) if s.service is None else s for i, s in enumerate(suppliers)
    ]
    unknown = [
        row
        for s, row in zip(found, rows, strict=True)
        if s.service is None and s.max_share >= TOKEN and row.blank(sheets.SERVICE)
    ]
    floor = settings.get(sheets.MIN_SERVICE)
    setting, needs = (
        (sheets.MIN_SERVICE, "Min service") if floor else (sheets.RISK, "Risk = shortfall")
    )
    if unknown and risk_by == "lateness" and any(s.service is not None for s in found):
        advice = "It has no record, so type a cautious estimate under Service on Suppliers."
        for row in unknown:
            row.error(
                sheets.SERVICE, f"The risk of {row.text(sheets.SUPPLIER)} is not known. {advice}"
            )
    elif unknown and (floor or (risk_by == "covariance" and settings[sheets.RISK] == "shortfall")):
        if rows[0].table.position(sheets.SERVICE.name):
            for row in unknown:
                row.error(sheets.SERVICE, f"Service is blank, but {needs} needs it.")
        else:
            rows[0].table.findings.error(
                settings.ref(setting) or OVERRIDE,
                f"{needs} needs each supplier's service. Add a Service column, or a History.",
            )
    elif unknown and any(s.service is not None for s in found):
        unknown[0].note(sheets.SERVICE, "Service is blank here, so no portfolio's is worked out.")
    return found

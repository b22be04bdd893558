"""Reads the Items and Quotes sheets: several items, and price breaks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from xlportfolio.models.suppliers.tender.problem import Item, Quote
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.named_rows import named_rows
from xlportfolio.tables.names import Names, name_key, split_unit, word_key
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.vocabulary import GOOD
from xlportfolio.wording import number, percent
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.read.prices import units_priced
from xlportfolio.workbook.suppliers.tiers import tier_ends

BESIDE_A_SUPPLIER: tuple[Field[Any], ...] = (
    *(sheets.FIXED_COST, sheets.SUSTAINABILITY, sheets.SERVICE),
    *(sheets.MIN_SHARE, sheets.MAX_SHARE, sheets.STATUS),
)
_START = replace(sheets.FROM_QUANTITY, default=None)


@dataclass(frozen=True)
class PriceList:
    """Items and quotes, with the rows that they stand in."""

    items: list[Item]
    item_rows: list[Row]
    """Empty if there is one item, whose demand is a setting."""
    quotes: list[Quote]
    quote_rows: list[list[Row]]
    current: Mapping[int, float]
    """By quote, its share of its item today, where that is given."""


def bidders(quotes: Table) -> dict[str, Row]:
    """Each supplier that quotes, with its first row: the list, if there is no Suppliers sheet."""
    found: dict[str, tuple[str, Row]] = {}
    for row in quotes.rows:
        if name := row.text(sheets.BIDDER):
            found.setdefault(name_key(name), (name, row))
    return dict(found.values())


def read_price_list(
    listed: Table | None, table: Table, suppliers: list[str], demand: float | None
) -> PriceList:
    """Without `listed` items, the quotes are for one item, of which `demand` is wanted."""
    item_rows = named_rows(listed, sheets.ITEM, sheets.ITEM_DEMAND, False) if listed else {}
    items = [_item(name, row) for name, row in item_rows.items()] or [_only_item(table, demand)]
    sellers, goods = Names("a supplier", suppliers), Names("an item", (i.name for i in items))
    tiers: dict[tuple[int, int], list[Row]] = {}
    units = units_priced(table, table.rows, True)
    _look_for_other_sheets(table)
    who, what = naming_rows(table, sheets.BIDDER), naming_rows(table, sheets.QUOTED)
    for row in table.rows:
        seller = who[row].pick(sheets.BIDDER, sellers) if who[row].need(sheets.BIDDER) else None
        item: int | None = 0
        if listed and (len(items) > 1 or not row.blank(sheets.QUOTED)):
            item = what[row].pick(sheets.QUOTED, goods) if what[row].need(sheets.QUOTED) else None
        for column, above in ((sheets.BIDDER, who[row]), (sheets.QUOTED, what[row])):
            if above is not row and (column is sheets.BIDDER or len(items) > 1):
                row.warn(column, f"A blank {column.name} is read as the one above it.")
        if row.need(sheets.PRICE) is not None and seller is not None and item is not None:
            tiers.setdefault((seller, item), []).append(row)
    quotes = [_quote(*key, rows, suppliers[key[0]], units) for key, rows in tiers.items()]
    named = {goods.find(row.text(sheets.QUOTED)) for row in table.rows}
    for i, (name, row) in enumerate(item_rows.items()):
        if i not in named and len(items) > 1:
            advice = f"Add a row for it on {table.grid.name}, or delete this one."
            row.error(sheets.ITEM, f"Nobody quotes for {name}. {advice}")
    rows = list(tiers.values())
    return PriceList(items, list(item_rows.values()), quotes, rows, _current(quotes, rows, items))


def naming_rows(table: Table, column: Field[str]) -> dict[Row, Row]:
    """For each row, the one that has its name: itself, or the first of its block."""
    found, last = {}, None
    for row in table.rows:
        last = last if row.blank(column) else row
        found[row] = last or row
    return found


def _look_for_other_sheets(table: Table) -> None:
    """A Status that bars nobody would be dear, so it stops the run."""
    for position, header in table.unclaimed().items():
        found = home_of(header)
        typed = {as_text(value).casefold() for value in table.sample(position)}
        if found and typed and (found[1] is not sheets.STATUS or typed & {"must", "never"}):
            report = table.findings.error if found[1] is sheets.STATUS else table.findings.warn
            report(
                table.header_ref(position),
                f"{found[1].name} counts only on the sheet {found[0].name}. Type it there, and "
                "start this header with Note.",
            )


def home_of(header: str) -> tuple[Schema, Field[Any]] | None:
    """The sheet and column for what a price list may repeat beside each price."""
    for schema, column in (
        *((sheets.OFFERS, column) for column in BESIDE_A_SUPPLIER),
        (sheets.ITEMS, sheets.ITEM_DEMAND),
    ):
        named = word_key(split_unit(header)[0]) == word_key(column.name)
        if named or (column.words and column.words.fit(header) == GOOD):
            return schema, column
    return None


def _item(name: str, row: Row) -> Item:
    return Item(
        name,
        int(row.need(sheets.ITEM_DEMAND) or 1),
        int(row.get(sheets.ITEM_SOURCES) or 1),
        row.limit(sheets.ITEM_SHARE) or 1.0,
    )


def _only_item(table: Table, demand: float | None) -> Item:
    named = [row for row in table.rows if row.text(sheets.QUOTED)]
    name = named[0].text(sheets.QUOTED) if named else ""
    others = (row for row in named if name_key(row.text(sheets.QUOTED)) != name_key(name))
    if other := next(others, None):
        other.error(
            sheets.QUOTED,
            "There are quotes for several items, so add an Items sheet, headed Item and Demand.",
        )
    return Item(name, int(demand or 1))


def _quote(supplier: int, item: int, rows: list[Row], name: str, units: int) -> Quote:
    starts = [0.0 if row.blank(_START) else row.get(_START) for row in rows]
    breaks = [int(start or 0) for start in starts]
    prices = [row.get(sheets.PRICE) or 0.0 for row in rows]
    for a, b in () if None in starts else pairwise(range(len(rows))):
        above = rows[a].ref(sheets.FROM_QUANTITY).cell
        if breaks[b] == breaks[a]:
            rows[b].error(
                sheets.FROM_QUANTITY,
                f"{name} has a price for this item from {breaks[b]:,} units already, at {above}. "
                "Give each price its own From quantity, or delete a row.",
            )
        elif breaks[b] < breaks[a]:
            rows[b].error(
                sheets.FROM_QUANTITY,
                f"The price breaks of {name} are out of order: From quantity is {breaks[b]:,} "
                f"here, after {breaks[a]:,} at {above}. Correct one, or sort them, smallest first.",
            )
        elif prices[b] > prices[a]:
            rows[b].warn(
                sheets.PRICE,
                f"{name} asks more for a larger order: {number(prices[b])}, after "
                f"{number(prices[a])}. That is used as it stands.",
            )
    given = [(row, most) for row in rows if (most := row.limit(sheets.QUOTE_CAPACITY)) is not None]
    capacity = given[0][1] if given else math.inf
    for row, _ in [each for each in given if each[1] != capacity][:1]:
        row.error(
            sheets.QUOTE_CAPACITY,
            f"{name} has a Capacity of {number(capacity)} for this item, at "
            f"{given[0][0].ref(sheets.QUOTE_CAPACITY).cell}. It holds for all prices, so give one.",
        )
    capacity = min(capacity, _last_unit(rows, breaks))
    for row in [row for row, least in zip(rows, breaks, strict=True) if least > capacity > 0][:1]:
        row.note(sheets.FROM_QUANTITY, "This is above the Capacity, so its price is out of reach.")
    each = tuple(float(f"{price / units:.15g}") for price in prices)
    return Quote(supplier, item, tuple(breaks), each, capacity)


def _last_unit(rows: list[Row], breaks: list[int]) -> float:
    """Where the last tier is a range, such as 500-999, no more than its end is on offer."""
    ends = [(tier_ends(row.raw(_START)) or (0, None))[1] for row in rows]
    for row, end, following in zip(rows, ends, breaks[1:], strict=False):
        if end is not None and following - end not in (0, 1):
            row.warn(
                _START, f"This price is taken to hold until the next starts, at {following:,}."
            )
    if ends[-1] is not None:
        rows[-1].note(_START, f"No price is given above {ends[-1]:,}, so no more is ordered.")
    return math.inf if ends[-1] is None else ends[-1]


def _current(quotes: list[Quote], tiers: list[list[Row]], items: list[Item]) -> dict[int, float]:
    shares, firsts = dict[int, float](), dict[int, Row]()
    for k, rows in enumerate(tiers):
        for row in rows:
            if (share := row.get(sheets.QUOTE_SHARE)) is not None:
                firsts.setdefault(quotes[k].item, row)
                if shares.setdefault(k, share) != share:
                    message = "This supplier has another Current share of this item. Give one."
                    row.error(sheets.QUOTE_SHARE, message)
    for i, row in firsts.items():
        total = sum(share for k, share in shares.items() if quotes[k].item == i)
        require_whole(total, row, f" of {items[i].name}" if items[i].name else "")
    return shares


def require_whole(total: float, row: Row, of_what: str = "") -> None:
    """Today's shares must add up to 100%, but for their rounding."""
    if total and abs(total - 1) > 0.0201:
        row.error(
            sheets.CURRENT_SHARE,
            f"The Current shares{of_what} add up to {percent(total, 4)}, and not to 100%. Correct "
            "them. List a supplier that is not to be used again too, with Status never.",
        )

"""Reads the Items and Quotes sheets: several items, and price breaks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from xlportfolio.models.suppliers.tender.problem import Item, Quote
from xlportfolio.tables.named_rows import named_rows
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import number, percent
from xlportfolio.workbook.suppliers import sheets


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
    for row in table.rows:
        seller = row.pick(sheets.BIDDER, sellers) if row.need(sheets.BIDDER) else None
        item: int | None = 0
        if listed and (len(items) > 1 or not row.blank(sheets.QUOTED)):
            item = row.pick(sheets.QUOTED, goods) if row.need(sheets.QUOTED) else None
        if row.need(sheets.PRICE) is not None and seller is not None and item is not None:
            tiers.setdefault((seller, item), []).append(row)
    quotes = [_quote(*key, rows, suppliers[key[0]]) for key, rows in tiers.items()]
    named = {goods.find(row.text(sheets.QUOTED)) for row in table.rows}
    for i, (name, row) in enumerate(item_rows.items()):
        if i not in named and len(items) > 1:
            advice = f"Add a row for it on {table.grid.name}, or delete this one."
            row.error(sheets.ITEM, f"Nobody quotes for {name}. {advice}")
    rows = list(tiers.values())
    return PriceList(items, list(item_rows.values()), quotes, rows, _current(quotes, rows, items))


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


def _quote(supplier: int, item: int, rows: list[Row], name: str) -> Quote:
    breaks = [int(row.get(sheets.FROM_QUANTITY) or 0) for row in rows]
    prices = [row.get(sheets.PRICE) or 0.0 for row in rows]
    for a, b in pairwise(range(len(rows))):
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
    for row in [row for row, least in zip(rows, breaks, strict=True) if least > capacity > 0][:1]:
        row.note(sheets.FROM_QUANTITY, "This is above the Capacity, so its price is out of reach.")
    return Quote(supplier, item, tuple(breaks), tuple(prices), capacity)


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

"""Reads the Impacts and Methods sheets into `Footprints`: the impact objective's coefficients."""

from collections.abc import Sequence

from xlportfolio.models.network.problem import Footprints, Network
from xlportfolio.tables.headers import report_misnamed
from xlportfolio.tables.kinds import Number
from xlportfolio.tables.names import Names, name_key, split_unit
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.schema import Field
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Row
from xlportfolio.wording import listing
from xlportfolio.workbook.network import sheets as s
from xlportfolio.workbook.network.read.common import (
    ALL,
    SITE,
    Narrowest,
    amount,
    names_in,
    rows_of,
)
from xlportfolio.workbook.network.read.goods import Known

_Key = tuple[str, int, int | None]
"""An activity, the position of its site, line or mode, and its product if it has one."""
_MAY_AVOID = ("supply", "production")
"""Recycling can avoid more than it causes. A site, a floor or a journey cannot."""


def read_footprints(
    reader: Reader, network: Network, known: Known, settings: Settings, scenarios: Sequence[Row]
) -> Footprints:
    """The impact rates and the methods that weigh them. A single category needs no method."""
    table, rows = reader.table(s.IMPACTS), rows_of(reader, s.IMPACTS)
    headers: dict[int, str] = {}
    if table and rows:
        report_misnamed(table)
        headers = table.unclaimed()
        if not headers:
            message = "Add a column for each impact category, such as Climate change."
            reader.findings.error(table.header_ref(max(table.headers)), message)
    columns = [Field(header, Number()) for header in headers.values()]
    categories = _Categories(list(headers.values()))
    methods = _methods(rows_of(reader, s.METHODS), categories)
    carbon = _carbon(reader, settings, categories, scenarios)
    if table and len(headers) == 1 and not rows_of(reader, s.METHODS):
        methods = {categories.names[0]: (1.0,)}
    elif table and headers and not rows_of(reader, s.METHODS):
        reader.findings.error(
            table.header_ref(list(headers)[1]),
            f"{listing(categories.names)} cannot simply be added up. Give each a Factor on a "
            "Methods sheet, or start the header of a note with Note.",
        )
    elif table:
        for c, position in enumerate(headers):
            if c != carbon and not any(factors[c] for factors in methods.values()):
                reader.findings.warn(table.header_ref(position), "No method counts this category.")

    rates = _rates(rows, columns, network, known)
    return Footprints(tuple(categories.names), methods, rates, carbon)


def _rates(
    rows: Sequence[Row], columns: Sequence[Field[float]], network: Network, known: Known
) -> dict[_Key, tuple[float, ...]]:
    """Each activity's impact per unit, by category. Credits are negative; all-zero rows go."""
    found, values = Narrowest[_Key](s.ACTIVITY), {}
    for row in rows:
        activity = row.need(s.ACTIVITY)
        for column in columns:
            if activity and activity not in _MAY_AVOID and amount(row, column) < 0:
                message = "This cannot be below 0."
                if activity == "credit":
                    message += " A credit is typed as the amount to take off."
                row.error(column, message)
        sign = -1 if activity == "credit" else 1
        values[row] = tuple(sign * amount(row, column) for column in columns)
        for key, rank in _applies_to(row, activity, network, known).items() if activity else ():
            found.offer(key, rank, row)
    return {key: values[row] for key, row in found.chosen("impact") if any(values[row])}


class _Categories(Names):
    """A category may be named with or without the unit of its header."""

    def __init__(self, headers: list[str]) -> None:
        super().__init__("a column of Impacts", headers)
        self._bare = Names("", (split_unit(header)[0] for header in headers))

    def find(self, name: str) -> int | None:
        whole = super().find(name)
        alike = sum(name_key(bare) == name_key(name) for bare in self._bare.names)
        return self._bare.find(name) if whole is None and alike == 1 else whole


def _methods(rows: Sequence[Row], categories: Names) -> dict[str, tuple[float, ...]]:
    names = names_in("", (rows, s.METHOD_NAME))
    factors = [[0.0] * len(categories.names) for _ in names.names]
    found = Narrowest[tuple[int, int]](s.CATEGORY)
    for row in rows:
        for column in s.METHODS.columns:
            row.need(column)
        method, category = row.pick(s.METHOD_NAME, names), row.pick(s.CATEGORY, categories)
        if method is not None and category is not None:
            found.offer((method, category), ALL, row)
    for (method, category), row in found.chosen("factor"):
        factors[method][category] = amount(row, s.FACTOR)
    return dict(zip(names.names, map(tuple, factors), strict=True))


def _carbon(
    reader: Reader, settings: Settings, categories: Names, scenarios: Sequence[Row]
) -> int | None:
    """The position of the category that needs CO2 allowances, if there is one."""
    name, at = settings.get(s.CARBON_CATEGORY), settings.ref(s.CARBON_CATEGORY)
    rows = (*rows_of(reader, s.PERIODS), *(row for row in scenarios if row.get(s.ACTIVE)))
    priced = [row for row in rows if row.get(s.CARBON_PRICE)]
    if name and at:
        if categories.find(name) is None:
            reader.findings.error(at, categories.complaint(name))
        elif not priced:
            message = "This has no effect until Periods or Scenarios gives a Carbon price."
            reader.findings.warn(at, message)
        return categories.find(name)
    if priced and len(categories.names) != 1:
        first = "" if categories.names else "give the emissions under Impacts, and "
        priced[0].error(
            s.CARBON_PRICE,
            f"Say what is priced: {first}name a column of Impacts as the Carbon category, under "
            "Settings.",
        )
    return 0 if priced and categories.names else None


def _applies_to(row: Row, activity: str, network: Network, known: Known) -> dict[_Key, int]:
    """What a row applies to, each with how narrowly it is named."""
    everything = row.blank(s.APPLIES_TO)
    products = row.pick_all(s.IMPACT_PRODUCT, known.products)
    pairs: list[tuple[int, int | None]]
    if activity == "production":
        owners = [line.technology for line in network.lines]
        named = _by_name(row, owners, "a technology")
        pairs = [(g, line.product) for g, line in enumerate(network.lines)]
    elif activity == "transport":
        named = _by_name(row, [mode.name for mode in network.modes], "a mode")
        used = sorted({lane.mode for lane in network.lanes})
        pairs = [(m, p) for m in used for p in range(len(network.products))]
    else:
        named = known.places.pick(row, s.APPLIES_TO, centres=activity == "site")
        pairs = _at_sites(activity, network, everything)
        if products and activity in ("site", "area"):
            row.error(s.IMPACT_PRODUCT, f"The impact of {activity} does not depend on a product.")
            return {}
    ranks: dict[_Key, int] = {
        (activity, owner, p): 2 * named.get(owner, ALL) + bool(products)
        for owner, p in pairs
        if (everything or owner in named) and (not products or p in products)
    }
    if not ranks and products is not None and (everything or named):
        hint = " Mark the supply as Certified." if activity == "credit" else ""
        row.warn(s.ACTIVITY, f"This row applies to nothing in the network.{hint}")
    return ranks


def _at_sites(activity: str, network: Network, everything: bool) -> list[tuple[int, int | None]]:
    if activity in ("supply", "credit"):
        offers = (o for o in network.offers if o.certified or activity == "supply")
        return list(dict.fromkeys((offer.site, offer.product) for offer in offers))
    return [
        (i, None)
        for i, site in enumerate(network.sites)
        if (site.has_floor and i not in network.parts) or (activity == "site" and not everything)
    ]


def _by_name(row: Row, owners: list[str], what: str) -> dict[int, int]:
    names = Names(what, filter(None, dict.fromkeys(owners)))
    picked = {names.names[k] for k in row.pick_all(s.APPLIES_TO, names) or ()}
    return {k: SITE for k, owner in enumerate(owners) if owner in picked}

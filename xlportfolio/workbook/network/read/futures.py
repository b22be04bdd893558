"""Reads what makes a scenario a future: its factors, carbon price and probability."""

import math
from collections.abc import Mapping
from dataclasses import replace

from xlportfolio.models.network.conditions import Conditions
from xlportfolio.models.network.problem import Network
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.headers import report_misnamed
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.remarks import note_unread
from xlportfolio.tables.schema import Field
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import listing, number, percent
from xlportfolio.workbook.network import sheets as s
from xlportfolio.workbook.settings import SWITCH_ON, is_current

_BEFORE_FORMAT_3 = replace(
    s.SCENARIOS,
    columns=tuple(column for column in s.SCENARIOS.columns if column not in s.FUTURE),
    other_columns="Reported by `scenario_table`.",
)
_SUM_TOLERANCE = 1.001e-4
"""Three times 33.33% will do."""
_SUSPECT = 10.0
"""A factor this large was probably meant as a percentage."""


def scenario_table(reader: Reader, settings: Settings) -> Table | None:
    """The Scenarios table. In an older workbook, the columns of format 3 are the user's notes."""
    if is_current(settings) or settings.ref(s.DESIGN):
        return reader.table(s.SCENARIOS)
    if table := reader.table(_BEFORE_FORMAT_3):
        for position in (c for column in s.FUTURE for c in table.matches(column.name)):
            if any(position in row.cells for row in table.rows):
                message = f'"{table.labels[position]}" does not count. {SWITCH_ON}.'
                reader.findings.warn(table.header_ref(position), message)
            table.ignore(position)
        report_misnamed(table)
        note_unread(table, table.unclaimed())
    return table


def read_conditions(row: Row, network: Network) -> Conditions:
    """A row's factors and carbon price, with a warning for each that can change nothing."""
    carried = any(lane.unit_cost for lane in network.lanes) or any(
        mode.freight_cost or mode.trip_cost for mode in network.modes
    )
    for column, matters, lack in (
        (s.TRANSPORT_FACTOR, carried, "no lane has a Unit cost, and no mode has a rate"),
        (s.SUPPLY_FACTOR, any(o.unit_cost for o in network.offers), "Supply has no Unit cost"),
    ):
        if row.get(column) != 1 and not matters:
            row.warn(column, f"{column.name} has no effect, since {lack}.")
    demand, transport, supply = (_factor(row, column) for column in s.FACTORS)
    return Conditions(demand, transport, supply, row.get(s.SCENARIO_CARBON_PRICE))


def _factor(row: Row, column: Field[float]) -> float:
    factor = row.get(column)
    assert factor is not None
    if factor >= _SUSPECT or (factor <= 0.3 and factor and row.is_percentage(column)):
        row.warn(
            column,
            f"{column.name} is a factor, so this is {number(factor)} times what is typed "
            "elsewhere. For a fifth more, type 1.2 or 120%.",
        )
    return factor


def in_words(conditions: Conditions) -> list[str]:
    """Such as "demand × 1.4" and "carbon price 200"."""
    factors = (conditions.demand, conditions.transport_cost, conditions.supply_cost)
    words = [
        f"{column.name.lower()} × {number(factor, 6)}"
        for column, factor in zip(s.FACTORS, factors, strict=True)
        if factor != 1
    ]
    if conditions.carbon_price is not None:
        words.append(f"carbon price {number(conditions.carbon_price)}")
    return words


def read_probabilities(
    rows: Mapping[str, Row], settings: Settings, findings: Findings
) -> dict[str, float]:
    """By active scenario, adding up to 1. Empty unless the design is shared."""
    given = {name: row.get(s.PROBABILITY) for name, row in rows.items()}
    first, at = next(iter(rows.values()), None), settings.ref(s.DESIGN)
    if not at or settings[s.DESIGN] != s.SHARED:
        for row in [row for row in rows.values() if not row.blank(s.PROBABILITY)][:1]:
            row.note(s.PROBABILITY, "Probability is used only if Design is shared, under Settings.")
        return {}
    if first is None:
        message = "A shared design needs scenarios. List them under Scenarios, with a Probability."
        findings.error(at, f"{message} Or set Design to each.")
        return {}
    if all(row.blank(s.PROBABILITY) for row in rows.values()):
        alike = percent(1 / len(rows), 6)
        first.need(s.PROBABILITY, f"Design is shared: give each scenario one, such as {alike}.")
        return {}
    for row in rows.values():
        row.need(s.PROBABILITY, "Type 0 for a scenario that must be served but is not to count.")
    shares = {name: share for name, share in given.items() if share is not None}
    total = math.fsum(shares.values())
    if len(shares) < len(rows):
        return {}
    if abs(total - 1) > _SUM_TOLERANCE:
        terms = listing((percent(share) for share in shares.values()), most=6)
        active = " Only active scenarios count." if len(rows) < len(first.table.rows) else ""
        advice = (
            f"Add {percent(1 - total)} among them, or as a scenario with no changes: the base case "
            "takes no part."
            if total < 1
            else f"Take {percent(total - 1)} off them."
        )
        first.error(
            s.PROBABILITY,
            f"The probabilities ({terms}) add up to {percent(total)}, not 100%.{active} {advice}",
        )
        return {}
    return {name: share / total for name, share in shares.items()}

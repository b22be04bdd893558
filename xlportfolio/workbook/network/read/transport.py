"""Reads the Modes and Lanes sheets into `Mode`s and `Lane`s: the network's arcs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlportfolio.models.network.geography import great_circle
from xlportfolio.models.network.problem import Lane, Mode, Site
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.table import Row
from xlportfolio.workbook.network import sheets as s
from xlportfolio.workbook.network.read.common import (
    Narrowest,
    amount,
    limit,
    origin,
    split_names,
    unique,
)
from xlportfolio.workbook.network.read.goods import Known

_NEEDS = (
    *((s.TRIP_COST, s.LOAD), (s.HOURS, s.LOAD), (s.HOURS, s.SPEED), (s.SPEED, s.HOURS)),
    *((s.VEHICLE_PRICE, s.HOURS), (s.VEHICLE_JOBS, s.HOURS), (s.MIN_USE, s.HOURS)),
)
_Key = tuple[int, int, int, frozenset[int] | None]
"""Source, target, mode, and the products that may be carried (None for all)."""


class _Figures(NamedTuple):
    unit_cost: float
    distance: float | None
    capacity: float
    max_distance: float


def read_modes(rows: Sequence[Row], lanes: Sequence[Row]) -> tuple[tuple[Mode, ...], list[float]]:
    """The modes, of which the last is that of lanes that name none, and the detour of each."""
    if not rows:
        names = {
            name_key(name): name for row in lanes for name in split_names(row.get(s.LANE_MODE))
        }
        return (*map(Mode, names.values()), Mode("")), [1.0] * (len(names) + 1)
    named = unique(rows, s.MODE)
    detours = [amount(row, s.DETOUR) for row in named.values()]
    return (*(_mode(name, row) for name, row in named.items()), Mode("")), [*detours, 1.0]


def _mode(name: str, row: Row) -> Mode:
    for column, needed in _NEEDS:
        if row.get(column) and row.blank(needed):
            row.need(needed, f"{column.name} counts only with it.")
    if row.get(s.VEHICLE_JOBS) and not row.get(s.MIN_USE):
        message = "Give a Min use, such as 50%, or idle vehicles would be bought for their jobs."
        row.error(s.MIN_USE, message)
    return Mode(
        name,
        origin(row),
        freight_cost=amount(row, s.FREIGHT_COST),
        freight_jobs=amount(row, s.FREIGHT_JOBS),
        contract=limit(row, s.CONTRACT),
        load=amount(row, s.LOAD),
        trip_cost=amount(row, s.TRIP_COST),
        speed=amount(row, s.SPEED),
        hours=amount(row, s.HOURS),
        vehicle_price=amount(row, s.VEHICLE_PRICE),
        vehicle_jobs=amount(row, s.VEHICLE_JOBS),
        min_use=amount(row, s.MIN_USE),
    )


def read_lanes(
    rows: Sequence[Row], known: Known, modes: Sequence[Mode], detours: Sequence[float]
) -> tuple[Lane, ...]:
    """A lane for each source, target and mode that a row stands for, within its Max distance.

    A blank Distance is the great-circle distance times the mode's detour.
    """
    found, figures = _expand(rows, known, modes)
    lanes, origins, too_far = [], {row: origin(row) for row in rows}, set()
    chosen = list(found.chosen("lane"))
    for (i, j, mode, products), row in chosen:
        cost, distance, capacity, max_distance = figures[row]
        if (
            distance is None
            and (straight := _straight_distance(known.sites[i], known.sites[j])) is not None
        ):
            distance = straight * detours[mode]
        if distance is None and max_distance < math.inf:
            row.error(s.MAX_DISTANCE, "This needs a Latitude and Longitude for each of its sites.")
        if (distance or 0.0) <= max_distance:
            lanes.append(Lane(i, j, mode, origins[row], cost, distance, capacity, products))
        else:
            too_far.add(row)
    kept = {lane.at.row for lane in lanes} if too_far else set()
    for row in too_far:
        if row.number not in kept:
            row.warn(s.MAX_DISTANCE, "This row gives no lane, since its sites are further apart.")
    return tuple(lanes)


def _expand(
    rows: Sequence[Row], known: Known, modes: Sequence[Mode]
) -> tuple[Narrowest[_Key], dict[Row, _Figures]]:
    """Every lane that each row stands for, and each row's numbers."""
    names = Names("a mode", (mode.name for mode in modes[:-1]))
    found = Narrowest[_Key](s.FROM)
    figures: dict[Row, _Figures] = {}
    priced = any(mode.freight_cost or mode.trip_cost for mode in modes)
    for row in rows:
        sources, targets = known.places.pick(row, s.FROM), known.places.pick(row, s.TO)
        lane_modes = (
            (len(names.names),) if row.blank(s.LANE_MODE) else row.pick_all(s.LANE_MODE, names)
        )
        products = frozenset(row.pick_all(s.CARRIES, known.products) or ()) or None
        max_distance = limit(row, s.MAX_DISTANCE)
        figures[row] = _Figures(
            amount(row, s.LANE_COST), row.get(s.DISTANCE), limit(row, s.LANE_CAPACITY), max_distance
        )
        if priced and row.blank(s.LANE_MODE) and row.blank(s.LANE_COST):
            row.warn(s.LANE_MODE, "With no Mode and no Unit cost, this lane is free.")
        if len(sources) == 1 and sources.keys() == targets.keys():
            row.error(s.TO, "The lane ends where it starts.")
        for i, source_rank in sources.items():
            for j, target_rank in targets.items():
                for mode in lane_modes if lane_modes and i != j else ():
                    found.offer((i, j, mode, products), source_rank + target_rank, row)
    return found, figures


def _straight_distance(here: Site, there: Site) -> float | None:
    """In km, or None if either has no position."""
    return great_circle(here.position, there.position) if here.position and there.position else None

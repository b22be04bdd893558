"""Whole trips, and the vehicles of our own that drive them. A trip goes there and back."""

from dataclasses import dataclass

import numpy as np

from xlportfolio.models.network.big_m import BigM, floats, numbers, summed
from xlportfolio.models.network.parts.frame import Frame
from xlportfolio.models.network.problem import Limit, Network
from xlportfolio.solver.arrays import ABSENT, Numbers
from xlportfolio.solver.program import Floats
from xlportfolio.wording import money, percent

_ROUNDING = 1e-9
"""This share of a load or of a vehicle's hours is rounding, and needs no further one."""


@dataclass(frozen=True)
class Fleet:
    """The columns of trips and vehicles, with the coefficients that `trim_fleet` needs."""

    trips: Numbers
    """By lane and period."""
    vehicles: Numbers
    """By site and mode."""
    loads: Floats
    """The share of a trip that one unit fills, by arc."""
    shifts: Floats
    """The share of a vehicle's hours that one trip takes, by lane."""
    base: tuple[Numbers, Numbers]
    """The site and mode of each lane."""


class _Driving:
    """The coefficients of a `Fleet`, and the most trips and vehicles that could be of use."""

    def __init__(self, network: Network, big_m: BigM) -> None:
        lanes, modes, arcs = network.lanes, network.modes, big_m.arcs
        mode = numbers(lane.mode for lane in lanes)
        self.base = numbers(lane.source for lane in lanes), mode
        self.distance = 2 * floats(lane.distance or 0.0 for lane in lanes)
        per_weight = floats(1 / m.load if m.load else 0 for m in modes)[mode]
        weight = floats(product.weight for product in network.products)
        self.loads = weight[arcs.product] * per_weight[arcs.lane]
        self.most_trips = np.ceil(_full_loads(network, big_m, self.loads, big_m.flow))
        per_distance = floats(1 / (m.speed * m.hours) if m.hours else 0 for m in modes)
        self.shifts = self.distance * per_distance[mode]
        shape = (len(network.sites), len(modes), len(network.periods))
        busiest = summed(shape, self.base, self.shifts[:, None] * self.most_trips).max(axis=2)
        use = floats(m.min_use if m.vehicle_jobs else 1 for m in modes)
        self.most_vehicles: Floats = np.ceil(busiest / use)


def most_vehicles(network: Network, big_m: BigM) -> Floats:
    """The most vehicles that could be of use, by site and mode."""
    return _Driving(network, big_m).most_vehicles


def add_fleet(frame: Frame, flow: Numbers) -> Fleet:
    """Add integer trips and vehicles, for the modes that count them.

    weight carried ≤ load × trips                     by lane and period
    hours of trips ≤ hours × vehicles                 by site, mode and period
    loaded hours ≥ min_use × hours × vehicles × T     by site and mode, over all T periods
    Σ vehicle_price × vehicles ≤ fleet_budget
    """
    network, model, objectives, arcs = (
        frame.network,
        frame.model,
        frame.objectives,
        frame.big_m.arcs,
    )
    modes, driving = network.modes, _Driving(network, frame.big_m)
    loads, shifts, base = driving.loads, driving.shifts, driving.base
    trips = model.variables(driving.most_trips, whole=True)
    carried = frame.at_most_if(trips, np.where(trips == ABSENT, np.inf, 1.0))
    model.add(carried[arcs.lane], flow, loads[:, None])
    rate = floats(m.trip_cost for m in modes)[base[1]]
    objectives.spend(trips, (driving.distance * rate)[:, None])

    most = frame.shared.most_vehicles if frame.shared else driving.most_vehicles
    shape = most.shape
    vehicles = model.variables(most.ravel(), whole=True).reshape(shape)
    owned = np.where(vehicles == ABSENT, np.inf, 1.0)[:, :, None].repeat(frame.periods, axis=2)
    model.add(frame.at_most_if(vehicles[:, :, None], owned)[base], trips, shifts[:, None])

    sites, kinds = np.indices(shape).reshape(2, -1)
    labels = (
        Limit(
            f"the vehicles of {m.name} are used {percent(m.min_use)} of the time",
            m.at.place("Min use"),
        )
        for m in (modes[k] for k in kinds)
    )
    use = floats(m.min_use * frame.periods for m in modes)[kinds] * (vehicles.ravel() != ABSENT)
    use[[i * len(modes) + m for i, m in network.idle_fleets]] = 0
    busy = frame.at_least_if(vehicles.ravel(), use, labels).reshape(shape)
    model.add(busy[base][arcs.lane, None], flow, (shifts[arcs.lane] * loads)[:, None])

    price = floats(m.vehicle_price for m in modes)
    label = Limit(f"vehicles cost at most {money(network.fleet_budget)}", network.fleet_budget_at)
    model.add(frame.at_most([network.fleet_budget], [label]), vehicles, price)
    objectives.invest(vehicles, price)
    objectives.employ(vehicles.ravel(), floats(m.vehicle_jobs for m in modes)[kinds], sites)
    return Fleet(trips, vehicles, loads, shifts, base)


def trim_fleet(frame: Frame, fleet: Fleet, flow: Numbers, x: Floats) -> None:
    """Drop the trips that carry nothing, and the vehicles that neither drive nor employ."""
    filled = _full_loads(frame.network, frame.big_m, fleet.loads, x[flow])
    needed = np.ceil(filled * (1 - _ROUNDING))
    x[fleet.trips] = np.minimum(x[fleet.trips], needed)
    shape = (*fleet.vehicles.shape, frame.periods)
    busiest = summed(shape, fleet.base, fleet.shifts[:, None] * x[fleet.trips]).max(axis=2)
    spare = np.minimum(x[fleet.vehicles], np.ceil(busiest * (1 - _ROUNDING)))
    employs = floats(mode.vehicle_jobs for mode in frame.network.modes) > 0
    x[fleet.vehicles] = np.where(employs, x[fleet.vehicles], spare)


def _full_loads(network: Network, big_m: BigM, loads: Floats, flows: Floats) -> Floats:
    shape = (len(network.lanes), len(network.periods))
    return summed(shape, big_m.arcs.lane, loads[:, None] * flows)

"""Why there is no design: unmet demand or an IIS, in the user's words and with its cells."""

import contextlib
import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.models.network.big_m import floats, numbers
from xlportfolio.models.network.extensive_form import ExtensiveForm
from xlportfolio.models.network.formulation import Formulation
from xlportfolio.models.network.parts.markets import demand_limits
from xlportfolio.models.network.problem import Demand, Limit, Network
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.iis import IISFinder, proven_solution
from xlportfolio.solver.milp.mixed import minimise_mixed
from xlportfolio.wording import figure, listing, number

_SHORT = 1e-7
"""In the solver's units."""
ADVICE = (
    "No design keeps every limit. Look at the least amounts first: Min of Supply and Stock, "
    "Min level, Min flow, Min use and Min share."
)
"""For when no conflict is found in time."""
_NO_WASTE = (
    "Nothing is thrown away: all that is bought, made or sent must be sold, used or stocked."
)


@dataclass(frozen=True)
class Shortfall:
    """Demand for one product in one period that cannot be met, with sentences on why."""

    demand: Demand
    """The first of the demands that compete for the short supply."""
    text: str


def shortfalls(network: Network, engine: Engine, clock: Clock) -> list[Shortfall]:
    """The demand that cannot be met with every site open, by period and product.

    An LP maximises deliveries with all minimum levels dropped, and its duals name the binding
    limits. The list is also empty if that LP is not solved in time.
    """
    unlimited = replace(
        network,
        sites=tuple(replace(s, min_flow=0.0, min_area=0.0, area_jobs=0.0) for s in network.sites),
        offers=tuple(replace(offer, least=0.0) for offer in network.offers),
        lines=tuple(replace(line, min_level=0.0) for line in network.lines),
        stores=tuple(replace(s, least=0.0) for s in network.stores),
        returns=tuple(replace(back, min_share=0.0) for back in network.returns),
        modes=tuple(replace(m, min_use=0.0, vehicle_jobs=0.0) for m in network.modes),
    )
    model = Formulation(unlimited, None, tight=False)
    wanted = [k for k, d in enumerate(network.demands) if d.least and model.sold[k] >= 0]
    demands, columns = [network.demands[k] for k in wanted], model.sold[wanted]
    # Each sale counts up to its demand, and earlier ones for more, so that stock is not held back.
    row_lower, upper = model.program.row_lower.copy(), model.program.upper.copy()
    for limit in demand_limits(network).values():
        row_lower[model.limits.get(limit, [])] = -np.inf
    if any(d.most > d.least for d in demands):
        upper[columns] = floats(d.least for d in demands) / model.units[columns]
    cost = np.zeros(model.program.n_columns)
    cost[columns] = -(2 - numbers(d.period for d in demands) / len(network.periods))
    program = replace(model.program, row_lower=row_lower, upper=upper)
    result = engine.run(Task(program, cost, relaxed=True), clock)
    if result.x is None or result.duals is None:
        return []
    lacking = upper[columns] - result.x[columns]
    has_dual = np.abs(result.duals) > _SHORT
    binding = [
        limit
        for limit, rows in model.limits.items()
        if isinstance(limit, Limit) and has_dual[rows].any()
    ]
    competing = -program.column_sums(program.value * result.duals[program.row])[columns] > _SHORT
    groups: dict[tuple[int, int], list[int]] = {}
    for k in np.flatnonzero(competing | (lacking > _SHORT)).tolist():
        groups.setdefault((demands[k].period, demands[k].product), []).append(k)
    short = np.where(lacking > _SHORT, lacking, 0.0) * model.units[columns]
    found = []
    for (period, _), group in sorted(groups.items()):
        if short[group].any():
            served = [p for (t, p), rest in groups.items() if t == period and not short[rest].any()]
            rivals = [demands[k] for k in group]
            found.append(_shortfall(network, rivals, float(short[group].sum()), served, binding))
    return found


def _shortfall(
    network: Network, rivals: list[Demand], short: float, served: list[int], why: list[Limit]
) -> Shortfall:
    first, wanted = rivals[0], math.fsum(demand.least for demand in rivals)
    when = network.periods[first.period].name
    when = f"period {when}" if when.isdigit() and len(when) < 4 else when
    shown = figure if short >= 1 else partial(number, digits=10)
    where = listing((network.sites[d.site].name for d in rivals), most=4)
    text = (
        f"In {when}, demand for "
        f"{network.products[first.product].name}"
        f" at {where} is {number(wanted)}, but at most {shown(max(wanted - short, 0.0))} can be "
        f"delivered: a shortfall of {shown(short)}."
    )
    if served:
        others = listing((network.products[p].name for p in served), most=4)
        text += f" That is with {others} served first."
    limits = listing((f"{limit.text} ({limit.place})" for limit in why), most=7)
    return Shortfall(
        first, f"{text} What limits it: {limits}." if why else f"{text} No route is left."
    )


def conflict(model: Formulation | ExtensiveForm, engine: Engine, clock: Clock) -> list[str]:
    """An IIS of the limits of a model that is not tight, in words. Empty if none is found."""
    rows = model.limits
    limits = [limit for limit in rows if isinstance(limit, Limit)]

    def satisfied(kept: set[Limit], clock: Clock) -> set[Limit] | None:
        dropped = rows.keys() - kept
        program = model.program.without_rows([row for k in dropped for row in rows[k]])
        result = minimise_mixed(Task(program, np.zeros(program.n_columns)), engine, clock)
        return None if proven_solution(result) is None else kept

    finder = IISFinder(limits[::-1], satisfied, engine)
    with contextlib.suppress(OutOfTimeError):
        if not finder.feasible(set(limits), clock):
            iis = finder.conflict(clock, smallest=False)
            if iis.irreducible and iis.families:
                return _in_words(iis.families[::-1])
    return []


def _in_words(limits: list[Limit]) -> list[str]:
    lead = "These cannot all hold:" if len(limits) > 1 else "This cannot hold:"
    reasons = [lead, *(f"{limit.place}: {limit.text}." for limit in limits)]
    if any(limit.forces_goods for limit in limits):
        reasons.append(_NO_WASTE)
    return reasons

"""The whole model, put together from its parts, and the way back from a solution to a plan."""

from typing import Protocol

import numpy as np

from xlportfolio.models.network.big_m import BigM, floats
from xlportfolio.models.network.objectives import SIGNS
from xlportfolio.models.network.parts.areas import Areas
from xlportfolio.models.network.parts.fleet import add_fleet, trim_fleet
from xlportfolio.models.network.parts.frame import FirstStage, Frame
from xlportfolio.models.network.parts.markets import add_sales
from xlportfolio.models.network.parts.production import add_production
from xlportfolio.models.network.parts.returns import add_returns
from xlportfolio.models.network.parts.sites import add_sites
from xlportfolio.models.network.parts.stock import add_stock
from xlportfolio.models.network.parts.supply import add_supply
from xlportfolio.models.network.parts.transport import add_flows, add_links
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.models.network.problem import Network
from xlportfolio.solver.arrays import ABSENT, Numbers, power_of_two
from xlportfolio.solver.milp.aggregation_heuristic import ModelStructure
from xlportfolio.solver.program import Floats, Program

_ZERO_TOLERANCE = 1e-9
"""Smaller values are read as 0. In the solver's units, a product's volume is about a thousand."""

Values = dict[str, float]
"""Each objective, in the user's units and sign."""


class DesignModel(Protocol):
    """A MILP with a cost vector for each objective: of one case, or of a shared design."""

    program: Program
    structure: ModelStructure
    costs: dict[str, Floats]
    scales: dict[str, float]


def scaled_objective(objective: str, vector: Floats) -> tuple[Floats, float]:
    """Coefficients for the solver to minimise, and the factor that gives the user's value back."""
    sizes = np.abs(vector[vector != 0])
    scale = SIGNS[objective] * (float(power_of_two(np.median(sizes) / 8)) if len(sizes) else 1.0)
    return vector / scale, scale


class Formulation:
    """The network's MILP, with a cost vector for each objective. `method` names the factor set.

    A `tight` model folds limits into bounds and big-M values, and has valid inequalities. In any
    other, each `Limit` is held only by its rows in `limits`, so that an IIS search can drop it.
    With `shared`, it is one scenario's block of an `ExtensiveForm`.
    """

    def __init__(
        self,
        network: Network,
        method: str | None,
        tight: bool = True,
        big_m: BigM | None = None,
        shared: FirstStage | None = None,
    ) -> None:
        self.network = network
        self._frame = frame = Frame(network, method, tight, big_m or BigM(network, tight), shared)
        self.sold = add_sales(frame)
        self._bought = add_supply(frame)
        self._installed, self._made = add_production(frame)
        self._stock = add_stock(frame)
        self._returned = add_returns(frame, self.sold)
        self._flow = add_flows(frame)
        self._fleet = add_fleet(frame, self._flow)
        add_sites(frame, self._flow)
        self._areas = Areas(frame, self._flow, self._stock)
        links = add_links(frame, self._flow) if tight else np.zeros(0, dtype=np.int64)
        granted = floats(period.carbon_price * period.allowances for period in network.periods)
        frame.objectives.spend(frame.model.variables([1.0], least=1.0), -granted)

        self.program, self.units = frame.model.compile(), frame.model.units
        sites, lines = (
            np.isin(np.arange(self.program.n_columns), c) for c in (frame.open, self._installed)
        )
        self.structure = ModelStructure(*frame.model.timelines, sites | lines, sites, links)
        self.limits = frame.model.families
        design = (frame.open, self._installed, self._areas.area, self._fleet.vehicles.ravel())
        self.first_stage = _present(np.concatenate(design))
        """The columns of the design, as opposed to those of its plan."""
        self.busier_elsewhere = _present(self._areas.busier_elsewhere)
        self.costs: dict[str, Floats] = {}
        """Each objective as the solver minimises it."""
        self.scales: dict[str, float] = {}
        """The solver's value of an objective, times this, is the user's."""
        for objective in SIGNS:
            vector = frame.objectives.vector(objective, self.program.n_columns) * self.units
            self.costs[objective], self.scales[objective] = scaled_objective(objective, vector)

    def plan(self, solution: Floats) -> tuple[NetworkPlan, Values]:
        """The plan without idle sites, lines and vehicles, and the model's objective values."""
        return self.read(self.trimmed(solution))

    def trimmed(self, solution: Floats) -> Floats:
        """The solution in the user's units, without what stands idle."""
        # The last entry stays 0, and is what an absent variable reads.
        x = np.append(np.where(solution > _ZERO_TOLERANCE, solution, 0.0) * self.units, 0.0)
        trim_fleet(self._frame, self._fleet, self._flow, x)
        self._close_what_is_idle(x)
        self._areas.trim(x)
        return x

    def read(self, x: Floats) -> tuple[NetworkPlan, Values]:
        """The plan and the model's objective values, from what `trimmed` gives."""

        def amounts(columns: Numbers) -> dict[tuple[int, ...], float]:
            values = x[columns]
            places = map(tuple, np.argwhere(values).tolist())
            return {
                at: float(f"{v:.13g}") for at, v in zip(places, values[values != 0], strict=True)
            }

        def listed(columns: Numbers) -> dict[int, float]:
            return {k: value for (k,), value in amounts(columns).items()}

        arcs = self._frame.big_m.arcs
        lane, product = arcs.lane.tolist(), arcs.product.tolist()
        plan = NetworkPlan(
            self.network,
            open=frozenset(listed(self._frame.open)),
            installed=frozenset(listed(self._installed)),
            areas=listed(self._areas.area),
            bought=listed(self._bought),
            sold=listed(self.sold),
            made=amounts(self._made),
            stock=amounts(self._stock),
            returned=amounts(self._returned),
            flows={(lane[a], product[a], t): v for (a, t), v in amounts(self._flow).items()},
            trips=amounts(self._fleet.trips),
            vehicles=amounts(self._fleet.vehicles),
        )
        scaled = x[:-1] / self.units
        return plan, {o: float(cost @ scaled) * self.scales[o] for o, cost in self.costs.items()}

    def _close_what_is_idle(self, x: Floats) -> None:
        network, arcs = self.network, self._frame.big_m.arcs
        moving = x[self._flow].any(axis=1)
        needed = {*arcs.source[moving].tolist(), *arcs.target[moving].tolist()}
        for things, columns in (
            (network.offers, self._bought),
            (network.demands, self.sold),
            (network.stores, self._stock),
            (network.returns, self._returned),
        ):
            needed |= {things[k].site for k in np.nonzero(x[columns])[0]}
        for line, installed, made in zip(network.lines, self._installed, self._made, strict=True):
            if x[made].any() or (x[installed] and line.jobs):
                needed.add(line.site)
            elif line.status != "must":
                x[installed] = 0
        for i, site in enumerate(network.sites):
            employs = site.jobs or (site.area_jobs and site.min_area)
            centre_employs = site.parent is not None and network.sites[site.parent].jobs
            if x[self._frame.open[i]] and (site.status == "must" or employs or centre_employs):
                needed.add(i)
        needed |= {centre for centre, parts in network.parts.items() if needed.intersection(parts)}
        x[self._frame.open[[i for i in range(len(network.sites)) if i not in needed]]] = 0
        x[
            self._installed[[g for g, line in enumerate(network.lines) if line.site not in needed]]
        ] = 0


def _present(columns: Numbers) -> Numbers:
    return np.asarray(columns[columns != ABSENT])

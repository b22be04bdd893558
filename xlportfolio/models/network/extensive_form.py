"""One design for all scenarios: the extensive form of a two-stage stochastic program.

Each scenario has a `Formulation` of its own. They are stacked into one program, in which the
first-stage columns (sites, lines, areas and vehicles) exist once. Nothing is kept that is as long
as the whole program for each scenario, so time and memory are linear in the scenarios.
"""

from collections.abc import Hashable, Mapping
from functools import reduce

import numpy as np

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.models.network.big_m import BigM
from xlportfolio.models.network.formulation import Formulation, Values, scaled_objective
from xlportfolio.models.network.goals import Goal, capped
from xlportfolio.models.network.objectives import SIGNS
from xlportfolio.models.network.parts.areas import most_area
from xlportfolio.models.network.parts.fleet import most_vehicles
from xlportfolio.models.network.parts.frame import FirstStage, costs_something_to_open
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.models.network.problem import Limit, Network
from xlportfolio.solver.arrays import ABSENT, Numbers, Timeline
from xlportfolio.solver.milp.aggregation_heuristic import ModelStructure
from xlportfolio.solver.program import Flags, Floats, Program, stacked


class ExtensiveForm:
    """The MILP whose `costs` are expectations. Each scenario's caps hold in that scenario.

    Raises OutOfTimeError if the clock runs out while it is built.
    """

    def __init__(
        self,
        network: Network,
        scenarios: Mapping[str, Goal],
        probabilities: Mapping[str, float],
        clock: Clock,
        tight: bool = True,
    ) -> None:
        self._goals = scenarios
        self.blocks = _blocks(network, scenarios, tight, clock)
        self.columns: dict[str, Numbers] = {}
        """Where each column of a block stands in the whole. The first stage comes first."""
        width = self._n_shared = len(next(iter(self.blocks.values())).first_stage)
        for name, block in self.blocks.items():
            places = np.full(block.program.n_columns, ABSENT)
            places[block.first_stage] = np.arange(self._n_shared)
            own = len(places) - self._n_shared
            places[places == ABSENT] = np.arange(width, width + own)
            self.columns[name], width = places, width + own

        programs = [capped(block, scenarios[name].caps) for name, block in self.blocks.items()]
        ends = np.cumsum([program.n_rows for program in programs])
        self._rows = {
            name: np.arange(end - program.n_rows, end)
            for name, program, end in zip(self.blocks, programs, ends, strict=True)
        }
        parts = [*zip(programs, self.columns.values(), strict=True), self._busiest_scenario()]
        self.program = stacked(parts, width)
        self.structure = self._structure()
        self.costs: dict[str, Floats] = {}
        self.scales: dict[str, float] = {}
        for objective in SIGNS:
            vector = self.weighted(objective, probabilities)
            self.costs[objective], self.scales[objective] = scaled_objective(objective, vector)

    def weighted(self, objective: str, weights: Mapping[str, float]) -> Floats:
        """The sum of these scenarios' objectives, each times its weight, in the user's units."""
        vector = np.zeros(self.program.n_columns)
        for name, weight in weights.items():
            block = self.blocks[name]
            vector[self.columns[name]] += block.costs[objective] * block.scales[objective] * weight
        return vector

    def second_stage(self, names: list[str]) -> Flags:
        """The columns that belong to one of these scenarios alone."""
        own = np.zeros(self.program.n_columns, dtype=bool)
        for name in names:
            own[self.columns[name]] = True
        own[: self._n_shared] = False
        return own

    @property
    def limits(self) -> dict[Hashable, list[int]]:
        """The rows of each limit and cap, labelled with its scenario. Only if not `tight`."""
        found: dict[Hashable, list[int]] = {}
        for name, block in self.blocks.items():
            caps = enumerate(self._goals[name].caps, block.program.n_rows)
            for limit, rows in (*block.limits.items(), *((cap.limit, [k]) for k, cap in caps)):
                assert isinstance(limit, Limit)
                label = Limit(f"in {name}, {limit.text}", limit.place, limit.forces_goods)
                found[label] = self._rows[name][rows].tolist()
        return found

    def plans(self, solution: Floats) -> tuple[dict[str, tuple[NetworkPlan, Values]], Values]:
        """Each scenario's plan with the model's values for it, and the model's expectations.

        A site, line, area or vehicle is trimmed away only if no scenario needs it.
        """
        trimmed = {n: block.trimmed(solution[self.columns[n]]) for n, block in self.blocks.items()}
        design = reduce(np.maximum, (x[self.blocks[n].first_stage] for n, x in trimmed.items()))
        whole, plans = np.zeros(len(solution)), {}
        for name, block in self.blocks.items():
            x = trimmed[name]
            x[block.first_stage] = design
            whole[self.columns[name]], plans[name] = x[:-1] / block.units, block.read(x)
        return plans, {o: float(cost @ whole) * self.scales[o] for o, cost in self.costs.items()}

    def _busiest_scenario(self) -> tuple[Program, Numbers]:
        """Σ elsewhere ≤ scenarios − 1, so that some scenario fills each area that brings jobs."""
        places = np.array([self.columns[n][b.busier_elsewhere] for n, b in self.blocks.items()]).T
        (sites, count), size = places.shape, places.size
        most = np.full(sites, count - 1.0)
        rows = Program(
            lower=np.zeros(size),
            upper=np.ones(size),
            integer=np.ones(size, dtype=bool),
            stage=np.full(size, -1, dtype=np.int32),
            row=np.arange(sites, dtype=np.int32).repeat(count),
            column=np.arange(size, dtype=np.int32),
            value=np.ones(size),
            row_lower=np.full(sites, -np.inf),
            row_upper=most,
            row_size=most,
        )
        return rows, places.ravel()

    def _structure(self) -> ModelStructure:
        each = [(b.structure, self.columns[n], self._rows[n]) for n, b in self.blocks.items()]
        main, enabling = np.zeros((2, self.program.n_columns), dtype=bool)
        first, places, _ = each[0]
        main[places], enabling[places] = first.main, first.enabling
        return ModelStructure(
            Timeline.joined(((s.columns, at) for s, at, _ in each), self.program.n_columns),
            Timeline.joined(((s.rows, at) for s, _, at in each), self.program.n_rows),
            main,
            enabling,
            np.concatenate([at[s.lazy_cuts] for s, _, at in each]),
        )


def _blocks(
    base: Network, scenarios: Mapping[str, Goal], tight: bool, clock: Clock
) -> dict[str, Formulation]:
    """A formulation for each scenario. All have the same first stage, wide enough for any."""

    def go_on() -> None:
        clock.beat()
        if clock.left <= 0:
            raise OutOfTimeError

    bounded = {}
    for name, goal in scenarios.items():
        go_on()
        bounded[name] = (network := goal.network(base)), BigM(network, tight)
    shared = FirstStage(
        reduce(np.logical_or, (costs_something_to_open(n) for n, _ in bounded.values())),
        reduce(np.maximum, (most_area(n, big_m, tight) for n, big_m in bounded.values())),
        reduce(np.maximum, (most_vehicles(n, big_m) for n, big_m in bounded.values())),
    )
    blocks = {}
    for name, (network, big_m) in bounded.items():
        go_on()
        blocks[name] = Formulation(network, scenarios[name].method, tight, big_m, shared)
    return blocks

"""The best design for a goal, and the front between objectives. Every plan is audited."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.audit import faults
from xlportfolio.models.network.formulation import DesignModel, Formulation, Values
from xlportfolio.models.network.goals import Cap, Goal, capped
from xlportfolio.models.network.objectives import COST, IMPACT, NOUNS, NPV, SIGNS, SOCIAL
from xlportfolio.models.network.problem import Network
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolverError, SolveResult, Task
from xlportfolio.solver.milp.mixed import break_ties, minimise_mixed, noise, polished
from xlportfolio.solver.milp.network_engine import NetworkEngine
from xlportfolio.solver.pareto.augmecon import trace_front
from xlportfolio.solver.pareto.dominance import non_dominated, scaled
from xlportfolio.solver.program import Floats
from xlportfolio.wording import figure, listing

_AGREEMENT = 1e-7
"""The accounts and the model may differ by this share of an objective's terms."""
_AUDITING = 1e-5
"""Seconds for each variable that are kept for reading the plan off and checking it."""


@dataclass(frozen=True)
class Design:
    """The result of solving for one goal: an audited plan in `accounts`, or `reasons` for none."""

    goal: Goal
    status: str
    """`optimal`, `feasible`, `infeasible`, or `unknown` if time ran out before any plan."""
    name: str = ""
    accounts: Accounts | None = None
    gap: float | None = None
    """The relative gap on the first objective, or None if it is not known."""
    finished: bool = True
    ties_broken: bool = True
    """Whether the search for the objective, and those for its ties, ended in time."""
    reasons: list[str] = field(default_factory=list)
    bound: float | None = None
    """No design is better than this on the first objective, in the user's units."""
    outcomes: Mapping[str, "Design"] = field(default_factory=dict)
    """For a shared design, its plan in each scenario. `accounts` are then expectations."""

    def value(self, objective: str) -> float:
        """An objective in the user's units and sign. The design must have a plan."""
        assert self.accounts
        if objective == IMPACT:
            return self.accounts.impact(self.goal.method)
        return {COST: self.accounts.cost, NPV: self.accounts.npv, SOCIAL: self.accounts.social}[
            objective
        ]


@dataclass(frozen=True)
class DesignFront:
    """Non-dominated designs. `complete` says that the whole grid was searched in time."""

    objectives: tuple[str, ...]
    designs: list[Design]
    complete: bool
    nearest: int | None
    """The design with the least of `distances`."""
    distances: tuple[float, ...] = ()
    """From the ideal: 0 for the best on every objective, and 1 for the worst on every one."""


@dataclass
class Memo:
    """What solves have learnt, by `Goal.model_key`: models, optima and warm starts."""

    models: dict[object, Formulation] = field(default_factory=dict)
    optima: dict[object, SolveResult] = field(default_factory=dict)
    incumbents: dict[object, list[Floats]] = field(default_factory=dict)

    def copy(self) -> "Memo":
        """One that can learn more without changing this one."""
        incumbents = {key: list(found) for key, found in self.incumbents.items()}
        return Memo(dict(self.models), dict(self.optima), incumbents)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A model is quicker to build again than to send to another machine."""
        return Memo, ({}, self.optima, self.incumbents)


class Designer:
    """Solves goals on one network. Models, optima and warm starts are shared between goals."""

    def __init__(
        self, network: Network, gap: float, engine: Engine, memo: Memo | None = None
    ) -> None:
        self._network, self._gap, self._engine = network, gap, engine
        self._memo = memo or Memo()

    def model(self, goal: Goal) -> DesignModel:
        """The goal's formulation, shared by goals that differ only in objectives and caps."""
        return self._formulation(goal)

    def best(self, goal: Goal, clock: Clock) -> Design:
        """The lexicographic optimum, or the incumbent when time runs out.

        Raises SolverError if the plan fails its audit.
        """
        model, caps, anchored = self.model(goal), goal.caps, True
        finished = True
        if goal.within:
            share, other = goal.within
            anchor = self._optimum(goal, other, caps, clock.within(clock.left / 2))
            if anchor.x is None:
                return Design(goal, "infeasible" if anchor.bound == math.inf else "unknown")
            best = float(model.costs[other] @ anchor.x)
            caps += (Cap(other, (best + share * abs(best)) * model.scales[other], ""),)
            anchored, finished = _gap(model.costs[other], anchor) == 0, anchor.finished
        costs = [model.costs[objective] for objective in goal.order]
        clock = clock.within(max(clock.left - _AUDITING * model.program.n_columns, clock.left / 2))
        turn = clock.within(clock.left * 0.85) if len(costs) > 1 else clock
        result = self._optimum(goal, goal.order[0], caps, turn)
        if result.x is None:
            return Design(goal, "infeasible" if result.bound == math.inf else "unknown")
        x, ties = break_ties(
            capped(model, caps), costs, result.x, self._gap, self._network_engine(model), clock
        )
        self._incumbents(goal).append(x)
        design, scale = self._audited(goal, caps, x, clock), model.scales[goal.order[0]]
        gap = _gap(costs[0], replace(result, x=x), design.value(goal.order[0]) / scale)
        return replace(
            design,
            status="optimal" if gap == 0 and anchored else "feasible",
            gap=gap if anchored or gap else None,
            finished=finished and result.finished,
            ties_broken=ties,
            bound=result.bound * scale if math.isfinite(result.bound) else None,
        )

    def front(
        self,
        goal: Goal,
        objectives: tuple[str, ...],
        grid: int,
        weights: tuple[float, ...],
        clock: Clock,
    ) -> DesignFront:
        """A front by the augmented ε-constraint method (Mavrotas and Florios, 2013).

        `grid` is the number of intervals into which each bounded objective's range is cut.
        `weights` choose among its points, and with none the objectives count alike.
        """
        model = self.model(goal)
        program, costs = capped(model, goal.caps), [model.costs[o] for o in objectives]
        turn = clock.within(clock.left * 0.9)
        traced = trace_front(
            program, costs, self._network_engine(model), turn, intervals=grid, gap=self._gap
        )
        designs = []
        for x, proven in zip(traced.solutions, traced.proven, strict=True):
            bounded = program
            for cost in costs[1:]:
                bounded = bounded.with_row(cost, float(cost @ x))
            tidied = polished(bounded, costs, x, self._engine, clock)
            if tidied is None:
                tidied = polished(program, costs, x, self._engine, clock)
            if tidied is not None:
                self._incumbents(goal).append(tidied)
                status = "optimal" if proven and not self._gap else "feasible"
                design = self._audited(goal, goal.caps, tidied, clock)
                designs.append(replace(design, status=status, gap=self._gap if proven else None))
        if not designs:
            return DesignFront(objectives, [], traced.infeasible, None)
        points = np.array([[SIGNS[o] * d.value(o) for o in objectives] for d in designs])
        kept = non_dominated(points, _AGREEMENT * np.abs(points).max(axis=0))
        alike = _distances(points[kept], (1.0,) * len(objectives))
        distances = _distances(points[kept], weights) if weights else alike
        nearest = int(np.lexsort((alike, distances))[0])
        named = [replace(designs[k], name=f"Point {i}") for i, k in enumerate(kept, 1)]
        complete = traced.complete and len(designs) == len(traced.solutions)
        return DesignFront(objectives, named, complete, nearest, tuple(distances.tolist()))

    def _formulation(self, goal: Goal) -> Formulation:
        models = self._memo.models
        if goal.model_key not in models:
            models[goal.model_key] = Formulation(goal.network(self._network), goal.method)
        return models[goal.model_key]

    def _incumbents(self, goal: Goal) -> list[Floats]:
        return self._memo.incumbents.setdefault(goal.model_key, [])

    def _network_engine(self, model: DesignModel) -> Engine:
        return NetworkEngine(self._engine, model.structure)

    def _optimum(
        self, goal: Goal, objective: str, caps: tuple[Cap, ...], clock: Clock
    ) -> SolveResult:
        model, optima = self.model(goal), self._memo.optima
        key = (goal.model_key, objective, tuple((cap.objective, cap.value) for cap in caps))
        if key not in optima or not optima[key].finished:
            task = Task(capped(model, caps), model.costs[objective], gap=self._gap)
            found = self._incumbents(goal)
            allowed = (x for x in found if all(_meets(model, cap, x) for cap in caps))
            task = replace(task, warm_start=min(allowed, key=task.value, default=None))
            scale, noun = model.scales[objective], NOUNS[objective]
            with clock.showing_best(lambda value: f"{noun} {figure(value * scale)}") as shown:
                result = minimise_mixed(task, self._network_engine(model), shown)
            optima[key] = result
            found += [] if result.x is None else [result.x]
        return optima[key]

    def _audited(self, goal: Goal, caps: tuple[Cap, ...], x: Floats, clock: Clock) -> Design:
        """The design with its accounts, and no status yet. Raises SolverError if it is at fault."""
        model = self._formulation(goal)
        plan, claimed = model.plan(x)
        design = Design(goal, "", accounts=Accounts(plan))
        require_none([*faults(plan), *discrepancies(design, claimed, model, caps, x)])
        return design


def _distances(points: Floats, weights: tuple[float, ...]) -> Floats:
    """Weighted Euclidean distances from the ideal point, as in compromise programming."""
    lengths: Floats = np.linalg.norm(scaled(points) * weights, axis=1) / np.linalg.norm(weights)
    return lengths.round(9)


def _meets(model: DesignModel, cap: Cap, x: Floats) -> bool:
    return float(model.costs[cap.objective] @ x) <= cap.value / model.scales[cap.objective]


def _gap(cost: Floats, result: SolveResult, value: float | None = None) -> float | None:
    assert result.x is not None
    value = float(cost @ result.x) if value is None else value
    if value - result.bound <= 4 * max(noise(cost, result.x), 1e-6):
        return 0.0
    return (value - result.bound) / abs(value) if value and result.bound > -math.inf else None


def discrepancies(
    design: Design, claimed: Values, model: DesignModel, caps: tuple[Cap, ...], x: Floats
) -> list[str]:
    """A clause for each objective on which the accounts contradict the model, or break a cap."""
    found = []
    for objective, scale in model.scales.items():
        value = design.value(objective) / scale
        slack = _AGREEMENT * (1 + float(np.abs(model.costs[objective]) @ x))
        if abs(value - claimed[objective] / scale) > slack:
            found.append(f"its {objective} does not add up")
        if any(cap.objective == objective and value > cap.value / scale + slack for cap in caps):
            found.append(f"its {objective} is beyond the cap")
    return found


def require_none(found: list[str]) -> None:
    """Raise SolverError if the audit has found any faults."""
    if found:
        raise SolverError(f"The solver's plan failed the check: {listing(found, most=4)}.")

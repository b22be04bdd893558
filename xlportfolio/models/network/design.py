"""The best design for a goal, and the front between objectives. Every plan is audited."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.network.accounts import Accounts
from xlportfolio.models.network.audit import faults
from xlportfolio.models.network.formulation import Formulation
from xlportfolio.models.network.goals import Cap, Goal
from xlportfolio.models.network.objectives import COST, IMPACT, NOUNS, NPV, SIGNS, SOCIAL
from xlportfolio.models.network.problem import Network
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolverError, SolveResult, Task
from xlportfolio.solver.milp.mixed import break_ties, minimise_mixed, noise, polished
from xlportfolio.solver.milp.network_engine import NetworkEngine
from xlportfolio.solver.pareto.augmecon import trace_front
from xlportfolio.solver.pareto.dominance import non_dominated, scaled
from xlportfolio.solver.program import Floats, Program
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
    """The design nearest the ideal, with each objective scaled to its range on the front."""


class Designer:
    """Solves goals on one network. Models, optima and warm starts are shared between goals."""

    def __init__(self, network: Network, gap: float, engine: Engine) -> None:
        self._network, self._gap, self._engine = network, gap, engine
        self._models: dict[object, Formulation] = {}
        self._optima: dict[object, SolveResult] = {}
        self._incumbents: dict[Formulation, list[Floats]] = {}

    def model(self, goal: Goal) -> Formulation:
        """The goal's formulation, shared by goals that differ only in objectives and caps."""
        key = (goal.without, goal.forced, goal.method)
        if key not in self._models:
            self._models[key] = Formulation(goal.network(self._network), goal.method)
        return self._models[key]

    def best(self, goal: Goal, clock: Clock) -> Design:
        """The lexicographic optimum, or the incumbent when time runs out.

        Raises SolverError if the plan fails its audit.
        """
        model, caps, anchored = self.model(goal), goal.caps, True
        finished = True
        if goal.within:
            share, other = goal.within
            anchor = self._optimum(model, other, caps, clock.within(clock.left / 2))
            if anchor.x is None:
                return Design(goal, "infeasible" if anchor.bound == math.inf else "unknown")
            best = float(model.costs[other] @ anchor.x)
            caps += (Cap(other, (best + share * abs(best)) * model.scales[other], ""),)
            anchored, finished = _gap(model.costs[other], anchor) == 0, anchor.finished
        costs = [model.costs[objective] for objective in goal.order]
        clock = clock.within(max(clock.left - _AUDITING * model.program.n_columns, clock.left / 2))
        turn = clock.within(clock.left * 0.85) if len(costs) > 1 else clock
        result = self._optimum(model, goal.order[0], caps, turn)
        if result.x is None:
            return Design(goal, "infeasible" if result.bound == math.inf else "unknown")
        x, ties = break_ties(
            _capped(model, caps), costs, result.x, self._gap, self._network_engine(model), clock
        )
        self._incumbents[model].append(x)
        accounts, value = _audited(model, goal, caps, x)
        gap = _gap(costs[0], replace(result, x=x), value[goal.order[0]])
        status = "optimal" if gap == 0 and anchored else "feasible"
        return Design(
            goal,
            status,
            "",
            accounts,
            gap if anchored or gap else None,
            finished and result.finished,
            ties,
        )

    def front(
        self, goal: Goal, objectives: tuple[str, ...], grid: int, clock: Clock
    ) -> DesignFront:
        """A front by the augmented ε-constraint method (Mavrotas and Florios, 2013).

        `grid` is the number of intervals into which each bounded objective's range is cut.
        """
        model = self.model(goal)
        program, costs = _capped(model, goal.caps), [model.costs[o] for o in objectives]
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
                self._incumbents.setdefault(model, []).append(tidied)
                status = "optimal" if proven and not self._gap else "feasible"
                accounts = _audited(model, goal, goal.caps, tidied)[0]
                designs.append(Design(goal, status, "", accounts, self._gap if proven else None))
        if not designs:
            return DesignFront(objectives, [], traced.infeasible, None)
        points = np.array([[SIGNS[o] * d.value(o) for o in objectives] for d in designs])
        kept = non_dominated(points, _AGREEMENT * np.abs(points).max(axis=0))
        nearest = int(np.linalg.norm(scaled(points[kept]), axis=1).round(9).argmin())
        named = [replace(designs[k], name=f"Point {i}") for i, k in enumerate(kept, 1)]
        complete = traced.complete and len(designs) == len(traced.solutions)
        return DesignFront(objectives, named, complete, nearest)

    def _network_engine(self, model: Formulation) -> Engine:
        return NetworkEngine(self._engine, model.structure)

    def _optimum(
        self, model: Formulation, objective: str, caps: tuple[Cap, ...], clock: Clock
    ) -> SolveResult:
        key = (model, objective, tuple((cap.objective, cap.value) for cap in caps))
        if key not in self._optima or not self._optima[key].finished:
            task = Task(_capped(model, caps), model.costs[objective], gap=self._gap)
            found = self._incumbents.setdefault(model, [])
            allowed = (x for x in found if all(_meets(model, cap, x) for cap in caps))
            task = replace(task, warm_start=min(allowed, key=task.value, default=None))
            scale, noun = model.scales[objective], NOUNS[objective]
            with clock.showing_best(lambda value: f"{noun} {figure(value * scale)}") as shown:
                result = minimise_mixed(task, self._network_engine(model), shown)
            self._optima[key] = result
            found += [] if result.x is None else [result.x]
        return self._optima[key]


def _capped(model: Formulation, caps: tuple[Cap, ...]) -> Program:
    program = model.program
    for cap in caps:
        most = cap.value / model.scales[cap.objective]
        program = program.with_row(model.costs[cap.objective], most)
    return program


def _meets(model: Formulation, cap: Cap, x: Floats) -> bool:
    return float(model.costs[cap.objective] @ x) <= cap.value / model.scales[cap.objective]


def _gap(cost: Floats, result: SolveResult, value: float | None = None) -> float | None:
    assert result.x is not None
    value = float(cost @ result.x) if value is None else value
    if value - result.bound <= 4 * max(noise(cost, result.x), 1e-6):
        return 0.0
    return (value - result.bound) / abs(value) if value and result.bound > -math.inf else None


def _audited(
    model: Formulation, goal: Goal, caps: tuple[Cap, ...], x: Floats
) -> tuple[Accounts, dict[str, float]]:
    """The plan's accounts, and its objectives in the solver's units, or a SolverError."""
    plan, claimed = model.plan(x)
    design = Design(goal, "", accounts=(accounts := Accounts(plan)))
    found, values = faults(plan), {}
    for objective, scale in model.scales.items():
        values[objective] = value = design.value(objective) / scale
        slack = _AGREEMENT * (1 + float(np.abs(model.costs[objective]) @ x))
        if abs(value - claimed[objective] / scale) > slack:
            found.append(f"its {objective} does not add up")
        if any(cap.objective == objective and value > cap.value / scale + slack for cap in caps):
            found.append(f"its {objective} is beyond the cap")
    if found:
        raise SolverError(f"The solver's plan failed the check: {listing(found, most=4)}.")
    return accounts, values

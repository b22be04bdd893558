"""The Pareto front: one efficient portfolio for each non-dominated point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import mul

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.bounds import Target
from xlportfolio.models.portfolio.fronts.model import FrontModel
from xlportfolio.models.portfolio.fronts.objectives import Objective
from xlportfolio.models.portfolio.infeasibility import explain
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import COST, Problem
from xlportfolio.models.portfolio.selection import Selection, select
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.milp.mixed import in_proportion
from xlportfolio.solver.pareto import dominance
from xlportfolio.solver.pareto.augmecon import trace_front
from xlportfolio.solver.pareto.race import RaceResult, cheapest, whole_front
from xlportfolio.solver.program import Floats
from xlportfolio.wording import counted, figure, listing, percent, rounded

_GRID_POINTS = 20
"""About so many points are sought of a front that is continuous."""
_CHECKING = 8e-4
"""Seconds for each variable that are kept for checking and listing an unfinished front."""


@dataclass(frozen=True)
class Member:
    """A portfolio on a front: its solution vector, its plan, and its value on each objective."""

    x: Floats
    plan: Plan
    values: tuple[float, ...]
    proven: bool
    """Whether it is proven to be efficient."""

    @property
    def projects(self) -> tuple[int, ...]:
        """In the order of the list, once for each start."""
        return tuple(sorted(j for j, _ in self.plan.starts))


@dataclass(frozen=True)
class PortfolioFront:
    """The result of `find_front`, with the model that robustness and adoption reuse."""

    model: FrontModel
    objectives: tuple[Objective, ...]
    members: list[Member]
    """Best first, on the first objective."""
    traced: RaceResult
    seconds: float
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    failure: Selection | None = None
    """Why there are no members, if so."""

    @property
    def complete(self) -> bool:
        """Whether it is proven that no non-dominated point is missing."""
        return self.traced.front.complete and not (self.model.problem.scalable and self.members)

    @property
    def gap(self) -> float | None:
        """For any plan, one member is within this share of each objective's range, if known."""
        return 0.0 if self.complete and self.members else self.traced.gap

    @property
    def standing(self) -> str:
        """In a word: complete, incomplete, or continuous if sizes give it no end of points."""
        if self.complete:
            return "complete"
        return "continuous" if self.traced.front.complete else "incomplete"

    @property
    def status(self) -> str:
        """`optimal` if complete, else `feasible`. With no members, `infeasible` or `unknown`."""
        return self.failure.status if self.failure else "optimal" if self.complete else "feasible"

    @property
    def method(self) -> str:
        """The user's name for what found it."""
        if self.traced.enumerated:
            return "enumeration"
        if self.traced.annealed:
            return "annealing and AUGMECON2"
        return "tuned search" if self.traced.search else "AUGMECON2"

    @cached_property
    def losses(self) -> Floats:
        """The members' values, signed so that less is better."""
        signs = np.array([objective.sign for objective in self.objectives])
        losses: Floats = np.reshape([m.values for m in self.members], (-1, len(signs))) * signs
        return losses

    def in_points(self) -> "PortfolioFront":
        """As it is shown to people, with Utility in points."""
        factors = [self.model.utility.points if o.is_utility else 1.0 for o in self.objectives]
        members = [replace(m, values=tuple(map(mul, m.values, factors))) for m in self.members]
        return replace(self, members=members)

    @cached_property
    def knee(self) -> int | None:
        """The position of the member at the knee, or None if the front has no knee."""
        return dominance.knee(self.losses) if self.members else None

    @cached_property
    def shares(self) -> list[float]:
        """For each project, the share of the members that have it."""
        chosen = np.array([member.x[self.model.times] > 0 for member in self.members])
        return chosen.mean(axis=0).tolist() if self.members else []


def find_front(
    problem: Problem, objectives: Sequence[Objective], clock: Clock, method: str = "auto"
) -> PortfolioFront:
    """Every non-dominated point, or those found in time. `method` is as for `whole_front`.

    If the soft targets cannot all be met, they are relaxed to what the closest plan reaches.
    """
    clock = clock.limited_to(problem.options.time_limit)
    soft = [Target.of(c) for c in problem.targets if problem.options.soft_targets and c.weight]
    front = _front_of(FrontModel(problem, objectives, soft), tuple(objectives), clock, method)
    if soft and front.complete and not front.members:
        closest = select(problem, clock.within(clock.left / 2), objective_only=True)
        if closest.plan:
            relaxed, note = _relaxed_targets(soft, closest.plan)
            front = _front_of(
                FrontModel(problem, objectives, relaxed), tuple(objectives), clock, method
            )
            front = replace(front, warnings=(note, *front.warnings))
        elif closest.status == "unknown":
            return replace(front, failure=closest)
    if front.members:
        return front
    failure = Selection(problem, front.model.utility, "infeasible" if front.complete else "unknown")
    if front.complete:
        with Engine() as engine:
            failure = replace(failure, explanation=explain(problem, engine, clock))
    return replace(front, failure=failure)


def _relaxed_targets(targets: list[Target], closest: Plan) -> tuple[list[Target], str]:
    """Each target that the closest plan misses, moved to what that plan reaches."""
    relaxed, moves = [], []
    for target in targets:
        if target.criterion.average and not closest.starts:
            moves.append(f"no {target.criterion.name} target")
            continue
        if not target.holds(closest):
            reached = closest.total(target.criterion)
            limit = rounded(reached, up=target.upper) if target.criterion.average else reached
            target = replace(target, limit=limit)
            moves.append(f"{target.criterion.name} to {target.side} {figure(limit)}")
        relaxed.append(target)
    return relaxed, (
        "The soft targets cannot all be met, so every portfolio is held to what the closest plan "
        f"reaches: {listing(moves)}."
    )


def _front_of(
    model: FrontModel, objectives: tuple[Objective, ...], clock: Clock, method: str
) -> PortfolioFront:
    began = clock.elapsed
    sampled = model.problem.scalable
    traced = _on_a_grid(model, clock) if sampled else _every_point(model, clock, method)
    found, ties_proven = traced.front, True
    if not sampled and not any(o.name == COST and not o.maximise for o in objectives):
        found, ties_proven = cheapest(traced, model.program, model.costs, model.price, clock)
    kept = np.arange(len(found.solutions))
    if found.solutions and model.rounding.any():
        kept = dominance.non_dominated(np.array(found.solutions) @ model.costs.T, model.rounding)
    members = []
    for i in kept:
        x = model.settled(found.solutions[i], Clock())
        plan = model.plan(x)
        values = tuple(objective.value(plan, model.utility) for objective in objectives)
        members.append(Member(x, plan, values, found.proven[i]))
    members.sort(key=lambda m: [o.sign * v for o, v in zip(objectives, m.values, strict=True)])
    warnings, notes = [], []
    if members and not found.complete:
        unproven = sum(not member.proven for member in members)
        warnings.append(_incomplete(unproven, traced.gap, clock.stopped))
    elif not ties_proven:
        notes.append("A cheaper portfolio with the same results has not been ruled out for each.")
    if sampled and members:
        notes.append("With a Min size, a front has no end of points. These are spread over it.")
    seconds = clock.elapsed - began
    return PortfolioFront(model, objectives, members, traced, seconds, (*warnings,), (*notes,))


def _incomplete(unproven: int, gap: float | None, stopped: bool) -> str:
    why = "it stopped at your request" if stopped else "the Time limit ran out"
    text = f"The front is incomplete, since {why}. The portfolios shown are spread over it"
    text += f", and {counted(unproven, 'portfolio')} may yet be bettered." if unproven else "."
    if gap is None:
        return text
    return (
        f"{text} Whatever other plan there is, one of these comes within "
        f"{percent(math.ceil(gap * 1000) / 1000)} of it, measured on each objective's range."
    )


def _every_point(model: FrontModel, clock: Clock, method: str) -> RaceResult:
    """What funds pay is continuous, and the branch and bound takes only integers."""
    method = "milp" if model.problem.funds else method
    clock = clock.within(max(clock.left - _CHECKING * model.program.n_columns, clock.left * 0.8))
    return whole_front(model.program, model.costs, model.price, clock, model.warm_starts, method)


def _on_a_grid(model: FrontModel, clock: Clock) -> RaceResult:
    intervals = max(round(_GRID_POINTS ** (1 / max(len(model.costs) - 1, 1))), 2)
    costs, gap = list(map(in_proportion, model.costs)), model.problem.options.gap
    with Engine() as engine:
        found = trace_front(model.program, costs, engine, clock, intervals=intervals, gap=gap)
    return RaceResult(replace(found, proven=[each and not gap for each in found.proven]))
